import { signExtend } from '../../../support/bits.js';
import { hex } from '../../../support/hex.js';
import { exceptionName } from '../../measurements/exception-names.js';
import type { CoreState } from '../core-state.js';
import type { Table, Views } from '../kernel.js';
import { functionName, objectName } from '../names.js';
import { describePeak } from '../stacks.js';
import type { Clocks } from './clocks.js';
import { readHeaps } from './heaps.js';
import type { KernelData, Origin } from './kernel-data.js';
// prettier-ignore
import {
  CLOCK, EVENT, GATE_MUTEX, GATE_MUTEX_PRI, HEAP_MEM, HWI, MAILBOX, PEND_ELEM, SEMAPHORE, SEMAPHORE_MODES, SWI,
  SWI_MODULE, TASK,
} from './layout.js';
import { Objects } from './objects.js';
import { DEFAULT_HEAP } from './symbols.js';
import type { Task } from './tasks.js';
import { SIZES, type Waitable, type Waits } from './waits.js';

interface TaskStatus {
  readonly task: Task;
  readonly state: string;
  readonly note?: string;
  readonly wait?: string;
  readonly sp?: number;
}

interface Parts {
  readonly data: KernelData;
  readonly core: CoreState;
  readonly clocks: Clocks;
  readonly waits: Waits;
  readonly tasks: readonly TaskStatus[];
  /** Constructed tasks that are threads no more. */
  readonly ended: readonly TaskStatus[];
}

type Row = Table['rows'][number];

/** The sections of `monitor rtos`. */
export function viewsOf({ data, core, clocks, waits, tasks, ended }: Parts): Views {
  const { program } = data;
  const objects = new Objects(data, waits, tasks, core.registers.peek('msp'));
  const functionAt = (field: number): string => functionName(program, program.read(field));
  const argumentAt = (field: number): string => hex(program.read(field), 1);
  const identify = (address: number, size: number, origin: Origin): Row => ({
    Address: hex(address),
    Name: objectName(program, address, size),
    Origin: origin,
  });
  const rowsOf = (found: Map<number, Origin>, size: number, describe: (address: number) => Row): Row[] =>
    [...found].map(([address, origin]) => ({ ...identify(address, size, origin), ...describe(address) }));
  const waitables = (module: Waitable['module'], describe: (address: number) => Row): Row[] =>
    rowsOf(objects.waitables(module), SIZES[module], describe);
  const gates = (module: Waitable['module'], pendQ: number): Row[] =>
    waitables(module, (address) => ({
      Kind: module,
      Owner: waits.holderOf({ module, address }),
      Waiting: waits.waitersIn(address + pendQ),
    }));

  return {
    tasks: () => ({
      rows: [...tasks, ...ended].map(({ task, state, note, wait, sp }) => ({
        ...identify(task.address, TASK.size, task.origin),
        Function: task.name,
        Priority: task.priority,
        State: note ? `${state}, ${note}` : state,
        'Stack peak': describePeak(program, task.stack, sp),
        'Waits for': wait,
      })),
    }),

    semaphores: () => ({
      rows: waitables('Semaphore', (semaphore) => ({
        Mode: SEMAPHORE_MODES.at(program.read(semaphore + SEMAPHORE.mode, 1)),
        Count: program.read(semaphore + SEMAPHORE.count, 2),
        Waiting: waits.waitersIn(semaphore + SEMAPHORE.pendQ),
      })),
    }),

    events: () => ({
      rows: waitables('Event', (event) => ({
        Posted: hex(program.read(event + EVENT.posted)),
        Waiting: waits.waitersIn(event + EVENT.pendQ),
      })),
    }),

    mailboxes: () => ({
      rows: waitables('Mailbox', (mailbox) => ({
        Messages: `${data.ring(mailbox + MAILBOX.dataQ).links.length} of ${program.read(mailbox + MAILBOX.numMsgs)}`,
        'Message size': program.read(mailbox + MAILBOX.msgSize),
        'Waiting to read': waits.waitersIn(mailbox + MAILBOX.dataSem + SEMAPHORE.pendQ),
        'Waiting to write': waits.waitersIn(mailbox + MAILBOX.freeSem + SEMAPHORE.pendQ),
      })),
    }),

    gates: () => ({
      rows: [...gates('GateMutex', GATE_MUTEX.sem + SEMAPHORE.pendQ), ...gates('GateMutexPri', GATE_MUTEX_PRI.pendQ)],
    }),

    clocks() {
      const listed = data.listed('Clock', CLOCK.size);
      const timeOuts = tasks.map(({ task }) =>
        program.read(program.read(task.address + TASK.pendElem) + PEND_ELEM.clock),
      );
      const own = clocks.all.filter((clock) => !timeOuts.includes(clock));
      const found = new Map(own.map((clock) => [clock, listed.get(clock) ?? data.unlistedOrigin('Clock')]));
      const ticksAt = (field: number): string => (program.read(field) ? clocks.describeTicks(program.read(field)) : '');
      return {
        rows: rowsOf(found, CLOCK.size, (clock) => ({
          Function: functionAt(clock + CLOCK.fxn),
          Argument: argumentAt(clock + CLOCK.arg),
          'Time-out': ticksAt(clock + CLOCK.timeout),
          Period: ticksAt(clock + CLOCK.period),
          Due: clocks.isActive(clock) ? clocks.describeDue(clock) : 'stopped',
        })),
        notes: [`It is tick ${clocks.now}, and a tick is ${clocks.describeTicks(1)}.`],
      };
    },

    swis: () => ({
      rows: rowsOf(objects.swis(), SWI.size, (swi) => {
        const idle = program.read(swi + SWI.posted, 2) === 0 ? 'Idle' : 'Posted';
        return {
          Function: functionAt(swi + SWI.fxn),
          Arguments: `${argumentAt(swi + SWI.arg0)}, ${argumentAt(swi + SWI.arg1)}`,
          Priority: program.read(swi + SWI.priority),
          State: swi === data.state('Swi', SWI_MODULE.curSwi) ? 'Running' : idle,
          Trigger: argumentAt(swi + SWI.trigger),
        };
      }),
    }),

    hwis: () => ({
      rows: rowsOf(objects.hwis(), HWI.size, (hwi) => {
        // The number is negated for one that does not go through the dispatcher.
        const exception = Math.abs(signExtend(program.read(hwi + HWI.intNum, 2), 16));
        return {
          Interrupt: `${exception} ${exceptionName(exception) ?? ''}`,
          Function: functionAt(hwi + HWI.fxn),
          Argument: argumentAt(hwi + HWI.arg),
          Priority: hex(program.read(hwi + HWI.priority, 1), 2),
          State: core.stateOf(exception),
        };
      }),
      notes: [`The system stack's peak is ${describePeak(program, data.systemStack)} bytes.`],
    }),

    heap() {
      const heaps = readHeaps(data);
      const usual = data.valueOf(DEFAULT_HEAP) ?? 0;
      const isOther = usual !== 0 && !heaps.some(({ address }) => address === usual);
      return {
        rows: heaps.map(({ address, buffer, free, damagedAt }) => ({
          Address: hex(address),
          Name: objectName(program, address, HEAP_MEM.size) ?? (address === usual ? 'default' : undefined),
          Buffer: hex(buffer.address),
          Size: buffer.size,
          Free: free.reduce((sum, { size }) => sum + size, 0),
          'Largest free': Math.max(0, ...free.map(({ size }) => size)),
          'Free blocks': free.length,
          Problem: damagedAt === undefined ? undefined : `DAMAGED: the free list leads to ${hex(damagedAt)}`,
        })),
        notes: isOther ? [`The default heap, at ${hex(usual)}, is not a HeapMem, and cannot be read.`] : [],
      };
    },
  };
}
