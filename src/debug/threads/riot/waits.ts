import { hex } from '../../../support/hex.js';
import { objectName } from '../names.js';
import type { Program } from '../program.js';
import type { RiotThread } from './scheduler.js';
import type { Timer } from './timers.js';

/** Tells what threads wait for. Beyond their status that needs debug information, as the control block is configurable. */
export class Waits {
  constructor(
    private readonly program: Program,
    private readonly threads: readonly RiotThread[],
    private readonly timers: readonly Timer[],
  ) {}

  describe(thread: RiotThread): string | undefined {
    const [kind, blocked, allOrAny] = thread.status.toLowerCase().split(' ');
    if (blocked !== 'blocked') return undefined;
    if (kind === 'receive') return 'a message';
    if (kind === 'reply') return 'a reply';
    if (kind === 'flag') {
      const mask = this.fieldOf(thread, 'wait_data');
      return mask === undefined ? 'flags' : `${allOrAny} of the flags ${hex(this.program.read(mask, 2), 1)}`;
    }

    const heads = this.possibleHeads(thread);
    if (kind === 'send') {
      const receiver = this.threads.find((other) => heads.some((head) => head === this.fieldOf(other, 'msg_waiters')));
      return `${receiver?.name ?? 'a thread'} to receive`;
    }
    // A sleeper waits for a mutex that a timer unlocks.
    const timer = this.timers.find(({ argument }) => heads.includes(argument));
    if (timer) return `sleep, ends ${timer.due}`;
    const head = heads.find((each) => !this.isInStack(each));
    return head === undefined ? `a ${kind}` : `${kind} ${objectName(this.program, head, 4) ?? hex(head)}`;
  }

  /** Waiting threads are linked one way, so the head of the queue is among the words that point to the first. */
  private possibleHeads(thread: RiotThread): number[] {
    const { program, threads } = this;
    const links = threads.flatMap((each) => this.fieldOf(each, 'rq_entry') ?? []);
    let first = this.fieldOf(thread, 'rq_entry');
    for (let n = 0; n < links.length; n++) first = links.find((link) => program.read(link) === first) ?? first;
    return program.search(4, 0, (word) => word === first);
  }

  /** Saved registers, old and new, may point to a waiting thread too. */
  private isInStack(address: number): boolean {
    const variable = this.program.symbols.at(address);
    return this.threads.some(
      ({ id, saved }) =>
        address < id && (address >= saved.calleeSaved || (variable && variable === this.program.symbols.at(id))),
    );
  }

  private fieldOf({ id }: RiotThread, name: string): number | undefined {
    const member = this.program.memberBehind('sched_active_thread', name);
    return member && id + member.offset;
  }
}
