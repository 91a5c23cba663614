import type { Elf, Section } from './elf.js';
import { stringAt } from './strings.js';
import type { ImageSymbol } from './symbols.js';

/** The layout of Elf32_Sym. */
const ENTRY = { name: 0, value: 4, size: 8, info: 12, sectionIndex: 14, length: 16 };
/** By STT_ number. TI's linker leaves uninitialised variables as STT_COMMON, which is 5. */
const KINDS = ['label', 'object', 'function', undefined, undefined, 'object'] as const;
const BINDINGS = ['local', 'global', 'weak'] as const;
const SHN_ABS = 0xfff1;
const MAX_SYMBOLS = 1_000_000;

/** Arm's mapping symbols (`$t`), and the branch labels that TI's (`$C$L1`), IAR's (`??f_0`) and GNU tools leave in. */
const COMPILER_LABEL = /^(\$|\?\?|\.L|$)/;

/** The program's named things. An entry that makes no sense is left out: symbols never stop an image from loading. */
export function readSymbols({ sections }: Elf): ImageSymbol[] {
  const table = sections.find(({ type }) => type === 'symtab');
  const names = table && sections.at(table.link);
  if (!table || !names) return [];
  const symbols: ImageSymbol[] = [];
  const end = Math.min(table.bytes.length, MAX_SYMBOLS * ENTRY.length);
  for (let offset = 0; offset + ENTRY.length <= end; offset += ENTRY.length) {
    const symbol = readSymbol(table.bytes, offset, names.bytes, sections);
    if (symbol) symbols.push(symbol);
  }
  return symbols;
}

export type FunctionSymbol = Pick<ImageSymbol, 'name' | 'address' | 'size'>;

/** The contents of .symtab and .strtab. */
export interface SymbolSections {
  readonly entries: Buffer;
  readonly names: Buffer;
}

export const NO_SYMBOLS: SymbolSections = { entries: Buffer.alloc(ENTRY.length), names: Buffer.alloc(1) };
export const SYMBOL_SIZE = ENTRY.length;

/** With Thumb functions added at the end. `section` is the index of the one that they are in. */
export function withFunctions(
  table: SymbolSections,
  functions: readonly FunctionSymbol[],
  { binding, section }: { binding: ImageSymbol['binding']; section: number },
): SymbolSections {
  const entries = [table.entries];
  const names = [table.names];
  let nameOffset = table.names.length;
  for (const { name, address, size } of functions) {
    const entry = Buffer.alloc(ENTRY.length);
    const text = Buffer.from(`${name}\0`);
    entry.writeUInt32LE(nameOffset, ENTRY.name);
    entry.writeUInt32LE((address | 1) >>> 0, ENTRY.value);
    entry.writeUInt32LE(size, ENTRY.size);
    entry[ENTRY.info] = (BINDINGS.indexOf(binding) << 4) | KINDS.indexOf('function');
    entry.writeUInt16LE(section, ENTRY.sectionIndex);
    entries.push(entry);
    names.push(text);
    nameOffset += text.length;
  }
  return { entries: Buffer.concat(entries), names: Buffer.concat(names) };
}

/** The symbol table with blanks in place of the `unwanted` and of TI's branch labels. */
export function symbolTableWithout(
  { sections }: Elf,
  unwanted: (symbol: ImageSymbol) => boolean,
): SymbolSections | undefined {
  const table = sections.find(({ type }) => type === 'symtab');
  const names = table && sections.at(table.link);
  if (!table || !names) return undefined;
  const entries = Buffer.from(table.bytes);
  for (let offset = 0; offset + ENTRY.length <= entries.length; offset += ENTRY.length) {
    const symbol = readSymbol(entries, offset, names.bytes, sections);
    const isLabel = stringAt(names.bytes, entries.readUInt32LE(offset + ENTRY.name)).startsWith('$C$');
    if (isLabel || (symbol && unwanted(symbol))) entries.fill(0, offset, offset + ENTRY.length);
  }
  return { entries, names: names.bytes };
}

function readSymbol(table: Buffer, offset: number, names: Buffer, sections: Section[]): ImageSymbol | undefined {
  const info = table[offset + ENTRY.info];
  const kind = KINDS.at(info & 0xf);
  const binding = BINDINGS.at(info >> 4);
  const sectionIndex = table.readUInt16LE(offset + ENTRY.sectionIndex);
  const absolute = sectionIndex === SHN_ABS;
  const section = absolute ? undefined : sections.at(sectionIndex);
  if (!kind || !binding || !(absolute || section?.allocated)) return undefined;

  const name = stringAt(names, table.readUInt32LE(offset + ENTRY.name));
  if (COMPILER_LABEL.test(name)) return undefined;
  const value = table.readUInt32LE(offset + ENTRY.value);
  return {
    name,
    address: kind === 'function' ? value - (value % 2) : value,
    size: table.readUInt32LE(offset + ENTRY.size),
    kind,
    binding,
    absolute,
    // The linker gives the labels of an empty section to any other, however far off.
    sectionEnd: section && (value < section.address ? value : section.address + section.size),
  };
}
