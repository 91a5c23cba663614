import { describe, expect, it } from 'vitest';
import { ieeePacket } from '../../../src/board/network/packets.js';
import { FIRST_REVISION } from '../../../src/sim/revision.js';
import { INPUT, route } from '../../support/pins.js';
import { powerUp, selectLfCrystal } from '../../support/power.js';
import { Radio, ticks, TRIG, u16, u32 } from './rig.js';

const [SET_RAT_CMP, START_RAT, DISABLE, ARM, DISARM] = [0x000a, 0x0405, 0x0408, 0x0409, 0x040a];
const [SET_RAT_CPT, SET_RAT_OUTPUT, SYNC_STOP_RAT, SYNC_START_RAT] = [0x0603, 0x0604, 0x0809, 0x080a];
const RFC_GPO0 = 0x2f;
const RFC_GPI0 = 0x33;
const [PWMCLKEN, RATADJ, PDCTL0] = [0x4004_0000, 0x4004_3008, 0x4008_212c];
const OK = [0x0400, 'TRUE'];

const channelValue = (radio, channel) => radio.bus.read(0x4004_3080 + 4 * channel, 4);
const compareIn = (radio, channel, time) =>
  radio.immediate(SET_RAT_CMP, { 2: channel, 4: u32(radio.count + ticks(time)) });

function takeFlags(radio) {
  const flags = radio.read('RFHWIFG');
  radio.write({ RFHWIFG: 0 });
  return flags;
}

describe('the radio timer', () => {
  it('counts at 4 MHz from CMD_START_RAT, which works once', () => {
    const radio = new Radio({ startsTimer: false });
    radio.run(1000);
    expect([radio.count, radio.direct(START_RAT)]).toEqual([0, 0x01]);
    radio.run(1000);
    expect([radio.count, radio.direct(START_RAT)]).toEqual([4000, 0x85]);
  });

  it('adds what is written to RATADJ, and a compare follows', () => {
    const radio = new Radio();
    radio.run(1000);
    compareIn(radio, 5, 100);
    const { count } = radio;
    radio.bus.write(RATADJ, -ticks(500), 4);
    expect(radio.count).toBe(count - ticks(500));
    radio.run(590);
    expect(takeFlags(radio)).toBe(0);
    radio.run(10);
    expect([takeFlags(radio), radio.warnings]).toEqual([1 << 17, []]);
  });

  it('drops a write to RATADJ, and no other, while the RF core is off', () => {
    const { bus, warnings } = new Radio();
    bus.write(PDCTL0, 0, 4);
    bus.write(RATADJ, 1000, 4);
    expect([bus.peek(RATADJ - 4, 4), warnings]).toEqual([0, []]);
    expect(() => bus.write(RATADJ - 4, 1000, 4)).toThrow('RFC_RAT has no power');
    expect(() => bus.read(RATADJ, 4)).toThrow('RFC_RAT has no power');
  });

  it('has neither RATADJ nor a bit in PWMCLKEN in the first revision', () => {
    const radio = new Radio();
    const { chip, bus, count } = radio;
    chip.sim.revision.number = FIRST_REVISION;
    bus.write(PWMCLKEN, 0x07, 4);
    bus.write(RATADJ, 1000, 4);
    expect([radio.count, bus.read(PWMCLKEN, 4)]).toEqual([count, 0x07]);
    bus.write(PDCTL0, 0, 4);
    expect(() => bus.write(RATADJ, 1000, 4)).toThrow('RFC_RAT has no power');
  });

  it.each([5, 6, 7])('compares on channel %i, once, and raises RF_HW', (channel) => {
    const radio = new Radio();
    const time = radio.count + ticks(100);
    radio.write({ RFHWIEN: 1 << (12 + channel) });
    expect([compareIn(radio, channel, 100), channelValue(radio, channel)]).toEqual([0x01, time]);
    radio.run(94);
    expect(takeFlags(radio)).toBe(0);
    radio.run(2);
    expect([radio.bus.read(0xe000_e200, 4) & (1 << 10), takeFlags(radio)]).toEqual([1 << 10, 1 << (12 + channel)]);
    radio.run(2 ** 30 + 100);
    expect(takeFlags(radio)).toBe(0);
  });

  it('refuses a compare in the past, and disables the channel', () => {
    const radio = new Radio();
    expect([compareIn(radio, 5, 100), compareIn(radio, 5, -1)]).toEqual([0x01, 0x85]);
    radio.run(200);
    expect(takeFlags(radio)).toBe(0);
  });

  it('takes three quarters of its range as the future, for compares and triggers', () => {
    const radio = new Radio();
    const [far, past] = [0xbb80_0000 / 4, 0xc100_0000 / 4];
    expect([compareIn(radio, 5, far), compareIn(radio, 6, past)]).toEqual([0x01, 0x85]);
    const nop = radio.start(0x0801, { 8: u32(radio.count + ticks(far)), 12: TRIG.ABSTIME });
    expect([radio.outcome(nop, far - 100)[0], takeFlags(radio)]).toEqual([0x0001, 0]);
    expect([radio.outcome(nop, 200), takeFlags(radio)]).toEqual([OK, 1 << 17]);
  });

  it('takes half of its range as the future in the first revision', () => {
    const radio = new Radio();
    radio.chip.sim.revision.number = FIRST_REVISION;
    expect([compareIn(radio, 5, 0x7f00_0000 / 4), compareIn(radio, 6, 0x8100_0000 / 4)]).toEqual([0x01, 0x85]);
  });

  it("refuses the radio CPU's channels, and reserved settings", () => {
    const radio = new Radio();
    const results = [
      compareIn(radio, 4, 100),
      ...[DISABLE, ARM, DISARM].map((commandNo) => radio.direct(commandNo, 4 << 8)),
      ...[(22 << 3) | (4 << 8), (21 << 3) | (5 << 8), (22 << 3) | (5 << 8) | (3 << 13)].map((config) =>
        radio.direct(SET_RAT_CPT, config),
      ),
      ...[(1 << 2) | (4 << 8), 5 << 8, (1 << 2) | (6 << 5) | (5 << 8)].map((config) =>
        radio.direct(SET_RAT_OUTPUT, config),
      ),
    ];
    expect(results).toEqual(Array(10).fill(0x87));
  });

  it.each([
    ['disarmed', [DISARM], 0],
    ['disarmed and armed', [DISARM, ARM], 1 << 18],
    ['disabled and armed', [DISABLE, ARM], 0],
  ])('has a channel that can be %s', (_, commands, flags) => {
    const radio = new Radio();
    compareIn(radio, 6, 100);
    for (const commandNo of commands) expect(radio.direct(commandNo, 6 << 8)).toBe(0x01);
    radio.run(200);
    expect(takeFlags(radio)).toBe(flags);
  });

  it.each([
    ['the first rising edge', 0, 0],
    ['the first falling edge', 1 << 13, 1],
    ['each rising edge', 1 << 12, 2],
    ['each edge', (1 << 12) | (2 << 13), 3],
  ])('captures %s', (_, options, captured) => {
    const radio = new Radio();
    route(radio.chip, 5, RFC_GPI0 | INPUT);
    radio.chip.pins.drive(5, 'low');
    expect(radio.immediate(SET_RAT_CPT, { 2: u16((22 << 3) | (7 << 8) | options) })).toBe(0x01);
    const counts = ['high', 'low', 'high', 'low'].map((level) => {
      const { count } = radio;
      radio.chip.pins.drive(5, level);
      radio.run(10);
      return count;
    });
    expect([channelValue(radio, 7), takeFlags(radio)]).toEqual([counts[captured], 1 << 19]);
  });

  it.each([
    ['pulse', 0, ['high', 'low', 'high', 'low']],
    ['set', 1, ['high']],
    ['clear', 2, []],
    ['toggle', 3, ['high', 'low']],
    ['always 0', 4, []],
    ['always 1', 5, ['high']],
  ])('drives a pin in the mode %s', (_, mode, expected) => {
    const radio = new Radio();
    const levels = [];
    radio.write({ SYSGPOCTL: 0xe });
    route(radio.chip, 5, RFC_GPO0);
    radio.run(1);
    radio.chip.pins.changed.on((_dio, level) => levels.push(level));
    expect(radio.direct(SET_RAT_OUTPUT, (2 << 2) | (mode << 5) | (5 << 8))).toBe(0x01);
    for (let event = 0; event < 2; event++) {
      compareIn(radio, 5, 20);
      radio.run(30);
    }
    expect(levels).toEqual(expected);
  });
});

describe('the outputs for a front end', () => {
  it('show the receiver on RFC_GPO0, and the transmitter on RFC_GPO1 and RFC_GPO3', () => {
    const radio = new Radio();
    const levels = () => [0, 1, 3].map((dio) => radio.chip.pins.level(dio));
    for (const line of [0, 1, 3]) route(radio.chip, line, RFC_GPO0 + line);
    radio.perform(0x0802, { 14: 1 });
    radio.start(0x2801, { 14: 11, 55: TRIG.NEVER });
    radio.hear(ieeePacket(2_405_000, [0]));
    expect(levels()).toEqual(['high', 'low', 'low']);
    radio.start(0x2c01);
    radio.run(300);
    expect(levels()).toEqual(['low', 'high', 'high']);
  });
});

describe('synchronising with the RTC', () => {
  function withRtc(control) {
    const radio = new Radio({ startsTimer: false });
    selectLfCrystal(radio.chip);
    radio.bus.write(0x4009_2000, control, 4);
    radio.run(10_000);
    return radio;
  }

  it('keeps time while the RF core has no power', () => {
    const radio = withRtc(0b11);
    radio.direct(START_RAT);
    const started = radio.now;
    radio.run(123_456);
    const stop = radio.start(SYNC_STOP_RAT);
    expect(radio.outcome(stop, 100)).toEqual(OK);
    const stoppedAt = radio.count;
    radio.run(100);
    expect(radio.count).toBe(stoppedAt);
    radio.bus.write(PDCTL0, 0, 4);
    radio.run(3_000_000);
    powerUp(radio.chip, 'RFC_DBELL');
    radio.boot();
    expect(radio.perform(SYNC_START_RAT, { 16: u32(radio.word(stop + 16)) })).toEqual(OK);
    expect(Math.abs(radio.count - ticks(radio.now - started))).toBeLessThanOrEqual(2);
  });

  it.each([0x007, 0x7ff])('shows in PWMCLKEN.RAT whether the timer runs, after a write of %i', (clocks) => {
    const radio = withRtc(0b11);
    radio.bus.write(PWMCLKEN, clocks, 4);
    const stopped = clocks & ~0x80;
    expect(radio.bus.read(PWMCLKEN, 4)).toBe(stopped);
    radio.perform(SYNC_START_RAT);
    expect(radio.bus.read(PWMCLKEN, 4)).toBe(clocks | 0x80);
    radio.perform(SYNC_STOP_RAT);
    expect(radio.bus.read(PWMCLKEN, 4)).toBe(stopped);
  });

  it('waits for RTC_UPD_EN, and says so', () => {
    const radio = withRtc(0b01);
    const operation = radio.start(SYNC_START_RAT);
    expect(radio.outcome(operation)[0]).toBe(0x0002);
    expect(radio.warnings).toEqual([expect.stringContaining('RTC_UPD_EN')]);
    radio.bus.write(0x4009_2000, 0b11, 4);
    expect(radio.outcome(operation)).toEqual(OK);
  });
});
