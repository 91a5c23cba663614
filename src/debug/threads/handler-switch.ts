import { CALLEE_SAVED_BYTES, FRAME_BYTES } from '../access/stacked-registers.js';
import type { CoreState } from './core-state.js';
import type { Thread } from './kernel.js';
import type { Program } from './program.js';

/** Where the registers of a thread that is switched out lie. */
export interface SavedContext {
  /** r4 to r11. */
  readonly calleeSaved: number;
  /** What the core stacked on entry to the exception that switched threads. */
  readonly frame: number;
}

export interface Task extends Omit<Thread, 'registers'> {
  /** Out of date while the thread is on the core. */
  readonly saved: SavedContext;
}

/** A kernel that switches threads in a handler, so that each one that is switched out has an exception frame. */
export interface Scheduler {
  /** The control block that the kernel takes to be running, or 0. */
  readonly current: number;
  tasks(): Task[];
  /** In a handler: whose frame the process stack pointer is at, if that thread's context has not been saved. */
  interrupted(tasks: readonly Task[], psp: number): Task | undefined;
}

export function threadsOf(scheduler: Scheduler, program: Program, core: CoreState): Thread[] {
  const { psp, registers } = core;
  const tasks = scheduler.tasks();
  const running = core.onProcessStack ? tasks.find(({ id }) => id === scheduler.current) : undefined;
  const interrupted =
    core.exception !== 0 && program.isInRam(psp, FRAME_BYTES)
      ? (tasks.find(({ saved }) => saved.frame === psp) ?? scheduler.interrupted(tasks, psp))
      : undefined;

  const stacked = (task: Task): Thread[] => {
    if (task === interrupted) return [{ ...task, registers: core.stackedAt(psp) }];
    const { frame, calleeSaved } = task.saved;
    const readable = program.isInRam(frame, FRAME_BYTES) && program.isInRam(calleeSaved, CALLEE_SAVED_BYTES);
    return readable ? [{ ...task, registers: core.stackedAt(frame, calleeSaved) }] : [];
  };
  return [
    running ? { ...running, registers } : core.ownThread,
    ...tasks.filter((task) => task !== running).flatMap(stacked),
  ];
}
