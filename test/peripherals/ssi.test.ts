import { describe, expect, test } from 'vitest';
import { PORT_ID } from '../../src/peripherals/ioc/ioc.js';
import { SSI } from '../../src/registers/blocks/ssi.js';
import { FIRST_REVISION } from '../../src/sim/revision.js';
import { boardRig } from '../support/board.js';
import { INPUT, PULL_UP, route } from '../support/pins.js';

const { CR0, CR1, RIS, SR } = SSI;
const PINS = { clock: 10, mosi: 9, miso: 8, select: 11 };
const ENABLED = CR1.SSE.mask;
/** With a prescaler of 2, 1 MHz. */
const SPI_8_BITS = (23 << 8) | 7;
const BIT = 48;

function ssiRig(format = SPI_8_BITS, control = ENABLED, name: 'SSI0' | 'SSI1' = 'SSI0') {
  const rig = boardRig(name);
  const { chip, read, write } = rig;
  const slave = CR1.MS.isSetIn(control);
  route(chip, PINS.clock, PORT_ID[`${name}_CLK`] | (slave ? INPUT : 0));
  route(chip, PINS.select, PORT_ID[`${name}_FSS`] | (slave ? INPUT : 0));
  route(chip, slave ? PINS.miso : PINS.mosi, PORT_ID[`${name}_TX`]);
  route(chip, slave ? PINS.mosi : PINS.miso, PORT_ID[`${name}_RX`] | INPUT);
  write({ CR1: control & ~ENABLED, CPSR: 2, CR0: format });
  write({ CR1: control });
  return {
    ...rig,
    is: (field, register = 'RIS') => field.isSetIn(read(register)),
    put: (...words: number[]) => words.forEach((DR) => write({ DR })),
    drain() {
      const words: number[] = [];
      while (SR.RNE.isSetIn(read('SR'))) words.push(read('DR'));
      return words;
    },
    /** Attaches a slave that answers with `answer`, and lists what it sees. */
    listen(answer: number, pins: object = PINS) {
      const seen: unknown[] = [];
      rig.board.attach('listener', (socket) =>
        socket.spi(pins as typeof PINS, {
          select: () => seen.push('select'),
          exchange: (word, bits) => (seen.push([word, bits]), answer),
          deselect: () => seen.push('deselect'),
        }),
      );
      return seen;
    },
  };
}

describe('as a master', () => {
  test.each(['SSI0', 'SSI1'] as const)('%s exchanges a frame at its bit rate', (name) => {
    const { listen, put, run, drain, is } = ssiRig(SPI_8_BITS, ENABLED, name);
    const seen = listen(0x1a5);
    put(0x23c);
    run(9 * BIT - 1);
    expect([seen, drain(), is(SR.BSY, 'SR')]).toEqual([['select'], [], true]);
    run(BIT);
    expect([seen, drain(), is(SR.BSY, 'SR')]).toEqual([['select', [0x3c, 8], 'deselect'], [0xa5], false]);
  });

  test.each([
    [0, ['select', [1, 8], 'deselect', 'select', [2, 8], 'deselect']],
    [1, ['select', [1, 8], [2, 8], 'deselect']],
  ])('FSS between frames with SPH %i', (phase, expected) => {
    const { listen, put, settle } = ssiRig(SPI_8_BITS | CR0.SPH.place(phase));
    const seen = listen(0);
    put(1, 2);
    settle();
    expect(seen).toEqual(expected);
  });

  test("the manual's example: TI's format pulses FSS for one bit", () => {
    const { chip, listen, put, run, drain } = ssiRig(0x1817);
    listen(0x5a, { ...PINS, select: undefined });
    const levels = () => [PINS.select, PINS.clock, PINS.mosi].map((dio) => chip.pins.level(dio));
    expect(levels()).toEqual(['low', 'low', 'floating']);
    put(1);
    run(49);
    expect(chip.pins.level(PINS.select)).toBe('high');
    run(1 + 8 * 50);
    expect([chip.pins.level(PINS.select), drain()]).toEqual(['low', [0x5a]]);
  });

  test('MICROWIRE sends 8 bits, waits one, and takes the answer', () => {
    const { listen, put, settle, drain } = ssiRig((23 << 8) | 0x2f);
    const seen = listen(0xbeef);
    put(0x1c3);
    settle();
    expect([seen[1], drain()]).toEqual([[0xc3 << 17, 25], [0xbeef]]);
  });

  test('the clock idles as SPO says', () => {
    expect(ssiRig(SPI_8_BITS | CR0.SPO.mask).chip.pins.level(PINS.clock)).toBe('high');
  });

  test('with nothing on its pins, the level of RX decides', () => {
    const { chip, listen, put, settle, drain } = ssiRig((23 << 8) | 11);
    const seen = listen(0x55, { ...PINS, clock: 21, select: undefined });
    put(1);
    settle();
    route(chip, PINS.miso, PORT_ID.SSI0_RX | INPUT | PULL_UP);
    put(1);
    settle();
    expect([seen, drain()]).toEqual([[], [0, 0xfff]]);
  });

  test('FIFO levels, DMA requests and overrun, in loopback', () => {
    const { chip, put, write, read, settle, drain, is } = ssiRig(SPI_8_BITS, CR1.LBM.mask);
    const requests = () =>
      (['RX_DMAS', 'RX_DMAB', 'TX_DMAS', 'TX_DMAB'] as const).map(
        (n) => +chip.backplane.mcuEvent(`SSI0_${n}REQ`).level,
      );
    put(1, 2, 3, 4);
    expect(is(RIS.TXRIS)).toBe(true);
    put(5, 6, 7, 8);
    expect([read('SR'), read('RIS')]).toEqual([0x10, 0]);
    write({ DMACR: 3, CR1: CR1.LBM.mask | ENABLED });
    expect(requests()).toEqual([0, 0, 1, 0]);
    put(9);
    settle();
    expect([read('SR'), read('RIS'), requests()]).toEqual([0x0f, 0x0f, [1, 1, 1, 1]]);
    expect([drain(), read('RIS')]).toEqual([[1, 2, 3, 4, 5, 6, 7, 8], 0x09]);
    write({ ICR: 1 });
    expect(is(RIS.RORRIS)).toBe(false);
  });

  test('the time-out interrupts 32 bits after the last frame', () => {
    const { chip, put, write, run } = ssiRig();
    const line = chip.backplane.mcuEvent('SSI0_COMB');
    write({ IMSC: RIS.RTRIS.mask });
    put(0);
    run((9 + 32) * BIT - 1);
    expect(line.level).toBe(false);
    run(1);
    expect(line.level).toBe(true);
    write({ ICR: RIS.RTRIS.mask });
    expect(line.level).toBe(false);
  });

  test('the prescaler is even, and MS is fixed while enabled', () => {
    const { write, read } = ssiRig();
    write({ CPSR: 5, CR1: ENABLED | CR1.MS.mask });
    expect([read('CPSR'), read('CR1')]).toEqual([4, ENABLED]);
  });
});

describe('as a slave', () => {
  const SLAVE = ENABLED | CR1.MS.mask;

  test('it answers from its FIFO, and then with the eighth most recent word', () => {
    const { board, put, run, settle, drain } = ssiRig(SPI_8_BITS, SLAVE);
    const master = board.attachSpiMaster(PINS);
    put(11, 12);
    master.transfer([1, 2, 3]);
    run(3 * 8 * BIT);
    expect([master.busy, master.received, drain()]).toEqual([false, [11, 12, 0], [1, 2, 3]]);
    put(13, 14, 15, 16, 17, 18);
    master.transfer(new Uint8Array(7));
    settle();
    expect(master.received).toEqual([13, 14, 15, 16, 17, 18, 11]);
  });

  test('SOD keeps it off the line', () => {
    const { board, put, settle, drain } = ssiRig(SPI_8_BITS, SLAVE | CR1.SOD.mask);
    const master = board.attachSpiMaster(PINS);
    put(0xff);
    master.transfer([7]);
    settle();
    expect([master.received, drain()]).toEqual([[0], [7]]);
  });

  test('it ignores the clock while FSS is high', () => {
    const { board, chip, settle, drain } = ssiRig(SPI_8_BITS, SLAVE);
    chip.pins.drive(PINS.select, 'high');
    board.attachSpiMaster({ ...PINS, select: undefined }).transfer([7]);
    settle();
    expect(drain()).toEqual([]);
  });

  test('in MICROWIRE it takes the control word and sends the data', () => {
    const { board, put, settle, drain } = ssiRig(0x2b, SLAVE);
    const master = board.attachSpiMaster(PINS);
    put(0xabc);
    master.transfer([0x9d << 13], { bits: 21 });
    settle();
    expect([master.received, drain()]).toEqual([[0xabc], [0x9d]]);
  });
});

test('a master warns if it has no pin to send on, and one for data is enough', () => {
  const { chip, put, settle, warnings } = ssiRig();
  route(chip, PINS.clock, PORT_ID.GPIO);
  put(1);
  settle();
  expect(warnings).toEqual([]);
  route(chip, PINS.mosi, PORT_ID.GPIO);
  put(2);
  settle();
  expect(warnings).toEqual([expect.stringContaining('no DIO is routed to SSI0_CLK or SSI0_TX')]);
});

describe("the FIFO test mode, with which TI's driver cancels a slave's transfer", () => {
  test('lets TDR empty the transmit FIFO', () => {
    const { put, read, write, is, warnings } = ssiRig(SPI_8_BITS, ENABLED | CR1.MS.mask);
    put(1, 2, 3);
    expect(read('TDR')).toBe(0);
    write({ TCR: 2 });
    expect([read('TDR'), read('TDR'), is(SR.TFE, 'SR')]).toEqual([1, 2, false]);
    expect([read('TDR'), is(SR.TFE, 'SR'), warnings]).toEqual([3, true, []]);
  });

  test('is not there in the first revision', () => {
    const { chip, put, read, write, is } = ssiRig(SPI_8_BITS, ENABLED | CR1.MS.mask);
    chip.sim.revision.number = FIRST_REVISION;
    put(1);
    write({ TCR: 2 });
    expect([read('TCR'), read('TDR'), is(SR.TFE, 'SR')]).toEqual([0, 0, false]);
  });
});
