import { AON_RTC } from '../../../registers/blocks/aon-rtc.js';
import { INSTANCES } from '../../../registers/instances.js';
import { formatDuration } from '../../../support/units.js';
import type { KernelData } from './kernel-data.js';
import { CLOCK, CLOCK_MODULE, TIMER } from './layout.js';
import { stateOf, TICK_MODE, TICK_PERIOD } from './symbols.js';

/** The RTC counts seconds with 32 bits after the point. */
const RTC_UNITS = 2 ** 32;
const USUAL_MICROSECONDS = 10;
const PERIODIC = 0;

/** The kernel's clock, and the Clock objects that it serves. */
export class Clocks {
  /** In seconds. */
  readonly tickPeriod: number;
  readonly now: number;

  constructor(private readonly data: KernelData) {
    this.tickPeriod = (data.valueOf(TICK_PERIOD) || this.periodOfTimer() || USUAL_MICROSECONDS) / 1e6;
    // A clock that skips ticks keeps only the last one that it served.
    this.now = data.valueOf(TICK_MODE, 1) === PERIODIC ? data.state('Clock', CLOCK_MODULE.ticks) : this.tickOfRtc();
  }

  /** All that exist are in one queue, with the time-outs of the tasks that wait. */
  get all(): readonly number[] {
    const module = this.data.addressOf(stateOf('Clock'));
    return module === undefined ? [] : this.data.ring(module + CLOCK_MODULE.clockQ).links;
  }

  isActive(clock: number): boolean {
    return this.data.program.read(clock + CLOCK.active, 2) !== 0;
  }

  describeTicks(ticks: number): string {
    return formatDuration(ticks * this.tickPeriod);
  }

  /** Such as "in 1.5 ms". The count of ticks wraps, and no clock has longer to go than it was started with. */
  describeDue(clock: number): string {
    const field = (offset: number): number => this.data.program.read(clock + offset);
    const left = (field(CLOCK.due) - this.now) >>> 0;
    const isLate = (left | 0) < 0 && left > Math.max(field(CLOCK.timeout), field(CLOCK.period));
    return isLate ? `${this.describeTicks(-left | 0)} ago` : `in ${this.describeTicks(left)}`;
  }

  /** In microseconds, of which a true one is a whole number. */
  private periodOfTimer(): number | undefined {
    const period = this.data.program.read(this.data.state('Clock', CLOCK_MODULE.timer) + TIMER.period64);
    const microseconds = Math.round((period / RTC_UNITS) * 1e6);
    return Math.floor((microseconds * RTC_UNITS) / 1e6) === period ? microseconds : undefined;
  }

  private tickOfRtc(): number {
    const [seconds, fraction] = [AON_RTC.SEC, AON_RTC.SUBSEC].map(({ offset }) =>
      BigInt(this.data.program.memory.read(INSTANCES.AON_RTC.base + offset) >>> 0),
    );
    const period = BigInt(Math.floor(this.tickPeriod * RTC_UNITS));
    return Number(BigInt.asUintN(32, ((seconds << 32n) + fraction) / period));
  }
}
