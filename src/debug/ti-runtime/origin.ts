import { describeException } from '../../core/exception-numbers.js';
import { exceptionNumberIn, LR, PC } from '../../core/registers.js';
import { hex } from '../../support/hex.js';
import type { Probe } from '../probe.js';
import { functionName } from '../threads/names.js';
import { Program } from '../threads/program.js';
import { TASK, TASK_MODULE } from '../threads/tirtos/layout.js';
import { callersOf } from '../threads/unwind/callers.js';
import type { Linkage } from './linkage.js';

const BIOS_MODULE = { threadType: 20 };
const ThreadType = { None: -1, Hwi: 0, Swi: 1, Task: 2, Main: 3 };
const MOST_CALLERS = 12;

/** Who has made a call. It is read as the call begins, since the kernel's error and exit hooks change the thread's type. */
export type Origin = {
  /** r0 to r15. */
  registers: number[];
  exception: number;
  threadType: number;
  task: number;
};

export const NO_ORIGIN: Origin = { registers: [], exception: 0, threadType: ThreadType.None, task: 0 };

export function readOrigin(addressOf: Linkage, probe: Probe): Origin {
  const program = new Program(probe);
  const bios = addressOf('ti_sysbios_BIOS_Module__state__V');
  const tasks = addressOf('ti_sysbios_knl_Task_Module__state__V');
  const registers = new Uint32Array(PC + 1);
  probe.chip.core.emulatorPort.peekRegisters(registers);
  return {
    registers: [...registers],
    exception: exceptionNumberIn(probe.registers.peek('xpsr')),
    threadType: bios === undefined ? ThreadType.None : program.read(bios + BIOS_MODULE.threadType, 1),
    task: tasks === undefined ? 0 : program.read(tasks + TASK_MODULE.curTask),
  };
}

/** Return addresses, innermost first. There is at least one. */
export function callersIn({ registers }: Origin, probe: Probe): number[] {
  const callers = callersOf(registers, probe, MOST_CALLERS);
  return callers.length > 0 ? callers : [(registers[LR] & ~1) >>> 0];
}

/** Follows "in". Undefined for a program without a kernel, outside a handler. */
export function describeThread({ exception, threadType, task }: Origin, probe: Probe): string | undefined {
  if (exception !== 0) return `the ${describeException(exception)} handler`;
  if (threadType === ThreadType.Swi) return 'a Swi or a Clock function';
  if (task !== 0) return describeTask(task, probe);
  return threadType === ThreadType.Main ? 'main, before BIOS_start' : undefined;
}

/** A task has no name but its function's. */
export function describeTask(task: number, probe: Probe): string {
  const program = new Program(probe);
  const entry = program.read(task + TASK.fxn);
  const isNamed = program.isFunction(entry) && program.symbols.at(entry - 1) !== undefined;
  return isNamed ? `the task ${functionName(program, entry)} (${hex(task)})` : `the task at ${hex(task)}`;
}
