import { createHash } from 'node:crypto';
import { watchFile } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { mendForGdb } from '../../debug/symbol-files/mended-elf.js';
import { readImages } from '../../image/files.js';
import { fileHolds, makeFolder, writeFileAtomically } from '../../support/files.js';
import { InputError } from '../../support/input-error.js';
import type { Log } from '../../support/log.js';
import { passingPath } from './elf-on-disk.js';
import { userCacheFolder } from './user-cache.js';

const POLL_MS = 100;

/** In a place that is the same each time if it can be, so that the command for gdb stays the same. Gives the path. */
export function cacheCopy(source: string, contents: Buffer): string {
  const caches = userCacheFolder();
  const mark = createHash('sha256').update(resolve(source)).digest('hex').slice(0, 8);
  try {
    if (caches) return writeCopy(join(caches, 'mended', mark, basename(source)), contents);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return writeCopy(passingPath(basename(source)), contents);
}

/** One that is up to date keeps its time, so gdb has no reason to read it again. Gives the path. */
export function writeCopy(path: string, contents: Buffer): string {
  if (fileHolds(path, contents)) return path;
  makeFolder(dirname(path));
  writeFileAtomically(path, contents);
  return path;
}

/** gdb notices that its file has changed at `load` and `run`, as it would with the source itself. */
export function keepUpToDate(copy: string, source: string, log: Log): void {
  watchFile(source, { interval: POLL_MS, persistent: false }, (stats) => {
    const contents = stats.isFile() ? mendedIfWhole(source) : undefined;
    if (!contents || fileHolds(copy, contents)) return;
    try {
      writeCopy(copy, contents);
      log.info(`${source} has changed, and so has its copy for gdb`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      log.warn(`${source} has changed, but gdb's copy is the old one: ${error.message}`);
    }
  });
}

/** The linker may be half-way through it. */
function mendedIfWhole(path: string): Buffer | undefined {
  try {
    const [image] = readImages([path]);
    return mendForGdb(image) ?? image.elf?.file;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
