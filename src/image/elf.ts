// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- an ambient module cannot be imported
/// <reference path="./elfy.d.ts" />
import elfy, { type Header, type ProgramHeader, type SectionHeader } from 'elfy';
import { InputError } from '../support/input-error.js';
import type { Segment } from './segments.js';
import { stringAt } from './strings.js';

export interface Section {
  name: string;
  /** ELF's SHT_ names in lower case: `progbits`, `nobits`, `symtab`. */
  type: string | number;
  /** Where it is at run time, which for initialised data is not where it is loaded. */
  address: number;
  size: number;
  /** It takes up target memory. */
  allocated: boolean;
  compressed: boolean;
  /** For a symbol table, the index of the section with its names. */
  link: number;
  bytes: Buffer;
}

export interface Elf {
  file: Buffer;
  entry: number;
  sections: Section[];
}

const MAGIC = '\x7fELF';
const EI_CLASS = 4;
const EI_DATA = 5;
const E_MACHINE = 18;
const ELFCLASS32 = 1;
const ELFCLASS64 = 2;
const ELFDATA2LSB = 1;
const ELFDATA2MSB = 2;
export const SHF_COMPRESSED = 0x800;
export const HEADER_SIZE = 52;
export const PROGRAM_HEADER_SIZE = 32;
export const SECTION_HEADER_SIZE = 40;
/** Every section is looked for in every segment. IAR's linker writes a hundred or so. */
const MAX_PROGRAM_HEADERS = 4096;

/** What objcopy writes unless it is told the processor, as in some of TI's files of the ROM. */
const EM_NONE = 0;
export const EM_ARM = 40;
const OTHER_MACHINES: Readonly<Record<number, string>> = {
  3: 'x86',
  62: 'x86-64',
  83: 'AVR',
  94: 'Xtensa',
  105: 'MSP430',
  183: 'AArch64',
  243: 'RISC-V',
};

export function isElf(file: Buffer): boolean {
  return file.toString('latin1', 0, MAGIC.length) === MAGIC;
}

export function isArmElf(file: Buffer): boolean {
  return isElf(file) && file.length >= HEADER_SIZE && file.readUInt16LE(E_MACHINE) === EM_ARM;
}

/** elfy trusts its input, so everything that it will follow is checked before or after. */
export function parseElf(file: Buffer): { elf: Elf; contents: Segment[] } {
  checkWithin(file, HEADER_SIZE);
  checkTarget(file);
  const parser = new elfy.Parser();
  const header = parser.parseHeader(file);
  checkHeader(file, header);

  const { programs, sections } = parser.parseBody(file, header);
  const loads = programs.filter(({ type, filesz }) => type === 'load' && filesz > 0);
  const stored = sections.filter(({ type, size }) => type !== 'nobits' && type !== 'null' && size > 0);
  for (const { offset, filesz } of loads) checkWithin(file, offset + filesz);
  for (const { off, size } of stored) checkWithin(file, off + size);

  const names = sections.at(header.shstrndx)?.data ?? Buffer.alloc(0);
  return {
    elf: { file, entry: header.entry, sections: sections.map((section) => describeSection(section, names)) },
    contents: contentsOf(loads, stored),
  };
}

function checkWithin(file: Buffer, end: number): void {
  if (end <= file.length) return;
  throw new InputError(
    `the ELF file is truncated: it has ${file.length} bytes and needs at least ${end}; build or copy it again`,
  );
}

function checkTarget(file: Buffer): void {
  const bigEndian = file[EI_DATA] === ELFDATA2MSB;
  const machine = bigEndian ? file.readUInt16BE(E_MACHINE) : file.readUInt16LE(E_MACHINE);
  const foreign = (kind: string): InputError =>
    new InputError(`it is ${kind}; build it for the little-endian Cortex-M3 (arm-none-eabi-gcc -mcpu=cortex-m3)`);
  if (machine !== EM_ARM && machine !== EM_NONE)
    throw foreign(`an ELF file for ${OTHER_MACHINES[machine] ?? `processor type ${machine}`}`);
  if (file[EI_CLASS] === ELFCLASS64) throw foreign('a 64-bit ELF file');
  if (bigEndian) throw foreign('a big-endian ELF file');
  if (file[EI_CLASS] !== ELFCLASS32 || file[EI_DATA] !== ELFDATA2LSB) throw damaged();
}

function checkHeader(file: Buffer, { type, phoff, phnum, phentsize, shoff, shnum, shentsize }: Header): void {
  if (type === 'rel') throw new InputError('it is an object file; link it into a program first');
  if (type === 'core') throw new InputError('it is a core dump; give the program instead');
  if (phnum > MAX_PROGRAM_HEADERS) {
    throw new InputError(`it has ${phnum} program headers, over the limit of ${MAX_PROGRAM_HEADERS}`);
  }
  if ((phnum > 0 && phentsize < PROGRAM_HEADER_SIZE) || (shnum > 0 && shentsize < SECTION_HEADER_SIZE)) throw damaged();
  if (phnum > 0) checkWithin(file, phoff + phnum * phentsize);
  if (shnum > 0) checkWithin(file, shoff + shnum * shentsize);
}

function damaged(): InputError {
  return new InputError('its ELF header is damaged; build or copy it again');
}

function describeSection({ name, type, addr, size, flags, link, data }: SectionHeader, names: Buffer): Section {
  return {
    name: stringAt(names, name),
    type,
    address: addr,
    size,
    allocated: flags.alloc === true,
    compressed: flags[SHF_COMPRESSED] === true,
    link,
    bytes: type === 'nobits' ? data.subarray(0, 0) : data,
  };
}

/**
 * What gdb's `load` would write: the sections within each segment, at their physical addresses. A whole segment also
 * holds padding and often the ELF headers, which would land on a bootloader below the program.
 */
function contentsOf(loads: ProgramHeader[], stored: SectionHeader[]): Segment[] {
  if (stored.length === 0) return loads.map(({ paddr, data }) => ({ address: paddr, bytes: data }));
  return stored
    .filter(({ flags }) => flags.alloc)
    .flatMap(({ off, size, data }) => {
      const load = loads.find(({ offset, filesz }) => offset <= off && off + size <= offset + filesz);
      return load ? [{ address: load.paddr + off - load.offset, bytes: data }] : [];
    });
}
