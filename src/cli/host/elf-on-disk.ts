import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileError, fileHolds, writeFileAtomically } from '../../support/files.js';

/** The path came from a file and is to be shown in a command, so a shell must find nothing in it. */
const PLAIN_PATH = /^\w[\w./: -]*$|^\/[\w./ -]*$/;

/** A path for gdb to an ELF file that came in a snapshot or a recording: the one that it had, or else a passing copy's. */
export function elfOnDisk(path: string, contents: Buffer): string {
  if (PLAIN_PATH.test(path) && fileHolds(path, contents)) return path;
  const copy = passingPath('firmware.elf');
  writeFileAtomically(copy, contents);
  return copy;
}

/** In a new folder that goes when the program ends. */
export function passingPath(name: string): string {
  try {
    const folder = mkdtempSync(join(tmpdir(), 'cc26sim-'));
    process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
    return join(folder, name);
  } catch (error) {
    throw fileError('copy the ELF file to', tmpdir(), error);
  }
}
