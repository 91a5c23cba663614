import { hex } from '../../../support/hex.js';
import { objectName } from '../names.js';
import type { Clocks } from './clocks.js';
import type { KernelData } from './kernel-data.js';
// prettier-ignore
import {
  DESCRIPTOR, EVENT, GATE_MUTEX, GATE_MUTEX_PRI, LINK, MAILBOX, PEND_ELEM, SEMAPHORE, SEMAPHORE_MODES, TASK,
} from './layout.js';
import type { Task } from './tasks.js';

export const SIZES = {
  Semaphore: SEMAPHORE.size,
  Event: EVENT.size,
  Mailbox: MAILBOX.size,
  GateMutex: GATE_MUTEX.size,
  GateMutexPri: GATE_MUTEX_PRI.size,
};
const WORDS = { Semaphore: 'semaphore', Event: 'event', Mailbox: 'mailbox', GateMutex: 'gate', GateMutexPri: 'gate' };

/** An object that a task can wait for. */
export interface Waitable {
  readonly module: keyof typeof SIZES;
  readonly address: number;
}

/** Tells what tasks wait for. A wait is only a link in a ring, so the object is known by what lies round the ring's head. */
export class Waits {
  constructor(
    private readonly data: KernelData,
    private readonly clocks: Clocks,
    private readonly tasks: readonly Task[],
  ) {}

  /** Such as "semaphore ready, time-out in 5 ms". */
  describe(task: Task): string | undefined {
    const { program } = this.data;
    const elem = program.read(task.address + TASK.pendElem);
    if (!program.isInRam(elem, PEND_ELEM.size)) return undefined;
    const clock = program.read(elem + PEND_ELEM.clock);
    const due = clock !== 0 && this.clocks.isActive(clock) ? this.clocks.describeDue(clock) : undefined;
    const head = this.queueOf(task);
    if (head === undefined) return due && `sleep, ends ${due}`;

    const object = this.ownerOf(head);
    const name = objectName(program, object.address, SIZES[object.module]) ?? hex(object.address);
    const detail = this.detailOf(object, head, elem);
    return `${WORDS[object.module]} ${name}${detail}${due ? `, time-out ${due}` : ''}`;
  }

  /** The head of the queue that it waits in, if any. */
  queueOf(task: Task): number | undefined {
    const { links, closed } = this.data.ring(this.data.program.read(task.address + TASK.pendElem));
    return closed ? links.find((link) => this.waiterAt(link) === undefined) : undefined;
  }

  /** The names of the tasks in a queue, first in line first. */
  waitersIn(head: number): string {
    return this.data
      .ring(head)
      .links.flatMap((link) => this.waiterAt(link)?.name ?? [])
      .join(', ');
  }

  /** The name of the task that is in a gate. */
  holderOf({ module, address }: Waitable): string | undefined {
    const holder = this.data.program.read(address + (module === 'GateMutex' ? GATE_MUTEX : GATE_MUTEX_PRI).owner);
    return holder === 0 ? undefined : (this.taskAt(holder)?.name ?? hex(holder));
  }

  /** What a queue of waiting tasks is a part of. Mailboxes and GateMutexes are made of semaphores. */
  ownerOf(head: number): Waitable {
    const [semaphore, event, gate] = [SEMAPHORE, EVENT, GATE_MUTEX_PRI].map(({ pendQ }) => head - pendQ);
    if (this.data.listed('Event', EVENT.size).has(event)) return { module: 'Event', address: event };
    if (this.isSemaphore(semaphore)) return this.ownerOfSemaphore(semaphore);
    const { program } = this.data;
    const isGate = this.taskAt(program.read(gate + GATE_MUTEX_PRI.owner)) && program.isInMemory(program.read(gate));
    return isGate ? { module: 'GateMutexPri', address: gate } : { module: 'Event', address: event };
  }

  /** One that posts no event has 1 for the event's id. */
  isSemaphore(address: number): boolean {
    const { program } = this.data;
    const event = program.read(address + SEMAPHORE.event);
    const count = program.read(address + SEMAPHORE.count, 2);
    return (
      (event === 0 ? program.read(address + SEMAPHORE.eventId) === 1 : this.isWaitQueue(event + EVENT.pendQ)) &&
      program.read(address + SEMAPHORE.mode, 1) < SEMAPHORE_MODES.length &&
      this.isWaitQueue(address + SEMAPHORE.pendQ) &&
      (count === 0 || this.data.ring(address + SEMAPHORE.pendQ).links.length === 0)
    );
  }

  isWaitQueue(head: number): boolean {
    const { links, closed } = this.data.ring(head);
    const last = this.data.program.read(head + LINK.previous);
    return closed && last === (links.at(-1) ?? head) && links.every((link) => this.waiterAt(link));
  }

  private ownerOfSemaphore(semaphore: number): Waitable {
    const { data } = this;
    const mailbox = [MAILBOX.dataSem, MAILBOX.freeSem]
      .map((offset) => semaphore - offset)
      .find((at) => this.isMailbox(at));
    if (mailbox !== undefined) return { module: 'Mailbox', address: mailbox };
    const gate = semaphore - GATE_MUTEX.sem;
    const functions = data.descriptor('GateMutex', DESCRIPTOR.functions);
    const isGate = functions !== 0 && data.program.read(gate + GATE_MUTEX.functions) === functions;
    return isGate ? { module: 'GateMutex', address: gate } : { module: 'Semaphore', address: semaphore };
  }

  private isMailbox(address: number): boolean {
    const { data } = this;
    const [capacity, free] = [MAILBOX.numMsgs, MAILBOX.numFree].map((field) => data.program.read(address + field));
    const queues = [MAILBOX.dataQ, MAILBOX.freeQ].map((queue) => data.ring(address + queue));
    return (
      capacity > 0 &&
      free <= capacity &&
      queues.every(({ links, closed }) => closed && links.length <= capacity) &&
      [MAILBOX.dataSem, MAILBOX.freeSem].every((semaphore) => this.isSemaphore(address + semaphore))
    );
  }

  private detailOf(object: Waitable, head: number, elem: number): string {
    const { module, address } = object;
    if (module === 'Semaphore') return '';
    if (module === 'Mailbox') return head === address + MAILBOX.dataSem + SEMAPHORE.pendQ ? ' to read' : ' to write';
    if (module !== 'Event') return ` held by ${this.holderOf(object) ?? 'no task'}`;
    const masks = Object.entries({ all: PEND_ELEM.andMask, any: PEND_ELEM.orMask })
      .map(([word, field]) => ({ word, mask: this.data.program.read(elem + field) }))
      .filter(({ mask }) => mask !== 0);
    return ` for ${masks.map(({ word, mask }) => `${word} of ${hex(mask, 1)}`).join(' or ')}`;
  }

  private waiterAt(elem: number): Task | undefined {
    const { program } = this.data;
    const task = this.taskAt(program.read(elem + PEND_ELEM.task));
    return task && program.read(task.address + TASK.pendElem) === elem ? task : undefined;
  }

  private taskAt(address: number): Task | undefined {
    return this.tasks.find((task) => task.address === address);
  }
}
