import type { Variant } from '../variants.js';

/** A stretch of addresses, without its end. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** All of the chip's ROM. */
export const ROM: Span = { start: 0x1000_0000, end: 0x1001_cc00 };
/** Driverlib and the bootloader: the part that we have a replacement for. */
export const REPLACED: Span = { start: ROM.start, end: 0x1000_5000 };
/** Where the tables' absent entries point, as source/driverlib/driverlib.ld has it. */
export const ABSENT_ENTRIES: Span = { start: 0x1001_f000, end: 0x1002_0000 };

export const REVISION_ADDRESSES = [0x1000_0044, 0x1000_0180];

/** The CC2640R2's revision is not published; it is given that of the die it derives from. */
export const DIES: Record<Variant['die'], { readonly revision: number; readonly kernelStart: number }> = {
  CC26x0: { revision: 0x9edc, kernelStart: 0x1001_a000 },
  CC13x0: { revision: 0xa232, kernelStart: 0x1001_a000 },
  CC26x0R2: { revision: 0x9edc, kernelStart: 0x1001_9b00 },
};

export function holds({ start, end }: Span, address: number, length = 1): boolean {
  return address >= start && address + length <= end;
}
