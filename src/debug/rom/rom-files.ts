import { clip, DIES, holds, ROM } from '../../chip/rom/layout.js';
import { dieOfKernelIn, kernelAsInRom } from '../../chip/rom/ti-kernel.js';
import type { Die } from '../../chip/variants.js';
import { checkImageCount, readImage } from '../../image/files.js';
import type { Image } from '../../image/image.js';
import { InputError } from '../../support/input-error.js';
import { memoised } from '../../support/memoised.js';
import { findKernelIn, isFolder } from './sdk.js';

/** What the user gave as ROM: dumps, TI's files, and SDKs' folders. All the chips of a run share what is read. */
export class RomFiles {
  /** Throws `InputError`. */
  readonly imagesFor = memoised((die: Die) => this.choose(die));
  private readonly read = memoised((spec: string) => readImage(spec, ROM.start));

  constructor(readonly specs: readonly string[] = []) {}

  /** A network of several dies may be given a kernel for each, so those of the others are passed over. */
  private choose(die: Die): readonly Image[] {
    checkImageCount(this.specs.length);
    const images = this.specs.map((spec) => this.read(isFolder(spec) ? findKernelIn(spec, die) : spec));
    const foreign = images.filter((image) => isKernelAlone(image) && dieOfKernelIn(image) !== die);
    if (foreign.length > 0 && !images.some((image) => dieOfKernelIn(image) === die)) throw wrongDie(foreign[0], die);
    return images.filter((image) => !foreign.includes(image)).map((image) => asInRom(image, die));
  }
}

/** A dump of all of another chip's ROM may still serve firmware that has no use for the kernel. */
function isKernelAlone(image: Image): boolean {
  const die = dieOfKernelIn(image);
  return die !== undefined && clip(image.segments, ROM).every(({ address }) => holds(DIES[die].kernel, address));
}

function asInRom(image: Image, die: Die): Image {
  if (dieOfKernelIn(image) === die) return kernelAsInRom(image, die);
  const { name, segments } = image;
  const isApplication = segments.some(({ address }) => address < ROM.start);
  if (!isApplication || clip(segments, DIES[die].kernel).length === 0) return image;
  throw new InputError(
    `cannot use ${name} as ROM: it is a build of the TI-RTOS kernel that no chip has; ` +
      `give the SDK's folder, or the file in the folder "golden"`,
  );
}

function wrongDie(image: Image, die: Die): InputError {
  return new InputError(
    `cannot use ${image.name} as ROM: it is the TI-RTOS kernel of the ${dieOfKernelIn(image)}, and the chip is a ` +
      `${die}; name your chip with --chip, or give the SDK's folder, which has a kernel for each`,
  );
}
