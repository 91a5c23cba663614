import type { FaultReport } from '../../core/fault.js';
import { Emitter } from '../../support/emitter.js';
import type { Probe } from '../probe.js';
import { explain, headline, type Witness } from './explanation.js';

/** Firmware that has run wild could otherwise crash in a new way each time. */
const MOST_REPORTS = 10;

export interface Crash {
  /** In cycles. */
  readonly time: number;
  /** A few lines: what happened, where, and the likely cause. */
  readonly text: string;
}

/** Explains each fault as it happens, and logs those that reach HardFault or lockup, and the firmware's aborts. */
export class Crashes {
  /** For HardFault, lockup and aborts. One that has been reported since the core last stopped is not reported again. */
  readonly happened = new Emitter<[crash: Crash]>();
  /** For a failure that the firmware has found itself. It is an input, since only a live run has the hooks that see it. */
  readonly report: (text: string) => void;
  /** Kept with the chip's state, so that it goes back in time with it and a recording of a failure carries it. */
  private readonly state = { time: 0, text: '', inHardFault: false };
  private readonly reported = new Set<string>();

  constructor(private readonly probe: Witness & Pick<Probe, 'stopped'>) {
    const { core, power, sim } = probe.chip;
    sim.state.declare('last fault', this.state);
    this.report = sim.inputs.define<string>('crash', (text) => {
      Object.assign(this.state, { time: sim.clock.now, text });
      this.announce(text);
    });
    core.emulatorPort.faulted.on((fault) => this.note(fault));
    probe.stopped.on(() => this.reported.clear());
    power.didReset.on(() => (this.state.inHardFault = false));
    this.happened.on(({ text }) => sim.log.error(text));
  }

  /** The latest fault of any kind. For a lockup, the text begins with the HardFault that led to it. */
  get last(): Crash | undefined {
    const { time, text } = this.state;
    return text === '' ? undefined : { time, text };
  }

  private note(fault: FaultReport): void {
    const { probe, state } = this;
    const time = probe.chip.sim.clock.now;
    const escalated = fault.outcome === 'lockup' && state.inHardFault;
    // A fault on the way into HardFault has nothing new to say about where or why.
    const text =
      escalated && state.time === time ? headline(fault, undefined, probe) : explain(fault, probe).join('\n');
    state.text = escalated ? `${state.text}\n${text}` : text;
    state.time = time;
    state.inHardFault = fault.outcome === 'HardFault';
    if (fault.outcome !== 'handler') this.announce(text);
  }

  private announce(text: string): void {
    const { probe, reported, state } = this;
    if (probe.chip.sim.inputs.repeating || reported.has(text) || reported.size >= MOST_REPORTS) return;
    reported.add(text);
    this.happened.emit({ time: state.time, text });
  }
}
