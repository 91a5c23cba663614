import { CALLEE_SAVED_BYTES, RETURN_TO_PROCESS_STACK } from '../../access/stacked-registers.js';
import type { SavedContext, Scheduler, Task } from '../handler-switch.js';
import type { Program } from '../program.js';

const THREAD = { sp: 0, status: 4, priority: 5, pid: 6, size: 8 };
const DEFAULT_SLOTS = 33;
/** By the value of `status`, where there is no debug information to name it. */
// prettier-ignore
const STATUSES = [
  'STOPPED', 'ZOMBIE', 'SLEEPING', 'MUTEX_BLOCKED', 'RECEIVE_BLOCKED', 'SEND_BLOCKED', 'REPLY_BLOCKED',
  'FLAG_BLOCKED_ANY', 'FLAG_BLOCKED_ALL', 'MBOX_BLOCKED', 'COND_BLOCKED', 'RUNNING', 'PENDING',
];
/** The top word of each thread's stack, just below its control block. */
const STACK_MARKER = 0x7777_7777;

export const SCHEDULER_SYMBOLS = ['sched_threads', 'sched_active_thread', 'max_threads', '_tcb_name_offset'];

export interface RiotThread extends Task {
  /** The first part of `state`. */
  readonly status: string;
  readonly priority: number;
  readonly pid: number;
}

export class RiotScheduler implements Scheduler {
  constructor(private readonly program: Program) {}

  get current(): number {
    return this.program.valueOf('sched_active_thread') ?? 0;
  }

  tasks(): RiotThread[] {
    const { program } = this;
    const table = program.addressOf('sched_threads') ?? 0;
    const tasks = [];
    for (let pid = 0, slots = program.valueOf('max_threads', 1) ?? DEFAULT_SLOTS; pid < slots; pid++) {
      const thread = program.read(table + 4 * pid);
      const exists = program.isInRam(thread, THREAD.size) && program.read(thread + THREAD.pid, 2) === pid;
      if (exists) tasks.push(this.task(thread, pid));
    }
    return tasks;
  }

  /**
   * RIOT picks the next thread, and sleeps if there is none, before it saves the last. So only the stack tells whose
   * frame it is: that of the nearest control block above, unless the stack of a thread that has ended lies between.
   */
  interrupted(tasks: readonly Task[], psp: number): Task | undefined {
    const nearest = tasks.filter(({ id }) => id > psp).sort((a, b) => a.id - b.id)[0] as Task | undefined;
    if (nearest === undefined || !this.program.isInRam(psp, nearest.id - psp)) return undefined;
    let markers = 0;
    for (let at = psp; at < nearest.id; at += 4) if (this.program.memory.read(at) === STACK_MARKER) markers++;
    return markers <= 1 || nearest.id === this.current ? nearest : undefined;
  }

  private task(id: number, pid: number): RiotThread {
    const { program } = this;
    const nameOffset =
      program.valueOf('_tcb_name_offset', 1) ?? program.memberBehind('sched_active_thread', 'name')?.offset;
    const name = (nameOffset ? program.memory.readName(program.read(id + nameOffset)) : undefined) ?? `pid ${pid}`;
    const status = this.describeStatus(program.read(id + THREAD.status, 1));
    const priority = program.read(id + THREAD.priority, 1);
    const state = `${status}, priority ${priority}, pid ${pid}`;
    return { id, name, status, priority, pid, state, saved: this.contextAt(program.read(id + THREAD.sp)) };
  }

  private describeStatus(status: number): string {
    const type = this.program.memberBehind('sched_active_thread', 'status')?.type;
    const enumerators = type?.kind === 'integer' ? type.enumerators : undefined;
    const name = enumerators ? [...enumerators].find(([, value]) => value === status)?.[0] : STATUSES.at(status);
    const words = name?.replace('STATUS_', '').replaceAll('_', ' ') ?? `STATUS ${status}`;
    return words[0] + words.slice(1).toLowerCase();
  }

  /** EXC_RETURN is saved too: above r4 to r11, or in older releases below them. */
  private contextAt(sp: number): SavedContext {
    const { program } = this;
    const isReturn = (at: number): boolean =>
      program.isInRam(at, 4) && program.memory.read(at) === RETURN_TO_PROCESS_STACK;
    const older = isReturn(sp) && !isReturn(sp + CALLEE_SAVED_BYTES);
    return { calleeSaved: older ? sp + 4 : sp, frame: sp + CALLEE_SAVED_BYTES + 4 };
  }
}
