import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseImage } from '../../../src/image/image.js';
import { INSTANCES } from '../../../src/registers/instances.js';
import { hex } from '../../../src/support/hex.js';
import { ROOT } from '../../support/firmware.js';
import { binutil, tools } from '../../support/tools.js';
import { branchesFor, type Die, DIES, parseTable, placementOf, type Row, symbolsFor } from './address-table.js';
import { changedBy } from './changed-registers.js';

export const ROM_FOLDER = join(ROOT, 'src', 'chip', 'rom');

/** A folder of source/, which NAME.ld in it links into an ELF file. */
export interface Part {
  name: string;
  /** It has an entries.txt, and is linked for each die in that. `filled`: the space between its entries is its own too. */
  entries?: 'filled' | 'scattered';
}

export const PARTS: Part[] = [
  { name: 'driverlib' },
  { name: 'crypto', entries: 'scattered' },
  { name: 'kernel', entries: 'filled' },
];

const OPTIONS = [
  ['-mcpu=cortex-m3', '-mthumb', '-std=gnu11', '-Os', '-g', '-ffreestanding', '-nostdlib', '-Wl,--nmagic'],
  ['-Wall', '-Wextra', '-Wno-unused-parameter', '-Werror', '--param=min-pagesize=0'],
  // Address 0 is flash, and registers are reached through integers.
  ['-fno-delete-null-pointer-checks', '-fno-strict-aliasing'],
  // Each function keeps its own address and name, and memcpy does not become a call to itself.
  ['-fno-ipa-icf', '-fno-tree-loop-distribute-patterns'],
].flat();

/** So that single functions can be put at TI's addresses, and are not split into pieces with names of their own. */
const ENTRY_OPTIONS = ['-ffunction-sections', '-fdata-sections', '-Wl,--gc-sections', '-fno-partial-inlining'];

/** Otherwise the linker fills the gaps between entries with zeros, and a call of missing code would run those. */
const SEPARATE_SEGMENTS = ['-Wl,-z,max-page-size=4'];

/** Debuggers get names and frames. With line tables they would step into a source that the user does not have. */
const STRIP = ['--strip-debug', '--keep-section=.debug_frame', '--remove-section=.comment'];

type Files = Record<string, string>;

/** Every name that the register table gives C: bases and addresses, masks, and the named values of fields. */
function* registerNames(): Generator<[string, number]> {
  for (const [instance, { base, registers }] of Object.entries(INSTANCES)) {
    yield [`${instance}_BASE`, base];
    for (const [register, { offset, fields }] of Object.entries(registers)) {
      yield [`${instance}_${register}`, base + offset];
      for (const { name, mask, named } of fields) {
        const field = `${instance}_${register}_${name}`;
        yield [field, mask];
        for (const [symbol, value] of Object.entries(named)) yield [`${field}_${symbol}`, value];
      }
    }
  }
}

function filesIn(...path: string[]): Files {
  const folder = join(ROM_FOLDER, 'source', ...path);
  const files = fs.readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile());
  const names = files.map(({ name }) => name).sort();
  return Object.fromEntries(names.map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]));
}

/** A part's files by name. registers.h has only the names in use, so that other changes to the table leave it be. */
function sources({ name }: Part): Files {
  const files = { ...filesIn(), ...filesIn(name) };
  const used = new Set(Object.values(files).join().match(/\w+/g));
  const defines = [...registerNames()].filter(([name]) => used.has(name));
  const lines = defines.map(([name, value]) => `#define ${name} ${hex(value)}u\n`);
  return { ...files, 'registers.h': lines.sort().join('') };
}

/** The rows of one of a part's tables. */
export function tableOf(part: string, file: 'entries.txt' | 'addresses.txt', die: Die): Row[] {
  return parseTable(filesIn(part)[file] ?? '', die);
}

export function sourceHash(part: Part): string {
  return createHash('sha256')
    .update(JSON.stringify([sources(part), OPTIONS, ENTRY_OPTIONS, STRIP]))
    .digest('hex');
}

export function compilerVersion(): string {
  return execFileSync(tools.gcc, ['--version'], { encoding: 'utf8' }).split(/\r?\n/)[0];
}

/** `foreign` are symbols of the application's, which would hide its own from a debugger. */
function link({ name }: Part, files: Files, options: string[] = [], foreign: string[] = []): Buffer {
  const folder = fs.mkdtempSync(join(tmpdir(), 'cc26sim-rom-'));
  try {
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(join(folder, name), text);
    const units = Object.keys(files).filter((name) => /\.[cS]$/.test(name));
    const elf = join(folder, 'rom.elf');
    const args = [...OPTIONS, ...options, `-T${name}.ld`, ...units.sort(), '-o', elf];
    execFileSync(tools.gcc, args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
    binutil('objcopy', [...STRIP, ...foreign.map((symbol) => `--strip-symbol=${symbol}`), elf]);
    // A suffix such as ".part.0" marks a copy that the compiler has specialised.
    const copies = new Set(binutil('nm', [elf]).match(/(?<= [tT] )\w+\.\S+/g));
    for (const copy of copies) binutil('objcopy', [`--redefine-sym=${copy}=${copy.split('.')[0]}`, elf]);
    return fs.readFileSync(elf);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

export function buildFor(part: Part, die: Die): Buffer {
  const entries = tableOf(part.name, 'entries.txt', die);
  const addresses = tableOf(part.name, 'addresses.txt', die);
  const generated = {
    'entries.ld': placementOf(entries, part.entries === 'filled'),
    'addresses.ld': symbolsFor(addresses),
  };
  const options = [...ENTRY_OPTIONS, ...DIES.map((each) => `-D${each.toUpperCase()}=${Number(each === die)}`)];
  if (part.entries === 'scattered') options.push(...SEPARATE_SEGMENTS);
  const foreign = addresses.map(({ own }) => own);
  const linkWith = (toSave?: (entry: Row) => number[]) =>
    link(part, { ...sources(part), ...generated, 'entries.S': branchesFor(entries, toSave) }, options, foreign);
  const first = linkWith();
  if (entries.every(({ keeps }) => keeps.length === 0)) return first;
  const image = parseImage(part.name, first);
  return linkWith(({ address, keeps }) => changedBy(image, address, keeps));
}

/** The text of built/NAME.ts. */
export function buildModule(part: Part): string {
  const literal = (file: Buffer) => `\`\\\n${file.toString('base64').replace(/.{116}(?=.)/g, '$&\\\n')}\``;
  const dies = DIES.filter((die) => tableOf(part.name, 'entries.txt', die).length > 0);
  const files = part.entries
    ? `ELF_FILES = {\n${dies.map((die) => `  ${die}: ${literal(buildFor(part, die))},\n`).join('')}}`
    : `ELF_FILE: string = ${literal(link(part, sources(part)))}`;
  return `// Generated from source/${part.name} by \`npm run build:rom\`. Do not edit.

export const BUILT_FROM = {
  sourceHash: '${sourceHash(part)}',
  compiler: '${compilerVersion()}',
};

/** In base64. */
export const ${files};
`;
}

export function modulePath({ name }: Part): string {
  return join(ROM_FOLDER, 'built', `${name}.ts`);
}
