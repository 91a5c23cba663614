import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Variant } from '../../src/chip/variants.js';
import { buildFirmware, type FirmwareSource, SAMPLES } from './firmware.js';

type Die = Variant['die'];

const TIRTOS = join(SAMPLES, 'tirtos');

/** A part of each die, as `--chip` names it. */
export const CHIP_OF: Record<Die, string> = { CC26x0: 'cc2650', CC13x0: 'cc1310', CC26x0R2: 'cc2640r2' };

/** The static objects are keyed by the names of their handles. Their functions, `fxn`, must not be `static`. */
export interface TiRtosSource extends FirmwareSource {
  /** Becomes main.c, with "tirtos.h" and "board.h" included. "kernel.h" has what programs do not usually see. */
  c?: string;
  die?: Die;
  tasks?: Record<string, { fxn: string; priority?: number; stackSize?: number; arg0?: number }>;
  swis?: Record<string, { fxn: string; priority?: number; trigger?: number; arg0?: number }>;
  hwis?: Record<string, { fxn: string; intNum: number; priority?: number; arg?: number }>;
  semaphores?: Record<string, { count?: number; binary?: boolean }>;
  mailboxes?: Record<string, { msgSize: number; numMsgs: number }>;
  /** The sizes of firmware-samples/tirtos/config.h, such as HEAP_SIZE and SYSMIN_SIZE. */
  config?: Record<string, number>;
}

export function kernelLinkerFile(die: Die): string {
  return join(TIRTOS, `kernel-${die.toLowerCase()}.ld`);
}

/** Compiles a program for the kernel in ROM as the TI-RTOS samples are, and gives the path of its ELF file. */
export function buildTiRtosFirmware(source: TiRtosSource): string {
  const { c, die = 'CC26x0', files, flags = [] } = source;
  const read = (path: string) => readFileSync(path, 'utf8');
  const support = readdirSync(TIRTOS).filter((name) => /\.[ch]$/.test(name));
  return buildFirmware({
    ...source,
    c: undefined,
    files: {
      ...Object.fromEntries(support.map((name) => [name, read(join(TIRTOS, name))])),
      'cc26x0.ld': read(kernelLinkerFile(die)) + read(join(TIRTOS, 'tirtos.ld')),
      'app_config.h': configurationOf(source),
      ...(c !== undefined && { 'main.c': c, 'prelude.h': PRELUDE }),
      ...files,
    },
    flags: [...(c === undefined ? [] : ['-include', 'prelude.h']), ...flags],
  });
}

/** Comes by an option, so that the lines of `c` keep their numbers. */
const PRELUDE = '#ifndef __ASSEMBLER__\n#include "board.h"\n#include "tirtos.h"\n#endif\n';

function configurationOf({ tasks, swis, hwis, semaphores, mailboxes, config = {} }: TiRtosSource): string {
  const list = <T>(macro: string, objects: Record<string, T> = {}, fieldsOf: (object: T) => unknown[]) => {
    const calls = Object.entries(objects).map(([name, object]) => `OBJECT(${[name, ...fieldsOf(object)].join(', ')})`);
    return `#define ${macro}(OBJECT) ${calls.join(' ')}\n`;
  };
  return [
    list('STATIC_TASKS', tasks, ({ fxn, priority = 1, stackSize = 512, arg0 = 0 }) => [fxn, priority, stackSize, arg0]),
    list('STATIC_SWIS', swis, ({ fxn, priority = 1, trigger = 0, arg0 = 0 }) => [fxn, priority, trigger, arg0]),
    list('STATIC_HWIS', hwis, ({ fxn, intNum, priority = 0xff, arg = 0 }) => [fxn, intNum, priority, arg]),
    list('STATIC_SEMAPHORES', semaphores, ({ count = 0, binary = false }) => [count, Number(binary)]),
    list('STATIC_MAILBOXES', mailboxes, ({ msgSize, numMsgs }) => [msgSize, numMsgs]),
    ...Object.entries(config).map(([name, value]) => `#define ${name} ${value}\n`),
  ].join('');
}
