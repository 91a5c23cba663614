import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseImage } from '../../../src/image/image.js';
import { runFirmware, startChip } from '../../support/chip.js';
import { RomCaller } from './rom-caller.js';

const [OK, BAD_ARGUMENT, FAILED] = [0, 3, 4];
const SECTOR = 0x8000;

test('any bytes are programmed at any alignment, and only clear bits', () => {
  const rom = new RomCaller();
  const source = rom.place(new Uint8Array(40));
  const write = fc.record({ offset: fc.nat(20), data: fc.uint8Array({ maxLength: 40 }) });
  const property = fc.property(fc.array(write, { minLength: 1, maxLength: 3 }), (writes) => {
    const expected = Buffer.alloc(64, 0xff);
    expect(rom.call('FlashSectorErase', SECTOR)).toBe(OK);
    for (const { offset, data } of writes) {
      rom.chip.sim.bus.writeBytes(source, data);
      expect(rom.call('FlashProgram', source, SECTOR + offset, data.length)).toBe(OK);
      data.forEach((byte, index) => (expected[offset + index] &= byte));
    }
    expect(rom.bytes(SECTOR, 64)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
  expect(rom.warnings).toEqual([]);
});

test('what lies past the end of flash, or within a sector, is refused', () => {
  const rom = new RomCaller();
  const size = 0x2_0000;
  const source = rom.place(new Uint8Array(8));
  expect(rom.call('HapiGetFlashSize')).toBe(size);
  expect(rom.call('HapiSectorErase', size)).toBe(BAD_ARGUMENT);
  expect(rom.call('HapiSectorErase', SECTOR + 4)).toBe(BAD_ARGUMENT);
  expect(rom.call('HapiProgramFlash', source, size - 4, 8)).toBe(BAD_ARGUMENT);
  expect(rom.call('HapiProgramFlash', source, 0xffff_fffc, 8)).toBe(BAD_ARGUMENT);
});

test('erasing the last sector puts back the settings that keep the chip reachable', () => {
  const rom = new RomCaller();
  expect(rom.call('FlashSectorErase', 0x1_f000)).toBe(OK);
  expect(rom.bytes(0x1_ffd4, 28).toString('hex')).toBe(
    'ffffffff' + 'ffffffc5ffffffffc5ffffffc5c5c5ffc5c5c5ff' + 'ffffffff',
  );
});

test('protection lasts until a reset, and past it once it is saved', () => {
  const rom = new RomCaller();
  const other = SECTOR + 0x1000;
  for (const address of [SECTOR, other]) rom.call('FlashProtectionSet', address, 1);
  expect(rom.call('FlashProtectionSave', SECTOR)).toBe(OK);
  expect([other, other + 0x1000].map((address) => rom.call('FlashProtectionGet', address))).toEqual([1, 0]);
  expect(rom.call('FlashProgram', rom.place(new Uint8Array(4)), other, 4)).toBe(FAILED);
  expect(rom.read(other)).toBe(0xffff_ffff);
  rom.restart();
  expect([SECTOR, other].map((address) => rom.call('FlashSectorErase', address))).toEqual([FAILED, OK]);
});

test('a bank erase passes over protected sectors', () => {
  const rom = new RomCaller();
  rom.chip.flash.program(SECTOR, new Uint8Array(4));
  rom.call('FlashProtectionSet', 0, 1);
  expect(rom.call('HapiBankErase')).toBe(OK);
  expect(rom.read(SECTOR)).toBe(0xffff_ffff);
});

test('the power mode reads back, with its grace periods', () => {
  const rom = new RomCaller();
  for (const mode of [1, 2, 0]) {
    rom.call('FlashPowerModeSet', mode, 0x12, 0x345);
    expect(rom.call('FlashPowerModeGet')).toBe(mode);
  }
  expect([(rom.read('FLASH.FBAC') >> 8) & 0xff, rom.read('FLASH.FPAC2')]).toEqual([0x12, 0x345]);
});

test('sectors are disabled for writing', () => {
  const rom = new RomCaller();
  rom.write('FLASH.FBPROT', 1);
  rom.write('FLASH.FBSE', 0xffff);
  rom.call('FlashDisableSectorsForWrite');
  expect([rom.read('FLASH.FBSE'), rom.read('FLASH.FBPROT')]).toEqual([0, 0]);
});

test('an efuse row is read', () => {
  const rom = new RomCaller();
  const row = rom.place(Uint32Array.of(0x1234));
  expect(rom.call('FlashEfuseReadRow', row, 3)).toBe(0);
  expect(rom.read(row)).toBe(rom.read('FLASH.DATALOWER'));
});

test('to disable reads of flash draws a warning in flash, but not in ROM, where TI does it', () => {
  // str r1, [r0]; movs r1, #0; str r1, [r0]; bx lr
  const romImages = [parseImage('rom.bin', Buffer.from('0160002101607047', 'hex'), 0x1000_8000)];
  const [CFG, DIS_READACCESS] = [0x4003_0024, 0x10];
  const warningsFor = (statement: string) => {
    const { chip, warnings } = startChip({ c: `int main(void) { ${statement}; return 0; }` }, { romImages });
    expect(runFirmware(chip).status).toBe(0);
    return warnings;
  };
  expect(warningsFor(`((void (*)(int, int))0x10008001)(${CFG}, ${DIS_READACCESS})`)).toEqual([]);
  expect(warningsFor(`*(volatile int *)${CFG} = ${DIS_READACCESS}`)).toEqual([
    expect.stringContaining('DIS_READACCESS'),
  ]);
});
