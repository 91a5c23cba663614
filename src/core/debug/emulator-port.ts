import type { AccessSize, Bus } from '../../sim/bus.js';
import { Emitter } from '../../support/emitter.js';
import type { Instruction } from '../decode/instruction.js';
import type { Exceptions, ExceptionStep } from '../exceptions.js';
import type { ExecutionCounts } from '../execution-counts.js';
import type { FaultReport } from '../fault.js';
import type { Registers } from '../registers.js';
import { asBusError } from './access-port.js';
import type { EmulatorPort, Watchpoint, WatchpointHit } from './ports.js';
import { readSelected } from './register-selectors.js';
import type { Stops } from './stops.js';

export interface EmulatorPortParts {
  readonly bus: Bus;
  readonly registers: Registers;
  readonly exceptions: Exceptions;
  readonly stops: Stops;
  readonly counts: ExecutionCounts;
  reconfigure(): void;
}

export class CoreEmulatorPort implements EmulatorPort {
  readonly retired = new Emitter<[Instruction]>();
  readonly faulted: Emitter<[FaultReport]>;
  readonly exceptionTraced: Emitter<[step: ExceptionStep, exception: number]>;

  constructor(private readonly parts: EmulatorPortParts) {
    this.faulted = parts.exceptions.faulted;
    this.exceptionTraced = parts.exceptions.traced;
  }

  get watchpointHit(): WatchpointHit | undefined {
    return this.parts.stops.watchpointHit;
  }

  get impasse(): string | undefined {
    return this.parts.stops.impasse;
  }

  set breakpointFilter(filter: (address: number) => boolean) {
    this.parts.stops.breakpointFilter = filter;
  }

  set hookFilter(filter: (address: number) => boolean) {
    this.parts.stops.hookFilter = filter;
  }

  set watchpointFilter(filter: (hit: WatchpointHit) => boolean) {
    this.parts.stops.watchpointFilter = filter;
  }

  set bkptFilter(filter: (immediate: number) => boolean) {
    this.parts.stops.bkptFilter = filter;
  }

  peek(address: number, size: AccessSize): number {
    try {
      return this.parts.bus.peek(address, size);
    } catch (error) {
      throw asBusError(error);
    }
  }

  peekRegister(selector: number): number {
    return readSelected(this.parts.registers, selector) >>> 0;
  }

  peekRegisters(into: Uint32Array): void {
    const { words } = this.parts.registers;
    for (let n = 0; n < into.length; n++) into[n] = words[n];
  }

  setBreakpoints(addresses: readonly number[]): void {
    this.parts.stops.breakpoints = new Set(addresses);
    this.parts.stops.markBreakpoints();
  }

  setHooks(addresses: readonly number[]): void {
    this.parts.stops.hooks = new Set(addresses);
    this.parts.stops.markBreakpoints();
  }

  setWatchpoints(watchpoints: readonly Watchpoint[]): void {
    this.parts.stops.watchpoints = [...watchpoints];
    this.parts.reconfigure();
  }

  countExecutions(addresses: Iterable<number>): void {
    this.parts.counts.count(addresses);
  }

  executionsOf(address: number): number {
    return this.parts.counts.of(address);
  }

  passOnce(): void {
    this.parts.stops.passAt = this.parts.registers.pc;
  }
}
