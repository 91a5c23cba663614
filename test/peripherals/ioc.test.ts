import { describe, expect, test } from 'vitest';
import { findVariant } from '../../src/chip/variants.js';
import { IOCFG, PORT_ID } from '../../src/peripherals/ioc/ioc.js';
import { AON_IOC } from '../../src/registers/blocks/aon-ioc.js';
import { AON_SYSCTL } from '../../src/registers/blocks/aon-sysctl.js';
import { INSTANCES } from '../../src/registers/instances.js';
import { FIRST_REVISION } from '../../src/sim/revision.js';
import { fromSeconds } from '../../src/sim/time.js';
import { runFirmware, startChip } from '../support/chip.js';
import { INPUT, PULL_DOWN, PULL_UP, route } from '../support/pins.js';
import { registerRig } from '../support/register-rig.js';

const { EDGE_DET, EDGE_IRQ_EN, IOMODE, WU_CFG } = IOCFG;
const IOCLATCH = INSTANCES.AON_IOC.base + AON_IOC.IOCLATCH.offset;
const CLK32KCTL = INSTANCES.AON_IOC.base + AON_IOC.CLK32KCTL.offset;
const SLEEPCTL = INSTANCES.AON_SYSCTL.base + AON_SYSCTL.SLEEPCTL.offset;

describe('the number of DIOs', () => {
  const counts = (bus) => [(bus.read(0x4008_1280, 4) & 0xfe) >> 1, bus.read(0x5000_1344, 4) & 0x7f];

  test.each([
    ['cc2650', 31],
    ['cc2640r2', 31],
    ['cc1310', 30],
  ])("is in both places where TI's PIN drivers look for it on a %s", (part, count) => {
    const { bus, warnings } = registerRig('IOC', { variant: findVariant(part) });
    expect([counts(bus), warnings]).toEqual([[count, count], []]);
  });

  test('is not in the IOC in the first revision', () => {
    const { chip, bus } = registerRig('IOC');
    chip.sim.revision.number = FIRST_REVISION;
    expect(counts(bus)).toEqual([0, 31]);
  });
});

describe('outputs', () => {
  test('GPIO drives only what DOE enables, and each register changes only its own bits', () => {
    const { chip, bus, read, write } = registerRig('GPIO');
    const changes: string[] = [];
    chip.pins.changed.on((dio, level) => changes.push(`${dio} ${level}`));
    write({ DOUT31_0: 0x5, DOE31_0: 0x3, DOUTSET31_0: 0x2, DOUTCLR31_0: 0x1, DOUTTGL31_0: 0x4000_0002 });
    bus.write(INSTANCES.GPIO.base + 1, 1, 1);
    expect(changes).toEqual(['0 high', '1 low', '1 high', '0 low', '1 low', '1 high']);
    expect([read('DOUT31_0'), read('DOUTSET31_0'), read('DOUTTGL31_0')]).toEqual([0x4000_0006, 0, 0]);
    write({ DOUT31_28: 0x0100_0001 });
    expect(read('DOUT31_0')).toBe(0x9000_0006);
  });

  test.each([
    ['NORMAL', 'low', 'high'],
    ['INV', 'high', 'low'],
    ['OPENDR', 'low', 'floating'],
    ['OPENDR_INV', 'floating', 'low'],
    ['OPENSRC', 'floating', 'high'],
    ['OPENSRC_INV', 'high', 'floating'],
  ])('%s gives %s and %s', (mode, ...expected) => {
    const { chip, write } = registerRig('GPIO');
    route(chip, 1, IOMODE.place(IOMODE.named[mode]));
    const levels = [0, 2].map((DOUT31_0) => (write({ DOE31_0: 2, DOUT31_0 }), chip.pins.level(1)));
    expect(levels).toEqual(expected);
  });

  test('the chip wins a fight over a pin, with a warning', () => {
    const { chip, write, warnings } = registerRig('GPIO');
    write({ DOE31_0: 2 });
    chip.pins.drive(1, 'high');
    expect([chip.pins.level(1), warnings]).toEqual(['low', [expect.stringContaining('DIO1 is an output')]]);
  });

  test('the 32 kHz clock has edges only while a pin shows it, latched or not', () => {
    const { chip, bus, run } = registerRig('GPIO');
    let rises = 0;
    bus.write(CLK32KCTL, 0, 4);
    expect(chip.sim.run(Infinity)).toBe('idle');
    route(chip, 1, PORT_ID.AON_CLK32K);
    bus.write(IOCLATCH, 0, 4);
    chip.pins.changed.on((_dio, level) => (rises += Number(level === 'high')));
    run(fromSeconds(1 / 64));
    expect(rises).toBe(512);
  });
});

describe('inputs', () => {
  test('DIN needs the input enabled, and follows pulls, drives, voltages and inversion', () => {
    const { chip, read } = registerRig('GPIO');
    const sees = (config, drive) => (route(chip, 0, config), chip.pins.drive(0, drive), read('DIN31_0'));
    expect([sees(0, 'high'), sees(INPUT, 'high'), sees(INPUT, 'none')]).toEqual([0, 1, 0]);
    expect([sees(INPUT | PULL_UP, 'none'), sees(INPUT | PULL_UP, 'low')]).toEqual([1, 0]);
    expect([sees(INPUT | PULL_DOWN, 'pull-up'), sees(INPUT | IOMODE.place(1), 'low')]).toEqual([1, 1]);
    expect([sees(INPUT, 1.7), sees(INPUT, 1.6)]).toEqual([1, 0]);
    chip.environment.setSupplyVoltage(3);
    expect([read('DIN31_0'), chip.pins.voltage(0)]).toEqual([1, 1.6]);
  });

  test.each([
    ['NONE', 0, 0],
    ['NEG', 0, 1],
    ['POS', 1, 0],
    ['BOTH', 1, 1],
  ])('EDGE_DET %s', (edges, ...expected) => {
    const { chip, read, write } = registerRig('GPIO');
    route(chip, 0, INPUT | EDGE_DET.place(EDGE_DET.named[edges]));
    const flagAfter = (level) => (write({ EVFLAGS31_0: 1 }), chip.pins.drive(0, level), read('EVFLAGS31_0'));
    expect([flagAfter('high'), flagAfter('low')]).toEqual(expected);
  });

  test('an edge reaches both fabrics, until it is cleared or its detector is turned off', () => {
    const { chip, write } = registerRig('GPIO');
    const { backplane } = chip;
    const wires = [backplane.aonEvent(13), backplane.aonEvent('PAD'), backplane.mcuEvent('AON_GPIO_EDGE')];
    const events = () => wires.map(({ level }) => +level);
    const config = INPUT | PULL_UP | EDGE_DET.mask;
    route(chip, 13, config);
    expect(events()).toEqual([0, 0, 0]);
    chip.pins.drive(13, 'low');
    expect(events()).toEqual([1, 0, 0]);
    route(chip, 13, config | EDGE_IRQ_EN.mask);
    expect(events()).toEqual([1, 1, 1]);
    write({ EVFLAGS31_0: 1 << 13 });
    expect(events()).toEqual([0, 0, 0]);
    chip.pins.drive(13, 'none');
    route(chip, 13, INPUT | PULL_UP | EDGE_IRQ_EN.mask);
    expect(events()).toEqual([0, 0, 0]);
  });

  test('PORT_EVENT carries PWM out, and a pin in', () => {
    const { chip } = registerRig('GPIO');
    route(chip, 6, PORT_ID.PORT_EVENT3);
    route(chip, 7, PORT_ID.PORT_EVENT4 | INPUT);
    expect([chip.pins.level(6), chip.pins.level(7)]).toEqual(['low', 'floating']);
    chip.backplane.wire('PWM3').set(true);
    chip.pins.drive(7, 'high');
    expect([chip.pins.level(6), chip.backplane.mcuEvent('PORT_EVENT4').level]).toEqual(['high', true]);
    route(chip, 7, INPUT);
    expect(chip.backplane.mcuEvent('PORT_EVENT4').level).toBe(false);
  });

  test('a pin or a voltage that cannot be is refused', () => {
    const { pins } = registerRig('GPIO', { variant: findVariant('cc1310') }).chip;
    expect(() => pins.drive(0, 'high')).toThrow('no DIO0: its pins are DIO1 to DIO30');
    expect(() => pins.level(31)).toThrow('no DIO31');
    for (const drive of [5, -1, NaN, 'up']) expect(() => pins.drive(1, drive as number)).toThrow('0 to 4.1 volts');
  });
});

describe('holding the pads', () => {
  test.each([
    ['IOCLATCH', IOCLATCH],
    ['SLEEPCTL', SLEEPCTL],
  ])('%s freezes outputs and configuration, and edges are still seen', (_name, address) => {
    const { chip, bus, read, write } = registerRig('GPIO');
    route(chip, 2, INPUT | EDGE_DET.mask);
    write({ DOE31_0: 2, DOUT31_0: 2 });
    bus.write(address, 0, 4);
    write({ DOUT31_0: 0 });
    route(chip, 2, 0);
    route(chip, 3, PULL_UP);
    chip.pins.drive(2, 'high');
    expect([chip.pins.level(1), chip.pins.level(3), read('EVFLAGS31_0')]).toEqual(['high', 'floating', 4]);
    bus.write(address, 1, 4);
    expect([chip.pins.level(1), chip.pins.level(3)]).toEqual(['low', 'high']);
  });

  test('a reset lets go of the pins, and leaves what drives them from outside', () => {
    const { chip, bus, write } = registerRig('GPIO');
    write({ DOE31_0: 2 });
    bus.write(IOCLATCH, 0, 4);
    chip.pins.drive(2, 'high');
    chip.powerOn();
    expect([chip.pins.level(1), chip.pins.level(2)]).toEqual(['floating', 'high']);
  });

  test('an LED stays lit through shutdown, until the firmware that the backdoor pin has woken releases the pads', () => {
    const [BL_CONFIG, BACKDOOR_ON_DIO13_LOW] = [0x1ffd8, 0xc5fe0dc5];
    const { chip } = startChip({
      c: `#include "board.h"
        int main(void) {
          if (!REG(${SLEEPCTL})) return 7;
          board_init();
          led_set(LED_RED, true);
          IOC_IOCFG(BUTTON_LEFT) |= ${WU_CFG.place(WU_CFG.named.WAKE_ON_LOW)};
          REG(${IOCLATCH}) = 0;
          REG(${SLEEPCTL}) = 0;
          REG(0x40091040) = 0; /* JTAGCFG */
          REG(0x400C6008) = 1; /* AUX_WUC.PWRDWNREQ */
          REG(0x400C6048) = 1; /* AUX_WUC.MCUBUSCTL */
          REG(0x4008217C) = 0; /* PDCTL1 */
          REG(0x40091018) = 1; /* SHUTDOWN */
          REG(0x4008200C) = 4; /* VDCTL.MCU_VD */
          SCB_SCR = SCB_SCR_SLEEPDEEP;
          wait_for_interrupt();
          return 1;
        }`,
    });
    chip.memories.flash.store(BL_CONFIG, BACKDOOR_ON_DIO13_LOW, 4);
    expect(runFirmware(chip, 1).status).toBe(undefined);
    const changes: number[] = [];
    chip.pins.changed.on((dio) => changes.push(dio));
    chip.pins.drive(13, 'low');
    expect([runFirmware(chip, 1).status, chip.pins.level(6), changes]).toEqual([7, 'high', [13]]);
    chip.sim.bus.write(SLEEPCTL, 1, 4);
    expect(chip.pins.level(6)).toBe('floating');
  });
});
