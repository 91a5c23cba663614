import { hex } from '../../support/hex.js';
import { ifReadable } from '../access/target-memory.js';
import type { Witness } from '../faults/explanation.js';
import type { Probe } from '../probe.js';
import { type Linkage, RUNTIME_SYMBOLS } from './linkage.js';
import { NO_ORIGIN, type Origin, readOrigin } from './origin.js';

/** The constant that holds an error's id, as in `ti_sysbios_heaps_HeapMem_E_memory__C`. */
const ERROR_CONSTANT = /([A-Za-z0-9]+_E_[A-Za-z0-9]+)__C$/;
const LONGEST_TEXT = 200;

/** The arguments of `Error_raiseX`, with what is quickly had of the program's constants. Most errors are handled. */
export type RaisedError = Origin & {
  id: number;
  first: number;
  second: number;
  /** Empty unless it is one that the kernel in ROM can raise. */
  name: string;
  /** The addresses of two strings, or 0 if the image lacks them. */
  format: number;
  file: number;
  line: number;
};

export const NO_ERROR: RaisedError = {
  ...NO_ORIGIN,
  id: 0,
  first: 0,
  second: 0,
  name: '',
  format: 0,
  file: 0,
  line: 0,
};

/** At the first instruction of `Error_raiseX`, or of a policy, which has the same parameters. */
export function readRaisedError(program: Linkage, probe: Probe): RaisedError {
  const { memory, registers } = probe;
  const read = (address: number | undefined, size: 2 | 4 = 4): number =>
    address === undefined ? 0 : (ifReadable(() => memory.read(address, size)) ?? 0);
  const [id, first, second] = [0, 4, 8].map((offset) => read(registers.peek('sp') + offset));
  const constant = RUNTIME_SYMBOLS.find((symbol) => ERROR_CONSTANT.test(symbol) && read(program(symbol)) === id);
  const strings = read(program('xdc_runtime_Text_isLoaded__C'), 2) && read(program('xdc_runtime_Text_charTab__C'));
  return {
    id,
    first,
    second,
    name: (id !== 0 && constant && ERROR_CONSTANT.exec(constant)?.[1]) || '',
    format: strings && strings + (id >>> 16),
    file: registers.peek('r2'),
    line: registers.peek('r3'),
    ...readOrigin(program, probe),
  };
}

/** Such as `Task_E_stackOverflow`. */
export function nameOf({ id, name }: RaisedError, { firmware, memory }: Witness): string | undefined {
  if (name !== '') return name;
  const constant = firmware.symbols.all.find(
    ({ name, address }) => ERROR_CONSTANT.test(name) && ifReadable(() => memory.read(address)) === id,
  );
  return constant && ERROR_CONSTANT.exec(constant.name)?.[1];
}

/** The error's message with its two arguments filled in, if the image has its text. */
export function messageOf({ format, first, second }: RaisedError, witness: Witness): string | undefined {
  const values = [first, second];
  const convert = (_: string, zero: string, width: string, kind: string): string =>
    kind === '%' ? kind : converted(kind, values.shift() ?? 0, witness).padStart(Number(width), zero || ' ');
  return readText(format, witness)?.replace(/%-?(0?)(\d{0,2})l?(\$S|[%a-z])/g, convert);
}

function converted(kind: string, value: number, witness: Witness): string {
  if (kind === 's' || kind === '$S') return readText(value, witness) ?? '';
  if (kind === 'd' || kind === 'i') return String(value | 0);
  if (kind === 'u') return String(value);
  return kind === 'x' ? value.toString(16) : hex(value);
}

/** A string of the firmware's, fit for one line. Undefined if it is empty or cannot be read. */
export function readText(address: number, { memory }: Witness): string | undefined {
  const text = address === 0 ? undefined : ifReadable(() => memory.readString(address, LONGEST_TEXT).toString());
  return text?.trimEnd().replace(/\s+/g, ' ').replace(/\p{C}/gu, '?') || undefined;
}
