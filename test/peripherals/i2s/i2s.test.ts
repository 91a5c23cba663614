import { describe, expect, test } from 'vitest';
import { PRCM } from '../../../src/registers/blocks/prcm.js';
import { FIRST_REVISION } from '../../../src/sim/revision.js';
import { runFor } from '../../support/chip.js';
import { registersOf } from '../../support/power.js';
import { registerRig } from '../../support/register-rig.js';

const [IN, OUT] = [0x2000_1000, 0x2000_3000];
/** The second block of each ring is this far on. */
const NEXT = 0x100;
const [PTR_ERR, WCLK_ERR, BUS_ERR, WCLK_TIMEOUT, DMA_OUT, DMA_IN] = [1, 2, 4, 8, 0x10, 0x20];
const [AD0_IN, AD0_OUT, AD1_IN, AD1_OUT] = [0x01, 0x02, 0x10, 0x20];
const [MEM_24, DUAL] = [0x80, 0x20];
const [SINGLE_PHASE, DUAL_PHASE, USER_PHASE] = [0, 1, 2];
/** 48 MHz / (BDIV x 2 x WDIV) is 16 kHz (manual 22.5.1). */
const CLOCKS = { phase: DUAL_PHASE, bdiv: 50, wdiv: 30 };
const FRAME = 3000;

const format = (delay, flags, wordLength) => (delay << 8) | flags | wordLength;
const sound = (channels, samples, sampleRate = 16_000) => ({
  sampleRate,
  channels,
  read: (first, frames) => Int32Array.from(samples.slice(first * channels, (first + frames) * channels)),
});
const shorts = (...values) => values.map((value) => value << 16);
const count = (length, from = 1) => Array.from({ length }, (_, index) => from + index);

/** Steps 1 to 6 of manual 22.9.1. `start` takes steps 7 and 8, with blocks of two frames. */
function audio(registers = {}, { phase, bdiv, wdiv } = CLOCKS) {
  const rig = registerRig('I2S0');
  const { chip, bus, write } = rig;
  const prcm = registersOf(chip, 'PRCM');
  const load = (register, value) => (prcm.write(register, value), prcm.write(PRCM.CLKLOADCTL, 1));
  const heard = [];
  const formats = new Set();
  chip.codec.output.on((frame, { sampleRate, bits }) => (heard.push(frame), formats.add(`${sampleRate}/${bits}`)));
  [0x25, 0x26].forEach((port, dio) => bus.write(0x4008_1004 + 4 * dio, port, 4));
  load(PRCM.I2SBCLKSEL, 1);
  load(PRCM.I2SBCLKDIV, bdiv);
  load(PRCM.I2SWCLKDIV, wdiv);
  write({ AIFWCLKSRC: 6, ...registers });
  load(PRCM.I2SCLKCTL, (phase << 1) | 1);
  write({ STMPWPER: 100, STMPINTRIG: 0xffff, STMPOUTTRIG: 0xffff, STMPCTL: 1 });
  return {
    ...rig,
    load,
    heard,
    formats,
    frames: (frames) => rig.run(frames * FRAME),
    fill: (address, values) => values.forEach((value, index) => bus.write(address + 2 * index, value, 2)),
    stored: (address, length) => count(length, 0).map((index) => bus.read(address + 2 * index, 2)),
    start(trigger = 2) {
      write({ AIFINPTRNEXT: IN, AIFOUTPTRNEXT: OUT, AIFDMACFG: 1 });
      write({ AIFINPTRNEXT: IN + NEXT, AIFOUTPTRNEXT: OUT + NEXT, STMPINTRIG: trigger, STMPOUTTRIG: trigger });
    },
  };
}

describe("the sequences of TI's driver, which sets AIFDMACFG first", () => {
  function startStreams({ write }) {
    write({ AIFINPTRNEXT: IN, AIFOUTPTRNEXT: OUT });
    write({ AIFINPTRNEXT: IN + NEXT, AIFOUTPTRNEXT: OUT + NEXT, STMPINTRIG: 1, STMPOUTTRIG: 1, STMPWSET: 0 });
  }

  test('a stream waits for its first pointer with no flag, and starts again with new ones', () => {
    const rig = audio({ AIFDIRCFG: AD0_IN | AD1_OUT });
    const { chip, frames, read, write, fill, stored, heard, warnings } = rig;
    chip.codec.play(sound(2, shorts(...count(16))));
    fill(OUT, count(4));
    fill(OUT + NEXT, count(4, 5));
    write({ AIFDMACFG: 1, STMPINTRIG: 0, STMPOUTTRIG: 0 });
    frames(250);
    for (const first of [1, 9]) {
      startStreams(rig);
      expect(['AIFINPTR', 'AIFINPTRNEXT', 'IRQFLAGS'].map(read)).toEqual([IN, IN + NEXT, 0]);
      frames(10);
      expect([...stored(IN, 4), ...stored(IN + NEXT, 4)]).toEqual(count(8, first));
      expect(heard.splice(0).flat()).toEqual(shorts(...count(8)));
      expect(['AIFINPTR', 'AIFOUTPTR', 'IRQFLAGS'].map(read)).toEqual([0, 0, DMA_IN | DMA_OUT | PTR_ERR]);
      write({ IRQCLR: 0x3f, STMPINTRIG: 0xffff, STMPOUTTRIG: 0xffff, AIFINPTRNEXT: 0, AIFOUTPTRNEXT: 0 });
    }
    expect(warnings).toEqual([]);
  });

  test('that is a pointer error in the first revision', () => {
    const rig = audio({ AIFDIRCFG: AD0_IN });
    rig.chip.sim.revision.number = FIRST_REVISION;
    rig.write({ AIFDMACFG: 1 });
    startStreams(rig);
    rig.frames(10);
    expect(['AIFINPTR', 'IRQFLAGS'].map(rig.read)).toEqual([0, PTR_ERR]);
  });
});

describe("the manual's start-up and termination sequences", () => {
  test('input waits for its trigger, fills both blocks, and closes down at the null pointer', () => {
    const { chip, start, frames, read, write, stored, warnings } = audio({ AIFDIRCFG: AD0_IN });
    chip.codec.play(sound(2, shorts(...count(12))));
    start(3);
    const after = (time) => (frames(time), ['STMPCTL', 'AIFINPTR', 'AIFINPTRNEXT', 'IRQFLAGS'].map(read));
    expect([0.5, 0.1, 2.4, 1, 1].map(after)).toEqual([
      [0b001, IN, IN + NEXT, 0],
      [0b011, IN, IN + NEXT, 0],
      [0b001, IN, IN + NEXT, 0],
      [0b001, IN + 4, IN + NEXT, 0],
      [0b001, IN + NEXT, 0, DMA_IN],
    ]);
    expect(after(5)).toEqual([0b001, 0, 0, DMA_IN | PTR_ERR]);
    expect([...stored(IN, 4), ...stored(IN + NEXT, 4)]).toEqual(count(8));

    write({ AIFDMACFG: 0, STMPCTL: 0, IRQCLR: PTR_ERR | DMA_IN });
    expect([read('IRQFLAGS'), read('STMPWCNT'), chip.sim.run(Infinity), warnings]).toEqual([0, 0, 'idle', []]);
    write({ STMPCTL: 1 });
    start();
    frames(5);
    expect(stored(IN, 4)).toEqual(count(4, 9));
  });

  test('output fetches two samples ahead, and sends all of its last block', () => {
    const { start, frames, read, fill, heard, formats } = audio({ AIFDIRCFG: AD0_OUT });
    fill(OUT, count(4));
    fill(OUT + NEXT, count(4, 5));
    start();
    frames(1);
    expect(read('AIFOUTPTR')).toBe(OUT + 4);
    frames(10);
    expect([heard.flat(), read('IRQFLAGS'), ...formats]).toEqual([shorts(...count(8)), DMA_OUT | PTR_ERR, '16000/16']);
  });

  test('a flag interrupts if it is unmasked, and a new pointer clears its flag', () => {
    const { chip, start, frames, read, write } = audio({ AIFDIRCFG: AD0_IN | AD1_OUT, IRQMASK: DMA_IN });
    const state = () => [read('IRQFLAGS'), chip.backplane.subscription('CPUIRQSEL12').level];
    start();
    frames(4);
    expect(state()).toEqual([DMA_IN | DMA_OUT, true]);
    write({ AIFINPTRNEXT: IN });
    expect(state()).toEqual([DMA_OUT, false]);
    write({ AIFOUTPTRNEXT: OUT, IRQSET: BUS_ERR, IRQMASK: BUS_ERR });
    expect(state()).toEqual([BUS_ERR, true]);
  });
});

describe('formats and channels', () => {
  const DSP = { phase: SINGLE_PHASE, bdiv: 30, wdiv: 99 };
  const dsp = format(1, 0, 16);

  test.each([
    ['mono takes channel 0', { AIFWMASK0: 1 }, [1, 9]],
    ['two pins alternate', { AIFDIRCFG: AD0_IN | AD1_IN }, [1, 3, 2, 4, 9, 11]],
    ['DSP skips what is masked', { AIFFMTCFG: dsp, AIFWMASK0: 0b10101 }, [1, 3, 5, 9, 11, 13], DSP],
  ])('input: %s', (_, registers, expected, clocks = CLOCKS) => {
    const { chip, start, frames, stored } = audio({ AIFDIRCFG: AD0_IN, ...registers }, clocks);
    chip.codec.play(sound(8, shorts(...count(16))));
    start();
    frames(4);
    expect(stored(IN, expected.length)).toEqual(expected);
  });

  test.each([
    ['mono is repeated', { AIFWMASK0: 1 }, [1, 1]],
    ['two pins alternate', { AIFDIRCFG: AD0_OUT | AD1_OUT }, [1, 3, 2, 4]],
    ['DSP sends 0 where it is masked', { AIFFMTCFG: dsp, AIFWMASK0: 0b1001 }, [1, 0, 0, 2], DSP],
  ])('output: %s', (_, registers, expected, clocks = CLOCKS) => {
    const { start, frames, fill, heard } = audio({ AIFDIRCFG: AD0_OUT, ...registers }, clocks);
    fill(OUT, count(8));
    start();
    frames(3);
    expect(heard).toEqual([shorts(...expected)]);
  });

  test.each([
    ['I2S, 24 bits', format(1, DUAL | MEM_24, 24), [0x56, 0x34, 0x92], 0x9234_5600],
    ['LJF, 24 bits into 16', format(0, DUAL, 24), [0x34, 0x92], 0x9234_0000],
    ['RJF, 12 bits into 24', format(18, DUAL | MEM_24, 12), [0, 0x30, 0x92], 0x9230_0000],
    ['I2S, 24 bits in a phase of 20', format(1, DUAL | MEM_24, 24), [0x50, 0x34, 0x92], 0x9234_5000, 20],
  ])('%s: words are aligned by their MSB', (_, AIFFMTCFG, bytes, sent, wdiv = 30) => {
    const clocks = { phase: DUAL_PHASE, wdiv, bdiv: 1500 / wdiv };
    const { chip, bus, start, frames, heard } = audio({ AIFDIRCFG: AD0_IN | AD1_OUT, AIFFMTCFG }, clocks);
    chip.codec.play(sound(1, [0x9234_5678]));
    bus.writeBytes(OUT, [0x56, 0x34, 0x92].slice(-bytes.length));
    start();
    frames(3);
    expect([[...bus.readBytes(IN, 2 * bytes.length)], heard[0][0] >>> 0]).toEqual([[...bytes, ...bytes], sent]);
  });

  test.each([
    ['a delay longer than the phase', { AIFFMTCFG: format(31, DUAL, 16) }, CLOCKS],
    ['a phase of one BCLK', {}, DSP],
    ['a frame that ends before its last channel', { AIFFMTCFG: dsp, AIFWMASK0: 0x80 }, DSP],
  ])('%s is a WCLK error', (_, registers, clocks) => {
    const { start, frames, read, heard, warnings } = audio({ AIFDIRCFG: AD0_OUT, ...registers }, clocks);
    start();
    frames(5);
    expect([read('IRQFLAGS') & WCLK_ERR, heard, warnings]).toEqual([WCLK_ERR, [], [expect.stringMatching(/WCLK_ERR/)]]);
  });
});

describe('clocks and sample stamps', () => {
  test.each([
    [SINGLE_PHASE, 10, 63, 10 * 64],
    [DUAL_PHASE, 0, 16, 1024 * 32],
    [USER_PHASE, 7, 0x1408, 7 * 28],
  ])('phase %i with BDIV %i and WDIV %i', (phase, bdiv, wdiv, period) => {
    const { run, read } = audio({}, { phase, bdiv, wdiv });
    run(205 * period + 40);
    expect(['STMPXCNT', 'STMPWCNT', 'STMPXCNT', 'STMPXPER'].map(read)).toEqual([0, 5, 20, period / 2]);
  });

  test('the counter is set and added to; the shortest period is kept; disabling clears', () => {
    const { frames, read, write, load } = audio();
    write({ STMPWSET: 90, STMPWADD: 100 - 3 });
    frames(15);
    load(PRCM.I2SBCLKDIV, 100);
    frames(4);
    expect(['STMPWCNT', 'STMPXPER', 'STMPXPERMIN'].map(read)).toEqual([4, 3000, 1500]);
    write({ STMPXPERMIN: 0, STMPCTL: 0 });
    frames(4);
    expect(['STMPWCNT', 'STMPXPER', 'STMPXPERMIN'].map(read)).toEqual([0, 0, 0xffff]);
  });

  test('the selected radio event captures both counters', () => {
    const { chip, frames, read } = audio();
    for (const event of ['RFC_IN_EV4', 'RFC_IN_EV5'] as const) {
      frames(7.25);
      chip.backplane.mcuEvent(event).pulse();
    }
    expect(['STMPWCNTCAPT0', 'STMPXCNTCAPT0'].map(read)).toEqual([7, 375]);
  });

  test('without WCLK it times out after 65535 counts, and says what is missing', () => {
    const { run, read, load, start, warnings } = audio({ AIFDIRCFG: AD0_IN });
    load(PRCM.I2SCLKCTL, 0);
    start();
    expect([2 * 65535 - 1, 1].map((cycles) => (run(cycles), read('IRQFLAGS')))).toEqual([0, WCLK_TIMEOUT]);
    expect(warnings).toEqual([expect.stringMatching(/no word clock/)]);
  });

  test("as a slave it has the sound's rate", () => {
    const { chip, run, read, write, load } = audio({ AIFWCLKSRC: 5 });
    load(PRCM.I2SBCLKSEL, 0);
    write({ STMPWPER: 0 });
    chip.codec.play(sound(1, [], 44_100));
    run(48e6 + 1);
    expect(['STMPWCNT', 'STMPXPER', 'IRQFLAGS'].map(read)).toEqual([44_100, 544, 0]);
  });

  test.each([
    [8000, [0, 50, 100, 150]],
    [48_000, [0, 300, 600, 0]],
    [16_100, [0, 100, 200, 300]],
  ])('a sound at %i Hz keeps its pitch', (rate, expected) => {
    const { chip, start, frames, stored } = audio({ AIFDIRCFG: AD0_IN, AIFWMASK0: 1 });
    chip.codec.play(sound(1, shorts(0, 100, 200, 300, 400, 500, 600), rate));
    start();
    frames(7);
    expect([...stored(IN, 2), ...stored(IN + NEXT, 2)]).toEqual(expected);
  });
});

describe('in the chip', () => {
  test('it stands still without its clock, and forgets everything without power', () => {
    const { chip, start, frames, read, load, heard } = audio({ AIFDIRCFG: AD0_OUT });
    const gate = (open) => load(PRCM.I2SCLKGS, open);
    start();
    gate(0);
    frames(10);
    gate(1);
    frames(3);
    expect([heard.length, read('STMPWCNT')]).toEqual([1, 3]);
    for (const on of [0, 1]) registersOf(chip, 'PRCM').write(PRCM.PDCTL0PERIPH, on);
    frames(10);
    expect([heard.length, read('AIFDMACFG'), read('STMPWCNT')]).toEqual([1, 0, 0]);
  });

  test('a pointer to nowhere, and a pin that is not routed, warn', () => {
    const { bus, start, frames, write, read, warnings } = audio({ AIFDIRCFG: AD0_IN });
    bus.write(0x4008_1004, 0, 4);
    start();
    write({ AIFINPTRNEXT: 0x3000_0000 });
    frames(5);
    expect([read('IRQFLAGS'), ...warnings.map((text) => /AD0|pointer/.exec(text)[0])]).toEqual([
      DMA_IN,
      'AD0',
      'pointer',
    ]);
  });

  test('a long sound goes on from a saved state, and from its recorded inputs alone', () => {
    const listen = ({ write, frames, stored }, blocks) =>
      count(blocks).flatMap(() => (write({ AIFINPTRNEXT: IN }), frames(200), stored(IN, 200)));
    const [first, twin] = [0, 1].map(() => audio({ AIFDIRCFG: AD0_IN, AIFWMASK0: 1 }));
    for (const { write, frames } of [first, twin]) {
      write({ AIFINPTRNEXT: IN, AIFDMACFG: 199, STMPINTRIG: 1 });
      frames(1);
    }
    const { sim } = first.chip;
    const inputs = [];
    sim.inputs.arriving.on((input) => inputs.push(input));
    const long = sound(1, shorts(...count(2300)));
    first.chip.codec.play(long);
    const expected = [...count(2300), ...Array(100).fill(0)];
    expect(listen(first, 2)).toEqual(expected.slice(0, 400));
    const restored = audio();
    restored.chip.sim.state.restore(sim.state.save());
    restored.chip.codec.playOn(long);
    expect([first, restored].map((rig) => listen(rig, 10))).toEqual([expected.slice(400), expected.slice(400)]);

    const replayFrames = (frames) => {
      const end = twin.chip.sim.clock.now + frames * FRAME;
      for (; inputs[0]?.time <= end; twin.chip.sim.inputs.replay(inputs.shift())) twin.chip.sim.run(inputs[0].time);
      runFor(twin.chip, end - twin.chip.sim.clock.now);
    };
    expect(listen({ ...twin, frames: replayFrames }, 12)).toEqual(expected);
  });
});
