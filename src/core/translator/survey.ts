import { CPU_SCS } from '../../registers/blocks/cpu-scs.js';
import type { Extent, Memory } from '../../sim/memory.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import type { CodeMemories } from '../code-cache.js';
import { type Dwt, watches } from '../debug/dwt.js';
import type { Fpb } from '../debug/fpb.js';
import type { Stops } from '../debug/stops.js';
import type { GuardMap } from './guards.js';
import type { Assumptions } from './layout.js';

/** Each costs a load from ROM one more range check. */
const MOST_ROM_EXTENTS = 6;
/** That of the longest access, sixteen registers. */
const LEAST_ROM_EXTENT = 64;

export interface Watchers {
  readonly memories: CodeMemories;
  readonly scs: RegisterBank;
  readonly stops: Stops;
  readonly dwt: Dwt;
  readonly fpb: Fpb;
}

/** Fills the guard map from what is watched and from the code in SRAM, and says what translated code may assume. */
export function survey(watchers: Watchers, sramCode: Iterable<number>, guards: GuardMap): Assumptions {
  const { memories, scs, stops, dwt, fpb } = watchers;
  const ranges = [...stops.watchpoints, ...dwt.watchedRanges];
  guards.clear();
  for (const { address, length, kind } of ranges) {
    if (kind !== 'write') guards.guard('read', address, length);
    if (kind !== 'read') guards.guard('write', address, length);
  }
  for (const halfword of sramCode) guards.guard('write', halfword, 2);
  const isWatched = ({ base, size }: CodeMemories['flash']): boolean =>
    ranges.some((range) => watches(range, base, size, 'read'));
  return {
    guardsReads: guards.guarded.read,
    guardsWrites: guards.guarded.write,
    guardsConstants: fpb.remapsLiterals || isWatched(memories.flash) || isWatched(memories.rom),
    trapsUnaligned: scs.isSet(CPU_SCS.CCR.UNALIGN_TRP),
    romExtents: largestExtents(memories.rom),
  };
}

function largestExtents({ filled }: Memory): Extent[] {
  return filled
    .map(({ address, size }) => ({ address: (address + 3) & -4, size: ((address + size) & -4) - ((address + 3) & -4) }))
    .filter(({ size }) => size >= LEAST_ROM_EXTENT)
    .sort((a, b) => b.size - a.size)
    .slice(0, MOST_ROM_EXTENTS);
}
