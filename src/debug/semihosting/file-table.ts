import { type HostConsole, HostError, type HostFile, type HostFiles, type OpenMode } from './host.js';
import { type FileRecord, OpenFile } from './open-file.js';

const CONSOLE_NAME = ':tt';
const FEATURES_NAME = ':semihosting-features';
/** The magic number, then the bits for SYS_EXIT_EXTENDED and for opening standard error. */
const FEATURES = 'SHFB\x03';

export const CONSOLE = { stdin: 1, stdout: 2, stderr: 3 };
const FIRST_FILE = 4;
const MAX_OPEN_FILES = 64;

/** The firmware's handles. The console's are fixed and always open, so they hold across resets and snapshots. */
export class FileTable {
  private readonly files = new Map<number, OpenFile>();
  private readonly console: HostFile;

  constructor(
    private readonly host: HostFiles,
    console: HostConsole,
  ) {
    this.console = consoleFile(console);
  }

  get records(): FileRecord[] {
    return [...this.files.values()].map(({ record }) => ({ ...record }));
  }

  /** Makes the table match records from another time. No file is emptied, and one that has gone is left closed. */
  restore(records: readonly FileRecord[]): void {
    const isSame = (a: FileRecord, b: FileRecord): boolean =>
      a.handle === b.handle && a.name === b.name && a.mode === b.mode;
    for (const open of this.records) if (!records.some((record) => isSame(record, open))) this.close(open.handle);
    for (const record of records.slice(0, MAX_OPEN_FILES)) {
      try {
        if (!this.files.has(record.handle)) this.add({ ...record }, record.mode.startsWith('w') ? 'r+' : record.mode);
        this.get(record.handle).seek(record.position);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === undefined) throw error;
      }
    }
  }

  open(name: string, mode: OpenMode): number {
    if (name === CONSOLE_NAME)
      return mode[0] === 'r' ? CONSOLE.stdin : mode[0] === 'w' ? CONSOLE.stdout : CONSOLE.stderr;
    let handle = FIRST_FILE;
    while (this.files.has(handle)) handle++;
    if (handle >= FIRST_FILE + MAX_OPEN_FILES) {
      throw new HostError('EMFILE', `the limit is ${MAX_OPEN_FILES} open files`);
    }
    this.add({ handle, name, mode, position: 0 }, mode);
    return handle;
  }

  get(handle: number): HostFile {
    const file = Object.values(CONSOLE).includes(handle) ? this.console : this.files.get(handle);
    if (!file) throw new HostError('EBADF');
    return file;
  }

  positionOf(handle: number): number {
    return this.files.get(handle)?.record.position ?? 0;
  }

  isConsole(handle: number): boolean {
    this.get(handle);
    return handle < FIRST_FILE;
  }

  close(handle: number): void {
    if (this.isConsole(handle)) return;
    const file = this.get(handle);
    this.files.delete(handle);
    file.close();
  }

  private add(record: FileRecord, mode: OpenMode): void {
    const file = record.name === FEATURES_NAME ? featuresFile(mode) : this.host.open(record.name, mode);
    this.files.set(record.handle, new OpenFile(file, record));
  }
}

function consoleFile(console: HostConsole): HostFile {
  return {
    read: (length) => console.read(length),
    write: (bytes) => console.write(bytes),
    seek() {
      throw new HostError('ESPIPE');
    },
    length: () => 0,
    close: () => undefined,
  };
}

function featuresFile(mode: OpenMode): HostFile {
  if (mode !== 'r') throw new HostError('EACCES');
  let position = 0;
  return {
    read(length) {
      const bytes = Buffer.from(FEATURES.slice(position, position + length));
      position += bytes.length;
      return bytes;
    },
    write() {
      throw new HostError('EBADF');
    },
    seek: (to) => void (position = to),
    length: () => FEATURES.length,
    close: () => undefined,
  };
}
