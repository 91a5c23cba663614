import { isAbsolute, posix, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SRAM_BASE } from '../../chip/memories.js';
import type { Variant } from '../../chip/variants.js';
import { DEFAULT_ID } from '../../debug/rtt/rtt.js';
import { CYCLES_PER_SECOND } from '../../sim/time.js';
import { hex } from '../../support/hex.js';
import { shellWord } from '../../support/shell.js';
import { installedGdb } from '../host/programs.js';
import type { Configuration } from './launch-file.js';

const WORKSPACE = '${workspaceFolder}';
const SWO_FREQUENCY = 6_000_000;
/** From the bundle, which is in dist/. */
const BIN = '../bin/';

export interface Project {
  /** As launch.json names it. */
  readonly executable: string;
  /** Where the server keeps a mended copy of it for gdb, if it needs one. */
  readonly mendedElf: string | undefined;
  readonly svdFile: string;
  readonly variant: Variant;
  readonly board: string | undefined;
  readonly serverType: 'openocd' | 'external';
  readonly hasRtt: boolean;
}

/** What cortex-debug needs to start the server and debug the firmware on it. */
export function configurationFor(project: Project): Configuration {
  const { executable, mendedElf, variant, board, serverType, svdFile } = project;
  const hardware = board === undefined ? ['--chip', variant.name] : ['--board', board];
  const serverArgs = [...hardware, ...(mendedElf === undefined ? [] : ['--mended-elf', mendedElf]), executable];
  const kind = serverType === 'external' ? ', external' : '';
  const gdbPath = installedGdb();
  return {
    name: `cc26sim: ${posix.basename(executable)} (${hardware[1]}${kind})`,
    type: 'cortex-debug',
    request: 'launch',
    cwd: WORKSPACE,
    executable: mendedElf ?? executable,
    ...(gdbPath === 'gdb-multiarch' && { gdbPath, objdumpPath: 'arm-none-eabi-objdump' }),
    svdFile,
    runToEntryPoint: 'main',
    servertype: serverType,
    ...(serverType === 'openocd' ? asOpenOcd(project, serverArgs) : throughPipe(project, serverArgs)),
  };
}

/** Relative to the workspace where it can be, so that the file serves in every copy of the project. */
export function inWorkspace(path: string): string {
  const route = relative('.', path);
  const outside = route.split(sep)[0] === '..' || isAbsolute(route);
  return (outside ? resolve(path) : `${WORKSPACE}/${route}`).replaceAll(sep, '/');
}

function asOpenOcd({ mendedElf, variant, hasRtt }: Project, serverArgs: string[]): Configuration {
  // cortex-debug looks the address up before the server has brought the copy up to date.
  const inSram = { address: hex(SRAM_BASE), searchSize: variant.sramSize, searchId: DEFAULT_ID };
  const rttPlace = mendedElf === undefined ? { address: 'auto' } : inSram;
  const decoders = [{ type: 'console', port: 0 }];
  return {
    serverpath: program('cc26sim-openocd.js'),
    configFiles: [`target/ti_${variant.family.toLowerCase()}.cfg`],
    serverArgs,
    liveWatch: { enabled: true },
    swoConfig: {
      enabled: true,
      source: 'probe',
      cpuFrequency: CYCLES_PER_SECOND,
      swoFrequency: SWO_FREQUENCY,
      decoders,
    },
    ...(hasRtt && { rttConfig: { enabled: true, ...rttPlace, decoders } }),
  };
}

/** gdb starts the server, in the workspace. */
function throughPipe({ mendedElf }: Project, serverArgs: string[]): Configuration {
  const words = ['node', program('cc26sim.js'), 'serve', '--stdio', ...serverArgs];
  return {
    gdbTarget: `| ${words.map((word) => shellWord(word.replace(WORKSPACE, '.'))).join(' ')}`,
    // The server mends the file before it answers, which may take longer than gdb's usual two seconds.
    ...(mendedElf !== undefined && { debuggerArgs: ['-l', '60'] }),
  };
}

function program(name: string): string {
  return inWorkspace(fileURLToPath(new URL(BIN + name, import.meta.url)));
}
