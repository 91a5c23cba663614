import { createHash } from 'node:crypto';
import { join, parse, sep } from 'node:path';
import { writeArchive } from '../debug/history/file/files.js';
import { mendForGdb } from '../debug/symbol-files/mended-elf.js';
import type { Image } from '../image/image.js';
import { makeFolder, writeFileAtomically } from '../support/files.js';
import { InputError } from '../support/input-error.js';
import { shellWord } from '../support/shell.js';
import type { Timeline } from './library/timeline.js';
import type { TestPlan } from './scenario/test-plan.js';

const LONGEST_STEM = 60;
/** gdb's usual two seconds are too few to load a large recording. */
const PATIENCE = ['-l', '60'];

export interface RecordingOptions {
  readonly folder: string;
  /** How each program is started on this machine. */
  readonly gdb: string;
  readonly cc26sim: readonly string[];
}

/** Writes the recording of a failed test. Gives the command that opens it in gdb, on `board`, or else why there is none. */
export function saveFailure(options: RecordingOptions, plan: TestPlan, timeline: Timeline, board?: string): string {
  const path = join(options.folder, fileNameOf(plan));
  const { probe, name = '' } = timeline.targets.find((target) => target.name === board) ?? timeline.targets[0];
  let elf: string[];
  try {
    makeFolder(options.folder);
    writeArchive(path, timeline.history.recording());
    elf = elfForGdb(probe.firmware.images, path);
  } catch (error) {
    if (error instanceof InputError) return `there is no recording: ${error.message}`;
    throw error;
  }
  const server = plan.network ? ['net', '--stdio', name] : ['serve', '--stdio'];
  const pipe = commandOf([...options.cc26sim, ...server, '--replay', path]);
  return commandOf([options.gdb, ...PATIENCE, ...elf, '-ex', `target remote | ${pipe}`]);
}

/** The first ELF image, if there is one, or else its mended copy beside the recording. */
function elfForGdb(images: readonly Image[], recording: string): string[] {
  const image = images.find(({ elf }) => elf);
  const mended = image && mendForGdb(image);
  if (!mended) return image ? [image.name] : [];
  const copy = recording.replace(/\.recording$/, '.elf');
  writeFileAtomically(copy, mended);
  return [copy];
}

/** Any system takes it, and no two tests share one. */
function fileNameOf({ file, name }: TestPlan): string {
  const words = `${parse(file).name} ${name}`.toLowerCase().match(/[a-z\d]+/g) ?? [];
  const mark = createHash('sha256').update(`${file}\0${name}`).digest('hex').slice(0, 6);
  return `${[words.join('-').slice(0, LONGEST_STEM), mark].filter(Boolean).join('-')}.recording`;
}

/** Windows takes forward slashes too, and no shell or gdb takes those for escapes. */
function commandOf(words: readonly string[]): string {
  return words.map((word) => shellWord(word.replaceAll(sep, '/'))).join(' ');
}
