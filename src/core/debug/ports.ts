import type { AccessSize } from '../../sim/bus.js';
import type { Emitter } from '../../support/emitter.js';
import type { Instruction } from '../decode/instruction.js';
import type { ExceptionStep } from '../exceptions.js';
import type { FaultReport } from '../fault.js';

/**
 * What an AHB-AP offers: reads and writes on the bus, with their side effects. A debugger does all that silicon can do
 * through this. Both throw `BusError` and never fault the firmware.
 */
export interface DebugPort {
  read(address: number, size: AccessSize): number;
  write(address: number, value: number, size: AccessSize): void;
}

export type WatchKind = 'read' | 'write' | 'access';

export interface Watchpoint {
  readonly address: number;
  readonly length: number;
  readonly kind: WatchKind;
  /** The DWT comparator that covers the range, if any. The watchpoint then acts in its place, while it is enabled. */
  readonly comparator?: number;
}

export interface WatchpointHit {
  readonly watchpoint: Watchpoint;
  /** The first watched byte that the access touches. */
  readonly address: number;
}

/** What silicon cannot do. Nothing that is set here is part of the chip's state. */
export interface EmulatorPort {
  /** Reads without side effects, also where a block has no power. Throws `BusError`. */
  peek(address: number, size: AccessSize): number;
  /** Reads a core register by its DCRSR selector, whether or not the core is halted. */
  peekRegister(selector: number): number;
  /** Fills `into` with r0 and the registers after it, up to r15: quicker than a peek at each. */
  peekRegisters(into: Uint32Array): void;
  /** Breakpoints beside those in the FPB, at any address. They halt as the FPB's do, with DFSR.BKPT. */
  setBreakpoints(addresses: readonly number[]): void;
  /** Asked, with the core just as a halt would leave it, whether a breakpoint of either kind is to halt the core. */
  breakpointFilter: (address: number) => boolean;
  /** Addresses at which `hookFilter` is called. The core does not halt there, and firmware cannot tell. */
  setHooks(addresses: readonly number[]): void;
  /**
   * Called once, as the instruction at a hook is about to run. True keeps the core ahead of it and makes `run` return;
   * it is then asked again.
   */
  hookFilter: (address: number) => boolean;
  /** Watchpoints of any size that halt, with DFSR.DWTTRAP, before the instruction that makes the access. */
  setWatchpoints(watchpoints: readonly Watchpoint[]): void;
  /** Asked, before each access that one of those matches, whether it is to halt the core. */
  watchpointFilter: (hit: WatchpointHit) => boolean;
  /** Which of those caused the present halt. */
  readonly watchpointHit: WatchpointHit | undefined;
  /** Lets the instruction at the pc run once, whatever breakpoint or watchpoint stands in its way. */
  passOnce(): void;
  /** Asked whether a BKPT instruction is to halt the core, even with C_DEBUGEN clear. If not, it acts as it does with no debugger attached. */
  bkptFilter: (immediate: number) => boolean;
  /** If the present halt is because the emulation cannot go on from the pc: why. */
  readonly impasse: string | undefined;
  /** For each fault, once its status registers are set and before its handler is entered or the core locks up. */
  readonly faulted: Emitter<[FaultReport]>;
  readonly exceptionTraced: Emitter<[step: ExceptionStep, exception: number]>;
  /** Counts, from 0 and at nearly full speed, how often the instructions at these addresses run. Each call replaces the last. */
  countExecutions(addresses: Iterable<number>): void;
  /** An instruction has not run if it faulted, or if its IT block's condition failed. */
  executionsOf(address: number): number;
  /** After each instruction, its cycles charged. While anyone listens, the core runs at the interpreter's speed. */
  readonly retired: Emitter<[Instruction]>;
}
