import { ifReadable } from '../access/target-memory.js';
import type { Hook } from '../control/hooks.js';
import type { Probe } from '../probe.js';
import type { Stop } from '../stop.js';
import { type AbortKind, explainAbort, explainException, explainRaise, type Failure } from './failures.js';
import type { Linkage, RuntimeSymbol } from './linkage.js';
import { OpenCall } from './open-call.js';
import { NO_ERROR, type RaisedError, readRaisedError } from './raised-error.js';
import { isSpinning, possibleSpins } from './spins.js';

/**
 * Finds where a program on TI's libraries ends. An exit, an abort or a raised error runs hooks and flushes output, as
 * its configuration has it, and then spins. So the call is noted as it begins, and while it is open, any spin stops
 * the core. An error that is handled returns, and is forgotten.
 */
export class Endings {
  private readonly main: OpenCall<Record<string, never>>;
  private readonly exit: OpenCall<{ status: number }>;
  private readonly raise: OpenCall<RaisedError>;
  private readonly abort: OpenCall<Omit<Failure, 'text'>>;
  private readonly setEntries: (hooks: readonly Hook[]) => void;
  private readonly setSpins: (hooks: readonly Hook[]) => void;
  private entries: readonly Hook[] = [];
  /** Until flash changes. */
  private spins: readonly number[] | undefined;
  /** Where the user has let the core spin on after a failure. */
  private excused: number | undefined;

  constructor(private readonly probe: Probe) {
    const { memories, power, sim } = probe.chip;
    for (const change of [memories.flash.changed, sim.state.restoring]) change.on(() => (this.spins = undefined));
    this.main = new OpenCall('main call', {}, probe);
    this.exit = new OpenCall('exit call', { status: 0 }, probe);
    this.raise = new OpenCall('raise call', NO_ERROR, probe);
    this.abort = new OpenCall('abort call', { message: '', place: 0 }, probe);
    this.setEntries = probe.hooks.group();
    this.setSpins = probe.hooks.group();
    for (const call of [this.exit, this.raise, this.abort]) call.changed.on(() => this.hookSpins());
    // TI's start-up code goes on to `exit(1)`, whatever `main` has returned.
    this.main.returning.on(() => this.exit.enter({ status: this.status }));
    power.didReset.on(() => this.excuse(undefined));
    sim.state.restored.on(() => this.excuse(undefined));
  }

  hook(programs: readonly Linkage[]): void {
    this.entries = programs.flatMap((program) => this.entriesOf(program));
    this.excused = undefined;
    this.setEntries(this.entries);
  }

  /** The core has stopped for a failure, and is now to do as a chip would: spin, until a watchdog resets it. */
  letSpin(): void {
    for (const call of [this.exit, this.raise, this.abort]) call.forget();
    this.excuse(this.pc);
  }

  private entriesOf(program: Linkage): Hook[] {
    const isTis = (program('C$$EXIT') ?? program('xdc_runtime_System_exit__E')) !== undefined;
    if (!isTis) return [];
    const end = program('C$$EXIT');
    const isFinal = (): boolean => this.pc === end || isSpinning(this.probe);
    const exit = (): Stop | undefined => this.enterExit(isFinal());
    const raise = (): Stop | undefined => this.enterRaise(program, isFinal());
    const abort = (kind: AbortKind): Stop | undefined =>
      this.enterAbort(() => explainAbort(kind, program, this.probe), isFinal());
    // C$$EXIT is last, since in some of TI's C libraries it is another name for `abort`.
    const calls: Partial<Record<RuntimeSymbol, Hook['call']>> = {
      xdc_runtime_System_exit__E: exit,
      xdc_runtime_System_exitSpin__E: exit,
      xdc_runtime_System_abort__E: () => abort('System_abort'),
      xdc_runtime_System_abortSpin__E: () => abort('abort'),
      xdc_runtime_Error_raiseX__E: raise,
      xdc_runtime_Error_policySpin__E: raise,
      xdc_runtime_Error_policyMin__E: raise,
      xdc_runtime_Error_policyDefault__E: raise,
      ti_sysbios_family_arm_m3_Hwi_excHandler__I: () => this.enterExceptionHandler(program),
      main: end === undefined ? undefined : () => this.main.enter({}),
      exit,
      abort: () => (this.isEndOfExit(program) ? exit() : abort('abort')),
      _abort_msg: () => abort("TI's assert"),
      __assert_func: () => abort("newlib's assert"),
      C$$EXIT: exit,
    };
    return Object.entries(calls).flatMap(([symbol, call]) => {
      const address = program(symbol as RuntimeSymbol);
      return address === undefined || !call ? [] : { address, call };
    });
  }

  private enterExit(isFinal: boolean): Stop | undefined {
    if (isFinal) return this.stopAtSpin() ?? { kind: 'exit', status: this.status };
    this.exit.enter({ status: this.exit.note?.status ?? this.status });
    return undefined;
  }

  private enterRaise(program: Linkage, isFinal: boolean): Stop | undefined {
    if (this.abort.note ?? this.raise.noteIfCurrent) return isFinal ? this.stopAtSpin() : undefined;
    const error = readRaisedError(program, this.probe);
    if (isFinal) return this.failWith(error);
    // Nothing can take an error that has no block, and the application's own policy may do anything but spin.
    if (this.probe.registers.peek('r0') === 0) this.probe.crashes.report(explainRaise(error, this.probe).text);
    this.raise.enter(error);
    return undefined;
  }

  /** It is explained at once, since the application's own abort function may reset the chip, or blink for ever. */
  private enterAbort(explain: () => Failure, isFinal: boolean): Stop | undefined {
    if (this.abort.note) return isFinal ? this.stopAtSpin() : undefined;
    const error = this.raise.noteIfCurrent;
    const { text, ...failure } = error ? explainRaise(error, this.probe) : explain();
    this.probe.crashes.report(text);
    if (isFinal) return stopFor(failure);
    this.abort.enter(failure);
    return undefined;
  }

  /** Without a function to call, the handler spins. */
  private enterExceptionHandler(program: Linkage): Stop | undefined {
    const pointer = program('ti_sysbios_family_arm_m3_Hwi_excHandlerFunc__C');
    const isFinal = pointer === undefined || !ifReadable(() => this.probe.memory.read(pointer));
    return this.enterAbort(() => explainException(program, this.probe), isFinal);
  }

  private stopAtSpin(): Stop | undefined {
    const [abort, raise, exit] = [this.abort.note, this.raise.noteIfCurrent, this.exit.note];
    if (abort) return stopFor(abort);
    if (raise) return this.failWith(raise);
    return exit && { kind: 'exit', status: exit.status };
  }

  private failWith(error: RaisedError): Stop {
    const failure = explainRaise(error, this.probe);
    this.probe.crashes.report(failure.text);
    return stopFor(failure);
  }

  private hookSpins(): void {
    const isEnding = (this.exit.note ?? this.raise.note ?? this.abort.note) !== undefined;
    const spins = isEnding ? (this.spins ??= possibleSpins(this.probe)) : [];
    const call = (): Stop | undefined => (isSpinning(this.probe) ? this.stopAtSpin() : undefined);
    this.setSpins(spins.map((address) => ({ address, call })));
    if (isEnding) this.excuse(undefined);
  }

  private excuse(spin: number | undefined): void {
    if (spin === this.excused) return;
    this.excused = spin;
    const loop = spin === undefined ? [] : [spin - 2, spin];
    this.setEntries(this.entries.filter(({ address }) => !loop.includes(address)));
  }

  /** TI's `exit` ends in `abort`. An exit handler's call is another matter, where symbols can tell them apart. */
  private isEndOfExit(program: Linkage): boolean {
    const { firmware, registers } = this.probe;
    if (!this.exit.note) return false;
    const caller = firmware.symbols.at(registers.peek('lr') - 2);
    return this.exit.isTailCalling || caller === undefined || caller.address === program('exit');
  }

  private get pc(): number {
    return this.probe.registers.peek('pc');
  }

  private get status(): number {
    return this.probe.registers.peek('r0') & 0xff;
  }
}

function stopFor({ message, place }: Omit<Failure, 'text'>): Stop {
  return { kind: 'abort', message, place };
}
