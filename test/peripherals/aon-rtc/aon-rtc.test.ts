import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { FIRST_REVISION } from '../../../src/sim/revision.js';
import { fromSeconds } from '../../../src/sim/time.js';
import { runFirmware, startChip } from '../../support/chip.js';
import { selectLfCrystal } from '../../support/power.js';
import { registerRig } from '../../support/register-rig.js';

const [EN, RTC_UPD_EN, RESET] = [1, 2, 0x80];
const [CH0, CH1, CH2, CH1_CAPT_EN, CH2_CONT_EN] = [1, 1 << 8, 1 << 16, 1 << 9, 1 << 18];
const TICK = 48e6 / 32768;

/** The RTC on the crystal, started just as the LF clock ticks. */
function startRtc(control = 0) {
  const rig = registerRig('AON_RTC');
  const { chip, bus } = rig;
  selectLfCrystal(chip);
  rig.write({ CTL: EN | control });
  const start = chip.sim.clock.now;
  return {
    ...rig,
    runToTick: (tick: number) => chip.sim.run(start + Math.ceil(tick * TICK)),
    /** The ticks at which an AON event rises from now on. */
    record(event) {
      const ticks: number[] = [];
      chip.backplane.aonEvent(event).onRise(() => ticks.push(Math.round((chip.sim.clock.now - start) / TICK)));
      return ticks;
    },
    setIncrement(increment: number) {
      const values = [increment & 0xffff, increment >> 16, 1];
      values.forEach((value, index) => bus.write(0x400c603c + 4 * index, value, 4));
      bus.write(0x400c6044, 0, 4);
    },
  };
}

describe('the counter', () => {
  it('is exact after 30 days, with nothing scheduled', () => {
    const { chip, read, runToTick } = startRtc(RTC_UPD_EN);
    expect(chip.sim.scheduler.nextDue).toBe(Infinity);
    runToTick(32768 * (30 * 86_400 + 0.75));
    expect([read('SEC'), read('SUBSEC')]).toEqual([30 * 86_400, 0xc000_0000]);
  });

  it('adds SUBSECINC with its six hidden bits, and matches one tick after it reaches the compare value', () => {
    const { chip, read, write, setIncrement, record, runToTick } = startRtc();
    const events = record('RTC_CH0');
    const atStart = chip.sim.state.save();
    const increments = fc.integer({ min: 0x40_0000, max: 0xff_ffff });
    const property = fc.property(increments, fc.integer({ min: 16, max: 2 ** 32 - 1 }), (increment, compare) => {
      chip.sim.state.restore(atStart);
      fc.pre(compare <= 2 ** 32 - 2 ** 16);
      setIncrement(increment);
      write({ CH0CMP: compare, CHCTL: CH0 });
      const tick = ((BigInt(compare) << 22n) + BigInt(increment - 1)) / BigInt(increment) + 1n;
      runToTick(Number(tick));
      const total = (tick * BigInt(increment)) >> 6n;
      expect(events.splice(0)).toEqual([Number(tick)]);
      expect([read('SEC'), read('SUBSEC')]).toEqual([Number(total >> 32n), Number(total & 0xffff_ffffn)]);
    });
    fc.assert(property, { seed: 1 });
  });

  it('holds SUBSEC from a read of SEC until it is read', () => {
    const { read, runToTick } = startRtc();
    runToTick(8192);
    read('SEC');
    runToTick(16_384);
    expect([read('SUBSEC'), read('SUBSEC')]).toEqual([0x4000_0000, 0x8000_0000]);
  });

  it('can be set, frozen and reset', () => {
    const { read, write, runToTick } = startRtc();
    write({ SEC: 0xffff_ffff, SUBSEC: 0xc000_0000 });
    runToTick(16_384);
    write({ CTL: 0 });
    runToTick(99_999);
    expect([read('SEC'), read('SUBSEC')]).toEqual([0, 0x4000_0000]);
    write({ CTL: RESET });
    expect([read('SUBSEC'), read('CTL')]).toEqual([0, 0]);
  });
});

describe('a channel', () => {
  it("matches at 5.5 s for the manual's 0x00058000, once, and keeps its flag when disabled", () => {
    const { chip, read, write, record, runToTick } = startRtc();
    const events = record('RTC_CH1');
    write({ CH1CMP: 0x0005_8000, CHCTL: CH1 });
    runToTick(5.5 * 32768 + 1);
    expect(chip.sim.run(Infinity)).toBe('idle');
    write({ CHCTL: 0 });
    expect(read('EVFLAGS')).toBe(CH1);
    write({ CHCTL: CH1, EVFLAGS: CH1 });
    runToTick(7 * 32768);
    expect([events, read('EVFLAGS')]).toEqual([[5.5 * 32768 + 1], 0]);
  });

  it.each([
    ['now', 0x3_0000, 3 * 32768 + 1],
    ['just under a second ago', 0x2_0001, 3 * 32768 + 1],
    ['over a second ago', 0x1_fffe, 2 ** 31 + 0x1_0000],
  ])('given a time that was %s', (_, compare, tick) => {
    const { write, record, runToTick } = startRtc();
    const events = record('RTC_CH0');
    runToTick(3 * 32768);
    write({ CH0CMP: compare, CHCTL: CH0 });
    runToTick(2 ** 31 + 3 * 32768);
    expect(events).toEqual([tick]);
  });

  it('never has its event before a deadline that was rounded down to give the compare value', () => {
    const { chip, read, write, setIncrement, record } = startRtc();
    const events = record('RTC_CH0');
    const atStart = chip.sim.state.save();
    const increments = fc.constantFrom(0x80_0000, 0x83_126f, 0x7c_0000);
    const deadlines = fc.integer({ min: 2 ** 20, max: 2 ** 31 - 1 });
    const property = fc.property(increments, deadlines, (increment, deadline) => {
      chip.sim.state.restore(atStart);
      setIncrement(increment);
      write({ CH0CMP: deadline >>> 16, CHCTL: CH0 });
      chip.sim.run(Infinity);
      expect(events.splice(0)).toHaveLength(1);
      expect(read('SUBSEC')).toBeGreaterThanOrEqual(deadline);
    });
    fc.assert(property, { seed: 1 });
  });

  it.each([
    ['CTL', ({ write }) => write({ CTL: EN | RTC_UPD_EN })],
    ['CHCTL', ({ write }) => write({ CHCTL: CH0 | CH1 })],
    ['SUBSECINC', ({ setIncrement }) => setIncrement(0x40_0000)],
  ])('keeps its event if %s is written between the match and the event', (_, change) => {
    const rtc = startRtc();
    const events = rtc.record('RTC_CH0');
    rtc.write({ CH0CMP: 20, CHCTL: CH0 });
    rtc.runToTick(10);
    change(rtc);
    rtc.runToTick(20);
    expect(events).toEqual([11]);
  });

  it('has its event at the match itself in the first revision', () => {
    const { chip, write, record, runToTick } = startRtc();
    const events = record('RTC_CH0');
    chip.sim.revision.number = FIRST_REVISION;
    write({ CH0CMP: 20, CHCTL: CH0 });
    runToTick(20);
    expect(events).toEqual([10]);
  });

  it('has no new event in the two ticks after its flag is cleared', () => {
    const { write, record, runToTick } = startRtc();
    const events = record('RTC_CH0');
    write({ CH0CMP: 20, CHCTL: CH0 });
    runToTick(11);
    write({ EVFLAGS: CH0, CH0CMP: 22 });
    runToTick(20);
    expect(events).toEqual([11, 13]);
  });

  it.each([
    [0, 0],
    [1, 1],
    [3, 4],
    [5, 16],
    [7, 48],
    [0xd, 144],
  ])('delays its combined event for EV_DELAY %i by %i ticks', (setting, ticks) => {
    const { write, record, runToTick } = startRtc((setting << 8) | (0b010 << 16));
    const events = record('RTC_COMB_DLY');
    write({ CH0CMP: 20, CH1CMP: 200, CHCTL: CH0 | CH1 });
    runToTick(1000);
    expect(events).toEqual([101 + ticks]);
  });

  it('2 moves its compare value on, and is cleared from AUX_WUC', () => {
    const { bus, read, write, record, runToTick } = startRtc();
    const events = record('RTC_CH2');
    write({ CH2CMP: 0x100, CH2CMPINC: 0x200, CHCTL: CH2 | CH2_CONT_EN });
    runToTick(500);
    bus.write(0x400c602c, 0b100, 4);
    runToTick(700);
    expect([events, read('CH2CMP')]).toEqual([[129, 641], 0x700]);
  });

  it('2 costs nothing while its flag is set, and keeps its beat', () => {
    const { chip, read, write, record, runToTick } = startRtc();
    const events = record('RTC_CH2');
    write({ CH2CMP: 0x100, CH2CMPINC: 0x200, CHCTL: CH2 | CH2_CONT_EN });
    expect(chip.sim.run(Infinity)).toBe('idle');
    const twoDays = 2 * 86_400 * 32768;
    runToTick(twoDays);
    expect(read('CH2CMP')).toBe((2 * twoDays + 0x100) % 2 ** 32);
    write({ CH2CMPINC: 0x20 });
    runToTick(twoDays + 150);
    write({ EVFLAGS: CH2 });
    runToTick(twoDays + 1000);
    expect(events).toEqual([129, twoDays + 161]);
  });

  it('2 makes up for a start in the past at one match a tick', () => {
    const { read, write, runToTick } = startRtc();
    runToTick(1000);
    write({ CH2CMP: 0, CH2CMPINC: 10, CHCTL: CH2 | CH2_CONT_EN });
    runToTick(1100);
    expect(read('CH2CMP')).toBe(1000);
    runToTick(2000);
    expect(read('CH2CMP')).toBe(4000);
  });

  it('1 captures the time of the event that RTCSEL selects', () => {
    const { bus, read, write, runToTick } = startRtc();
    bus.write(0x4009300c, 0x23, 4);
    write({ CH0CMP: 0x2_4000, CHCTL: CH0 | CH1 | CH1_CAPT_EN });
    runToTick(100_000);
    expect([read('CH1CAPT'), read('EVFLAGS')]).toEqual([0x2_4002, CH0 | CH1]);
  });
});

it('toggles RTC_UPD at half the LF clock while something subscribes to it', () => {
  const { chip, bus, record, runToTick } = startRtc(RTC_UPD_EN);
  const events = record('RTC_UPD');
  runToTick(10);
  bus.write(0x4009300c, 0x2a, 4);
  runToTick(17);
  bus.write(0x4009300c, 0x3f, 4);
  expect(events.length).toBeGreaterThanOrEqual(3);
  expect(events.slice(1).map((tick, index) => tick - events[index])).toEqual(events.slice(1).map(() => 2));
  expect(chip.sim.scheduler.nextDue).toBe(Infinity);
});

it('wakes firmware with its interrupt, and holds a read of SYNC until the next tick', () => {
  const { chip, warnings } = startChip({
    c: `#include "cc26xx.h"
      #define RTC(offset) REG(0x40092000 + (offset))
      volatile int wakes;
      void RTC_IRQHandler(void) { RTC(0x04) = 1; RTC(0x18) += 0x10000; wakes++; }
      int main(void) {
        RTC(0x18) = 0x10000, RTC(0x14) = 1, RTC(0x00) = 0x10001;
        irq_enable(IRQ_RTC);
        while (wakes < 5) wait_for_interrupt();
        for (int i = 0; i < 3; i++) RTC(0x2c) = 1, (void)RTC(0x2c);
        return RTC(0x08) * 100 + (RTC(0x0c) >> 17);
      }`,
  });
  selectLfCrystal(chip);
  expect([runFirmware(chip).status, warnings]).toEqual([504, []]);
  expect(chip.sim.clock.now - fromSeconds(5)).toBeLessThan(5 * TICK);
});
