import { checkImagesAgree, type Image, type Segment } from '../../image/image.js';
import { type ImageSymbol, SymbolTable } from '../../image/symbols.js';
import { hex } from '../../support/hex.js';
import { InputError } from '../../support/input-error.js';
import type { Die } from '../variants.js';
import { builtInKernel, builtInRom } from './built-in.js';
import { BUILT_IN_ROM, clip, DIES, holds, overlaps, ROM, type Span, spanOf } from './layout.js';

/** A dump may well go on to a round size. */
const DUMPABLE: Span = { start: ROM.start, end: ROM.start + 0x2_0000 };

/** What is in one chip's ROM: our parts, with the user's images laid over them. It never changes. */
export class RomContents {
  /** Those of our parts that the user's images have not replaced. */
  readonly builtIn: readonly Image[];
  /** The user's and then ours, each with only the symbols that hold in this ROM. */
  readonly images: readonly Image[];
  readonly symbols: SymbolTable;
  /** Where they overlap, the later one counts. */
  readonly segments: readonly Segment[];

  /** Throws `InputError` if the user's images are not of a ROM. */
  constructor(
    readonly die: Die,
    readonly supplied: readonly Image[] = [],
    builtIn: readonly Image[] = builtInRom(die),
  ) {
    supplied.forEach(checkIsRom);
    checkImagesAgree(supplied);
    const overlay = supplied.flatMap(({ segments }) => clip(segments, ROM));
    const covered = overlay.map(spanOf);
    const isCovered = (address: number, length = 1): boolean => covered.some((span) => holds(span, address, length));
    const hasKernel = supplied.some((image) => this.isKernel(image));
    // Pieces of two kernels could never work together.
    const isReplaced = (part: Image): boolean =>
      this.isKernel(part)
        ? hasKernel
        : clip(part.segments, ROM).every(({ address, bytes }) => isCovered(address, bytes.length));

    this.builtIn = builtIn.filter((part) => !isReplaced(part));
    this.segments = [...this.builtIn.flatMap(({ segments }) => clip(segments, BUILT_IN_ROM)), ...overlay];
    this.images = [
      // TI's file of the kernel also names what is in the flash and RAM of the application that it was linked with.
      ...supplied.map((image) => keepSymbols(image, ({ address }) => holds(ROM, address) || !this.isKernel(image))),
      ...this.builtIn.map((part) => keepSymbols(part, ({ kind, address }) => kind !== 'label' && !isCovered(address))),
    ];
    this.symbols = SymbolTable.merge(this.images.map(({ symbols }) => symbols));
  }

  /**
   * Where one of the TI-RTOS kernel's entries is, by TI's name, whichever kernel is in. A dump has no symbols, but the
   * entries are at the same addresses in all.
   */
  kernelEntry(name: string): number | undefined {
    const kernel = this.images.find((image) => this.isKernel(image));
    return kernel && (kernel.symbols.find(name) ?? builtInKernel(this.die).symbols.find(name))?.address;
  }

  hasSameBytes({ segments }: RomContents): boolean {
    const isSame = ({ address, bytes }: Segment, n: number): boolean =>
      address === segments[n].address && Buffer.compare(bytes, segments[n].bytes) === 0;
    return segments.length === this.segments.length && this.segments.every(isSame);
  }

  private isKernel({ segments }: Image): boolean {
    return segments.some((segment) => overlaps(spanOf(segment), DIES[this.die].kernel));
  }
}

function checkIsRom({ name, segments }: Image): void {
  const stray = segments.find(({ address, bytes }) => !holds(DUMPABLE, address, bytes.length));
  if (stray === undefined) return;
  const { start, end } = spanOf(stray);
  throw new InputError(
    `cannot use ${name} as ROM: it has data at ${hex(start)}-${hex(end - 1)}, ` +
      `but the ROM is at ${hex(ROM.start)}-${hex(ROM.end - 1)}; give --rom a dump of the ROM, not firmware`,
  );
}

function keepSymbols(image: Image, isKept: (symbol: ImageSymbol) => boolean): Image {
  return { ...image, symbols: new SymbolTable(() => image.symbols.all.filter(isKept)) };
}
