import { hex } from '../../../support/hex.js';
import { objectName } from '../names.js';
import type { Program } from '../program.js';
import type { Lists } from './lists.js';

/** The lists of senders and of receivers follow these, and the counts follow the lists. */
const QUEUE = { head: 0, holder: 8, senders: 16 };
const COUNTS = { messages: 0, length: 4, itemSize: 8, size: 16 };
const REGISTRY_ITEM = { name: 0, queue: 4, size: 8 };

/** Semaphores and mutexes are queues too. */
export interface Queue {
  readonly address: number;
  readonly name: string | undefined;
  readonly kind: 'queue' | 'semaphore' | 'mutex';
  readonly messages: number;
  readonly length: number;
  readonly itemSize: number;
  /** The addresses of its lists of waiting tasks. */
  readonly senders: number;
  readonly receivers: number;
  /** The task that has a mutex, or 0. */
  readonly holder: number;
}

/** The registry is optional, so they are known by their looks: two lists in a row, and counts that fit the storage. */
export function findQueues(program: Program, lists: Lists): Queue[] {
  const queues = [];
  for (const { base, size } of program.rams) {
    for (let address = base; address < base + size; address += 4) {
      const queue = lists.isList(address + QUEUE.senders) ? readQueue(program, lists, address) : undefined;
      if (queue) queues.push(queue);
    }
  }
  return queues;
}

export function describeQueue({ kind, name, address }: Queue): string {
  return `${kind} ${name ?? hex(address)}`;
}

function readQueue(program: Program, lists: Lists, address: number): Queue | undefined {
  const senders = address + QUEUE.senders;
  const receivers = senders + lists.layout.list.size;
  const counts = receivers + lists.layout.list.size;
  const [messages, length, itemSize] = [COUNTS.messages, COUNTS.length, COUNTS.itemSize].map((field) =>
    program.read(counts + field),
  );
  // A semaphore has no storage and points to itself; a mutex points nowhere.
  const head = program.read(address + QUEUE.head);
  const kind = itemSize > 0 ? 'queue' : head === 0 ? 'mutex' : 'semaphore';
  const fits = {
    queue: program.isInRam(head & ~3, length * itemSize),
    mutex: length === 1,
    semaphore: head === address,
  };
  if (!lists.isList(receivers) || !fits[kind] || length === 0 || messages > length) return undefined;
  const name = registeredName(program, address) ?? objectName(program, address, counts + COUNTS.size - address);
  const holder = kind === 'mutex' ? program.read(address + QUEUE.holder) : 0;
  return { address, name, kind, messages, length, itemSize, senders, receivers, holder };
}

function registeredName(program: Program, queue: number): string | undefined {
  const { address = 0, size = 0 } = program.symbols.find('xQueueRegistry') ?? {};
  for (let item = address; item < address + size && program.isInRam(item, 4); item += REGISTRY_ITEM.size) {
    if (program.read(item + REGISTRY_ITEM.queue) === queue) return program.memory.readName(program.read(item));
  }
  return undefined;
}
