import { RFC_DBELL } from '../../registers/blocks/rfc-dbell.js';
import { RFC_RAT } from '../../registers/blocks/rfc-rat.js';
import type { Block } from '../../sim/block.js';
import { PLAIN, type RegisterBank } from '../../sim/register-bank.js';
import type { Signal } from '../../sim/signal.js';
import { CYCLES_PER_SECOND } from '../../sim/time.js';
import type { Timer } from '../../sim/timer.js';
import { type Doorbell, GPO_SOURCE } from './doorbell.js';

export const RAT_TICKS_PER_SECOND = 4_000_000;
export const CYCLES_PER_TICK = CYCLES_PER_SECOND / RAT_TICKS_PER_SECOND;
const RANGE = 2 ** 32;

/** The channels that the radio CPU leaves to the system CPU. */
export const FREE_CHANNELS = [5, 6, 7] as const;
export type ChannelNumber = (typeof FREE_CHANNELS)[number];

/** RAT_GPO0 is the transmitter's. */
export const FREE_OUTPUTS = [1, 2, 3];
export const OUTPUT_MODE = { PULSE: 0, SET: 1, CLEAR: 2, TOGGLE: 3, ALWAYS_0: 4, ALWAYS_1: 5 };

/** The input numbers of RFC_GPI0 and RFC_GPI1. */
export const GPI_SOURCES = [22, 23];
export const INPUT_MODE = { RISING: 0, FALLING: 1, BOTH: 2 };

/** Edges of one of the timer's inputs. */
export interface Edges {
  readonly source: number;
  readonly mode: number;
}

export function isAmong(edges: Edges | null, source: number, level: boolean): boolean {
  return edges?.source === source && edges.mode !== (level ? INPUT_MODE.FALLING : INPUT_MODE.RISING);
}

interface ChannelState {
  mode: 'off' | 'compare' | 'capture' | 'repeated capture';
  armed: boolean;
  edges: Edges | null;
}

interface Channel {
  readonly number: ChannelNumber;
  readonly state: ChannelState;
  readonly timer: Timer;
}

interface Output {
  readonly state: { channel: number; mode: number };
  readonly signal: Signal;
}

/** RFC_RAT: the 4 MHz radio timer, with its compare and capture channels (manual 23.2.3). */
export class RadioTimer {
  private readonly bank: RegisterBank;
  /** While it runs, the count is `base` plus the ticks since the chip was powered on. */
  private readonly state: { running: boolean; base: number };
  private readonly channels: readonly Channel[];
  private readonly outputs: readonly Output[];

  constructor(
    private readonly block: Block,
    private readonly doorbell: Doorbell,
  ) {
    const compared = { onWrite: (): void => this.scheduleCompares() };
    const isAdjustable = (): boolean => block.sim.revision.has('radioTimerAdjusts');
    // TI's 15.4 stack, which works on boards, makes this write at start-up just after it has turned the RF core off.
    block.dropsWrite = (offset) => offset === RFC_RAT.RATADJ.offset && isAdjustable();
    this.bank = block.registers(RFC_RAT, {
      RATCNT: { value: () => this.count, onWrite: (written) => this.setCount(written) },
      RATADJ: { accepts: isAdjustable, onWrite: (written) => this.setCount(this.count + written) },
      RATCH0VAL: PLAIN,
      RATCH1VAL: PLAIN,
      RATCH2VAL: PLAIN,
      RATCH3VAL: PLAIN,
      RATCH4VAL: PLAIN,
      RATCH5VAL: compared,
      RATCH6VAL: compared,
      RATCH7VAL: compared,
    });
    this.state = block.state('counter', { running: false, base: 0 });
    this.channels = FREE_CHANNELS.map((number) => ({
      number,
      state: block.state<ChannelState>(`channel ${number}`, { mode: 'off', armed: false, edges: null }),
      timer: block.timer(`compare ${number}`, () => this.fire(this.channel(number))),
    }));
    this.outputs = FREE_OUTPUTS.map((line) => {
      const signal = block.signal(`RAT_GPO${line}`);
      doorbell.offerOutput(GPO_SOURCE.RAT + line, signal);
      return { state: block.state(`output ${line}`, { channel: 0, mode: OUTPUT_MODE.ALWAYS_0 }), signal };
    });
  }

  get running(): boolean {
    return this.state.running;
  }

  get count(): number {
    return this.running ? this.countAt(this.now) : this.state.base;
  }

  /** What the counter shows, or showed, at a time on the chip's clock. */
  countAt(time: number): number {
    return (this.state.base + (this.running ? ticksIn(time) : 0)) >>> 0;
  }

  /** Negative for a count that is past. TI's driver and 15.4 stack plan up to three quarters of the range ahead. */
  ticksUntil(count: number): number {
    const ahead = (count - this.count) >>> 0;
    const future = RANGE * (this.block.sim.revision.has('radioTimerLongFuture') ? 3 / 4 : 1 / 2);
    return ahead < future ? ahead : ahead - RANGE;
  }

  /** When the running counter shows, or showed, `count`. */
  timeOf(count: number): number {
    return (ticksIn(this.now) + this.ticksUntil(count)) * CYCLES_PER_TICK;
  }

  setRunning(running: boolean): void {
    const { count } = this;
    this.state.running = running;
    this.setCount(count);
  }

  setCount(count: number): void {
    this.state.base = (count - (this.running ? ticksIn(this.now) : 0)) >>> 0;
    this.scheduleCompares();
  }

  compare(number: ChannelNumber, count: number): void {
    this.bank.setWord(RFC_RAT[`RATCH${number}VAL`], count);
    this.configure(number, { mode: 'compare', armed: true, edges: null });
  }

  capture(number: ChannelNumber, edges: Edges, repeated: boolean): void {
    this.configure(number, { mode: repeated ? 'repeated capture' : 'capture', armed: true, edges });
  }

  disable(number: ChannelNumber): void {
    this.configure(number, { mode: 'off', armed: false, edges: null });
  }

  setArmed(number: ChannelNumber, armed: boolean): void {
    this.configure(number, { armed });
  }

  setOutput(line: number, mode: number, channel: ChannelNumber): void {
    const { state, signal } = this.outputs[FREE_OUTPUTS.indexOf(line)];
    Object.assign(state, { channel, mode });
    if (mode === OUTPUT_MODE.ALWAYS_0 || mode === OUTPUT_MODE.ALWAYS_1) signal.set(mode === OUTPUT_MODE.ALWAYS_1);
  }

  inputChanged(source: number, level: boolean): void {
    for (const channel of this.channels) {
      if (!this.running || !channel.state.armed || !isAmong(channel.state.edges, source, level)) continue;
      this.bank.setWord(RFC_RAT[`RATCH${channel.number}VAL`], this.count);
      this.fire(channel);
    }
  }

  /** The chip's time, which the air keeps too. */
  private get now(): number {
    return this.block.sim.clock.now;
  }

  private channel(number: ChannelNumber): Channel {
    return this.channels[FREE_CHANNELS.indexOf(number)];
  }

  private configure(number: ChannelNumber, changes: Partial<ChannelState>): void {
    Object.assign(this.channel(number).state, changes);
    this.scheduleCompares();
  }

  private scheduleCompares(): void {
    for (const { number, state, timer } of this.channels) {
      const ticks = (this.bank.word(RFC_RAT[`RATCH${number}VAL`]) - this.count) >>> 0;
      if (!this.running || !state.armed || state.mode !== 'compare') timer.cancel();
      else timer.after(ticks * CYCLES_PER_TICK - (this.now % CYCLES_PER_TICK));
    }
  }

  private fire({ number, state }: Channel): void {
    state.armed = state.mode === 'repeated capture';
    for (const output of this.outputs) if (output.state.channel === number) drive(output);
    this.doorbell.flag(RFC_DBELL.RFHWIFG[`RATCH${number}`]);
  }
}

function ticksIn(cycles: number): number {
  return Math.floor(cycles / CYCLES_PER_TICK);
}

function drive({ state: { mode }, signal }: Output): void {
  if (mode === OUTPUT_MODE.PULSE) signal.pulse();
  else if (mode === OUTPUT_MODE.TOGGLE) signal.set(!signal.level);
  else signal.set(mode === OUTPUT_MODE.SET || mode === OUTPUT_MODE.ALWAYS_1);
}
