import { builtInRom } from '../../chip/rom/built-in.js';
import { DIES, ROM } from '../../chip/rom/layout.js';
import type { Die } from '../../chip/variants.js';
import type { FunctionSymbol } from '../../image/elf-symbols.js';
import type { Image } from '../../image/image.js';
import type { ImageSymbol } from '../../image/symbols.js';
import { hexDigits } from '../../support/hex.js';
import { analyseFrame } from './frame-analysis.js';

/** Driverlib's tables that are at the same address in any ROM. */
const ROOT_TABLES = ['API_ROOT', 'HAPI_TABLE'];
const KERNEL_ENTRY = /^(ti_sysbios|xdc_runtime)_/;
const WORD = 4;

interface Dump {
  readonly die: Die;
  /** From the start of ROM. */
  readonly bytes: Buffer;
  readonly has: (address: number) => boolean;
}

type Entry = Pick<FunctionSymbol, 'name' | 'address'>;

/**
 * The functions of an image without symbols, in order. Our ROM stands in for the same one, so it has the names of what
 * firmware can call: the kernel's entries by their addresses, and driverlib's by their places in its tables. What those
 * call in turn is named by its address.
 */
export function functionsInDump(dump: Dump): FunctionSymbol[] {
  const entries = builtInRom(dump.die).flatMap((ours) => [
    ...kernelEntries(dump, ours),
    ...driverlibEntries(dump, ours),
  ]);
  const found = entries.filter(({ address }) => dump.has(address));
  for (;;) {
    const { functions, callees } = survey(dump, found);
    const starts = new Set(found.map(({ address }) => address));
    const unnamed = [...callees].filter((address) => !starts.has(address) && dump.has(address));
    if (unnamed.length === 0) return functions;
    for (const address of unnamed) found.push({ name: `ROM_${hexDigits(address, 8)}`, address });
  }
}

function kernelEntries(dump: Dump, { symbols }: Image): Entry[] {
  const { revisionAddress, revision } = DIES[dump.die].kernel;
  if (wordAt(dump, revisionAddress) !== revision) return [];
  return symbols.all.filter(({ kind, name }) => kind === 'function' && KERNEL_ENTRY.test(name));
}

function driverlibEntries(dump: Dump, ours: Image): Entry[] {
  const tables = ROOT_TABLES.flatMap((name) => ours.symbols.find(name) ?? []);
  return tables.flatMap((table) => [...new TableReader(dump, ours).entries(table, table.address)]);
}

function wordAt({ bytes, has }: Dump, address: number): number {
  return has(address) && has(address + WORD - 1) ? bytes.readUInt32LE(address - ROM.start) : 0;
}

/** Each function reaches as far as its code is seen to, and no further than the next. */
function survey({ bytes }: Dump, entries: Entry[]): { functions: FunctionSymbol[]; callees: Set<number> } {
  const starts = [...new Set(entries.map(({ address }) => address))].sort((a, b) => a - b);
  const ends = new Map<number, number>();
  const callees = new Set<number>();
  for (const [index, address] of starts.entries()) {
    const limit = starts.at(index + 1) ?? ROM.end;
    const frame = analyseFrame({ address, bytes: bytes.subarray(address - ROM.start, limit - ROM.start) });
    ends.set(address, frame.end);
    for (const target of frame.callees) callees.add(target);
  }
  const functions = entries.map(({ name, address }) => ({ name, address, size: (ends.get(address) ?? 0) - address }));
  return { functions: functions.filter(({ size }) => size > 0).sort((a, b) => a.address - b.address), callees };
}

/** Reads one of the dump's tables beside ours. */
class TableReader {
  constructor(
    private readonly dump: Dump,
    private readonly ours: Image,
  ) {}

  /** Ours has the entries of every die, so the dump's may be shorter: it ends at `end`, if not before. */
  *entries(table: ImageSymbol, address: number, end = Infinity): Generator<Entry> {
    const tables: [ImageSymbol, number][] = [];
    for (let offset = 0; offset < table.size && address + offset < end; offset += WORD) {
      const meaning = this.ours.symbols.at(this.ourWord(table.address + offset));
      const pointer = wordAt(this.dump, address + offset);
      if (meaning?.kind === 'function' && pointer % 2 === 1) yield { name: meaning.name, address: pointer - 1 };
      if (meaning?.kind === 'object' && pointer % WORD === 0) tables.push([meaning, pointer]);
    }
    for (const [index, [inner, start]] of tables.entries()) {
      // An empty table begins where the next one does.
      const later = tables
        .map(([, other]) => other)
        .filter((other, n) => other > start || (other === start && n > index));
      yield* this.entries(inner, start, Math.min(...later));
    }
  }

  private ourWord(address: number): number {
    const { bytes, address: start } = this.ours.segments[0];
    return new DataView(bytes.buffer, bytes.byteOffset).getUint32(address - start, true);
  }
}
