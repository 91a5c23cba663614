import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { variantOn } from '../../board/board.js';
import { findBoard } from '../../board/launchpads.js';
import { describeAsSvd } from '../../chip/svd.js';
import { DEFAULT_VARIANT, type Variant } from '../../chip/variants.js';
import { mendForGdb } from '../../debug/symbol-files/mended-elf.js';
import { readImages } from '../../image/files.js';
import type { Image } from '../../image/image.js';
import { makeFolder, writeFileAtomically } from '../../support/files.js';
import { InputError } from '../../support/input-error.js';
import type { Log } from '../../support/log.js';
import { writeCopy } from '../host/mended-copy.js';
import { configurationFor, inWorkspace, type Project } from './configuration.js';
import { newestElf } from './find-elf.js';
import { LaunchFile } from './launch-file.js';

const FOLDER = '.vscode';
const COPY_PREFIX = 'cc26sim-';
const USUAL_ELF = 'build/firmware.elf';

export interface SetUpOptions extends Pick<Project, 'serverType'> {
  readonly chip?: Variant;
  readonly board?: string;
}

/** Makes the working directory a workspace in which F5 debugs on the emulator. */
export function setUpWorkspace(elf: string | undefined, options: SetUpOptions, log: Log): void {
  const board = options.board === undefined ? undefined : findBoard(options.board);
  const variant = variantOn(board, options.chip) ?? DEFAULT_VARIANT;
  const launchFile = new LaunchFile(join(FOLDER, 'launch.json'));
  const executable = elf === undefined ? findExecutable(launchFile) : inWorkspace(elf);
  const image = readIfBuilt(executable, log);
  const mended = image && mendForGdb(image);
  const copyPath = join(FOLDER, `${COPY_PREFIX}${posix.basename(executable)}`);
  const svdPath = join(FOLDER, `cc26sim-${variant.name}.svd`);
  const configuration = configurationFor({
    executable,
    mendedElf: mended && inWorkspace(copyPath),
    svdFile: inWorkspace(svdPath),
    variant,
    board: board?.name,
    serverType: options.serverType,
    hasRtt: image?.symbols.find('_SEGGER_RTT') !== undefined,
  });

  makeFolder(FOLDER);
  writeFileAtomically(svdPath, describeAsSvd(variant));
  if (mended) {
    writeCopy(copyPath, mended);
    log.info(`gdb 13 aborts on the debug information in ${image.name}; wrote a mended copy for gdb, ${copyPath}`);
  }
  const name = JSON.stringify(configuration.name);
  const existing = launchFile.configurations.find((other) => other.name === configuration.name);
  if (existing) {
    if (mended && existing.executable !== configuration.executable) {
      log.warn(`${name} does not use the mended copy; remove it from ${launchFile.path}, and run this again`);
    }
    return log.info(`${launchFile.path} has ${name} already, and is left as it is; wrote ${svdPath}`);
  }
  launchFile.saveWith(configuration);
  log.info(`added ${name} to ${launchFile.path}, and wrote ${svdPath}`);
  log.info('Open this folder in VS Code, with the Cortex-Debug extension, choose that configuration and press F5');
}

function findExecutable({ configurations }: LaunchFile): string {
  for (const { type, executable, serverArgs } of configurations) {
    if (type !== 'cortex-debug' || typeof executable !== 'string') continue;
    const isCopy = executable.includes(`${FOLDER}/${COPY_PREFIX}`);
    const source: unknown = isCopy ? Array.isArray(serverArgs) && serverArgs.at(-1) : executable;
    if (typeof source === 'string') return source.startsWith('$') ? source : inWorkspace(source);
  }
  return inWorkspace(newestElf('.') ?? USUAL_ELF);
}

/** The firmware need not have been built yet, and only VS Code knows the value of its other variables. */
function readIfBuilt(executable: string, log: Log): Image | undefined {
  const path = executable.replace(/^\$\{workspace(Folder|Root)\}/, '.');
  if (path.includes('${')) return undefined;
  if (!existsSync(path)) {
    log.warn(`there is no ${path} yet: build it and run this again, or name another, as in "cc26sim init app.elf"`);
    return undefined;
  }
  const [image] = readImages([path]);
  if (!image.elf) throw new InputError(`${path} is not an ELF file; a debugger needs the one with the symbols`);
  return image;
}
