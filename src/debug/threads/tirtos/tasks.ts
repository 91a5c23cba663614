import { REGISTER_NAMES } from '../../access/core-registers.js';
import type { CoreState } from '../core-state.js';
import { MOST_THREADS } from '../kernel.js';
import { functionName } from '../names.js';
import type { Stack } from '../stacks.js';
import { holds, readHeaps } from './heaps.js';
import type { KernelData, Origin } from './kernel-data.js';
// prettier-ignore
import {
  LINK, MOST_PRIORITIES, PEND_ELEM, PEND_STATE_POSTED, STACK_FILL, TASK, TASK_MODULE, TaskMode,
} from './layout.js';
import { FILLS_STACKS, stateOf } from './symbols.js';

const GENERAL_REGISTERS = REGISTER_NAMES.slice(0, REGISTER_NAMES.indexOf('sp'));
/** The first words of a POSIX thread's record, which has its task and its start routine among them. */
const PTHREAD_WORDS = 16;

export interface Task {
  readonly address: number;
  /** That of its function, or of a POSIX thread's start routine. */
  readonly name: string;
  readonly origin: Origin;
  readonly mode: number;
  /** -1 while it is inactive. */
  readonly priority: number;
  readonly stack: Stack;
}

/**
 * Finds the tasks in RAM. A constructed one is on no list, and destructing it leaves it looking much the same. So all
 * that looks like a task is a candidate, and counts if the kernel could still run it: if it is linked into one of the
 * scheduler's queues, or its wait is linked into an object's queue or the clock's.
 */
export class TaskFinder {
  /** The one that the scheduler has chosen, or 0. */
  readonly current: number;
  private readonly module: number;
  private readonly readyQueues: number;

  constructor(
    private readonly data: KernelData,
    private readonly core: CoreState,
  ) {
    this.module = data.addressOf(stateOf('Task')) ?? 0;
    this.current = data.state('Task', TASK_MODULE.curTask);
    this.readyQueues = data.state('Task', TASK_MODULE.readyQ);
  }

  /** Also gives the constructed tasks that have ended, which may have been destructed since. */
  find(): { live: Task[]; ended: Task[] } {
    const { data, current } = this;
    const { program } = data;
    const origins = data.listed('Task', TASK.size);
    const unlisted = data.unlistedOrigin('Task');
    const free = readHeaps(data).flatMap((heap) => heap.free);
    const candidates = program
      .search(TASK.size, TASK.readyQ, (word) => this.isQueue(word))
      .filter((task) => !origins.has(task) && this.isWellFormed(task) && !free.some((block) => holds(block, task)));
    // A stack that overflows may well have overwritten its own task.
    const constructed = [...candidates.filter((task) => this.isLive(task)), current];
    for (const task of constructed) if (!origins.has(task)) origins.set(task, unlisted);
    const live = [...origins.keys()].filter((task) =>
      task === current ? program.isInRam(task, TASK.size) : program.read(task + TASK.context) !== 0,
    );
    const ended = candidates.filter((task) => !origins.has(task) && this.modeOf(task) === TaskMode.Terminated);

    const isFilled = (task: number): boolean => program.read(program.read(task + TASK.stack)) === STACK_FILL;
    const filled = Boolean(data.valueOf(FILLS_STACKS, 2) ?? live.some(isFilled));
    const read = (addresses: number[]): Task[] =>
      addresses
        .sort((a, b) => a - b)
        .slice(0, MOST_THREADS)
        .map((task) => this.task(task, origins.get(task) ?? unlisted, filled));
    return { live: read(live), ended: current === 0 ? [] : read(ended) };
  }

  private task(address: number, origin: Origin, filled: boolean): Task {
    const { program } = this.data;
    const priority = program.read(address + TASK.priority) | 0;
    const mode = this.modeOf(address);
    return {
      address,
      name: functionName(program, this.startRoutine(address) ?? program.read(address + TASK.fxn)),
      origin,
      mode: priority < 0 && mode !== TaskMode.Terminated ? TaskMode.Inactive : mode,
      priority,
      stack: {
        base: program.read(address + TASK.stack),
        size: program.read(address + TASK.stackSize),
        fill: filled ? () => STACK_FILL : undefined,
      },
    };
  }

  /** A POSIX thread's task runs a stub, whose arguments are the start routine and the thread's record. */
  private startRoutine(task: number): number | undefined {
    const { program } = this.data;
    const [stub, routine, record] = [TASK.fxn, TASK.arg0, TASK.arg1].map((field) => program.read(task + field));
    if (!program.isFunction(routine) || !program.isInRam(record, 4)) return undefined;
    const words = Array.from({ length: PTHREAD_WORDS }, (_, n) => program.read(record + 4 * n));
    const isThread =
      functionName(program, stub) === '_pthread_runStub' || [task, routine].every((word) => words.includes(word));
    return isThread ? routine : undefined;
  }

  private modeOf(task: number): number {
    return this.data.program.read(task + TASK.mode, 1);
  }

  /** Whether it is one of those that the scheduler keeps tasks in. */
  private isQueue(address: number): boolean {
    const { module, readyQueues } = this;
    const index = (address - readyQueues) / LINK.size;
    if (index >= 0 && index < MOST_PRIORITIES) return Number.isInteger(index);
    return address === module + TASK_MODULE.inactiveQ || address === module + TASK_MODULE.terminatedQ;
  }

  private isWellFormed(task: number): boolean {
    const { program } = this.data;
    const priority = program.read(task + TASK.priority) | 0;
    return (
      priority >= -1 &&
      priority < MOST_PRIORITIES &&
      this.modeOf(task) <= TaskMode.Inactive &&
      program.isFunction(program.read(task + TASK.fxn)) &&
      program.isInRam(program.read(task + TASK.stack), program.read(task + TASK.stackSize)) &&
      program.isInRam(program.read(task + TASK.context), 4)
    );
  }

  private isLive(task: number): boolean {
    const { links, closed } = this.data.ring(task);
    if (closed && links.some((link) => this.isQueue(link))) return true;
    return this.current !== 0 && this.modeOf(task) === TaskMode.Blocked && this.isWaiting(task);
  }

  private isWaiting(task: number): boolean {
    const { program } = this.data;
    const elem = program.read(task + TASK.pendElem);
    if (program.read(elem + PEND_ELEM.task) !== task) return false;
    const clock = program.read(elem + PEND_ELEM.clock);
    return this.isLinked(elem) || (clock === 0 ? this.isBeingWoken(task, elem) : this.isLinked(clock));
  }

  private isLinked(link: number): boolean {
    const { links, closed } = this.data.ring(link);
    return closed && links.length > 0;
  }

  /** A post takes the wait out of its queue before it makes the task ready. Meanwhile only the core points to either. */
  private isBeingWoken(task: number, elem: number): boolean {
    const { registers } = this.core;
    if (registers.peek('basepri') === 0) return false;
    const held = GENERAL_REGISTERS.map((name) => registers.peek(name));
    const isPosted = this.data.program.read(elem + PEND_ELEM.state, 1) === PEND_STATE_POSTED;
    return held.includes(elem) || (isPosted && held.includes(task));
  }
}
