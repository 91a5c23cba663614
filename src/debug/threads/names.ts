import type { DataType } from '../../image/data-types.js';
import type { ImageSymbol } from '../../image/symbols.js';
import { hex } from '../../support/hex.js';
import type { Program } from './program.js';

/** TI's tools make `ti_sysbios_knl_Idle_loop__E` of what a C program calls `Idle_loop`. */
const TI_FUNCTION = /^(?:ti_sysbios|xdc_runtime)_(?:[a-z\d]+_)*([A-Z]\w*?)(?:__[A-Z])?$/;
/** The kernels' own tables, heaps and pointers, whose names say nothing of an object in them. */
const KERNEL_VARIABLE = /^(ti_sysbios_|xdc_|ucHeap$|pxCurrentTCB$)/;
/** A driver's wrapper for a kernel object has up to this many bytes to spare. */
const WRAPPER_SLACK = 16;

/** The address itself, where there is no symbol. */
export function functionName({ symbols }: Program, pointer: number): string {
  const address = (pointer & ~1) >>> 0;
  const symbol = symbols.at(address);
  if (!symbol || (symbol.address & ~1) >>> 0 !== address) return hex(address);
  return TI_FUNCTION.exec(symbol.name)?.[1] ?? symbol.name;
}

/** The variable that an object is, or is a part of, such as `uarts[0].readSem`; or else one that points to it. */
export function objectName(program: Program, address: number, size: number): string | undefined {
  const holder = program.symbols.at(address);
  if (holder?.address === address && isVariable(holder) && holder.size <= size + WRAPPER_SLACK) return holder.name;
  const handle = program.symbols.all.find(
    (symbol) => symbol.size === 4 && isVariable(symbol) && program.read(symbol.address) === address,
  );
  if (!holder || !isVariable(holder)) return handle?.name;
  const { path, offset } = pathTo(program.typeOf(holder.name), address - holder.address, size);
  return offset === 0 ? holder.name + path : (handle?.name ?? `${holder.name}${path}+${hex(offset, 1)}`);
}

function isVariable({ kind, size, name }: ImageSymbol): boolean {
  return kind === 'object' && size > 0 && !KERNEL_VARIABLE.test(name);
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
