import type { Elf } from './elf.js';

/** The places of fields in Elf32_Ehdr and Elf32_Shdr. */
const HEADER = { shoff: 32, shentsize: 46, shnum: 48, shstrndx: 50 };
const SECTION = { name: 0, type: 4, flags: 8, offset: 16, size: 20, addralign: 32 };
const SHT_PROGBITS = 1;
const SHF_COMPRESSED = 0x800;

/**
 * A copy of the file in which sections that are not loaded have other contents, or are new. These go after its end, so
 * all else stays where it is.
 */
export function withSections({ file, sections }: Elf, contents: Readonly<Record<string, Buffer>>): Buffer {
  const entrySize = file.readUInt16LE(HEADER.shentsize);
  const headers = sections.map((_, index) => {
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
      header = Buffer.alloc(entrySize);
      header.writeUInt32LE(names.length, SECTION.name);
      header.writeUInt32LE(SHT_PROGBITS, SECTION.type);
      header.writeUInt32LE(1, SECTION.addralign);
      headers.push(header);
      names = Buffer.concat([names, Buffer.from(`${name}\0`)]);
    }
    store(header, bytes);
  }
  store(headers[namesIndex], names);
  return output.finish(headers);
}

/** An ELF file to which sections are added, and then their headers. */
class Appender {
  private readonly parts: Buffer[];
  private size: number;

  constructor(start: Buffer) {
    this.parts = [start];
    this.size = start.length;
  }

  /** Gives its offset, which is that of a word. */
  append(bytes: Buffer): number {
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
