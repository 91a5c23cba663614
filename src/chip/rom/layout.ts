import type { Segment } from '../../image/image.js';
import type { Die } from '../variants.js';

/** A stretch of addresses, without its end. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** All of the chip's ROM. */
export const ROM: Span = { start: 0x1000_0000, end: 0x1001_cc00 };
/** Ours goes on past it, with the code that does not fit between TI's entry points. */
export const BUILT_IN_ROM: Span = { start: ROM.start, end: 0x1002_4000 };
/** Past that lie the names of the entries that we lack. */
export const ROM_WINDOW: Span = { start: ROM.start, end: 0x1002_5000 };

/** Driverlib and the bootloader come first in the ROM. */
export interface DriverlibLayout {
  readonly end: number;
  readonly revision: number;
}

/** The TI-RTOS kernel comes last. Applications check one word of it before they rely on its addresses. */
export interface KernelLayout extends Span {
  readonly revisionAddress: number;
  readonly revision: number;
}

export const DIES: Record<Die, { readonly driverlib: DriverlibLayout; readonly kernel: KernelLayout }> = {
  CC26x0: {
    driverlib: { end: 0x1000_5000, revision: 0x9edc },
    kernel: { start: 0x1001_a000, end: ROM.end, revisionAddress: 0x1001_ca98, revision: 0x2028_4770 },
  },
  CC13x0: {
    driverlib: { end: 0x1000_5000, revision: 0xa232 },
    kernel: { start: 0x1001_a000, end: ROM.end, revisionAddress: 0x1001_ca94, revision: 0x2039_4770 },
  },
  CC26x0R2: {
    driverlib: { end: 0x1000_4940, revision: 0xb7c0 },
    kernel: { start: 0x1001_9b00, end: ROM.end, revisionAddress: 0x1001_9b00, revision: 0x796e_7242 },
  },
};

export function holds({ start, end }: Span, address: number, length = 1): boolean {
  return address >= start && address + length <= end;
}

export function spanOf({ address, bytes }: Segment): Span {
  return { start: address, end: address + bytes.length };
}

export function overlaps(a: Span, b: Span): boolean {
  return a.start < b.end && b.start < a.end;
}

/** The parts of the segments that lie within a span. */
export function clip(segments: readonly Segment[], span: Span): Segment[] {
  return segments
    .filter((segment) => overlaps(spanOf(segment), span))
    .map(({ address, bytes }) => {
      const start = Math.max(address, span.start);
      return { address: start, bytes: bytes.subarray(start - address, span.end - address) };
    });
}
