import { checkImagesAgree, type Image, parseImage } from '../../image/image.js';
import { hex } from '../../support/hex.js';
import { InputError } from '../../support/input-error.js';
import type { Variant } from '../variants.js';
import { ELF_FILE } from './built/driverlib.js';
import { DIES, holds, REPLACED, REVISION_ADDRESSES, ROM, type Span } from './layout.js';

/** A dump may well go on to a round size. */
const DUMPABLE: Span = { start: ROM.start, end: ROM.start + 0x2_0000 };

/** The bytes of one chip's ROM: ours, with the user's images laid over them. */
export class RomContents {
  /** From the start of ROM. */
  readonly bytes = Buffer.alloc(ROM.end - ROM.start);
  readonly driverlib = parseImage('driverlib', Buffer.from(ELF_FILE, 'base64'));
  /** What the images cover, in address order. */
  private readonly supplied: readonly Span[];

  constructor(
    { die }: Variant,
    readonly images: readonly Image[],
  ) {
    this.bytes.set(this.driverlib.segments[0].bytes);
    for (const address of REVISION_ADDRESSES) this.bytes.writeUInt32LE(DIES[die].revision, address - ROM.start);
    checkImagesAgree(images);
    this.supplied = images.flatMap((image) => this.overlay(image)).sort((a, b) => a.start - b.start);
  }

  /** How far from the start there are contents without a gap, in whole words. */
  get unbrokenSize(): number {
    let reached = REPLACED.end;
    for (const { start, end } of this.supplied) if (start <= reached) reached = Math.max(reached, end);
    return (reached - ROM.start) & -4;
  }

  isSupplied(address: number): boolean {
    return this.supplied.some((span) => holds(span, address));
  }

  has(address: number): boolean {
    return holds(REPLACED, address) || this.isSupplied(address);
  }

  private overlay({ name, segments }: Image): Span[] {
    return segments.map(({ address, bytes }) => {
      if (!holds(DUMPABLE, address, bytes.length)) {
        throw new InputError(
          `cannot use ${name} as ROM: it has data at ${hex(address)}-${hex(address + bytes.length - 1)}, ` +
            `but the ROM is at ${hex(ROM.start)}-${hex(ROM.end - 1)}; give --rom a dump of the ROM, not firmware`,
        );
      }
      const start = Math.min(address, ROM.end);
      const inRom = bytes.subarray(0, ROM.end - start);
      this.bytes.set(inRom, start - ROM.start);
      return { start, end: start + inRom.length };
    });
  }
}
