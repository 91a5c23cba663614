import { deepStrictEqual } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { PORT_ID } from '../../src/peripherals/ioc/ioc.js';
import { PRCM } from '../../src/registers/blocks/prcm.js';
import { UART } from '../../src/registers/blocks/uart.js';
import { FIRST_REVISION } from '../../src/sim/revision.js';
import { fromSeconds } from '../../src/sim/time.js';
import { runFor, startChip } from '../support/chip.js';
import { samplePath } from '../support/firmware.js';
import { INPUT, route } from '../support/pins.js';
import { registersOf } from '../support/power.js';
import { registerRig } from '../support/register-rig.js';

const { CTL, DMACTL, DR, FR, LCRH, RIS, RSR } = UART;
const ON = CTL.UARTEN.mask | CTL.TXE.mask | CTL.RXE.mask;
const EIGHT_BITS = 0x60;
const FIFOS = EIGHT_BITS | LCRH.FEN.mask;
/** Manual 19.6 sets the divisor to 13 + 1/64, and a bit is 16 times that. */
const BIT = 208.25;
const FRAME = Math.ceil(10 * BIT);

function uartRig(lineControl = FIFOS, control = ON) {
  const rig = registerRig('UART0');
  const { chip, read, write } = rig;
  const sent: number[] = [];
  chip.uart.output.on((byte) => sent.push(byte));
  route(chip, 2, PORT_ID.UART0_RX | INPUT);
  route(chip, 3, PORT_ID.UART0_TX);
  write({ CTL: 0, IBRD: 13, FBRD: 1, LCRH: lineControl });
  write({ CTL: control });
  return {
    ...rig,
    sent,
    is: (field, register = 'RIS') => field.isSetIn(read(register)),
    event: (name) => chip.backplane.mcuEvent(name).level,
    put: (count: number) => Array.from({ length: count }, (_, index) => write({ DR: index })),
    drain() {
      const words: number[] = [];
      while (!FR.RXFE.isSetIn(read('FR'))) words.push(read('DR'));
      return words;
    },
  };
}

const counting = (length: number) => Array.from({ length }, (_, index) => index);

describe('transmitting', () => {
  test('a character whose clock stops arrives on time and once, and the next one waits', () => {
    const { chip, put, sent, run, is } = uartRig();
    const gate = (on: number) => {
      registersOf(chip, 'PRCM').write(PRCM.UARTCLKGS, on);
      registersOf(chip, 'PRCM').write(PRCM.CLKLOADCTL, 1);
    };
    put(2);
    run(100);
    gate(0);
    run(FRAME - 101);
    expect(sent).toEqual([]);
    run(1);
    expect(sent).toEqual([0]);
    run(10 * FRAME);
    gate(1);
    expect([sent, is(FR.BUSY, 'FR')]).toEqual([[0], true]);
    run(2 * FRAME);
    expect(sent).toEqual([0, 1]);
  });

  test('a character is lost with the power', () => {
    const { chip, put, sent, run } = uartRig();
    put(1);
    registersOf(chip, 'PRCM').write(PRCM.PDCTL0, 0);
    run(2 * FRAME);
    expect(sent).toEqual([]);
  });

  test.each([
    ['8N1', EIGHT_BITS, 10, 0xff],
    ['7E1', 0x46, 10, 0x7f],
    ['5N2', 0x08, 8, 0x1f],
    ['8O2', 0x6a, 12, 0xff],
  ])('%s', (_name, lineControl, bits, expected) => {
    const { write, run, sent, is } = uartRig(lineControl);
    write({ DR: 0xff });
    run(Math.ceil(bits * BIT) - 1);
    expect([sent, is(FR.BUSY, 'FR'), is(FR.TXFE, 'FR')]).toEqual([[], true, true]);
    run(1);
    expect([sent, is(FR.BUSY, 'FR')]).toEqual([[expected], false]);
  });

  test('a new divisor waits for a write to LCRH', () => {
    const { write, run, sent } = uartRig();
    write({ IBRD: 1, FBRD: 0, DR: 1 });
    run(FRAME - 1);
    expect(sent).toEqual([]);
    write({ LCRH: FIFOS, DR: 2 });
    run(1 + 160);
    expect(sent).toEqual([1, 2]);
  });

  test.each([
    [FIFOS, 32],
    [EIGHT_BITS, 1],
  ])('with LCRH %i, %i wait while the UART is disabled', (lineControl, depth) => {
    const { put, write, run, sent, is, warnings } = uartRig(lineControl, 0);
    put(depth + 1);
    expect([is(FR.TXFF, 'FR'), is(FR.BUSY, 'FR')]).toEqual([true, true]);
    expect(warnings).toEqual([expect.stringContaining('transmit FIFO was full')]);
    write({ CTL: ON });
    run(40 * FRAME);
    expect(sent).toEqual(counting(depth));
  });

  test('the interrupt comes at the trigger level, and goes above it', () => {
    const { put, write, run, is, event } = uartRig();
    write({ IFLS: 0, IMSC: RIS.TXRIS.mask });
    put(7);
    run(FRAME);
    expect(is(RIS.TXRIS)).toBe(false);
    run(FRAME);
    expect([is(RIS.TXRIS, 'MIS'), event('UART0_COMB')]).toEqual([true, true]);
    put(1);
    expect(event('UART0_COMB')).toBe(false);
  });

  test('a break follows the present character, and holds the pin low', () => {
    const { chip, put, write, run, sent } = uartRig();
    let breaks = 0;
    chip.uart.breakSeen.on(() => breaks++);
    put(2);
    write({ LCRH: FIFOS | LCRH.BRK.mask });
    expect(chip.pins.level(3)).toBe('high');
    run(4 * FRAME);
    expect([sent, breaks, chip.pins.level(3)]).toEqual([[0], 1, 'low']);
    write({ LCRH: FIFOS });
    run(FRAME);
    expect([sent, chip.pins.level(3)]).toEqual([[0, 1], 'high']);
  });

  test('output with no pin arrives, with one warning', () => {
    const { chip, put, run, sent, warnings } = uartRig();
    route(chip, 3, PORT_ID.GPIO);
    put(2);
    run(2 * FRAME);
    expect([sent, warnings]).toEqual([[0, 1], [expect.stringContaining('a board would show nothing')]]);
  });

  test('a flush shows what is under way once, and changes no state', () => {
    const { chip, put, write, run, sent } = uartRig();
    put(3);
    const before = chip.sim.state.save();
    chip.uart.flush();
    chip.uart.flush();
    expect(sent).toEqual([0, 1, 2]);
    deepStrictEqual(chip.sim.state.save(), before);
    write({ DR: 3 });
    run(4 * FRAME);
    expect(sent).toEqual([0, 1, 2, 3]);
  });
});

describe('receiving', () => {
  test('typed bytes wait for the receiver, through a reset, and then come at line speed', () => {
    const { chip, write, run, drain } = uartRig(FIFOS, 0);
    chip.uart.send('abc');
    run(10 * FRAME);
    chip.backplane.blocks.get('UART0').reset();
    write({ IBRD: 13, FBRD: 1, LCRH: FIFOS, CTL: ON });
    run(2 * FRAME);
    expect([drain(), chip.uart.waiting]).toEqual([[0x61, 0x62], 1]);
  });

  test.each([4, 8, 16, 24, 28].map((level, select) => [select, level]))('RXSEL %i triggers at %i', (select, level) => {
    const { chip, read, write, run, is } = uartRig();
    write({ IFLS: select << 3 });
    chip.uart.send(new Uint8Array(level));
    run(level * FRAME - 1);
    expect(is(RIS.RXRIS)).toBe(false);
    run(1);
    expect(is(RIS.RXRIS)).toBe(true);
    read('DR');
    expect(is(RIS.RXRIS)).toBe(false);
  });

  test('the time-out takes 32 bits, and needs its mask', () => {
    const { chip, read, write, run, is } = uartRig();
    chip.uart.send('a');
    run(10 * FRAME);
    expect(is(RIS.RTRIS)).toBe(false);
    write({ IMSC: RIS.RTRIS.mask });
    chip.uart.send('b');
    run(FRAME + 32 * BIT - 1);
    expect(is(RIS.RTRIS)).toBe(false);
    run(1);
    read('DR');
    expect(is(RIS.RTRIS)).toBe(true);
    read('DR');
    expect(is(RIS.RTRIS)).toBe(false);
  });

  test.each([
    ['reads one character', 1, true],
    ['has no room for any', 0, true],
    ['reads all', 3, false],
  ])('whether the time-out comes again, if its handler %s', (_, reads, comesAgain) => {
    const { chip, read, write, run, is } = uartRig();
    write({ IMSC: RIS.RTRIS.mask });
    chip.uart.send('abc');
    run(3 * FRAME + 40 * BIT);
    expect(is(RIS.RTRIS)).toBe(true);
    write({ ICR: RIS.RTRIS.mask });
    for (let n = 0; n < reads; n++) read('DR');
    run(32 * BIT - 1);
    expect(is(RIS.RTRIS)).toBe(false);
    run(1);
    expect(is(RIS.RTRIS)).toBe(comesAgain);
  });

  test('the time-out comes only once in the first revision', () => {
    const { chip, read, write, is } = uartRig();
    chip.sim.revision.number = FIRST_REVISION;
    write({ IMSC: RIS.RTRIS.mask });
    chip.uart.send('abc');
    chip.sim.run(Infinity);
    write({ ICR: RIS.RTRIS.mask });
    read('DR');
    chip.sim.run(Infinity);
    expect(is(RIS.RTRIS)).toBe(false);
  });

  test.each([FIFOS, EIGHT_BITS])('a slow reader loses nothing, and a stalled line has no events (%i)', (control) => {
    const { chip, drain, is } = uartRig(control);
    chip.uart.send(Uint8Array.from(counting(100)));
    const got = [];
    for (let round = 0; round < 100; round++) {
      expect(chip.sim.run(Infinity)).toBe('idle');
      got.push(...drain());
    }
    expect([got, is(RIS.OERIS)]).toEqual([counting(100), false]);
  });

  test('with no holding back, an overrun keeps the FIFO and marks the next character', () => {
    const { chip, read, write, run, drain, is } = uartRig();
    chip.uart.setHoldBack(false);
    chip.uart.send(Uint8Array.from(counting(35)));
    run(34 * FRAME);
    expect([is(RIS.OERIS), is(RSR.OE, 'RSR'), drain()]).toEqual([true, true, counting(32)]);
    run(FRAME);
    write({ ECR: 0, ICR: RIS.OERIS.mask });
    expect([read('RSR'), is(RIS.OERIS), drain()]).toEqual([0, false, [34 | DR.OE.mask]]);
  });

  test('errors travel with their characters', () => {
    const { chip, read, run } = uartRig(FIFOS | LCRH.PEN.mask);
    chip.uart.sendBadFrame(1, 'parity');
    chip.uart.sendBadFrame(2, 'framing');
    chip.uart.sendBreak();
    chip.uart.send('a');
    run(5 * FRAME);
    expect(read('RIS') & 0x780).toBe(0x380);
    expect(counting(4).flatMap(() => [read('DR'), read('RSR')])).toEqual([0x201, 2, 0x102, 1, 0x500, 5, 0x61, 0]);
  });

  test('loopback hears the transmitter, and not the far end', () => {
    const { chip, put, run, drain } = uartRig(FIFOS, ON | CTL.LBE.mask);
    chip.uart.send('x');
    put(3);
    run(5 * FRAME);
    expect(drain()).toEqual([0, 1, 2]);
  });

  test('too much input is refused whole', () => {
    const { chip } = uartRig();
    expect(() => chip.uart.send(new Uint8Array(2 ** 24 + 1))).toThrow(/At most 16/);
    expect(chip.uart.waiting).toBe(0);
  });
});

describe('flow control', () => {
  test('CTS stops the transmitter between characters, and interrupts', () => {
    const { chip, put, run, sent, is } = uartRig(FIFOS, ON | CTL.CTSEN.mask);
    route(chip, 19, PORT_ID.UART0_CTS | INPUT);
    put(3);
    chip.pins.drive(19, 'high');
    run(5 * FRAME);
    expect([sent, is(FR.CTS, 'FR'), is(RIS.CTSRMIS)]).toEqual([[0], false, true]);
    chip.pins.drive(19, 'low');
    run(2 * FRAME);
    expect(sent).toEqual([0, 1, 2]);
  });

  test('RTS stops the far end at the trigger level', () => {
    const { chip, run, drain } = uartRig(FIFOS, ON | CTL.RTSEN.mask);
    route(chip, 18, PORT_ID.UART0_RTS);
    chip.uart.setHoldBack(false);
    chip.uart.send(new Uint8Array(40));
    run(40 * FRAME);
    expect([chip.pins.level(18), drain().length, chip.pins.level(18)]).toEqual(['high', 16, 'low']);
  });
});

test('DMA requests follow the FIFOs, and stop on an error if asked to', () => {
  const { chip, put, write, run, event } = uartRig();
  const requests = () => ['RX_DMAS', 'RX_DMAB', 'TX_DMAS', 'TX_DMAB'].map((name) => +event(`UART0_${name}REQ`));
  expect(requests()).toEqual([0, 0, 0, 0]);
  write({ DMACTL: DMACTL.RXDMAE.mask | DMACTL.TXDMAE.mask | DMACTL.DMAONERR.mask });
  expect(requests()).toEqual([0, 0, 1, 1]);
  put(33);
  expect(requests()).toEqual([0, 0, 0, 0]);
  chip.uart.send(new Uint8Array(16));
  chip.uart.sendBreak();
  run(FRAME);
  expect(requests()).toEqual([1, 0, 1, 0]);
  run(15 * FRAME);
  expect(requests()).toEqual([1, 1, 1, 1]);
  run(FRAME);
  expect(requests()).toEqual([0, 0, 1, 1]);
});

test('the echo sample answers text that was typed before it started', () => {
  const { chip, warnings } = startChip(samplePath('uart-echo'));
  const text = 'pasted text '.repeat(20);
  let output = '';
  chip.uart.output.on((byte) => (output += String.fromCharCode(byte)));
  chip.uart.send(text);
  runFor(chip, fromSeconds(0.05));
  expect([output, warnings]).toEqual([`uart-echo ready\n${text}`, []]);
});

test.each([
  ['RX has no pin', 2, PORT_ID.GPIO | INPUT, 'a board would hear nothing'],
  ["RX's pin has its input disabled", 2, PORT_ID.UART0_RX, 'a board would hear nothing'],
  ['TX has no pin', 3, PORT_ID.GPIO, 'a board would show nothing'],
])('characters pass with a warning while %s', (_, dio, config, warning) => {
  const { chip, drain, put, run, sent, warnings } = uartRig();
  route(chip, dio, config);
  put(1);
  chip.uart.send('a');
  run(2 * FRAME);
  expect([sent, drain(), warnings]).toEqual([[0], [0x61], [expect.stringContaining(warning)]]);
});
