import { CPU_SCS } from '../../../registers/blocks/cpu-scs.js';
import type { RegisterView } from '../../access/core-registers.js';
import type { CoreState } from '../core-state.js';
import type { Kernel, KernelReader, Thread, Views } from '../kernel.js';
import { functionName } from '../names.js';
import type { Program } from '../program.js';
import { unusedBytes } from '../stacks.js';
import { Clocks } from './clocks.js';
import { Contexts } from './contexts.js';
import { hasKernelSymbols, KernelData, usesKernelInRom } from './kernel-data.js';
import { SWI, SWI_MODULE, TASK_MODULE, TaskMode } from './layout.js';
import { findTaskModule } from './signatures.js';
import { TI_RTOS_SYMBOLS } from './symbols.js';
import { type Task, TaskFinder } from './tasks.js';
import { viewsOf } from './views.js';
import { Waits } from './waits.js';

/** The most urgent that the kernel masks. Other kernels give PendSV the least urgent. */
const USUAL_PENDSV_PRIORITY = 0x20;

export const TI_RTOS: KernelReader = {
  symbols: TI_RTOS_SYMBOLS,
  isIn(program, core) {
    if (usesKernelInRom(program) || hasKernelSymbols(program)) return true;
    return priorityOfPendSv(core) === USUAL_PENDSV_PRIORITY && findTaskModule(program) !== undefined;
  },
  // RAM holds the last run's tasks until start-up code has set it. The kernel then gives PendSV its priority.
  read: (program, core) => (core.psp !== 0 || priorityOfPendSv(core) !== 0 ? new TiRtos(program, core) : undefined),
};

function priorityOfPendSv({ scs }: CoreState): number {
  return CPU_SCS.SHPR3.PRI_14.of(scs.peek(CPU_SCS.SHPR3));
}

class TiRtos implements Kernel {
  readonly name: string;
  private readonly data: KernelData;
  private readonly current: number;
  private readonly tasks: readonly Task[];
  private readonly ended: readonly Task[];
  private readonly clocks: Clocks;
  private readonly waits: Waits;
  private readonly contexts: Contexts;
  /** The task whose stack the process stack pointer is in. */
  private readonly onStack: Task | undefined;

  constructor(
    private readonly program: Program,
    private readonly core: CoreState,
  ) {
    this.data = new KernelData(program);
    this.name = `TI-RTOS, with the kernel in ${this.data.inRom ? 'ROM' : 'flash'}`;
    const finder = new TaskFinder(this.data, core);
    this.current = finder.current;
    ({ live: this.tasks, ended: this.ended } = finder.find());
    this.clocks = new Clocks(this.data);
    this.waits = new Waits(this.data, this.clocks, this.tasks);
    this.contexts = new Contexts(program, core, this.data.systemStack);
    this.onStack = this.ownerOfProcessStack();
  }

  private get isLocked(): boolean {
    return this.data.state('Task', TASK_MODULE.locked, 2) !== 0;
  }

  threads(): Thread[] {
    const threads = this.tasks.flatMap((task): Thread[] => {
      const { state, note, registers } = this.statusOf(task);
      const describe = (): string =>
        [state, `priority ${task.priority}`, note ?? this.waitOf(task)].filter((part) => part).join(', ');
      if (!registers) return [];
      return [
        {
          id: task.address,
          name: task.name,
          registers,
          // Naming what a task waits for may mean reading the debug information, which a step has no need of.
          get state() {
            return describe();
          },
        },
      ];
    });
    const running = threads.find(({ registers }) => registers === this.core.registers);
    return [running ?? this.outsideTasks(), ...threads.filter((thread) => thread !== running)];
  }

  views(): Views {
    const { data, clocks, waits, core } = this;
    const ended = this.ended.map((task) => ({ task, state: 'Terminated', note: 'perhaps destructed' }));
    const tasks = this.tasks.map((task) => {
      const { state, note, registers } = this.statusOf(task);
      // Reading a register of the core itself would leave a trace in DCRDR.
      const sp = registers === core.registers ? core.psp : registers?.read('sp');
      return { task, state, note, sp, wait: this.waitOf(task) };
    });
    return viewsOf({ data, core, clocks, waits, tasks, ended });
  }

  private statusOf(task: Task): { state: string; note?: string; registers?: RegisterView } {
    const isRunning = task.address === this.current && task.mode <= TaskMode.Ready;
    const mode = isRunning ? TaskMode.Running : task.mode;
    const state = Object.keys(TaskMode).at(mode) ?? `Mode ${mode}`;
    if (task !== this.onStack) return { state, ...this.contexts.switchedOut(task) };
    const interrupted = this.contexts.interrupted(task, this.isLocked);
    if (interrupted) return { state, note: isRunning ? 'interrupted' : undefined, registers: interrupted };
    return { state, registers: this.core.onProcessStack ? this.core.registers : undefined };
  }

  private waitOf(task: Task): string | undefined {
    return task.mode === TaskMode.Blocked ? this.waits.describe(task) : undefined;
  }

  /** The scheduler locks itself and names the next task, and only then leaves the last one's stack, or that of `main`. */
  private ownerOfProcessStack(): Task | undefined {
    const { psp } = this.core;
    const current = this.tasks.find(({ address }) => address === this.current);
    if (psp === 0) return undefined;
    if (!this.isLocked) return current;
    const reaches = ({ stack }: Task): boolean =>
      psp <= stack.base + stack.size && (psp >= stack.base || unusedBytes(this.program, stack) === 0);
    const owners = this.tasks.filter(reaches).sort((a, b) => a.stack.base - b.stack.base);
    return owners.find((task) => task === current) ?? owners.at(0);
  }

  private outsideTasks(): Thread {
    const { core, data, program } = this;
    const thread = core.ownThread;
    if (core.exception !== 0) return thread;
    const swi = data.state('Swi', SWI_MODULE.curSwi);
    if (swi !== 0) return { ...thread, name: functionName(program, program.read(swi + SWI.fxn)), state: 'Swi' };
    return this.current === 0 ? thread : { ...thread, name: 'scheduler', state: 'Kernel' };
  }
}
