import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { hostTime } from './host-time.js';
import { InputError } from './input-error.js';
import { formatSize } from './units.js';

const READ_CHUNK = 64 * 1024;
/** How long the program at the other end of a named pipe may take to open it. */
const PIPE_PATIENCE_MS = 2000;
const { O_RDONLY, O_WRONLY, O_NONBLOCK } = fs.constants;

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'part of the path is not a folder',
  EEXIST: 'a file has that name',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached the largest size allowed',
  EPIPE: 'its reader has gone',
  EMFILE: 'too many files are open',
  EBUSY: 'another program is using it',
  ELOOP: 'its links form a loop',
  ENAMETOOLONG: 'the name is too long',
};

/** A failed file operation as one line. `action` is like "write the report". */
export function fileError(action: string, path: string, error: unknown): InputError {
  if (error instanceof InputError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new InputError(`cannot ${action} ${path}: ${CAUSES[code] ?? message}`, { cause: error });
}

/** The whole of a file or pipe that the user named. `what` is like "image"; `limit` is in bytes. */
export function readInputFile(path: string, { what, limit }: { what: string; limit: number }): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, fs.statSync(path).isFIFO() ? O_RDONLY | O_NONBLOCK : O_RDONLY);
    const bytes = readUpTo(descriptor, limit);
    if (!bytes) throw new InputError(`${what} ${path} is larger than the limit of ${formatSize(limit)}`);
    return bytes;
  } catch (error) {
    throw fileError(`read ${what}`, path, error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

/** A pipe or device gives no size in advance, and may never end. */
function readUpTo(descriptor: number, limit: number): Buffer | undefined {
  const stats = fs.fstatSync(descriptor);
  const { size } = stats;
  const chunks: Buffer[] = [];
  for (let total = 0; Math.max(size, total) <= limit;) {
    const chunk = Buffer.allocUnsafe(Math.max(size - total, READ_CHUNK));
    const read = (): number => untilReady(() => fs.readSync(descriptor, chunk));
    const count = total === 0 && stats.isFIFO() ? awaitOtherEnd('writes to', () => read() || undefined) : read();
    if (count === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(count < READ_CHUNK ? Buffer.from(chunk.subarray(0, count)) : chunk.subarray(0, count));
    total += count;
  }
  return undefined;
}

/** Tries a pipe again for as long as it is empty or full. */
function untilReady(transfer: () => number): number {
  for (; ; nap()) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
    }
  }
}

function awaitOtherEnd(does: string, attempt: () => number | undefined): number {
  for (const start = hostTime(); hostTime() - start < PIPE_PATIENCE_MS; nap()) {
    const result = attempt();
    if (result !== undefined) return result;
  }
  throw new Error(`it is a pipe, and nothing ${does} it`);
}

function nap(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

/** The first bytes of a file that is about to be replaced. Nothing if it is empty, missing or not a regular file. */
export function openingOf(path: string, length: number): Buffer | undefined {
  const existing = fs.statSync(path, { throwIfNoEntry: false });
  if (!existing?.isFile() || existing.size === 0) return undefined;
  const opening = Buffer.alloc(length);
  const descriptor = fs.openSync(path, 'r');
  try {
    fs.readSync(descriptor, opening);
    return opening;
  } finally {
    fs.closeSync(descriptor);
  }
}

export function fileHolds(path: string, contents: Buffer): boolean {
  try {
    return fs.statSync(path).size === contents.length && contents.equals(fs.readFileSync(path));
  } catch {
    return false;
  }
}

/** By any name. */
export function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [first, second].map((path) => fs.statSync(path, { bigint: true }));
    return a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** Empties or creates a file. A named pipe is opened so that it never blocks, and not at all while it has no reader. */
export function openForWriting(path: string): number | undefined {
  if (!fs.statSync(path, { throwIfNoEntry: false })?.isFIFO()) return fs.openSync(path, 'w');
  try {
    return fs.openSync(path, O_WRONLY | O_NONBLOCK);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENXIO') return undefined;
    throw error;
  }
}

/** Leaves either the old contents or all of the new. A link is followed; a device or pipe is simply written to. */
export function writeFileAtomically(path: string, data: string | Uint8Array): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (!existing) replaceFile(path, data);
    else if (existing.isFile()) replaceFile(fs.realpathSync(path), data, existing.mode);
    else writeToDevice(path, Buffer.from(data));
  } catch (error) {
    throw fileError('write', path, error);
  }
}

/** For a file that is written only after a long run. It creates nothing. `what` is like "the report". */
export function checkWritable(path: string, what: string): void {
  try {
    const existing = fs.statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory()) throw new Error(CAUSES.EISDIR);
    fs.accessSync(existing ? path : dirname(path), fs.constants.W_OK);
  } catch (error) {
    throw fileError(`write ${what} to`, path, error);
  }
}

/** And those above it. It may exist already. */
export function makeFolder(path: string): void {
  try {
    fs.mkdirSync(path, { recursive: true });
  } catch (error) {
    throw fileError('make the folder', path, error);
  }
}

/** Like `openForWriting`, but it gives a pipe's reader a moment to come. */
export function openWhenRead(path: string): number {
  return awaitOtherEnd('reads from', () => openForWriting(path));
}

function writeToDevice(path: string, bytes: Buffer): void {
  const descriptor = openWhenRead(path);
  try {
    for (let done = 0; done < bytes.length;) done += untilReady(() => fs.writeSync(descriptor, bytes, done));
  } finally {
    fs.closeSync(descriptor);
  }
}

function replaceFile(path: string, data: string | Uint8Array, mode?: number): void {
  const temporary = `${path}.${process.pid}.${Math.random().toString(36).slice(2)}.tmp`;
  try {
    fs.writeFileSync(temporary, data, { flag: 'wx', mode });
    fs.renameSync(temporary, path);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
