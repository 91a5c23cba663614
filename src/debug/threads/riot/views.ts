import { hex } from '../../../support/hex.js';
import type { Table, Views } from '../kernel.js';
import { functionName } from '../names.js';
import type { Program } from '../program.js';
import { describePeak, type Stack, withFillIfAny } from '../stacks.js';
import type { RiotThread } from './scheduler.js';
import { CLOCK_SYMBOLS, readTimers } from './timers.js';
import { Waits } from './waits.js';

export const VIEW_SYMBOLS = [...CLOCK_SYMBOLS, '_sstack', '_estack', '_sheap', '_eheap', 'heap_top'];

const ISR_STACK_FILL = 0xe7fe_e7fe;
/** No control block is larger. */
const MOST_THREAD_BYTES = 64;

/** The sections of `monitor rtos`. */
export function viewsOf(threads: readonly RiotThread[], program: Program): Views {
  const timers = readTimers(program);
  const waits = new Waits(program, threads, timers);
  return {
    tasks: () => ({
      rows: threads.map((thread) => {
        const stack = stackOf(program, thread);
        const isShared = threads.some(({ id }) => id < thread.id && id >= (stack?.base ?? 0));
        return {
          Address: hex(thread.id),
          Pid: thread.pid,
          Name: thread.name,
          Priority: thread.priority,
          State: thread.status,
          'Stack peak': stack && !isShared ? describePeak(program, stack, thread.saved.calleeSaved) : '?',
          'Waits for': waits.describe(thread),
        };
      }),
      notes: isrStackOf(program),
    }),
    timers: () => ({
      rows: timers.map(({ address, clock, callback, argument, due }) => ({
        Address: hex(address),
        Clock: clock,
        Function: functionName(program, callback),
        Argument: hex(argument, 1),
        Due: due,
      })),
    }),
    heap: () => heapOf(program),
  };
}

/**
 * A thread's control block is at the top of its stack, whose words are filled with their own addresses. If it does not
 * say where the stack begins, the variable that ends with it does.
 */
function stackOf(program: Program, { id }: RiotThread): Stack | undefined {
  const start = program.memberBehind('sched_active_thread', 'stack_start');
  const variable = program.symbols.at(id);
  const endsWithThread = variable && variable.address + variable.size <= id + MOST_THREAD_BYTES;
  const base = start ? program.read(id + start.offset) : endsWithThread ? variable.address : id;
  return base < id ? withFillIfAny(program, { base, size: id - base, fill: (address) => address }) : undefined;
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
