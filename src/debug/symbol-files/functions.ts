import { type CallFrame, callFrameOf, EMPTY_FRAME, readCallFrames } from '../../image/dwarf/call-frames.js';
import type { FunctionSymbol } from '../../image/elf-symbols.js';
import type { Elf } from '../../image/elf.js';
import type { Image } from '../../image/image.js';
import { lastAtOrBefore } from '../../image/sorted.js';
import type { ImageSymbol } from '../../image/symbols.js';
import { type AnalysedFrame, analyseFrame } from './frame-analysis.js';

export interface Code {
  readonly functions: readonly FunctionSymbol[];
  readonly frames: readonly CallFrame[];
}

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
    return { ...symbol, size: size || Math.max(0, Math.min(next, sectionEnd) - address) };
  });
}

/** The call frame information that the file's toolchain wrote. */
export function statedFrames({ sections }: Elf): CallFrame[] {
  const section = sections.find(({ name, compressed }) => name === '.debug_frame' && !compressed);
  return section ? readCallFrames(section.bytes) : [];
}

/** From the code of each function. `codeAt` gives the bytes from an address on. */
export function analysedFrames(
  functions: readonly FunctionSymbol[],
  codeAt: (address: number) => Uint8Array,
): AnalysedFrame[] {
  const frames: AnalysedFrame[] = [];
  let analysedTo = 0;
  for (const { address, size } of functions) {
    if (address < analysedTo) continue;
    analysedTo = address + size;
    const frame = analyseFrame({ address, bytes: codeAt(address).subarray(0, size) });
    if (frame.end > address) frames.push(frame);
  }
  return frames;
}

/**
 * For code from TI's tools, where what the instructions show goes before what is `stated`. The functions are those to be
 * added to the symbols.
 */
export function mendedFrames(
  functions: readonly FunctionSymbol[],
  stated: readonly CallFrame[],
  codeAt: (address: number) => Uint8Array,
): Code {
  const analysed = analysedFrames(functions, codeAt);
  const certain = analysed.filter(({ isCertain }) => isCertain);
  const known = filledIn(filledIn(certain, stated), analysed);
  const entry = taskEntry(functions, known);
  const frames = filledIn(known, entry ? [outermostFrame(entry.address, entry.address + entry.size)] : []);
  return { functions: entry ? [entry] : [], frames: filledIn(frames, unreachedEnds(functions, frames)) };
}

/**
 * TI's kernel starts a task with lr at Task_exit. gdb looks for a caller just ahead of its return address, and would walk
 * on from whatever is there. If that is not code, it becomes a function that has no caller.
 */
function taskEntry(functions: readonly FunctionSymbol[], frames: readonly CallFrame[]): FunctionSymbol | undefined {
  const exit = functions.find(({ name }) => name === 'ti_sysbios_knl_Task_exit__E')?.address;
  if (!exit || frames.some(({ address, end }) => address < exit && exit <= end)) return undefined;
  return { name: 'Task_entry', address: exit - 2, size: 2 };
}

/** No call leads there. The second half of TI's interrupt dispatcher is entered by a return from the first. */
function unreachedEnds(functions: readonly FunctionSymbol[], frames: readonly CallFrame[]): CallFrame[] {
  const reached = new Map(frames.map(({ address, end }) => [address, end]));
  return functions.flatMap(({ address, size }) => {
    const start = reached.get(address) ?? Infinity;
    reached.delete(address);
    return start < address + size ? [outermostFrame(start, address + size)] : [];
  });
}

function outermostFrame(address: number, end: number): CallFrame {
  return callFrameOf({ address, end }, [[address, { ...EMPTY_FRAME, isOutermost: true }]]);
}

/** All of `preferred`, which are in order, and those of `others` that overlap none of them. */
export function filledIn(preferred: readonly CallFrame[], others: readonly CallFrame[]): CallFrame[] {
  const isFree = ({ address, end }: CallFrame): boolean => {
    const index = lastAtOrBefore(preferred, end - 1);
    return index < 0 || preferred[index].end <= address;
  };
  return [...preferred, ...others.filter(isFree)].sort((a, b) => a.address - b.address);
}
