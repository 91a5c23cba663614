import { expect, test } from 'vitest';
import { AT_ADDRESS, RomCaller } from '../rom-caller.js';

test.each([
  ['between two entries', 'cc2650', 0x10018001],
  ["of an entry that only the CC13x0's driverlib knows", 'cc2650', 0x10015f81],
  ["of the older dies' SHA-256 on the CC2640R2", 'cc2640r2', 0x10017ffd],
])('a call %s stops the emulation there', (_, chip, address) => {
  const rom = new RomCaller(chip);
  expect(() => rom.call([AT_ADDRESS, address])).toThrow(/--rom/);
  expect(rom.chip.core.pc).toBe(address - 1);
});
