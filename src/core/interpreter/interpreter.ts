import { Impasse } from '../../sim/bus.js';
import type { Clock } from '../../sim/clock.js';
import type { CodeCache } from '../code-cache.js';
import { advanceIt, conditionPassed, itCondition } from '../conditions.js';
import type { DataPort } from '../data-port.js';
import { type Stops, WatchpointAhead } from '../debug/stops.js';
import { type Instruction, type Op, setsFlags } from '../decode/instruction.js';
import type { Exceptions } from '../exceptions.js';
import type { ExecutionCounts } from '../execution-counts.js';
import { Fault } from '../fault.js';
import { IPSR, ITSTATE, PC, type Registers, SP, THUMB } from '../registers.js';
import { FAILED_CONDITION } from '../timings.js';
import { ARITHMETIC } from './arithmetic.js';
import { CONTROL_FLOW } from './control.js';
import type { Execution, Semantics, System } from './execution.js';
import { TRANSFER } from './transfer.js';

export const SEMANTICS: Semantics<Op> = { ...ARITHMETIC, ...TRANSFER, ...CONTROL_FLOW };

export interface InterpreterParts {
  readonly registers: Registers;
  readonly clock: Clock;
  readonly code: CodeCache;
  readonly data: DataPort;
  readonly system: System;
  readonly exceptions: Exceptions;
  readonly stops: Stops;
  readonly counts: ExecutionCounts;
}

/** Executes one instruction at a time. It is the reference that translated code must agree with. */
export class Interpreter implements Execution {
  readonly r: Int32Array;
  readonly data: DataPort;
  readonly system: System;
  setsFlags = false;
  extraCycles = 0;

  private readonly budget: Int32Array;
  private readonly code: CodeCache;
  private nextPc = 0;
  private exchanging = false;

  constructor(private readonly parts: InterpreterParts) {
    this.r = parts.registers.words;
    this.data = parts.data;
    this.system = parts.system;
    this.budget = parts.clock.budget;
    this.code = parts.code;
  }

  run(): void {
    while (this.budget[0] > 0) this.step();
  }

  /** Returns the instruction, unless it faulted or the core halted before it. */
  step(): Instruction | undefined {
    const { r } = this;
    const itState = r[ITSTATE];
    try {
      if (r[THUMB] === 0) throw new Fault('INVSTATE');
      const i = this.code.fetch(r[PC]);
      if (i.marked && !this.parts.stops.admits(i)) return undefined;
      this.execute(i, itState);
      return i;
    } catch (error) {
      r[ITSTATE] = itState;
      this.abandon(error);
      return undefined;
    }
  }

  branch(target: number): void {
    this.nextPc = target | 0;
  }

  branchExchange(target: number): void {
    this.nextPc = target | 0;
    this.exchanging = true;
  }

  /** Finishes a branch that has left its target in the pc with the low bit still on it. */
  completeExchange(): void {
    const { r } = this;
    const target = r[PC];
    r[THUMB] = target & 1;
    r[PC] = target & ~1;
    if (target >>> 28 === 0xf && r[IPSR] !== 0) this.parts.exceptions.returnWith(target);
  }

  private execute(i: Instruction, itState: number): void {
    const { r } = this;
    const inItBlock = itState !== 0;
    let cycles = FAILED_CONDITION;
    this.nextPc = (i.address + i.size) | 0;
    this.exchanging = false;
    if (inItBlock) r[ITSTATE] = advanceIt(itState);
    const passed = conditionPassed(inItBlock ? itCondition(itState) : i.condition, r);
    if (passed) {
      this.setsFlags = setsFlags(i, inItBlock);
      this.extraCycles = 0;
      (i.perform ??= SEMANTICS[i.op])(this, i);
      r[SP] &= ~3;
      cycles = i.cycles + this.extraCycles;
    }
    if (i.counted && (passed || !inItBlock)) this.parts.counts.add(i.address, 1);
    r[PC] = this.nextPc;
    this.budget[0] -= cycles;
    if (this.exchanging) this.completeExchange();
  }

  private abandon(error: unknown): void {
    const { exceptions, stops } = this.parts;
    if (error instanceof Fault) exceptions.fault(error);
    else if (error instanceof WatchpointAhead) stops.haltForWatchpoint(error.hit);
    else if (error instanceof Impasse) stops.haltForImpasse(error.message);
    else throw error;
  }
}
