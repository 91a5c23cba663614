import type { DataPort } from '../data-port.js';
import type { Instruction, Op } from '../decode/instruction.js';
import { PC } from '../registers.js';

/** The parts of the core that only a few instructions need. */
export interface System {
  trapsDivisionByZero(): boolean;
  readSpecial(register: number): number;
  writeSpecial(register: number, value: number): void;
  waitForInterrupt(): void;
  waitForEvent(): void;
  sendEvent(): void;
  callSupervisor(): void;
}

export type Data = Pick<DataPort, 'burst' | 'aligned' | 'load' | 'store' | 'loadWords' | 'storeWords'>;

/** What an instruction works on. It may throw a `Fault`, provided that it has changed no register yet. */
export interface Execution {
  readonly r: Int32Array;
  readonly data: Data;
  readonly system: System;
  /** Whether this instruction, where it stands, sets the flags. */
  readonly setsFlags: boolean;
  /** Cycles beyond the instruction's fixed count. */
  extraCycles: number;
  branch(target: number): void;
  /** A branch whose target's low bit is the Thumb bit, and which may be an exception return. */
  branchExchange(target: number): void;
}

export type Perform = (cpu: Execution, i: Instruction) => void;
export type Semantics<Ops extends Op> = Readonly<Record<Ops, Perform>>;

/** A register as an operand: the pc reads four bytes ahead. */
export function operand({ r }: Execution, register: number): number {
  return register === PC ? (r[PC] + 4) | 0 : r[register];
}
