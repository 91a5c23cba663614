import { describeException } from '../../core/exception-numbers.js';
import { hex } from '../../support/hex.js';
import { ifReadable } from '../access/target-memory.js';
import type { Witness } from '../faults/explanation.js';
import type { Linkage } from './linkage.js';

const OFFSET = { threadType: 20, currentTask: 16, taskFunction: 40 };
const THREAD_TYPE = { none: -1, hwi: 0, swi: 1, task: 2, main: 3 };

/** What the kernel takes to be running. It is read early, since the kernel's error and exit hooks change it. */
export type Thread = { threadType: number; task: number };

export function readThread(program: Linkage, { memory }: Witness): Thread {
  const [bios, tasks] = [program('ti_sysbios_BIOS_Module__state__V'), program('ti_sysbios_knl_Task_Module__state__V')];
  return {
    threadType: (bios && ifReadable(() => memory.read(bios + OFFSET.threadType, 1))) ?? THREAD_TYPE.none,
    task: (tasks && ifReadable(() => memory.read(tasks + OFFSET.currentTask))) ?? 0,
  };
}

/** Follows "in". Undefined for a program without a kernel, outside a handler. */
export function describeThread({ threadType, task }: Thread, exception: number, witness: Witness): string | undefined {
  if (exception !== 0) return `the ${describeException(exception)} handler`;
  if (threadType === THREAD_TYPE.swi) return 'a Swi or a Clock function';
  if (task !== 0) return describeTask(task, witness);
  return threadType === THREAD_TYPE.main ? 'main, before BIOS_start' : undefined;
}

/** A task has no name but its function's. */
export function describeTask(task: number, { firmware, memory }: Witness): string {
  const entry = ifReadable(() => memory.read(task + OFFSET.taskFunction));
  const name = entry ? firmware.symbols.at(entry - (entry % 2))?.name : undefined;
  return name === undefined ? `the task at ${hex(task)}` : `the task ${name} (${hex(task)})`;
}
