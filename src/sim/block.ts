import type { RegisterTable } from '../registers/declare.js';
import { Emitter } from '../support/emitter.js';
import { GatedClock } from './gated-clock.js';
import { deriveSeed, Random } from './random.js';
import { type Behaviours, RegisterBank } from './register-bank.js';
import { Signal } from './signal.js';
import type { Simulation } from './simulation.js';
import type { Plain, Section } from './state.js';
import { NEVER } from './time.js';
import { Timer } from './timer.js';

/**
 * A part of the chip that is clocked and reset as one. A model declares its state, registers, timers and signals here,
 * and so takes part in reset, clock gating, snapshots and reverse execution with no code of its own. Everything is
 * declared while the chip is being built.
 */
export class Block {
  /** After a reset has put everything back, for a model that must look at its inputs again. */
  readonly didReset = new Emitter();
  readonly clockedChanged = new Emitter<[clocked: boolean]>();
  /** Why the bus cannot reach the block just now, if it cannot. Power management fills this in. */
  obstacle: () => string | undefined = () => undefined;
  /** Whether a write that meets the obstacle is lost, instead of being a bus fault. */
  dropsWrite: (offset: number) => boolean = () => false;
  bank: RegisterBank | undefined;

  private readonly clock: GatedClock;
  private readonly sections: Section[] = [];
  private readonly timers: Timer[] = [];
  private readonly signals: Signal[] = [];

  constructor(
    readonly name: string,
    readonly sim: Simulation,
  ) {
    this.clock = new GatedClock(name, sim.clock, sim.state);
    sim.state.restored.on(() => this.rescheduleTimers());
  }

  /** Cycles for which this block's clock has run. Its timers count in the same time. */
  get now(): number {
    return this.clock.now;
  }

  get clocked(): boolean {
    return this.clock.running;
  }

  /** Declares plain data that a reset puts back as it is now. Returns the same object. */
  state<T extends object>(name: string, initial: T & Plain<T>): T {
    this.sections.push(this.sim.state.declare<T>(`${this.name}/${name}`, initial));
    return initial;
  }

  /** Declares plain data that a reset leaves alone. Returns the same object. */
  lastingState<T extends object>(name: string, initial: T & Plain<T>): T {
    this.sim.state.declare<T>(`${this.name}/${name}`, initial);
    return initial;
  }

  registers<Table extends RegisterTable>(table: Table, behaviours: Behaviours<Table>, width: 1 | 4 = 4): RegisterBank {
    this.bank = new RegisterBank(this, table, behaviours, width);
    return this.bank;
  }

  timer(name: string, onDue: () => void): Timer {
    const timer = new Timer(this.state(name, { due: NEVER }), this.clock, this.sim.scheduler, onDue);
    this.timers.push(timer);
    return timer;
  }

  signal(name: string): Signal {
    const signal = new Signal(this.lastingState(name, { level: false }));
    this.signals.push(signal);
    return signal;
  }

  /** A stream of its own that follows the run's seed. A reset does not make it repeat. */
  random(name: string): Random {
    return new Random(this.lastingState(name, { position: deriveSeed(this.sim.seed, `${this.name}/${name}`) }));
  }

  /** Logs a sentence with the pc, the first time it is said. */
  warnOnce(message: string): void {
    this.sim.warnOnce(message);
  }

  setClocked(clocked: boolean): void {
    if (clocked === this.clock.running) return;
    if (clocked) this.clock.start();
    else this.clock.stop();
    this.rescheduleTimers();
    this.clockedChanged.emit(clocked);
  }

  reset(): void {
    for (const section of this.sections) section.reset();
    this.rescheduleTimers();
    for (const signal of this.signals) signal.set(false);
    this.didReset.emit();
  }

  private rescheduleTimers(): void {
    for (const timer of this.timers) timer.reschedule();
  }
}
