import { describeException, Exception, FIRST_IRQ } from '../../core/exception-numbers.js';
import { INTERRUPT_LINES } from '../../registers/interrupts.js';
import { hex } from '../../support/hex.js';
import { ifReadable } from '../access/target-memory.js';
import { adviceOnNames, describeCode, type Witness } from '../faults/explanation.js';
import type { Probe } from '../probe.js';
import { knownError } from './known-errors.js';
import type { Linkage } from './linkage.js';
import { type Frame, frameOfCall } from './open-call.js';
import { messageOf, nameOf, type RaisedError, readText } from './raised-error.js';
import { describeThread, readThread, type Thread } from './thread.js';

/** The kernel's half in flash, the C library's ways to `abort`, and the linkers' long branches. */
const LIBRARY_CODE = /^(xdc_|ti_sysbios_|__assert_func$|_abort_msg$|__\w+_veneer$)/;
const MOST_CALLERS = 4;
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

/** At the first instruction of `System_abort`, which has a message, or of `abort`. */
export function explainAbort(message: number | undefined, program: Linkage, witness: Witness): Failure {
  const words = readText(message ?? 0, witness);
  const { place, lines } = whereabouts(frameOfCall(witness), readThread(program, witness), witness);
  const cause =
    message === undefined
      ? 'a failed assert, or a check in the code there'
      : 'a check in the code there failed, such as that a driver could be opened';
  return {
    message: words === undefined ? 'the firmware aborted' : `the firmware aborted with "${words}"`,
    text: paragraph(`Abort: ${words ?? 'there is no message'}`, lines, cause, place, witness),
    place,
  };
}

export function explainRaise(error: RaisedError & Frame, witness: Witness): Failure {
  const { id, first, second, file, line, returnAddress } = error;
  const name = nameOf(error, witness);
  const known = knownError(name, witness.firmware.symbols.at(returnAddress - 1)?.name);
  const message = messageOf(error, witness);
  const meaning = known?.meaning(error, witness);
  const what = meaning ?? message ?? `its arguments are ${hex(first)} and ${hex(second)}`;
  const source = readText(file, witness);
  const { place, lines } = whereabouts(error, error, witness);
  const details = [
    ...(meaning && message ? [`its message is "${message}"`] : []),
    ...(source ? [`raised at ${source}:${line}`] : []),
  ];
  const cause = known?.cause ?? 'a call failed, and it was given no Error_Block or the Error policy does not return';
  const title = name ?? `id ${hex(id)}`;
  return {
    message: `the firmware raised a fatal error (${title}): ${what}`,
    text: paragraph(`Fatal error (${title}): ${what}`, [...details, ...lines], cause, place, witness),
    place,
  };
}

/** At the first instruction of the kernel's handler for faults, and for all else that has none. */
export function explainException(program: Linkage, probe: Probe): Failure {
  const { exception } = frameOfCall(probe);
  const place = ifReadable(() => probe.memory.read(probe.registers.peek('r0') + STACKED_PC)) ?? 0;
  const thread = describeThread(readThread(program, probe), 0, probe);
  const name = describeException(exception);
  const fault = exception >= Exception.HardFault && exception <= Exception.UsageFault ? probe.crashes.last : undefined;
  if (fault)
    return { message: `the kernel gave up after a ${name}${thread ? ` in ${thread}` : ''}`, text: fault.text, place };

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

/** The calls that led here, leaving out the library's own unless there are no others, and then the thread. */
function whereabouts(frame: Frame, thread: Thread, witness: Witness): { place: number; lines: string[] } {
  const { chip, firmware } = witness;
  const isApplications = (address: number): boolean =>
    chip.memories.flash.contains(address) && !LIBRARY_CODE.test(firmware.symbols.at(address - 1)?.name ?? '');
  const own = [frame.returnAddress].filter(isApplications).slice(0, MOST_CALLERS);
  const callers = own.length > 0 ? own : [frame.returnAddress];
  const within = describeThread(thread, frame.exception, witness);
  const lines = callers.map((address, n) => `${n === 0 ? 'at' : 'called from'} ${describeCode(address, witness, 1)}`);
  return { place: Math.max(callers[0] - 2, 0), lines: within ? [...lines, `in ${within}`] : lines };
}

function paragraph(headline: string, lines: string[], cause: string, place: number, witness: Witness): string {
  const indented = [...lines, `Likely cause: ${cause}`].map((line) => `  ${line}`);
  return [headline, ...indented, ...adviceOnNames(place, witness)].join('\n');
}
