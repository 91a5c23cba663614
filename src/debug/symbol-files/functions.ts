import { type CallFrame, callFrameOf, EMPTY_FRAME, readCallFrames } from '../../image/dwarf/call-frames.js';
import type { CodeRange } from '../../image/dwarf/ranges.js';
import type { FunctionSymbol } from '../../image/elf-symbols.js';
import type { Elf } from '../../image/elf.js';
import type { Image } from '../../image/image.js';
import { lastAtOrBefore } from '../../image/sorted.js';
import type { ImageSymbol } from '../../image/symbols.js';
import { analyseFrame } from './frame-analysis.js';

/** Tells the labels that TI's assembler lists as functions of their own. A debugger takes them at their word. */
export function labelsWithinFunctions(image: Image): (symbol: ImageSymbol) => boolean {
  const functions = image.readFunctions().flatMap(({ ranges }) => ranges);
  functions.sort((a, b) => a.address - b.address);
  return ({ kind, size, address }) => {
    if (kind !== 'function' || size > 0) return false;
    const index = lastAtOrBefore(functions, address - 1);
    return index >= 0 && address < functions[index].end;
  };
}

/** The functions among the symbols, in order. One that states no size reaches to the next. */
export function withSizes(symbols: readonly ImageSymbol[]): ImageSymbol[] {
  const functions = symbols.filter(({ kind, absolute }) => kind === 'function' && !absolute);
  functions.sort((a, b) => a.address - b.address);
  return functions.map((symbol) => {
    const { address, size, sectionEnd = Infinity } = symbol;
    const next = functions.at(lastAtOrBefore(functions, address) + 1)?.address ?? Infinity;
    return { ...symbol, size: size || Math.min(next, sectionEnd) - address };
  });
}

/** The call frame information that the file's toolchain wrote. */
export function statedFrames({ sections }: Elf): CallFrame[] {
  const section = sections.find(({ name, compressed }) => name === '.debug_frame' && !compressed);
  return section ? readCallFrames(section.bytes) : [];
}

/** From the code of each function, where that settles it. `codeAt` gives the bytes from an address on. */
export function analysedFrames(
  functions: readonly FunctionSymbol[],
  codeAt: (address: number) => Uint8Array,
): CallFrame[] {
  const frames: CallFrame[] = [];
  let analysedTo = 0;
  for (const { address, size } of functions) {
    if (address < analysedTo) continue;
    analysedTo = address + size;
    const frame = analyseFrame({ address, bytes: codeAt(address).subarray(0, size) });
    if (frame) frames.push(frame);
  }
  return frames;
}

/**
 * TI's kernel starts a task with lr at Task_exit. gdb looks for a caller just ahead of its return address, and would walk
 * on from whatever is there. If that is not code, it becomes a function that has no caller.
 */
export function taskEntry(
  functions: readonly FunctionSymbol[],
  frames: readonly CallFrame[],
): (FunctionSymbol & CallFrame) | undefined {
  const end = functions.find(({ name }) => name === 'ti_sysbios_knl_Task_exit__E')?.address;
  if (!end || frames.some((frame) => frame.address < end && end <= frame.end)) return undefined;
  const address = end - 2;
  const frame = callFrameOf({ address, end }, [[address, { ...EMPTY_FRAME, isOutermost: true }]]);
  return { name: 'Task_entry', size: end - address, ...frame };
}

/** All of `preferred`, which are in order, and those of `others` that overlap none of them. */
export function filledIn<T extends CodeRange>(preferred: readonly T[], others: readonly T[]): T[] {
  const isFree = ({ address, end }: CodeRange): boolean => {
    const index = lastAtOrBefore(preferred, end - 1);
    return index < 0 || preferred[index].end <= address;
  };
  return [...preferred, ...others.filter(isFree)].sort((a, b) => a.address - b.address);
}
