import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Signal } from '../../../src/sim/signal.js';
import { INPUT, route } from '../../support/pins.js';
import { powerUp } from '../../support/power.js';
import { registerRig } from '../../support/register-rig.js';

const SPLIT = 4;
const [ONE_SHOT, PERIODIC, EDGE_COUNT, EDGE_TIME, PWM] = [1, 2, 3, 7, 0xa];
const [UP, MIE, WOT, SNAPS, ILD, PWMIE, MRSU, PLO, CINTD] = [4, 5, 6, 7, 8, 9, 10, 11, 12].map((bit) => 1 << bit);
const [TAEN, TBEN, TAPWML, FALLING, BOTH_EDGES] = [1, 0x100, 0x40, 4, 0xc];
const [TIME_OUT, CAPTURE_MATCH, CAPTURE_EVENT, MATCH] = [1, 2, 4, 0x10];
const [B_TIME_OUT, B_CAPTURE_MATCH, B_CAPTURE_EVENT, B_MATCH] = [0x100, 0x200, 0x400, 0x800];

function gpt() {
  const rig = registerRig('GPT0');
  const { chip } = rig;
  const start = chip.sim.clock.now;
  return {
    ...rig,
    /** The times of a signal's changes from now on; negative for a fall. */
    record(signal: Signal) {
      const times: number[] = [];
      signal.onChange((high) => times.push((chip.sim.clock.now - start) * (high ? 1 : -1)));
      return times;
    },
    /** The times of the DMA requests for some of a timer's events, which unlike its flags need no clearing. */
    events(mask: number, timer = 'GPT0A') {
      const times: number[] = [];
      rig.bus.write(chip.backplane.instances[timer.slice(0, 4)].base + 0x6c, mask, 4);
      chip.backplane.mcuEvent(`${timer}_DMABREQ`).onRise(() => times.push(chip.sim.clock.now - start));
      return times;
    },
    toggleInput(edges: number, gap = 10) {
      route(chip, 9, 0x17 | INPUT);
      for (let edge = 0; edge < edges; edge++) {
        rig.run(gap);
        chip.pins.drive(9, chip.pins.level(9) === 'high' ? 'low' : 'high');
      }
    },
  };
}

describe('one-shot and periodic modes', () => {
  it('a one-shot interrupts after its load, reloads and stops', () => {
    const { chip, read, write, run, record } = gpt();
    const interrupt = record(chip.backplane.mcuEvent('GPT0A'));
    write({ CFG: 0, TAMR: ONE_SHOT, TAILR: 0x12_3456, IMR: TIME_OUT, CTL: TAEN });
    run(0x56);
    expect(['TAV', 'TAR', 'TBV', 'TBILR'].map(read)).toEqual([0x12_3400, 0x12_3400, 0x12, 0x12]);
    run(0x30_0000 - 0x56);
    expect(['CTL', 'RIS', 'MIS', 'TAV'].map(read)).toEqual([0, TIME_OUT, TIME_OUT, 0x12_3456]);
    write({ ICLR: TIME_OUT });
    expect(interrupt).toEqual([0x12_3457, -0x30_0000]);
  });

  it('counts as a counter that is stepped tick by tick does, in either direction and with a prescaler', () => {
    const { chip, read, write, run, events } = gpt();
    const [requests, atStart] = [events(MATCH), chip.sim.state.save()];
    const small = fc.nat(6);
    const settings = fc.record({ up: fc.boolean(), load: small, ratio: fc.nat(3), match: small, ticks: fc.nat(80) });
    const property = fc.property(settings, ({ up, load, ratio, match, ticks }) => {
      chip.sim.state.restore(atStart);
      const prescale = up ? 0 : ratio;
      write({ CFG: SPLIT, TAMR: PERIODIC | MIE | (up ? UP : 0), TAILR: load, TAPR: prescale, TAMATCHR: match });
      write({ CTL: TAEN });
      run(ticks);
      let [count, prescaler, timedOut] = [up ? 0 : load, prescale, 0];
      const matches = [];
      for (let tick = 1; tick <= ticks; tick++) {
        if (count === (up ? load : 0) && prescaler === 0) [count, prescaler, timedOut] = [up ? 0 : load, prescale, 1];
        else if (prescaler > 0) prescaler--;
        else [count, prescaler] = [count + (up ? 1 : -1), prescale];
        if (count === match && prescaler === 0) matches.push(tick);
      }
      expect(['TAV', 'TAR', 'TAPV'].map(read)).toEqual([(prescaler << 16) | count, count, prescaler]);
      expect([read('RIS') & TIME_OUT, requests.splice(0)]).toEqual([timedOut, matches]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('counting up, the prescaler extends the count', () => {
    const { read, write, run, events } = gpt();
    const times = events(B_TIME_OUT | B_MATCH, 'GPT0B');
    write({ CFG: SPLIT, TBMR: PERIODIC | UP | MIE, TBILR: 5, TBPR: 2, TBMATCHR: 9, TBPMR: 1, CTL: TBEN });
    run(0x2_0006 + 0x1_0003);
    expect([times, read('TBV'), read('RIS')]).toEqual([[0x1_0009, 0x2_0006], 0x1_0003, B_TIME_OUT | B_MATCH]);
  });

  it('needs no events while its flags are set, and has not lost its phase when they are cleared', () => {
    const { chip, write, run, record } = gpt();
    const interrupt = record(chip.backplane.mcuEvent('GPT0A'));
    write({ TAMR: PERIODIC | MIE, TAILR: 99, TAMATCHR: 50, IMR: TIME_OUT, CTL: TAEN });
    run(1e12 + 30);
    expect(chip.sim.scheduler.nextDue).toBe(Infinity);
    write({ ICLR: TIME_OUT });
    run(100);
    expect(interrupt).toEqual([100, -(1e12 + 30), 1e12 + 100]);
  });

  it.each([
    ['at once', 0, [50, 70, 90, 110, 130]],
    ['at the time-out', ILD, [100, 120, 140]],
  ])('takes a new load %s', (_, option, expected) => {
    const { write, run, events } = gpt();
    const times = events(TIME_OUT);
    write({ TAMR: PERIODIC | option, TAILR: 99, CTL: TAEN });
    run(30);
    write({ TAILR: 19 });
    run(110);
    expect(times).toEqual(expected);
  });

  it.each([
    ['at once', 0, [60, 160]],
    ['at the time-out', MRSU, [80, 160]],
  ])('takes a new match %s', (_, option, expected) => {
    const { write, run, events } = gpt();
    const times = events(MATCH);
    write({ TAMR: PERIODIC | UP | MIE | option, TAILR: 99, TAMATCHR: 80, CTL: TAEN });
    run(30);
    write({ TAMATCHR: 60 });
    run(160);
    expect(times).toEqual(expected);
  });

  it('pauses while disabled, takes a value, and wraps if that is past its limit', () => {
    const { read, write, run } = gpt();
    write({ TAMR: PERIODIC | UP, TAILR: 99, CTL: TAEN });
    run(30);
    write({ CTL: 0 });
    run(30);
    write({ CTL: TAEN });
    run(5);
    expect(read('TAV')).toBe(35);
    write({ TAV: 0xffff_fff0 });
    run(0x20);
    expect([read('TAV'), read('RIS')]).toEqual([0x10, 0]);
  });

  it('keeps a snapshot of the time-out, and sets no flag under CINTD', () => {
    const { read, write, run } = gpt();
    write({ TAMR: PERIODIC | UP | SNAPS | CINTD, TAILR: 99, CTL: TAEN });
    run(112);
    expect(['TAR', 'TAV', 'RIS'].map(read)).toEqual([99, 12, 0]);
  });

  it.each([
    [1, [10, -20, 30]],
    [2, []],
    [3, [10]],
    [4, [0, -10, 20, -30]],
    [5, [10, -20, 30]],
    [6, [0, -10]],
    [7, [10]],
  ])('compare action %i', (action, expected) => {
    const { chip, write, run, record } = gpt();
    const changes = record(chip.backplane.mcuEvent('GPT0A_CMP'));
    write({ TAMR: PERIODIC | (action << 13), TAILR: 9, CTL: TAEN });
    run(35);
    expect(changes).toEqual(expected);
  });

  it('follows PRCM.GPTCLKDIV, and stands still without its clock', () => {
    const { bus, read, write, run } = gpt();
    const load = (address: number, value: number) => (bus.write(address, value, 4), bus.write(0x40082028, 1, 4));
    write({ TAMR: PERIODIC | UP, CTL: TAEN });
    run(100);
    load(0x400820cc, 3);
    run(800);
    for (const gate of [0x40082054, 0x40082058, 0x4008205c]) load(gate, 0);
    run(5000);
    for (const gate of [0x40082054, 0x40082058, 0x4008205c]) load(gate, 1);
    expect(read('TAV')).toBe(200);
  });
});

describe('capture', () => {
  it('counts four edges and ignores the rest, as in figure 13-2', () => {
    const { read, write, toggleInput } = gpt();
    write({ CFG: SPLIT, TAMR: EDGE_COUNT, TAILR: 0xa, TAMATCHR: 6, CTL: BOTH_EDGES | TAEN });
    toggleInput(3);
    expect(['TAR', 'RIS'].map(read)).toEqual([7, 0]);
    toggleInput(3);
    expect(['TAR', 'RIS', 'CTL'].map(read)).toEqual([0xa, CAPTURE_MATCH, BOTH_EDGES]);
  });

  it('counting edges upwards, starts again at the match', () => {
    const { read, write, toggleInput, events } = gpt();
    const times = events(CAPTURE_MATCH);
    write({ CFG: SPLIT, TAMR: EDGE_COUNT | UP, TAMATCHR: 2, CTL: FALLING | TAEN });
    toggleInput(10);
    expect([times, read('TAR')]).toEqual([[40, 80], 1]);
  });

  it('holds the time of the last rising edge in 24 bits', () => {
    const { read, write, toggleInput } = gpt();
    write({ CFG: SPLIT, TAMR: EDGE_TIME, TAILR: 0xffff, TAPR: 0xff, CTL: TAEN });
    toggleInput(4, 0x1_0001);
    expect(['TAR', 'TAPS', 'TAV', 'RIS'].map(read)).toEqual([0xfc_fffc, 0xfc, 0xfb_fffb, CAPTURE_EVENT]);
  });
});

describe('PWM', () => {
  it.each([
    ['as in figure 13-4', 0, 0, 0x411a, [0, -0x8236, 0xc351, -0x1_4587]],
    ['inverted', 0, TAPWML, 0x411a, [0x8236, -0xc351, 0x1_4587]],
    ['a pulse of one clock', PLO | MRSU, 0, 0xc34f, [0, -1, 0xc351, -0xc352]],
    ['high for a match above the load', PLO | MRSU, 0, 0xc351, [0]],
    ['low for a match at the load', PLO | MRSU, 0, 0xc350, []],
    ['high for that match in legacy operation', 0, 0, 0xc350, [0]],
  ])('%s', (_, mode, control, match, expected) => {
    const { chip, write, run, record } = gpt();
    const changes = record(chip.backplane.wire('PWM0'));
    write({ CFG: SPLIT, TAMR: PWM | mode, TAILR: 0xc350, TAMATCHR: match, CTL: control | TAEN });
    run(0x1_8000);
    expect(changes).toEqual(expected);
  });

  it('signals the chosen edge, and joins two outputs with ANDCCP', () => {
    const { chip, write, run, record, events } = gpt();
    const [falls, changes] = [events(CAPTURE_EVENT), record(chip.backplane.wire('PWM0'))];
    write({ CFG: SPLIT, TAMR: PWM | PWMIE, TAILR: 9, TAMATCHR: 4, TBMR: PWM, TBILR: 39, TBMATCHR: 22, ANDCCP: 1 });
    write({ CTL: FALLING | TAEN | TBEN });
    run(42);
    expect([falls, changes]).toEqual([
      [5, 15, 25, 35],
      [0, -5, 10, -15, 40],
    ]);
  });
});

it.each([
  ['time-out', PERIODIC, B_TIME_OUT],
  ['match', PERIODIC | MIE | CINTD, B_MATCH],
  ['edge count', EDGE_COUNT, B_CAPTURE_MATCH],
  ['edge time', EDGE_TIME, B_CAPTURE_EVENT],
])('Timer B has its own flag and interrupt for %s', (_, mode, flag) => {
  const { chip, read, write, run } = gpt();
  route(chip, 9, 0x18 | INPUT);
  write({ CFG: SPLIT, TBMR: mode, TBILR: 9, TBMATCHR: 8, IMR: flag, CTL: TBEN });
  chip.pins.drive(9, 'high');
  run(10);
  const interrupts = ['GPT0A', 'GPT0B'].map((name) => chip.backplane.mcuEvent(name).level);
  expect([read('RIS'), interrupts]).toEqual([flag, [false, true]]);
});

describe('several timers', () => {
  it('start each other along the daisy chain, past the Timer B of a 32-bit timer', () => {
    const { chip, bus, write, run, events } = gpt();
    powerUp(chip, 'GPT1', 'GPT2');
    const times = [events(B_TIME_OUT, 'GPT0B'), events(TIME_OUT, 'GPT1A'), events(TIME_OUT, 'GPT2A')];
    write({ CFG: SPLIT, TAMR: PERIODIC, TAILR: 99, CTL: TAEN });
    run(250);
    write({ TBMR: ONE_SHOT | WOT, TBILR: 9, CTL: TAEN | TBEN });
    for (const base of [0x40011000, 0x40012000]) {
      bus.write(base + 0x04, ONE_SHOT | WOT, 4);
      bus.write(base + 0x28, 999, 4);
      bus.write(base + 0x0c, TAEN, 4);
    }
    run(5000);
    expect(times).toEqual([[310], [1310], [2310]]);
  });

  it("restart together, without an interrupt, at a write to GPT0's SYNC", () => {
    const { chip, bus, read, write, run } = gpt();
    powerUp(chip, 'GPT3');
    write({ CFG: SPLIT, TAMR: PERIODIC, TAILR: 999, TBMR: ONE_SHOT, TBILR: 999, CTL: TAEN | TBEN });
    bus.write(0x40013004, PERIODIC | UP, 4);
    bus.write(0x4001300c, TAEN, 4);
    run(100);
    write({ SYNC: 0b01_00_00_11 });
    run(9);
    expect([read('TAV'), read('TBV'), bus.read(0x40013050, 4), read('RIS')]).toEqual([990, 890, 9, 0]);
  });
});

it('warns of a timer that is enabled with no mode, but not of the upper half of a 32-bit one', () => {
  const { write, warnings } = gpt();
  write({ TAMR: PERIODIC, CTL: TAEN | TBEN });
  expect(warnings).toEqual([]);
  write({ CTL: 0, TAMR: 0 });
  write({ CTL: TAEN });
  expect(warnings).toEqual([expect.stringContaining('GPT0 does not count: TAEN is set, but its mode is 0')]);
});
