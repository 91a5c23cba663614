import { type Dirent, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { HEADER_SIZE, isArmElf } from '../../image/elf.js';
import { openingOf } from '../../support/files.js';

/** Enough for a project with an SDK inside it, and an end to the search in a home folder. */
const MAX_FOLDERS = 5000;

/** The newest ELF file in or below a folder. Hidden folders, packages and links to folders are passed over. */
export function newestElf(top: string): string | undefined {
  const folders = [top];
  const found: { path: string; time: number }[] = [];
  for (let index = 0; index < Math.min(folders.length, MAX_FOLDERS); index++) {
    for (const entry of entriesOf(folders[index])) {
      const path = join(folders[index], entry.name);
      if (entry.isFile() && isFirmware(path)) found.push({ path, time: statSync(path).mtimeMs });
      else if (entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)) folders.push(path);
    }
  }
  return found.sort((a, b) => b.time - a.time).at(0)?.path;
}

/** TI's tools call theirs `.out`, as many programs do their logs. */
function isFirmware(path: string): boolean {
  if (!/\.out$/i.test(path)) return /\.elf$/i.test(path);
  try {
    return isArmElf(openingOf(path, HEADER_SIZE) ?? Buffer.alloc(0));
  } catch {
    return false;
  }
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}
