import { EXCEPTION_COUNT } from '../../../core/exception-numbers.js';
import { sizeOf } from '../names.js';
import type { Stack } from '../stacks.js';
import { type Block, holds, readHeaps } from './heaps.js';
import type { KernelData, Origin } from './kernel-data.js';
// prettier-ignore
import {
  EVENT, HWI, HWI_MODULE, LINK, MOST_PRIORITIES, SEMAPHORE, SWI, SWI_MODULE,
} from './layout.js';
import type { Module } from './symbols.js';
import type { Task } from './tasks.js';
import { SIZES, type Waitable, type Waits } from './waits.js';

/** An `Event_Struct` may have a word for a name. */
const EVENT_STRUCT_SIZES = [EVENT.size, EVENT.size + 4];

/** Finds the kernel's objects other than tasks and clocks: in its lists, and by their looks those that were constructed. */
export class Objects {
  /** Free memory, and the parts of stacks that are not in use: an object there has ceased to be. */
  private readonly dead: Block[];

  constructor(
    private readonly data: KernelData,
    private readonly waits: Waits,
    private readonly tasks: readonly { task: Task; sp?: number }[],
    msp: number,
  ) {
    const beneath = ({ base, size }: Stack, sp = base): Block => ({ address: base, size: Math.min(sp - base, size) });
    this.dead = [
      ...readHeaps(data).flatMap(({ free }) => free),
      ...tasks.map(({ task, sp }) => beneath(task.stack, sp)),
      beneath(data.systemStack, msp),
    ];
  }

  waitables(module: Waitable['module']): Map<number, Origin> {
    const { data, waits } = this;
    const semaphores = data.program
      .search(SEMAPHORE.size, SEMAPHORE.pendQ, (next) => data.program.isInRam(next, LINK.size))
      .filter((address) => waits.isSemaphore(address) && this.exists(address));
    const queues = [
      ...semaphores.map((semaphore) => semaphore + SEMAPHORE.pendQ),
      ...this.tasks.flatMap(({ task }) => waits.queueOf(task) ?? []),
    ];
    const found = queues.map((head) => waits.ownerOf(head)).filter((object) => object.module === module);
    const events = module === 'Event' ? this.idleEvents(semaphores) : [];
    return this.withListed(module, SIZES[module], [...found.map(({ address }) => address), ...events]);
  }

  swis(): Map<number, Origin> {
    const { program } = this.data;
    const queues = this.data.state('Swi', SWI_MODULE.readyQ);
    const isSwi = (swi: number): boolean => {
      const priority = program.read(swi + SWI.priority);
      return (
        program.read(swi + SWI.readyQ) === queues + LINK.size * priority &&
        program.read(swi + SWI.mask) === 2 ** priority &&
        program.isFunction(program.read(swi + SWI.fxn))
      );
    };
    const isQueue = (word: number): boolean => word >= queues && word < queues + LINK.size * MOST_PRIORITIES;
    return this.withListed('Swi', SWI.size, program.search(SWI.size, SWI.readyQ, isQueue).filter(isSwi));
  }

  /** One that does not go through the dispatcher is found only if it is listed. */
  hwis(): Map<number, Origin> {
    const { program } = this.data;
    const table = this.data.state('Hwi', HWI_MODULE.dispatchTable);
    const dispatched = Array.from({ length: EXCEPTION_COUNT }, (_, n) => program.read(table + 4 * n)).filter(
      (hwi, n) => program.isInRam(hwi, HWI.size) && program.read(hwi + HWI.intNum, 2) === n,
    );
    return this.withListed('Hwi', HWI.size, dispatched);
  }

  /** An event looks like any empty queue, unless a semaphore posts it or it is a variable of just its size. */
  private idleEvents(semaphores: readonly number[]): number[] {
    const { program } = this.data;
    const isEvent = (address: number): boolean => this.waits.isWaitQueue(address + EVENT.pendQ);
    const variables = program.symbols.all.filter(
      (symbol) =>
        symbol.kind === 'object' && isEvent(symbol.address) && EVENT_STRUCT_SIZES.includes(sizeOf(program, symbol)),
    );
    const posted = semaphores.map((semaphore) => program.read(semaphore + SEMAPHORE.event));
    return [...posted.filter(isEvent), ...variables.map(({ address }) => address)];
  }

  private withListed(module: Module, size: number, found: readonly number[]): Map<number, Origin> {
    const origin = this.data.unlistedOrigin(module);
    const unlisted = found.filter((address) => this.exists(address)).map((address) => [address, origin] as const);
    const all = new Map([...unlisted, ...this.data.listed(module, size)]);
    return new Map([...all].sort(([a], [b]) => a - b));
  }

  private exists(address: number): boolean {
    return !this.dead.some((block) => holds(block, address));
  }
}
