import { readFileSync } from 'node:fs';
import { buildFirmware } from '../../support/firmware.js';

/** An ELF file that has the defects of those from TI's compiler. It exits with 42. */
export function buildLikeTi(originX = 3) {
  const files = { 'like-ti.S': readFileSync(new URL('like-ti.S', import.meta.url), 'utf8') };
  return buildFirmware({ files, flags: ['-g0', '-Wa,--gdwarf-3', `-DORIGIN_X=${originX}`] });
}
