import { hex } from '../../../support/hex.js';
import { MOST_THREADS, type Table, type Views } from '../kernel.js';
import { functionName, objectName } from '../names.js';
import type { Program } from '../program.js';
import { describePeak, type Stack, withFillIfAny } from '../stacks.js';
import type { RiotThread } from './scheduler.js';

const CLOCKS = { ZTIMER_USEC: 'us', ZTIMER_MSEC: 'ms', ZTIMER_SEC: 's' };
export const VIEW_SYMBOLS = [...Object.keys(CLOCKS), '_sstack', '_estack', '_sheap', '_eheap', 'heap_top'];

const ISR_STACK_FILL = 0xe7fe_e7fe;
/** A clock begins as a timer does, with the first of its timers. Each counts from the one before. */
const TIMER = { next: 0, offset: 4, callback: 8, argument: 12, size: 16 };
/** No control block is larger. */
const MOST_THREAD_BYTES = 64;

interface Timer {
  readonly address: number;
  readonly clock: string;
  /** From when its clock's list last changed. */
  readonly due: string;
}

/** The sections of `monitor rtos`. */
export function viewsOf(threads: readonly RiotThread[], program: Program): Views {
  const timers = timersOf(program);
  const offsetOf = (member: string): number | undefined => program.memberBehind('sched_active_thread', member)?.offset;

  /** A thread's control block is at the top of its stack, whose words are filled with their own addresses. */
  function stackOf({ id }: RiotThread): Stack | undefined {
    const start = offsetOf('stack_start');
    const variable = program.symbols.at(id);
    const isOwn = variable && variable.address < id && variable.address + variable.size <= id + MOST_THREAD_BYTES;
    const base = start === undefined ? (isOwn ? variable.address : undefined) : program.read(id + start);
    if (base === undefined || base >= id || threads.some((other) => other.id >= base && other.id < id))
      return undefined;
    return withFillIfAny(program, { base, size: id - base, fill: (address) => address });
  }

  /** Waiting threads are linked one way, so what they wait for is whatever points to the first. */
  function queueOf({ id }: RiotThread): number | undefined {
    const entry = offsetOf('rq_entry');
    if (entry === undefined) return undefined;
    const links = new Set(threads.map((thread) => thread.id + entry));
    let link = id + entry;
    for (let n = 0; n < threads.length; n++) link = [...links].find((other) => program.read(other) === link) ?? link;
    const pointers = program.search(4, 0, (word) => word === link);
    // The waiter's saved registers may point to it too.
    const isStack = (at: number): boolean => threads.some(({ id, saved }) => at >= saved.calleeSaved && at < id);
    const isTimed = (at: number): boolean =>
      timers.some(({ address }) => program.read(address + TIMER.argument) === at);
    const isVariable = (at: number): boolean => !isStack(at) && !/stack/i.test(program.symbols.at(at)?.name ?? '');
    const waiters = threads.map((thread) => thread.id + (offsetOf('msg_waiters') ?? 0));
    return pointers.find((at) => isTimed(at) || waiters.includes(at)) ?? pointers.find(isVariable);
  }

  function waitOf(thread: RiotThread): string | undefined {
    const { status, id } = thread;
    if (status === 'Receive blocked') return 'a message';
    if (status === 'Reply blocked') return 'a reply';
    if (status.startsWith('Flag blocked')) {
      const data = offsetOf('wait_data');
      return data === undefined
        ? 'flags'
        : `${status.split(' ').at(-1)} of the flags ${hex(program.read(id + data, 2), 1)}`;
    }
    if (!status.endsWith(' blocked')) return undefined;
    const kind = status.split(' ')[0].toLowerCase();
    const queue = queueOf(thread);
    if (queue === undefined) return kind === 'send' ? 'a receiver' : `a ${kind}`;
    const timer = timers.find(({ address }) => program.read(address + TIMER.argument) === queue);
    if (timer) return `sleep, ends ${timer.due}`;
    const receiver = threads.find((other) => queue === other.id + (offsetOf('msg_waiters') ?? 0));
    return receiver ? `${receiver.name} to receive` : `${kind} ${objectName(program, queue, 4) ?? hex(queue)}`;
  }

  return {
    tasks: () => ({
      rows: threads.map((thread) => {
        const stack = stackOf(thread);
        return {
          Address: hex(thread.id),
          Pid: thread.pid,
          Name: thread.name,
          Priority: thread.priority,
          State: thread.status,
          'Stack peak': stack ? describePeak(program, stack, thread.saved.calleeSaved) : '?',
          'Waits for': waitOf(thread),
        };
      }),
      notes: isrStackOf(program),
    }),
    timers: () => ({
      rows: timers.map(({ address, clock, due }) => ({
        Address: hex(address),
        Name: /stack/i.test(program.symbols.at(address)?.name ?? '')
          ? undefined
          : objectName(program, address, TIMER.size),
        Clock: clock,
        Function: functionName(program, program.read(address + TIMER.callback)),
        Argument: hex(program.read(address + TIMER.argument), 1),
        Due: due,
      })),
    }),
    heap: () => heapOf(program),
  };
}

function timersOf(program: Program): Timer[] {
  return Object.entries(CLOCKS).flatMap(([clock, unit]) => {
    const timers = new Map<number, Timer>();
    const head = program.valueOf(clock) ?? 0;
    let address = program.isInRam(head, TIMER.size) ? program.read(head + TIMER.next) : 0;
    for (let ticks = 0; program.isInRam(address, TIMER.size) && !timers.has(address) && timers.size < MOST_THREADS;) {
      ticks += program.read(address + TIMER.offset);
      timers.set(address, { address, clock, due: `within ${ticks} ${unit}` });
      address = program.read(address + TIMER.next);
    }
    return [...timers.values()];
  });
}

function isrStackOf(program: Program): string[] {
  const [base, top] = [program.addressOf('_sstack'), program.addressOf('_estack')];
  if (base === undefined || top === undefined) return [];
  const stack = withFillIfAny(program, { base, size: top - base, fill: () => ISR_STACK_FILL });
  return [`The interrupt stack's peak is ${describePeak(program, stack)} bytes.`];
}

/** How much of it the C library has taken, which it never gives back. */
function heapOf(program: Program): Table {
  const [start, end, top] = [program.addressOf('_sheap'), program.addressOf('_eheap'), program.valueOf('heap_top')];
  if (start === undefined || end === undefined) return { rows: [] };
  return { rows: [{ Buffer: hex(start), Size: end - start, Peak: (top ?? start) - start }] };
}
