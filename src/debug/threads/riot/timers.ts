import { MOST_THREADS } from '../kernel.js';
import type { Program } from '../program.js';

const UNITS = { ZTIMER_USEC: 'us', ZTIMER_MSEC: 'ms', ZTIMER_SEC: 's' };
export const CLOCK_SYMBOLS = Object.keys(UNITS);
/** A clock begins as a timer does, with the first of its timers. Each counts from the one before. */
const TIMER = { next: 0, offset: 4, callback: 8, argument: 12, size: 16 };

export interface Timer {
  readonly address: number;
  readonly clock: string;
  readonly callback: number;
  readonly argument: number;
  /** Such as "within 5 ms": the first timer counts from when its clock's list last changed. */
  readonly due: string;
}

/** The ztimers that are set. */
export function readTimers(program: Program): Timer[] {
  return Object.entries(UNITS).flatMap(([clock, unit]) => {
    const timers = new Map<number, Timer>();
    const head = program.valueOf(clock) ?? 0;
    let address = program.isInRam(head, TIMER.size) ? program.read(head + TIMER.next) : 0;
    let ticks = 0;
    while (program.isInRam(address, TIMER.size) && !timers.has(address) && timers.size < MOST_THREADS) {
      const [callback, argument] = [program.read(address + TIMER.callback), program.read(address + TIMER.argument)];
      ticks += program.read(address + TIMER.offset);
      timers.set(address, { address, clock, callback, argument, due: `within ${ticks} ${unit}` });
      address = program.read(address + TIMER.next);
    }
    return [...timers.values()];
  });
}
