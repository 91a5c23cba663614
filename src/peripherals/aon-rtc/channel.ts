import { AON_RTC } from '../../registers/blocks/aon-rtc.js';
import type { Field, Register } from '../../registers/declare.js';
import type { Block } from '../../sim/block.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import type { Signal } from '../../sim/signal.js';
import { NEVER } from '../../sim/time.js';
import type { Timer } from '../../sim/timer.js';
import type { TickSource } from '../tick-source.js';
import type { Counter } from './counter.js';

const { CTL, EVFLAGS, CHCTL, CH0CMP, CH1CMP, CH2CMP, CH2CMPINC } = AON_RTC;

interface Layout {
  readonly flag: Field;
  readonly enable: Field;
  readonly compare: Register;
  readonly capturing?: Field;
  readonly continuous?: Field;
}

export const CHANNEL_LAYOUTS: readonly Layout[] = [
  { flag: EVFLAGS.CH0, enable: CHCTL.CH0_EN, compare: CH0CMP },
  { flag: EVFLAGS.CH1, enable: CHCTL.CH1_EN, compare: CH1CMP, capturing: CHCTL.CH1_CAPT_EN },
  { flag: EVFLAGS.CH2, enable: CHCTL.CH2_EN, compare: CH2CMP, continuous: CHCTL.CH2_CONT_EN },
];

/** One second, as a compare value. */
const LOOK_BACK = 0x1_0000;
/** How long a write, or the clearing of a flag, can take to reach the RTC (manual 14.3.1). */
const SYNC_TICKS = 2;

/** One compare channel, with its event and its delayed event. */
export class Channel {
  readonly event: Signal;
  readonly delayedEvent: Signal;
  /** All in ticks of the LF clock. */
  private readonly state: { matchAt: number; delayEndsAt: number; lookBackUntil: number; quietUntil: number };
  private readonly match: Timer;
  private readonly delay: Timer;

  constructor(
    private readonly block: Block,
    private readonly layout: Layout,
    private readonly bank: RegisterBank,
    private readonly clock: TickSource,
    private readonly counter: Counter,
  ) {
    const { name } = layout.flag;
    this.event = block.signal(`${name}/event`);
    this.delayedEvent = block.signal(`${name}/delayedEvent`);
    this.state = block.state(name, { matchAt: NEVER, delayEndsAt: NEVER, lookBackUntil: 0, quietUntil: 0 });
    this.match = block.timer(`${name}/match`, () => this.onMatch());
    this.delay = block.timer(`${name}/delay`, () => this.delayedEvent.set(true));
  }

  /** As CHnCMP shows it. */
  get compareValue(): number {
    return (this.bank.word(this.layout.compare) + this.unseenMatches * this.increment) >>> 0;
  }

  /** Brings the compare value up to date. Call it before anything changes how the channel matches. */
  settle(): void {
    if (this.unseenMatches === 0) return;
    this.moveOnTo(this.compareValue);
    this.plan();
  }

  onCompareWritten(): void {
    this.state.matchAt = NEVER;
    this.state.lookBackUntil = this.clock.ticks + SYNC_TICKS;
    this.plan();
  }

  raise(): void {
    if (this.event.level) return;
    const ticks = delayTicks(this.bank.get(CTL.EV_DELAY));
    this.bank.set(this.layout.flag, true);
    this.state.delayEndsAt = this.clock.ticks + ticks;
    if (ticks > 0) this.delay.at(this.clock.timeOf(this.state.delayEndsAt));
    this.event.set(true);
    if (ticks === 0) this.delayedEvent.set(this.event.level);
  }

  clear(): void {
    if (!this.event.level) return;
    this.settle();
    this.bank.set(this.layout.flag, false);
    this.state.quietUntil = this.clock.ticks + SYNC_TICKS;
    this.delay.cancel();
    this.plan();
    this.event.set(false);
    this.delayedEvent.set(false);
  }

  /** After anything that may have moved the next match. */
  plan(): void {
    const { state, clock } = this;
    const heldBack = state.matchAt <= clock.ticks;
    if (!this.wantsMatch) state.matchAt = NEVER;
    else if (!heldBack) state.matchAt = this.nextMatch();
    this.match.at(this.is(this.layout.flag) ? NEVER : clock.timeOf(Math.max(state.matchAt, state.quietUntil)));
    if (this.delay.pending) this.delay.at(clock.timeOf(state.delayEndsAt));
  }

  private is(mode: Field | undefined): boolean {
    return mode !== undefined && this.bank.isSet(mode);
  }

  /**
   * The comparator sees the count of this many ticks ago. TI-RTOS relies on it: it rounds a deadline down to get the
   * compare value, and its clock stops for good if the interrupt comes before the deadline.
   */
  private get delayOfCompare(): number {
    return this.block.sim.revision.has('rtcCompareDelay') ? 1 : 0;
  }

  /** While the flag is set, a match matters only if it moves the compare value on. */
  private get wantsMatch(): boolean {
    const { enable, capturing, continuous, flag } = this.layout;
    return this.is(CTL.EN) && this.is(enable) && !this.is(capturing) && (!this.is(flag) || this.is(continuous));
  }

  /** Those since the flag was set raise no event, so they are counted instead of timed. There is at most one a tick. */
  private get unseenMatches(): number {
    const { bank, counter, layout } = this;
    const { matchAt } = this.state;
    if (matchAt === NEVER || !this.is(layout.flag)) return 0;
    const { ticks } = this.clock;
    if (ticks < matchAt) return 0;
    const first = counter.read(matchAt - this.delayOfCompare);
    const latest = counter.read(ticks - this.delayOfCompare);
    const passedBy = ((first.compareValue - bank.word(layout.compare)) >>> 0) + latest.compareUnitsSince(first);
    return 1 + Math.min(ticks - matchAt, Math.floor(passedBy / Math.max(this.increment, 1)));
  }

  private nextMatch(): number {
    const compare = this.bank.word(this.layout.compare);
    const next = this.clock.ticks + 1;
    const justPassed = (this.counter.read().compareValue - compare) >>> 0 < LOOK_BACK;
    const isUnderWay = this.delayOfCompare > 0 && this.state.matchAt === next;
    if (justPassed && (isUnderWay || next <= this.state.lookBackUntil)) return next;
    return this.counter.tickReaching(compare) + this.delayOfCompare;
  }

  private onMatch(): void {
    this.moveOnTo(this.bank.word(this.layout.compare) + this.increment);
    this.raise();
    this.plan();
  }

  private get increment(): number {
    return this.is(this.layout.continuous) ? this.bank.word(CH2CMPINC) : 0;
  }

  private moveOnTo(compareValue: number): void {
    this.bank.setWord(this.layout.compare, compareValue);
    this.state.matchAt = NEVER;
    this.state.lookBackUntil = this.increment === 0 ? 0 : this.clock.ticks + SYNC_TICKS;
  }
}

/** CTL.EV_DELAY counts 0, 1, 2, 4, 8, 16, and from there in steps of 16. */
function delayTicks(setting: number): number {
  return setting <= 4 ? (1 << setting) >> 1 : 16 * (setting - 4);
}
