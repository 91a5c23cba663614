import type { Extent, Memory } from '../../sim/memory.js';
import type { CodeCache, CodeMemories } from '../code-cache.js';
import { type Instruction, NONE } from '../decode/instruction.js';
import type { ExecutionCounts } from '../execution-counts.js';
import { isStore } from './effects.js';

/** Where translated code finds things in the arena. */
export interface Layout {
  readonly memories: CodeMemories;
  readonly code: CodeCache;
  readonly counts: ExecutionCounts;
  readonly registers: number;
  /** The flags as translated code has them. */
  readonly flags: number;
  readonly budget: number;
  /** A word that names the exit that was taken. */
  readonly exit: number;
  /** A 16-bit table index for each slot of the code cache; 0 where no region can be entered. */
  readonly entries: number;
  readonly guards: number;
  readonly steadyReads: number;
  /** Two words each, of one bit an exception. */
  readonly pending: number;
  readonly enabled: number;
}

/** What translated code takes for granted. When this changes, all of it is dropped. */
export interface Assumptions {
  readonly guardsReads: boolean;
  readonly guardsWrites: boolean;
  /** A debug unit watches or remaps part of flash or ROM. */
  readonly guardsConstants: boolean;
  readonly trapsUnaligned: boolean;
  /** The parts of ROM that it reads by itself, in whole words. The interpreter reads the rest, and stops at a gap. */
  readonly romExtents: readonly Extent[];
}

export interface Setting {
  readonly layout: Layout;
  readonly assumptions: Assumptions;
}

/** The memory that a load takes a literal from, if nothing but a flash operation can change that. */
export function constantsOf(i: Instruction, { layout, assumptions }: Setting): Memory | undefined {
  if (i.rn !== NONE || isStore(i) || assumptions.guardsConstants || i.imm % i.width !== 0) return undefined;
  const length = i.op === 'loadDual' ? 8 : i.width;
  return [layout.memories.flash, layout.memories.rom].find((memory) => memory.isFilled(i.imm, length));
}

/** Whether an access to SRAM must look in the guard map. */
export function isGuarded(i: Instruction, { assumptions }: Setting): boolean {
  return isStore(i) ? assumptions.guardsWrites : assumptions.guardsReads;
}
