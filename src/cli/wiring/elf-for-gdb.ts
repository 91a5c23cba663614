import { mendForGdb } from '../../debug/symbol-files/mended-elf.js';
import type { Image } from '../../image/image.js';
import { isSameFile } from '../../support/files.js';
import { InputError } from '../../support/input-error.js';
import type { Log } from '../../support/log.js';
import { elfOnDisk } from '../host/elf-on-disk.js';
import { cacheCopy, keepUpToDate, writeCopy } from '../host/mended-copy.js';

export interface ElfOptions {
  /** The images came in a snapshot or a recording, and not from files of their own. */
  readonly archived: boolean;
  /** Where the first one's copy is wanted, whether or not it needs mending. */
  readonly mendedElf?: string;
}

/** The file that gdb is to be given: the first ELF image, or a mended copy. Any later one gets its copy too. */
export function elfForGdb(images: readonly Image[], options: ElfOptions, log: Log): string | undefined {
  const { archived, mendedElf } = options;
  if (mendedElf !== undefined) checkPlace(mendedElf, images);
  const paths: string[] = [];
  for (const image of images) {
    const { name, elf } = image;
    if (!elf) continue;
    const mended = mendForGdb(image);
    const contents = mended ?? elf.file;
    let path = name;
    if (mendedElf !== undefined && paths.length === 0) path = writeCopy(mendedElf, contents);
    else if (archived && (mended || paths.length === 0)) path = elfOnDisk(name, contents);
    else if (mended) path = cacheCopy(name, contents);
    if (path !== name && !archived) keepUpToDate(path, name, log);
    if (mended) log.info(`gdb 13 aborts on the debug information in ${name}; give gdb this mended copy: ${path}`);
    paths.push(path);
  }
  return paths.at(0);
}

function checkPlace(copy: string, images: readonly Image[]): void {
  if (!images.some(({ elf }) => elf)) throw new InputError('--mended-elf needs an ELF file among the images');
  const image = images.find(({ name }) => isSameFile(name, copy));
  if (image) throw new InputError(`--mended-elf would overwrite ${image.name}; name another file for the copy`);
}
