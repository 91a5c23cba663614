import * as z from 'zod';
import { RomContents } from '../../../chip/rom/contents.js';
import { romOfRevision1 } from '../../../chip/rom/revision-1.js';
import type { Die } from '../../../chip/variants.js';
import { type Image, parseImage } from '../../../image/image.js';
import { mergeTables } from '../../../image/tables.js';
import { memoised } from '../../../support/memoised.js';
import { damaged } from './container.js';

/** A larger ELF file is left out, and its symbols with it. */
const LARGEST_ELF = 32 * 1024 * 1024;

const whole = z.int().min(0);
const name = z.string().max(4096);
const bytes = z.instanceof(Uint8Array);
const numbers = z.array(whole).max(64);

/** `elfFile` is a number in `elfFiles`. */
const ROM_IMAGE = z.object({
  name,
  segments: z.array(z.object({ address: whole, bytes })).max(4096),
  elfFile: whole.optional(),
});

/** What the boards of a file share. */
export const SHARED_IMAGES = z.object({
  elfFiles: z.array(z.object({ name, bytes })).max(2000),
  romImages: z.array(ROM_IMAGE).max(2000).default([]),
});

/** Numbers in `romImages`; or in format 1 the user's images themselves, over a ROM that goes without saying. */
export const BOARD_ROM = z.union([z.object({ builtIn: numbers, supplied: numbers }), z.array(ROM_IMAGE).max(64)]);

type SharedImages = z.infer<typeof SHARED_IMAGES>;
type BoardRom = z.infer<typeof BOARD_ROM>;
type RomImage = z.infer<typeof ROM_IMAGE>;

/** Keeps each ELF file and each image of the ROM once, however many boards have it. */
export class ImageWriter {
  readonly shared: SharedImages = { elfFiles: [], romImages: [] };
  private readonly romNumbers = new Map<Image, number>();

  /** Gives its number, if it has an ELF file that is kept. */
  addElfFile({ name, elf }: Image): number | undefined {
    if (!elf || elf.file.length > LARGEST_ELF) return undefined;
    const { elfFiles } = this.shared;
    const known = elfFiles.findIndex(({ bytes }) => elf.file.equals(bytes));
    return known >= 0 ? known : elfFiles.push({ name, bytes: new Uint8Array(elf.file) }) - 1;
  }

  addRom({ builtIn, supplied }: RomContents): BoardRom {
    const add = (image: Image): number => this.romNumbers.get(image) ?? this.addRomImage(image);
    return { builtIn: builtIn.map(add), supplied: supplied.map(add) };
  }

  private addRomImage(image: Image): number {
    const segments = image.segments.map(({ address, bytes }) => ({ address, bytes: new Uint8Array(bytes) }));
    const number = this.shared.romImages.push({ name: image.name, segments, elfFile: this.addElfFile(image) }) - 1;
    this.romNumbers.set(image, number);
    return number;
  }
}

export class ImageReader {
  readonly elfFiles: readonly Image[];
  private readonly romImages: readonly Image[];
  private readonly romOfRevision1 = memoised(romOfRevision1);

  /** Throws `InputError`. */
  constructor({ elfFiles, romImages }: SharedImages) {
    this.elfFiles = elfFiles.map(({ name, bytes }) => parseImage(name, bytes));
    this.romImages = romImages.map((image) => this.revive(image));
  }

  /** Throws `InputError`. */
  romOf(die: Die, rom: BoardRom): RomContents {
    if (Array.isArray(rom)) {
      const supplied = rom.map((image) => this.revive(image));
      return new RomContents(die, supplied, this.romOfRevision1(die));
    }
    const find = (number: number): Image => {
      if (number >= this.romImages.length) throw damaged('a part of its ROM is missing');
      return this.romImages[number];
    };
    return new RomContents(die, rom.supplied.map(find), rom.builtIn.map(find));
  }

  private revive({ name, segments, elfFile }: RomImage): Image {
    const tables = elfFile === undefined ? undefined : this.elfFiles.at(elfFile);
    return { ...(tables ?? mergeTables([])), name, segments };
  }
}
