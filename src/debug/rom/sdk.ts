import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import type { Die } from '../../chip/variants.js';
import { fileError } from '../../support/files.js';
import { InputError } from '../../support/input-error.js';

/** The one name that it has in every generation of TI's SDKs. */
const KERNEL_FILE = 'rtos_rom.xem3';

/** Under ti/sysbios/rom/cortexm. The kernels in folders other than `golden` are builds that no chip has. */
const GOLDEN_FOLDERS: Record<Die, string> = {
  CC26x0: 'cc26xx/golden/CC26xx',
  CC13x0: 'cc13xx/golden/CC13xx',
  CC26x0R2: 'cc26xx/r2/golden/CC26xx',
};

/** An SDK has tens of thousands of files, so only the folders that can lead to a kernel are entered. */
const ON_THE_WAY =
  /^(simplelink_.*|tirtos.*|kernel|products|bios_.*|packages|ti|sysbios|rom|cortexm|cc[12][36]xx|r2|golden)$/i;

/**
 * The file of a die's kernel in one of TI's SDKs, from the folder that holds the SDK or any folder below that. Throws
 * `InputError`.
 */
export function findKernelIn(folder: string, die: Die): string {
  const ending = sep + join(GOLDEN_FOLDERS[die], KERNEL_FILE);
  const found = [...kernelFilesIn(folder, new Set())];
  // A file that was copied out of its SDK is taken on trust, and then checked as one that was named.
  const file =
    found.find(({ realPath }) => realPath.endsWith(ending)) ??
    found.find(({ path }) => path === join(folder, KERNEL_FILE));
  if (file !== undefined) return file.path;
  throw new InputError(
    `cannot use ${folder} as ROM: it has no TI-RTOS kernel for the ${die} ` +
      `(ti/sysbios/rom/cortexm/${GOLDEN_FOLDERS[die]}/${KERNEL_FILE}); ` +
      'give the folder of a TI-RTOS 2.x or SimpleLink SDK, or leave out --rom for the built-in kernel',
  );
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** `seen` guards against links that form a loop. */
function* kernelFilesIn(folder: string, seen: Set<string>): Generator<{ path: string; realPath: string }> {
  const { realFolder, names } = list(folder);
  if (seen.has(realFolder)) return;
  seen.add(realFolder);
  for (const name of names) {
    const path = join(folder, name);
    if (name === KERNEL_FILE) yield { path, realPath: join(realFolder, name) };
    else if (ON_THE_WAY.test(name) && isFolder(path)) yield* kernelFilesIn(path, seen);
  }
}

function list(folder: string): { realFolder: string; names: string[] } {
  try {
    return { realFolder: realpathSync(folder), names: readdirSync(folder).sort() };
  } catch (error) {
    throw fileError('read the folder', folder, error);
  }
}
