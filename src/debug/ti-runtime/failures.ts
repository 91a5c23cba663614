import { describeException, Exception, FIRST_IRQ } from '../../core/exception-numbers.js';
import { INTERRUPT_LINES } from '../../registers/interrupts.js';
import { hex } from '../../support/hex.js';
import { ifReadable } from '../access/target-memory.js';
import { adviceOnNames, describeCode, type Witness } from '../faults/explanation.js';
import type { Probe } from '../probe.js';
import { knownError } from './known-errors.js';
import type { Linkage } from './linkage.js';
import { callersIn, describeThread, type Origin, readOrigin } from './origin.js';
import { messageOf, nameOf, type RaisedError, readText } from './raised-error.js';

const KERNEL_IN_FLASH = /^(xdc_|ti_sysbios_)/;
const CALLERS_SHOWN = 4;
/** The exception handler is given r4 to r11, and above them the frame that the core has stacked. */
const STACKED_PC = 4 * 14;

/** Why a program has given up. */
export interface Failure {
  /** A sentence. */
  readonly message: string;
  /** A few lines, as for a fault. */
  readonly text: string;
  /** The nearest instruction of the application's own. */
  readonly place: number;
}

const FAILED_ASSERT = 'the condition of an assert does not hold';
/** Which register has the message at the function's first instruction. newlib's is the condition alone. */
const ABORTS = {
  abort: { message: undefined, cause: 'a check in the code there failed' },
  System_abort: { message: 'r0', cause: 'a check in the code there failed, such as that a driver could be opened' },
  "TI's assert": { message: 'r0', cause: FAILED_ASSERT },
  "newlib's assert": { message: 'r3', cause: FAILED_ASSERT },
} as const;
export type AbortKind = keyof typeof ABORTS;

export function explainAbort(kind: AbortKind, program: Linkage, probe: Probe): Failure {
  const { message, cause } = ABORTS[kind];
  const words = message && readText(probe.registers.peek(message), probe);
  const { place, lines } = whereabouts(readOrigin(program, probe), probe);
  return {
    message: words === undefined ? 'the firmware aborted' : `the firmware aborted with "${words}"`,
    text: paragraph(`Abort: ${words ?? 'there is no message'}`, lines, cause, place, probe),
    place,
  };
}

export function explainRaise(error: RaisedError, probe: Probe): Failure {
  const { id, first, second, file, line } = error;
  const [raiser] = callersIn(error, probe);
  const name = nameOf(error, probe);
  const known = knownError(name, probe.firmware.symbols.at(raiser - 1)?.name);
  const message = messageOf(error, probe);
  const meaning = known?.meaning(error, probe);
  const what = meaning ?? message ?? `its arguments are ${hex(first)} and ${hex(second)}`;
  const source = readText(file, probe);
  const { place, lines } = whereabouts(error, probe);
  const details = [
    ...(meaning && message ? [`its message is "${message}"`] : []),
    ...(source ? [`raised at ${source}:${line}`] : []),
  ];
  const cause = known?.cause ?? 'a call failed, and it was given no Error_Block or the Error policy does not return';
  const title = name ?? `id ${hex(id)}`;
  return {
    message: `the firmware raised a fatal error (${title}): ${what}`,
    text: paragraph(`Fatal error (${title}): ${what}`, [...details, ...lines], cause, place, probe),
    place,
  };
}

/** At the first instruction of the kernel's handler for faults, and for all else that has none. */
export function explainException(program: Linkage, probe: Probe): Failure {
  const origin = readOrigin(program, probe);
  const { exception } = origin;
  const place = ifReadable(() => probe.memory.read(probe.registers.peek('r0') + STACKED_PC)) ?? 0;
  const thread = describeThread({ ...origin, exception: 0 }, probe);
  const name = describeException(exception);
  const fault = exception >= Exception.HardFault && exception <= Exception.UsageFault ? probe.crashes.last : undefined;
  const within = thread ? ` in ${thread}` : '';
  if (fault) return { message: `the kernel gave up after a ${name}${within}`, text: fault.text, place };

  const line = INTERRUPT_LINES[exception - FIRST_IRQ]?.[0];
  const source = line ? `${name} (${line})` : name;
  const cause =
    exception === Exception.NMI
      ? 'the watchdog is set to raise NMI, and was not fed in time'
      : 'the interrupt was enabled before Hwi_construct, or stayed enabled after Hwi_destruct';
  const lines = [`at ${describeCode(place, probe)}`, ...(thread ? [`in ${thread}`] : [])];
  return {
    message: `the kernel has no handler for ${source}`,
    text: paragraph(`Unhandled interrupt: ${source} has no Hwi`, lines, cause, place, probe),
    place,
  };
}

/** The calls that led here, leaving out the kernel's own unless there are no others, and then the thread. */
function whereabouts(origin: Origin, probe: Probe): { place: number; lines: string[] } {
  const { chip, firmware } = probe;
  const nameAt = (address: number): string => firmware.symbols.at(address - 1)?.name ?? '';
  const all = callersIn(origin, probe);
  const upToMain = all.slice(0, all.findIndex((address) => nameAt(address) === 'main') + 1 || undefined);
  const own = upToMain.filter(
    (address) => chip.memories.flash.contains(address) && !KERNEL_IN_FLASH.test(nameAt(address)),
  );
  const callers = (own.length > 0 ? own : all).slice(0, CALLERS_SHOWN);
  const thread = describeThread(origin, probe);
  const lines = callers.map((address, n) => `${n === 0 ? 'at' : 'called from'} ${describeCode(address, probe, 1)}`);
  return { place: Math.max(callers[0] - 2, 0), lines: thread ? [...lines, `in ${thread}`] : lines };
}

function paragraph(headline: string, lines: string[], cause: string, place: number, witness: Witness): string {
  const indented = [...lines, `Likely cause: ${cause}`].map((line) => `  ${line}`);
  return [headline, ...indented, ...adviceOnNames(place, witness)].join('\n');
}
