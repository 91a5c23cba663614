import {
  closeSync,
  existsSync,
  fstatSync,
  mkdirSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Script } from 'node:vm';
import { userCacheFolder } from './host/user-cache.js';

/** A run that lasts this long does not notice the milliseconds that it takes to look for newly compiled code. */
const LONG_RUN_SECONDS = 1;
/** A cache is replaced by one that is this many times its size. */
const WORTHWHILE_GROWTH = 1.1;
/** The other commands share that of `serve`. */
const OWN_CACHE = ['run', 'test', 'net'];
const BLOCK_BYTES = 64 * 1024;
const ASKS_FOR_HELP = /^(-h|--help|-[vV]|--version)$/;

interface Compiled {
  readonly path: string;
  readonly script: Script;
  /** Zero if it had no cache, or one that V8 did not accept. */
  readonly cachedBytes: number;
}

/**
 * V8's compiled form of each chunk, which spares a start from parsing it. V8 compiles a function when it is first
 * called, so a cache is taken at the end of a run, and commands have their own. It suits one Node only: a clone has
 * those that its build made, and an installed package keeps them among the user's caches. Without any, the program
 * only starts more slowly, so no failure here is reported.
 */
export class CompileCache {
  private readonly folder: string | undefined;
  private readonly belongsToBuild: boolean;
  private readonly compiled: Compiled[] = [];

  constructor(
    buildFolder: string,
    private readonly args: readonly string[],
  ) {
    this.belongsToBuild = existsSync(buildFolder);
    const root = this.belongsToBuild ? buildFolder : userCacheFolder();
    const command = OWN_CACHE.includes(args[0]) ? args[0] : 'serve';
    this.folder = root && join(root, `${nodeTag()}-${command}`);
  }

  /** A chunk's name holds a hash of its text. */
  compile(name: string, compile: (cachedData?: Buffer) => Script): Script {
    if (this.folder === undefined) return compile();
    const path = join(this.folder, `${name}.cache`);
    const data = attempt(() => readIfSound(path));
    const script = compile(data);
    // One run with unusual V8 flags should not cost a clone what its build has gathered.
    if (script.cachedDataRejected && this.belongsToBuild) return script;
    this.compiled.push({ path, script, cachedBytes: script.cachedDataRejected ? 0 : (data?.length ?? 0) });
    return script;
  }

  /** Writes the caches that were missing. Training, or a user's long run, adds to the others. */
  save(training: boolean): void {
    if (this.args.some((argument) => ASKS_FOR_HELP.test(argument))) return;
    const mayGrow = training || (!this.belongsToBuild && process.uptime() > LONG_RUN_SECONDS);
    for (const { path, script, cachedBytes } of this.compiled) {
      if (cachedBytes > 0 && !mayGrow) continue;
      attempt(() => {
        mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
        const data = script.createCachedData();
        if (data.length > cachedBytes * (training ? 1 : WORTHWHILE_GROWTH)) write(path, data);
      });
    }
  }
}

/** V8 refuses a cache that was made with other flags, and those for the size of the heap are often set. */
function nodeTag(): string {
  const heapSizes = process.env.NODE_OPTIONS?.match(/(?<=space[-_]size[= ])\d+/g) ?? [];
  return [process.version, process.platform, process.arch, ...heapSizes].join('-');
}

/**
 * V8 trusts a cache, and crashes on a damaged one. So the file holds it twice: comparing the copies takes a fraction of
 * the time that it takes to load any of Node's checksums.
 */
function write(path: string, data: Buffer): void {
  const temporary = `${path}.${process.pid}-${Math.random()}`;
  try {
    writeFileSync(temporary, Buffer.concat([data, data]));
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function readIfSound(path: string): Buffer | undefined {
  const file = openSync(path, 'r');
  try {
    const data = Buffer.allocUnsafe(fstatSync(file).size >> 1);
    const block = Buffer.allocUnsafe(Math.min(data.length, BLOCK_BYTES));
    readSync(file, data);
    for (let start = 0; start < data.length; start += block.length) {
      const count = readSync(file, block);
      if (block.compare(data, start, Math.min(start + block.length, data.length), 0, count) !== 0) return undefined;
    }
    return data;
  } finally {
    closeSync(file);
  }
}

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
