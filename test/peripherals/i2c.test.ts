import { describe, expect, test } from 'vitest';
import { tmp102 } from '../../src/board/devices/tmp102.js';
import { PORT_ID } from '../../src/peripherals/ioc/ioc.js';
import { I2C } from '../../src/registers/blocks/i2c.js';
import { FIRST_REVISION } from '../../src/sim/revision.js';
import { boardRig, startBoard } from '../support/board.js';
import { runFirmware } from '../support/chip.js';
import { samplePath } from '../support/firmware.js';
import { INPUT, PULL_UP, route } from '../support/pins.js';

const { MCR, MSTAT, SRIS, SSTAT } = I2C;
const PINS = { sda: 5, scl: 4 };
const [RUN, START, STOP, ACK] = [1, 2, 4, 8];
/** Manual 21.4 sets TPR to 11. */
const BIT = 240;

function i2cRig(mode = MCR.MFE.mask) {
  const rig = boardRig('I2C0');
  route(rig.chip, PINS.sda, PORT_ID.I2C_MSSDA | INPUT | PULL_UP);
  route(rig.chip, PINS.scl, PORT_ID.I2C_MSSCL | INPUT | PULL_UP);
  rig.write({ MCR: mode, MTPR: 0x0b });
  return {
    ...rig,
    interrupt: rig.chip.backplane.mcuEvent('I2C_IRQ'),
    command(values: Record<string, number>) {
      rig.write(values);
      rig.settle();
      return rig.read('MSTAT');
    },
    /** Attaches a slave at 0x3b that counts up when read, refuses 0xff, and lists what it sees. */
    listen() {
      const seen: unknown[] = [];
      let count = 0;
      rig.board.attach('listener', (socket) =>
        socket.i2c(PINS, 0x3b, {
          start: (read) => seen.push(read ? 'read' : 'write') > 0,
          write: (byte) => (seen.push(byte), byte !== 0xff),
          read: () => ++count,
          stop: () => seen.push('stop'),
        }),
      );
      return seen;
    },
  };
}

describe('the master', () => {
  test("sends the manual's single byte", () => {
    const { listen, write, read, run, interrupt } = i2cRig();
    const seen = listen();
    write({ MIMR: 1, MSA: 0x76, MDR: 0x5a, MCTRL: 7 });
    run(20 * BIT - 1);
    expect([read('MSTAT'), interrupt.level]).toEqual([MSTAT.BUSY.mask | MSTAT.BUSBSY.mask, false]);
    run(1);
    expect([read('MSTAT'), read('MMIS'), seen]).toEqual([MSTAT.IDLE.mask, 1, ['write', 0x5a, 'stop']]);
    write({ MICR: 1 });
    expect(interrupt.level).toBe(false);
  });

  test('sends a burst, and receives one after a repeated start', () => {
    const { listen, command, read } = i2cRig();
    const seen = listen();
    expect(command({ MSA: 0x76, MDR: 10, MCTRL: START | RUN })).toBe(MSTAT.BUSBSY.mask);
    command({ MDR: 11, MCTRL: RUN });
    command({ MSA: 0x77, MCTRL: ACK | START | RUN });
    expect(read('MDR')).toBe(1);
    expect(command({ MCTRL: RUN | STOP })).toBe(MSTAT.IDLE.mask);
    expect([read('MDR'), seen]).toEqual([2, ['write', 10, 11, 'read', 'stop']]);
  });

  test('reports what was not acknowledged, and keeps the bus until it stops', () => {
    const { listen, command } = i2cRig();
    listen();
    expect(command({ MSA: 0x10, MCTRL: START | RUN })).toBe(0x4e);
    expect(command({ MCTRL: STOP })).toBe(0x2e);
    expect(command({ MSA: 0x76, MDR: 0xff, MCTRL: START | RUN | STOP })).toBe(0x2a);
  });

  test.each([
    ['sends its byte', 0x10, undefined, 19, 0x4e],
    ['reads a byte', 0x11, undefined, 19, 0x46],
    ['sends no byte in the first revision', 0x10, FIRST_REVISION, 10, 0x46],
  ])('%s after an address that nobody has', (_, address, revision, bits, status) => {
    const { chip, read, write, run, listen } = i2cRig();
    const seen = listen();
    chip.sim.revision.number = revision ?? chip.sim.revision.number;
    write({ MSA: address, MCTRL: START | RUN });
    run(bits * BIT - 1);
    expect(MSTAT.BUSY.isSetIn(read('MSTAT'))).toBe(true);
    run(1);
    expect([read('MSTAT'), seen]).toEqual([status, []]);
  });

  test('finds nobody on other pins, and says when it has none', () => {
    const { chip, listen, command, warnings } = i2cRig();
    const seen = listen();
    route(chip, PINS.sda, PORT_ID.GPIO);
    expect([command({ MSA: 0x76, MCTRL: 7 }), seen]).toEqual([0x2e, []]);
    expect(warnings).toEqual([expect.stringContaining('has no pins')]);
  });

  test('loses arbitration to another master, and to a stuck SDA', () => {
    const { board, chip, listen, write, read, command, settle } = i2cRig();
    listen();
    board.attachI2cMaster(PINS).transfer({ address: 0x3b, write: [1] });
    write({ MSA: 0x76, MCTRL: 7 });
    expect([read('MSTAT'), read('MRIS')]).toEqual([0x72, 1]);
    settle();
    expect(command({ MCTRL: 7 })).toBe(0x20);
    chip.pins.drive(PINS.sda, 'low');
    expect(command({ MCTRL: 7 })).toBe(0x72);
  });

  test('TPR_7 guards the period', () => {
    const { write, read } = i2cRig();
    write({ MTPR: 0x85 });
    expect(read('MTPR')).toBe(0x0b);
  });
});

describe('the slave', () => {
  function slaveRig() {
    const rig = i2cRig(MCR.SFE.mask);
    rig.write({ SOAR: 0x21, SCTL: 1 });
    return { ...rig, master: rig.board.attachI2cMaster(PINS) };
  }

  test('stretches the clock until each byte is read or written', () => {
    const { master, settle, read, write, interrupt } = slaveRig();
    write({ SIMR: SRIS.DATARIS.mask });
    master.transfer({ address: 0x21, write: [7, 8], read: 2 });
    settle();
    expect([interrupt.level, read('SSTAT'), read('SDR')]).toEqual([true, SSTAT.FBR.mask | SSTAT.RREQ.mask, 7]);
    settle();
    expect([read('SSTAT'), read('SDR')]).toEqual([SSTAT.RREQ.mask, 8]);
    for (const SDR of [30, 31]) {
      settle();
      expect([master.busy, read('SSTAT'), read('SRIS')]).toEqual([true, SSTAT.TREQ.mask, 3]);
      write({ SICR: SRIS.DATARIS.mask, SDR });
    }
    settle();
    expect([master.busy, master.received, master.refused]).toEqual([false, [30, 31], undefined]);
    expect([read('SRIS'), interrupt.level]).toEqual([6, false]);
  });

  test.each([
    ['another address', 0x22, 1],
    ['its own while it is not active', 0x21, 0],
  ])('does not answer %s', (_name, address, SCTL) => {
    const { master, settle, write } = slaveRig();
    write({ SCTL });
    master.transfer({ address, write: [1] });
    settle();
    expect([master.busy, master.refused]).toEqual([false, 'address']);
  });

  test('a reset lets go of the clock', () => {
    const { chip, master, settle } = slaveRig();
    master.transfer({ address: 0x21, write: [1, 2] });
    settle();
    chip.powerOn();
    settle();
    expect([master.busy, master.refused]).toEqual([false, 'data']);
  });
});

describe('the sample', () => {
  function sample() {
    const started = startBoard(samplePath('i2c'));
    const bytes: number[] = [];
    started.chip.uart.output.on((byte) => bytes.push(byte));
    return { ...started, output: () => String.fromCharCode(...bytes) };
  }

  test('talks to itself, and finds no sensor', () => {
    const { chip, output, warnings } = sample();
    expect(runFirmware(chip, 0.1).status).toBe(0);
    expect([output(), warnings]).toEqual(['the slave received 42\nno TMP102 answers\n', []]);
  });

  test('reads a TMP102', () => {
    const { board, chip, output } = sample();
    board.attach('thermometer', tmp102(PINS)).setTemperature(-12.5);
    runFirmware(chip, 0.01);
    expect(output()).toBe('the slave received 42\n-12.5 C\n');
  });
});
