import { type Image, parseImage } from '../../image/image.js';
import { memoised } from '../../support/memoised.js';
import type { Die } from '../variants.js';
import { ELF_FILES as CRYPTO } from './built/crypto.js';
import { ELF_FILE as DRIVERLIB } from './built/driverlib.js';
import { ELF_FILES as KERNEL } from './built/kernel.js';
import { driverlibImage } from './driverlib.js';
import { DIES } from './layout.js';

/** Our replacement for a die's ROM. Nothing changes an image, so all chips share them. */
export const builtInRom = memoised((die: Die): readonly Image[] => [
  driverlibImage(DRIVERLIB, DIES[die].driverlib),
  builtInKernel(die),
  ...optional('crypto', CRYPTO, die),
]);

export const builtInKernel = memoised((die: Die): Image => parse('kernel', KERNEL[die]));

function optional(name: string, files: Partial<Record<Die, string>>, die: Die): Image[] {
  return files[die] === undefined ? [] : [parse(name, files[die])];
}

function parse(name: string, base64: string): Image {
  return parseImage(name, Buffer.from(base64, 'base64'));
}
