import type { Image, Segment } from '../../image/image.js';
import { type Die, DIE_NAMES } from '../variants.js';
import { clip, DIES, ROM } from './layout.js';

/**
 * The revision word of the older dies straddles a `bx lr` and the instruction that returns the kernel's revision. TI's
 * file of the CC13x0's kernel has the CC26x0's number there, which no application for the CC13x0 accepts.
 */
const REVISION_IN_FILE: Partial<Record<Die, number>> = { CC13x0: DIES.CC26x0.kernel.revision };

/** Which die's TI-RTOS kernel an image holds, going by the word that applications check. */
export function dieOfKernelIn({ segments }: Image): Die | undefined {
  return DIE_NAMES.find((die) => {
    const word = revisionWordIn(segments, die)?.getUint32(0, true);
    return word !== undefined && [DIES[die].kernel.revision, REVISION_IN_FILE[die]].includes(word);
  });
}

/** TI's file of a kernel is a whole application. This is the part that is in the chip's ROM, as the chip has it. */
export function kernelAsInRom(image: Image, die: Die): Image {
  const segments = clip(image.segments, ROM).map(({ address, bytes }) => ({ address, bytes: new Uint8Array(bytes) }));
  revisionWordIn(segments, die)?.setUint32(0, DIES[die].kernel.revision, true);
  return { ...image, segments };
}

function revisionWordIn(segments: readonly Segment[], die: Die): DataView | undefined {
  const { revisionAddress } = DIES[die].kernel;
  const bytes = clip(segments, { start: revisionAddress, end: revisionAddress + 4 }).at(0)?.bytes;
  return bytes?.length === 4 ? new DataView(bytes.buffer, bytes.byteOffset, bytes.length) : undefined;
}
