import { type Image, parseImage } from '../../image/image.js';
import { memoised } from '../../support/memoised.js';
import type { Die } from '../variants.js';
import { ELF_FILES as CRYPTO } from './built/crypto.js';
import { ELF_FILE as DRIVERLIB } from './built/driverlib.js';
import { ELF_FILES as KERNEL } from './built/kernel.js';
import { driverlibImage } from './driverlib.js';
import { DIES } from './layout.js';

/** The parts beside driverlib, by name: an ELF file in base64 for each die that has the part. */
const PARTS: Record<string, Partial<Record<Die, string>>> = { crypto: CRYPTO, kernel: KERNEL };

/** Our replacement for a die's ROM. Nothing changes an image, so all chips share them. */
export const builtInRom = memoised((die: Die): readonly Image[] => [
  driverlibImage(DRIVERLIB, DIES[die].driverlib),
  ...Object.entries(PARTS).flatMap(([name, { [die]: elfFile }]) =>
    elfFile === undefined ? [] : parseImage(name, Buffer.from(elfFile, 'base64')),
  ),
]);
