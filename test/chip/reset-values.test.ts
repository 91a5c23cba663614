import { expect, it } from 'vitest';
import { hex } from '../../src/support/hex.js';
import { startChip } from '../support/chip.js';
import { powerUp } from '../support/power.js';

/** These are memories, programmed at the factory and by the image. */
const NOT_REGISTERS = ['FCFG1', 'CCFG'];

/** What firmware finds in place of the manual's reset value. */
const DIFFERENCES = {
  // A stimulus port reads as 1 while it has room.
  ...Object.fromEntries(Array.from({ length: 32 }, (_, port) => [`CPU_ITM.STIM${port}`, '0x00000001'])),
  // Boot code releases the pads (6.8.2.2.3), calibrates RCOSC_HF (6.8.2.3.1) and copies FCFG1.USER_ID (6.8.2.3.14).
  'AON_SYSCTL.SLEEPCTL': '0x00000001',
  'AON_WUC.MCUCLK': '0x00000004',
  'AON_WUC.JTAGUSERCODE': '0x8002f000',
  // It describes the part: 31 DIOs, 32 sectors, and radio modes 0, 1, 2, 3 and 5.
  'IOC.DIOCNT': '0x0000003e',
  'FLASH.FLASH_SIZE': '0x00000020',
  'PRCM.RFCMODEHWOPT': '0x0000002f',
  // It starts the battery monitor (18.1), which has then measured the supply and the temperature.
  'AON_BATMON.CTL': '0x00000003',
  'AON_BATMON.BAT': expect.any(String),
  'AON_BATMON.BATUPD': '0x00000001',
  'AON_BATMON.TEMP': expect.any(String),
  'AON_BATMON.TEMPUPD': '0x00000001',
  // Status: the MCU, AUX and JTAG domains are on, RCOSC_HF runs, and this test has forced AUX on.
  'AON_WUC.PWRSTAT': '0x03800076',
  'AUX_DDI0_OSC.STAT0': '0x00400000',
  'AUX_DDI0_OSC.STAT1': '0x000060e0',
  'AUX_WUC.AONCTLSTAT': '0x00000002',
  // The core has just been reset, and is at the reset handler.
  'CPU_SCS.DHCSR': expect.stringMatching(/^0x0[23]010000$/),
  'CPU_DWT.PCSR': expect.any(String),
};

/** A read and a write register may share an offset. */
function resetValueAt(offset, registers) {
  return Object.values(registers).reduce((all, each) => (each.offset === offset ? all | each.reset : all), 0) >>> 0;
}

it('every register reads as its reset value, or as listed', () => {
  const { chip } = startChip({ asm: 'FUNCTION Reset_Handler; 1: b 1b' });
  const found = {};
  for (const [block, { base, registers, width }] of Object.entries(chip.backplane.instances)) {
    if (NOT_REGISTERS.includes(block)) continue;
    for (const [name, { offset }] of Object.entries(registers)) {
      // A read can have side effects, which the next power-on has to undo.
      chip.powerOn();
      powerUp(chip, block);
      const value = chip.sim.bus.read(base + offset, width);
      if (value !== resetValueAt(offset, registers)) found[`${block}.${name}`] = hex(value);
    }
  }
  expect(found).toEqual(DIFFERENCES);
});
