import { existsSync } from 'node:fs';
import { readInputFile } from '../support/files.js';
import { InputError } from '../support/input-error.js';
import { parseInteger } from '../support/units.js';
import { checkImagesAgree, type Image, parseImage } from './image.js';

/** Nearly all of a large ELF file is debug information. */
const MAX_FILE_BYTES = 128 * 1024 * 1024;
const MAX_IMAGES = 64;

/** Reads images that go into one chip's flash. */
export function readImages(specs: readonly string[]): Image[] {
  checkImageCount(specs.length);
  const images = specs.map((spec) => readImage(spec));
  checkImagesAgree(images);
  return images;
}

/** `spec` is a path, or `path@address` for a raw binary that is not for `home`. */
export function readImage(spec: string, home = 0): Image {
  const { path, address } = splitSpec(spec);
  return parseImage(path, readInputFile(path, { what: 'image', limit: MAX_FILE_BYTES }), address, home);
}

export function checkImageCount(count: number): void {
  if (count > MAX_IMAGES) throw new InputError(`${count} images are over the limit of ${MAX_IMAGES}`);
}

/** An `@` may as well be part of a name, as in `job@2/app.elf`. */
function splitSpec(spec: string): { path: string; address?: number } {
  const at = spec.lastIndexOf('@');
  if (at <= 0 || existsSync(spec)) return { path: spec };
  const [path, address] = [spec.slice(0, at), spec.slice(at + 1)];
  if (/[./\\]/.test(address)) return { path: spec };
  try {
    return { path, address: parseInteger(address) };
  } catch (error) {
    throw new InputError(`cannot load ${spec}: the address ${(error as InputError).message}`);
  }
}
