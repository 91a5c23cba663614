import { hex } from '../../../support/hex.js';
import type { Table, Views } from '../kernel.js';
import { functionName, objectName } from '../names.js';
import type { Program } from '../program.js';
import { describePeak, unusedBytes, withFillIfAny } from '../stacks.js';
import { describeQueue, findQueues, type Queue } from './queues.js';
import { DELAYED_LISTS, type FreeRtosScheduler, type FreeRtosTask } from './scheduler.js';

const TIMER_LISTS = ['xActiveTimerList1', 'xActiveTimerList2'];
export const VIEW_SYMBOLS = ['xTickCount', 'xFreeBytesRemaining', 'xMinimumEverFreeBytesRemaining', ...TIMER_LISTS];

const STACK_FILL = 0xa5a5_a5a5;
/** Each block of heap_4 and heap_5 follows its length, which counts this header and has the top bit set. */
const BLOCK = { header: 8, length: -4, allocated: 2 ** 31 };
/** A timer's list item follows its name, and these follow the item. */
const TIMER = { item: 4, period: 0, callback: 8 };
const EVENT_GROUP = { waiters: 4, size: 24 };

/** The sections of `monitor rtos`. */
export function viewsOf(scheduler: FreeRtosScheduler, program: Program): Views {
  const { lists } = scheduler;
  const { layout } = lists;
  const tasks = scheduler.tasks();
  const queues = findQueues(program, lists);
  const nameOf = (task: number): string => tasks.find(({ id }) => id === task)?.name ?? hex(task);
  const waitersIn = (list: number): string => lists.ownersIn(list).map(nameOf).join(', ');
  const due = (item: number): string => {
    const [tick, now] = [program.read(item + layout.item.value), program.valueOf('xTickCount')];
    return now === undefined ? `at tick ${tick}` : `in ${(tick - now) >>> 0} ticks`;
  };

  function objectAwaitedBy(task: number): string | undefined {
    const list = scheduler.eventListOf(task);
    if (list === 0) return scheduler.waitsForNotification(task) ? 'a notification' : undefined;
    const queue = queues.find(({ senders, receivers }) => list === senders || list === receivers);
    const group = list - EVENT_GROUP.waiters;
    if (!queue) return `event group ${objectName(program, group, EVENT_GROUP.size) ?? hex(group)}`;
    if (queue.kind === 'queue') return `${describeQueue(queue)} to ${list === queue.senders ? 'write' : 'read'}`;
    return describeQueue(queue) + (queue.holder === 0 ? '' : ` held by ${nameOf(queue.holder)}`);
  }

  function waitOf({ id, status }: FreeRtosTask): string | undefined {
    if (status !== 'Blocked') return undefined;
    const object = objectAwaitedBy(id);
    const isDelayed = DELAYED_LISTS.some((list) => lists.ownersIn(program.addressOf(list)).includes(id));
    if (!isDelayed) return object;
    return `${object ? `${object}, time-out` : 'sleep, ends'} ${due(id + layout.task.stateItem)}`;
  }

  const queueRow = (queue: Queue): Table['rows'][number] => ({
    Address: hex(queue.address),
    Name: queue.name,
    Kind: queue.kind,
    Count: `${queue.messages} of ${queue.length}`,
    'Item size': queue.itemSize || undefined,
    Owner: queue.holder === 0 ? undefined : nameOf(queue.holder),
    'Waiting to read': waitersIn(queue.receivers),
    'Waiting to write': waitersIn(queue.senders),
  });

  return {
    tasks: () => ({
      rows: tasks.map((task) => ({
        Address: hex(task.id),
        Name: task.name,
        Priority: task.priority,
        State: task.status,
        'Stack peak': peakOf(program, task, program.read(task.id + layout.task.stack)),
        'Waits for': waitOf(task),
      })),
    }),
    queues: () => ({ rows: queues.map(queueRow) }),
    timers: () => ({
      rows: TIMER_LISTS.flatMap((list) => lists.ownersIn(program.addressOf(list))).map((timer) => ({
        Address: hex(timer),
        Name: program.memory.readName(program.read(timer)),
        Function: functionName(program, program.read(timer + TIMER.item + layout.item.size + TIMER.callback)),
        Period: `${program.read(timer + TIMER.item + layout.item.size + TIMER.period)} ticks`,
        Due: due(timer + TIMER.item),
      })),
    }),
    heap: () => heapOf(program),
  };
}

/** A task does not keep the size of its stack, but the variable or the block of the heap that the stack is has one. */
function peakOf(program: Program, { id, saved }: FreeRtosTask, base: number): string {
  const end = program.memberBehind('pxCurrentTCB', 'pxEndOfStack');
  const variable = program.symbols.at(base);
  const block = program.read(base + BLOCK.length) - BLOCK.allocated - BLOCK.header;
  const sizes = [
    end ? program.read(id + end.offset) + 4 - base : 0,
    variable?.address === base ? variable.size : 0,
    block,
  ];
  const size = sizes.find((each) => each > 0 && program.isInRam(base, each));
  const sp = saved.calleeSaved;
  const stack = withFillIfAny(program, { base, size: size ?? sp - base, fill: () => STACK_FILL });
  if (size !== undefined) return describePeak(program, stack, sp);
  const unused = sp < base ? 0 : unusedBytes(program, stack);
  return unused === undefined ? '?' : unused === 0 ? 'OVERFLOW' : `${unused} never used`;
}

function heapOf(program: Program): Table {
  const size = program.symbols.find('ucHeap')?.size;
  const taken = program.valueOf('xNextFreeByte');
  const free = program.valueOf('xFreeBytesRemaining') ?? (size && taken !== undefined ? size - taken : undefined);
  if (free === undefined) return { rows: [], notes: ['The firmware has none of the heaps that keep a count.'] };
  return { rows: [{ Size: size, Free: free, 'Least free': program.valueOf('xMinimumEverFreeBytesRemaining') }] };
}
