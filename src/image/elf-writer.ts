import { concat, littleEndian } from '../support/bytes.js';
import { type FunctionSymbol, NO_SYMBOLS, SYMBOL_SIZE, withFunctions } from './elf-symbols.js';
import { type Elf, EM_ARM, HEADER_SIZE, PROGRAM_HEADER_SIZE, SECTION_HEADER_SIZE, SHF_COMPRESSED } from './elf.js';
import type { Segment } from './segments.js';

/** The places of fields in Elf32_Ehdr and Elf32_Shdr. */
const HEADER = {
  type: 16,
  machine: 18,
  version: 20,
  phoff: 28,
  shoff: 32,
  flags: 36,
  ehsize: 40,
  phentsize: 42,
  phnum: 44,
  shentsize: 46,
  shnum: 48,
  shstrndx: 50,
};
const SECTION = { name: 0, type: 4, flags: 8, addr: 12, offset: 16, size: 20, link: 24, info: 28, entsize: 36 };
/** 32 bits, little-endian, version 1. */
const IDENTITY = '\x7fELF\x01\x01\x01';
const ET_EXEC = 2;
const EF_ARM_EABI_VER5 = 0x0500_0000;
const PT_LOAD = 1;
const PF_R_X = 0x5;
const SHT = { progbits: 1, symtab: 2, strtab: 3 };
const SHF_ALLOC_EXECINSTR = 0x6;

type SectionFields = Partial<typeof SECTION>;

/**
 * A copy of the file in which sections that are not loaded have other contents, or are new. These go after its end, so
 * all else stays where it is.
 */
export function withSections({ file, sections }: Elf, contents: Readonly<Record<string, Buffer>>): Buffer {
  const entrySize = file.readUInt16LE(HEADER.shentsize);
  const headers = sections.map((_, index): Buffer => {
    const start = file.readUInt32LE(HEADER.shoff) + index * entrySize;
    return Buffer.from(file.subarray(start, start + entrySize));
  });
  const output = new Appender(file);
  const store = (header: Buffer, bytes: Buffer): void => {
    header.writeUInt32LE(output.append(bytes), SECTION.offset);
    header.writeUInt32LE(bytes.length, SECTION.size);
    header.writeInt32LE(header.readInt32LE(SECTION.flags) & ~SHF_COMPRESSED, SECTION.flags);
  };

  const namesIndex = file.readUInt16LE(HEADER.shstrndx);
  let names = sections[namesIndex].bytes;
  for (const [name, bytes] of Object.entries(contents)) {
    let header = headers.find((_, index) => sections.at(index)?.name === name);
    if (!header) {
      header = sectionHeader({ name: names.length, type: SHT.progbits }, entrySize);
      headers.push(header);
      names = Buffer.concat([names, Buffer.from(`${name}\0`)]);
    }
    store(header, bytes);
  }
  store(headers[namesIndex], names);
  return output.finish(headers);
}

/** An ELF file for a debugger: one stretch of code, its functions and its .debug_frame. */
export function symbolFile(code: Segment, functions: readonly FunctionSymbol[], callFrames: Buffer): Buffer {
  const names = ['', '.text', '.debug_frame', '.symtab', '.strtab', '.shstrtab'];
  const symbols = withFunctions(NO_SYMBOLS, functions, { binding: 'local', section: names.indexOf('.text') });
  const table = { link: names.indexOf('.strtab'), info: functions.length + 1, entsize: SYMBOL_SIZE };
  const sections: [Uint8Array, SectionFields][] = [
    [code.bytes, { type: SHT.progbits, flags: SHF_ALLOC_EXECINSTR, addr: code.address }],
    [callFrames, { type: SHT.progbits }],
    [symbols.entries, { type: SHT.symtab, ...table }],
    [symbols.names, { type: SHT.strtab }],
    [Buffer.from(`${names.join('\0')}\0`), { type: SHT.strtab }],
  ];
  const output = new Appender(Buffer.concat([fileHeader(names.indexOf('.shstrtab')), programHeader(code)]));
  const headers = sections.map(([bytes, fields], index) => {
    const name = names.slice(0, index + 1).join('\0').length + 1;
    return sectionHeader({ ...fields, name, offset: output.append(bytes), size: bytes.length });
  });
  return output.finish([sectionHeader({}), ...headers]);
}

function fileHeader(namesIndex: number): Buffer {
  const header = Buffer.alloc(HEADER_SIZE);
  header.write(IDENTITY, 'latin1');
  header.writeUInt16LE(ET_EXEC, HEADER.type);
  header.writeUInt16LE(EM_ARM, HEADER.machine);
  header.writeUInt32LE(1, HEADER.version);
  header.writeUInt32LE(EF_ARM_EABI_VER5, HEADER.flags);
  header.writeUInt16LE(HEADER_SIZE, HEADER.ehsize);
  header.writeUInt32LE(HEADER_SIZE, HEADER.phoff);
  header.writeUInt16LE(PROGRAM_HEADER_SIZE, HEADER.phentsize);
  header.writeUInt16LE(1, HEADER.phnum);
  header.writeUInt16LE(SECTION_HEADER_SIZE, HEADER.shentsize);
  header.writeUInt16LE(namesIndex, HEADER.shstrndx);
  return header;
}

/** For code that comes right after it. */
function programHeader({ address, bytes: { length } }: Segment): Uint8Array {
  const fields = [PT_LOAD, HEADER_SIZE + PROGRAM_HEADER_SIZE, address, address, length, length, PF_R_X, 1];
  return concat(...fields.map((value) => littleEndian(value, 4)));
}

function sectionHeader(fields: SectionFields, size = SECTION_HEADER_SIZE): Buffer {
  const header = Buffer.alloc(size);
  for (const [field, offset] of Object.entries(SECTION)) {
    header.writeUInt32LE(fields[field as keyof SectionFields] ?? 0, offset);
  }
  return header;
}

/** An ELF file to which sections are added, and then their headers. */
class Appender {
  private readonly parts: Uint8Array[];
  private size: number;

  constructor(start: Buffer) {
    this.parts = [start];
    this.size = start.length;
  }

  /** Gives its offset, which is that of a word. */
  append(bytes: Uint8Array): number {
    const padding = Buffer.alloc(-this.size & 3);
    this.parts.push(padding, bytes);
    this.size += padding.length + bytes.length;
    return this.size - bytes.length;
  }

  finish(headers: Buffer[]): Buffer {
    const offset = this.append(Buffer.concat(headers));
    const file = Buffer.concat(this.parts);
    file.writeUInt32LE(offset, HEADER.shoff);
    file.writeUInt16LE(headers.length, HEADER.shnum);
    return file;
  }
}
