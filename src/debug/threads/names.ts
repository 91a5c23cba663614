import type { DataType } from '../../image/data-types.js';
import type { ImageSymbol } from '../../image/symbols.js';
import { hex } from '../../support/hex.js';
import { nameInSource } from '../ti-names.js';
import type { Program } from './program.js';

/** The kernels' own tables, heaps and pointers, whose names say nothing of an object in them. */
const KERNEL_VARIABLE = /^(ti_sysbios_|xdc_|ucHeap$|pxCurrentTCB$)/;
/** What compilers add to the names of statics. */
const STATIC_SUFFIX = /[$.]\d+$/;
/** A driver's wrapper for a kernel object has up to this many bytes to spare. */
const WRAPPER_SLACK = 16;

/** The address itself, where there is no symbol. */
export function functionName({ symbols }: Program, pointer: number): string {
  const address = (pointer & ~1) >>> 0;
  const symbol = symbols.at(address);
  if (!symbol || (symbol.address & ~1) >>> 0 !== address) return hex(address);
  return nameInSource(symbol.name) ?? plainName(symbol);
}

/** The variable that an object is, or is a part of, such as `uarts[0].readSem`; or else one that points to it. */
export function objectName(program: Program, address: number, size: number): string | undefined {
  const holder = program.symbols.at(address);
  const isHeld =
    holder && isVariable(holder) && (holder.address === address || address < holder.address + sizeOf(program, holder));
  if (!isHeld) return handleOf(program, address);
  const { path, offset } = pathTo(program.typeOf(holder.name), address - holder.address, size);
  const name = plainName(holder) + path;
  return offset === 0 ? name : (handleOf(program, address) ?? `${name}+${hex(offset, 1)}`);
}

/** TI's linker gives no size for most variables, and then only the debug information has it. */
export function sizeOf(program: Program, { name, size }: ImageSymbol): number {
  return size || (program.typeOf(name)?.size ?? 0);
}

function handleOf(program: Program, address: number): string | undefined {
  const handle = program.symbols.all.find(
    (symbol) =>
      symbol.kind === 'object' &&
      program.read(symbol.address) === address &&
      isVariable(symbol) &&
      sizeOf(program, symbol) === 4,
  );
  return handle && plainName(handle);
}

function isVariable({ kind, name }: ImageSymbol): boolean {
  return kind === 'object' && !KERNEL_VARIABLE.test(name);
}

function plainName({ name }: ImageSymbol): string {
  return name.replace(STATIC_SUFFIX, '');
}

/** The members and elements that lead to an object, and how far into the last of them it lies. */
function pathTo(type: DataType | undefined, offset: number, size: number): { path: string; offset: number } {
  const part = type && (offset > 0 || type.size > size + WRAPPER_SLACK) ? partAt(type, offset) : undefined;
  if (!part || part.type.size < size) return { path: '', offset };
  const rest = pathTo(part.type, offset - part.offset, size);
  return { path: part.selector + rest.path, offset: rest.offset };
}

function partAt(type: DataType, offset: number): { selector: string; offset: number; type: DataType } | undefined {
  if (type.kind === 'array') {
    const index = Math.floor(offset / type.element.size);
    return { selector: `[${index}]`, offset: index * type.element.size, type: type.element };
  }
  const members = type.kind === 'struct' ? type.members : [];
  const member = members.find((each) => offset >= each.offset && offset < each.offset + each.type.size);
  return member && { ...member, selector: `.${member.name}` };
}
