import type { Extent, Memory } from '../../../sim/memory.js';
import { type Instruction, NONE } from '../../decode/instruction.js';
import { SP } from '../../registers.js';
import { isStore } from '../effects.js';
import { guardBit } from '../guards.js';
import { isGuarded } from '../layout.js';
import { Area, areaOf, memoriesIn } from '../profile.js';
import { firstByteOf, type SpanUse } from '../spans.js';
import * as w from '../wasm/code.js';
import { type Code, get, int, Label } from '../wasm/code.js';
import { ADDRESS } from './locals.js';
import type { Site } from './site.js';

/** Once `check` has run, the data is in the arena at the local ADDRESS plus `offset`. */
export interface Located {
  readonly check: Code;
  readonly offset: number;
}

/** A part of a memory that has no gap. */
interface Place extends Extent {
  readonly memory: Memory;
}

/** Finds `length` bytes in the memories where the instruction has had its data before, or gives up. */
export function locate(site: Site, i: Instruction, length: number, alignment: number): Located {
  if (site.step.span !== undefined) return locateInSpan(site, i, length, site.step.span);
  const places = expectedPlaces(site, i);
  const knownAligned = i.rn === SP && i.rm === NONE && firstByteOf(i) % alignment === 0;
  const isOutside = ({ address, size }: Place): Code => {
    const offset = w.tee(ADDRESS, addressLess(site, i, address));
    if (alignment === 1 || knownAligned) return w.gtU(offset, int(size - length));
    // The rotation makes a misaligned offset a huge one.
    return w.gtU(w.rotr(offset, int(alignment >> 1)), int(Math.floor((size - length) / alignment)));
  };
  const guard = ({ memory }: Place): Code =>
    memory === site.frame.layout.memories.sram ? checkGuard(site, i, length) : [];

  if (places.length === 0) return { check: site.giveUp(), offset: 0 };
  if (places.length === 1) {
    const [place] = places;
    return { check: [site.giveUpIf(isOutside(place)), guard(place)], offset: inArena(place) };
  }
  const found = new Label();
  const attempts = places.map((place) =>
    w.when(w.eqz(isOutside(place)), guard(place), w.plus(get(ADDRESS), inArena(place)), w.br(found)),
  );
  return { check: w.set(ADDRESS, w.valueBlock(found, attempts, site.giveUp())), offset: 0 };
}

/** The access that opens a span checks all of it. Each then counts from the span's start, which the host works out once. */
function locateInSpan(site: Site, i: Instruction, length: number, { span, distance, opens }: SpanUse): Located {
  const { sram } = site.frame.layout.memories;
  const within = distance + firstByteOf(i) - span.start;
  const check = [
    w.set(ADDRESS, w.plus(site.operand(i.rn), span.start - distance - sram.base)),
    opens ? site.giveUpIf(w.gtU(get(ADDRESS), int(sram.size - (span.end - span.start)))) : [],
    checkGuard(site, i, length, within),
  ];
  return { check, offset: sram.bytes.byteOffset + within };
}

function expectedPlaces({ frame }: Site, i: Instruction): Place[] {
  const { memories } = frame.layout;
  const allowed = isStore(i) || frame.assumptions.guardsConstants ? Area.Sram : ~0;
  const guess = i.op === 'tableBranch' ? areaOf(memories, i.address) : Area.Sram;
  return memoriesIn(memories, allowed & (i.profile?.areas || guess)).flatMap((memory) =>
    (memory === memories.rom ? frame.assumptions.romExtents : memory.filled).map((extent) => ({ ...extent, memory })),
  );
}

function inArena({ memory, address }: Place): number {
  return memory.bytes.byteOffset + address - memory.base;
}

export function addressLess(site: Site, i: Instruction, base: number): Code {
  if (i.rn === NONE) return int(i.imm - base);
  if (i.rm === NONE) return w.plus(site.operand(i.rn), firstByteOf(i) - base);
  return w.plus(w.add(site.operand(i.rn), w.shl(site.operand(i.rm), int(i.amount))), -base);
}

function checkGuard(site: Site, i: Instruction, length: number, offset = 0): Code {
  if (!isGuarded(i, site.frame)) return [];
  const bit = guardBit(isStore(i) ? 'write' : 'read', length);
  return site.giveUpIf(w.and(w.load8U(get(ADDRESS), site.frame.layout.guards + offset), int(bit)));
}
