import { AT } from './constants.js';
import { Cursor, UnreadableDwarf } from './cursor.js';
import type { Entry, Unit } from './info.js';

export interface CodeRange {
  address: number;
  end: number;
}

const WORD = 4;
/** Before version 5, a pair that begins with this sets the base address. */
export const BASE_SELECTION = 0xffff_ffff;
const RLE = {
  endOfList: 0,
  baseAddressx: 1,
  startxEndx: 2,
  startxLength: 3,
  offsetPair: 4,
  baseAddress: 5,
  startEnd: 6,
  startLength: 7,
} as const;

/** Where an entry's code is (DWARF 5, section 2.17). */
export function rangesOf(entry: Entry): CodeRange[] {
  const { unit } = entry;
  const list = entry.rangeList(AT.ranges);
  if (list !== undefined) {
    const read = unit.version < 5 ? readPairs : readRangeList;
    return [...read(unit, list, unit.root.address(AT.lowPc) ?? 0)];
  }
  const address = entry.address(AT.lowPc);
  if (address === undefined) return [];
  return [{ address, end: entry.address(AT.highPc) ?? address + (entry.number(AT.highPc) ?? 0) }];
}

function* readPairs(unit: Unit, offset: number, base: number): Generator<CodeRange> {
  const cursor = new Cursor(unit.sections.ranges, Math.max(0, offset));
  for (;;) {
    const [first, second] = [cursor.unsigned(WORD), cursor.unsigned(WORD)];
    if (first === 0 && second === 0) return;
    if (first === BASE_SELECTION) base = second;
    else yield { address: base + first, end: base + second };
  }
}

function* readRangeList(unit: Unit, offset: number, base: number): Generator<CodeRange> {
  const cursor = new Cursor(unit.sections.rnglists, Math.max(0, offset));
  const indexed = (): number => unit.indexedAddress(cursor.uleb());
  const withLength = (address: number): CodeRange => ({ address, end: address + cursor.uleb() });
  for (let kind; (kind = cursor.byte()) !== RLE.endOfList;) {
    if (kind === RLE.baseAddressx) base = indexed();
    else if (kind === RLE.baseAddress) base = cursor.unsigned(WORD);
    else if (kind === RLE.offsetPair) yield { address: base + cursor.uleb(), end: base + cursor.uleb() };
    else if (kind === RLE.startxEndx) yield { address: indexed(), end: indexed() };
    else if (kind === RLE.startEnd) yield { address: cursor.unsigned(WORD), end: cursor.unsigned(WORD) };
    else if (kind === RLE.startxLength) yield withLength(indexed());
    else if (kind === RLE.startLength) yield withLength(cursor.unsigned(WORD));
    else throw new UnreadableDwarf(`range list entry ${kind} is unknown`);
  }
}
