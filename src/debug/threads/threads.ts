import { ifReadable } from '../access/target-memory.js';
import type { Probe } from '../probe.js';
import { CONTIKI_SYMBOLS } from './contiki.js';
import { CORE_THREAD, CoreState } from './core-state.js';
import { FREERTOS } from './freertos/freertos.js';
import type { Kernel, KernelReader, Thread } from './kernel.js';
import { Program } from './program.js';
import { RIOT } from './riot/riot.js';
import { TI_RTOS } from './tirtos/tirtos.js';

export { CORE_THREAD, type Thread };

const READERS = [FREERTOS, RIOT, TI_RTOS];
export const KERNEL_SYMBOLS = [...new Set([...READERS.flatMap(({ symbols }) => symbols), ...CONTIKI_SYMBOLS])];

/**
 * A kernel's threads, read from memory when they are asked for. A handler is a thread of its own, so that the one it
 * interrupted has a true backtrace even in the middle of a context switch, which no debugger can unwind.
 */
export class Threads {
  readonly program: Program;
  private readonly core: CoreState;
  private isFollowing = false;

  constructor(probe: Probe) {
    this.program = new Program(probe);
    this.core = new CoreState(probe);
    // Symbols come with an image, or from gdb, while the core is halted.
    probe.chip.core.resumed.on(() => this.followHandlers());
    this.followHandlers();
  }

  get hasKernel(): boolean {
    return this.reader !== undefined;
  }

  /** As it is now. Undefined until its data has been initialised. */
  get kernel(): Kernel | undefined {
    const { reader, program, core } = this;
    return reader && !core.isInResetHandler ? reader.read(program, core) : undefined;
  }

  /** The id of the thread whose registers the core holds. */
  get onCore(): number {
    return this.core.onProcessStack ? this.list()[0].id : CORE_THREAD;
  }

  /** The one that is on the core comes first. */
  list(): Thread[] {
    // Memory that cannot be read shows that the symbols are not this firmware's.
    return ifReadable(() => this.kernel?.threads()) ?? [{ id: CORE_THREAD, registers: this.core.registers }];
  }

  private get reader(): KernelReader | undefined {
    return READERS.find((reader) => reader.isIn(this.program, this.core));
  }

  private followHandlers(): void {
    if (this.isFollowing || !this.hasKernel) return;
    this.isFollowing = true;
    this.core.followHandlers();
  }
}
