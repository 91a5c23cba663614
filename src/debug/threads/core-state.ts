import { describeException, FIRST_IRQ, IRQ_COUNT } from '../../core/exception-numbers.js';
import { CONTROL_SPSEL, exceptionNumberIn } from '../../core/registers.js';
import { CPU_SCS } from '../../registers/blocks/cpu-scs.js';
import type { Register } from '../../registers/declare.js';
import { bitField } from '../../support/bits.js';
import type { CoreRegisters, RegisterView } from '../access/core-registers.js';
import { DebugRegisters } from '../access/debug-registers.js';
import { CALLEE_SAVED, RETURN_TO_PROCESS_STACK, StackedRegisters } from '../access/stacked-registers.js';
import type { Probe } from '../probe.js';
import type { Thread } from './kernel.js';

const FIRST_CALLEE_SAVED = 4;
/** Whatever runs that is no thread of a kernel: start-up code, a handler, or firmware without one. */
export const CORE_THREAD = 1;

/** What the core is doing, as far as that tells which thread it is in. */
export class CoreState {
  readonly registers: CoreRegisters;
  readonly scs: DebugRegisters;
  /** As they were when a handler last interrupted a thread, whose frame is then at `psp`. */
  private readonly atEntry = { psp: 0, registers: new Uint32Array(FIRST_CALLEE_SAVED + CALLEE_SAVED.length) };

  constructor(private readonly probe: Probe) {
    this.registers = probe.registers;
    this.scs = new DebugRegisters(probe.chip.core, 'SCS');
    probe.chip.sim.state.restored.on(() => (this.atEntry.psp = 0));
  }

  /** 0 in Thread mode. */
  get exception(): number {
    return exceptionNumberIn(this.registers.peek('xpsr'));
  }

  get psp(): number {
    return this.registers.peek('psp');
  }

  get onProcessStack(): boolean {
    return this.exception === 0 && (this.registers.peek('control') & CONTROL_SPSEL) !== 0;
  }

  /** The core, while it is in none of the kernel's threads. */
  get ownThread(): Thread {
    const { exception, registers } = this;
    return exception === 0
      ? { id: CORE_THREAD, name: 'core', state: 'No thread is running', registers }
      : { id: CORE_THREAD, name: describeException(exception), state: 'Handler', registers };
  }

  /** RAM outlives a reset, and holds the last run's threads until the reset handler has cleared it. */
  get isInResetHandler(): boolean {
    const { firmware } = this.probe;
    const pc = this.registers.peek('pc');
    const resetHandler = (firmware.resetVector & ~1) >>> 0;
    // gdb has the functions that it calls return there too.
    if (pc === resetHandler) return !this.onProcessStack;
    const holder = this.psp === 0 ? firmware.symbols.at(pc) : undefined;
    return holder?.address === resetHandler;
  }

  /** Of an interrupt, as the NVIC has it; undefined for the core's own exceptions. */
  stateOf(exception: number): string | undefined {
    const line = exception - FIRST_IRQ;
    if (line < 0 || line >= IRQ_COUNT) return undefined;
    const isSetIn = ({ offset }: Register): boolean =>
      bitField(this.scs.peek({ offset: offset + 4 * (line >> 5) }), line % 32, 1) === 1;
    if (isSetIn(CPU_SCS.NVIC_IABR0)) return 'Active';
    return (isSetIn(CPU_SCS.NVIC_ISER0) ? 'Enabled' : 'Disabled') + (isSetIn(CPU_SCS.NVIC_ISPR0) ? ', pending' : '');
  }

  /** Notes r4 to r11 whenever a handler interrupts a thread, which costs each exception a little. */
  followHandlers(): void {
    const { atEntry, registers } = this;
    const { emulatorPort } = this.probe.chip.core;
    const [lr, psp] = [registers.peeker('lr'), registers.peeker('psp')];
    emulatorPort.exceptionTraced.on((step) => {
      if (step !== 'entered' || lr() !== RETURN_TO_PROCESS_STACK) return;
      atEntry.psp = psp();
      emulatorPort.peekRegisters(atEntry.registers);
    });
  }

  /** r4 to r11 of the thread whose exception frame is there, if it was the last to be seen interrupted. */
  calleeSavedOf(frame: number): number[] | undefined {
    const { psp, registers } = this.atEntry;
    return psp === frame ? [...registers.subarray(FIRST_CALLEE_SAVED)] : undefined;
  }

  /** Without `calleeSaved`, they are as noted. A handler that has moved `psp` has just loaded the next thread's. */
  stackedAt(frame: number, calleeSaved?: number): RegisterView {
    const values = (): number[] => this.calleeSavedOf(frame) ?? CALLEE_SAVED.map((name) => this.registers.peek(name));
    return new StackedRegisters(this.probe, frame, calleeSaved ?? values());
  }
}
