import { describe, expect, it } from 'vitest';
import { FIRST_REVISION } from '../../src/sim/revision.js';
import { runFirmware, sleepingChip, startChip } from '../support/chip.js';

const [ACTLR, SCR] = [0xe000_e008, 0xe000_ed10];
/** What driverlib's HWREGBITW makes of an address. */
const aliasOf = (address, bit) => 0xe200_0000 + ((address & 0xf_ffff) << 5) + 4 * bit;

describe('the bit-band formula, applied to the system space', () => {
  it('lets firmware store to ACTLR.DISDEFWBUF, with no effect and no warning', () => {
    const { chip, warnings } = startChip({
      c: `#include "cc26xx.h"
        int main(void) {
          REG(0xe21c0104) = 1;
          return 100 + REG(${ACTLR});
        }`,
    });
    expect([runFirmware(chip).status, warnings]).toEqual([100, []]);
  });

  it('loses a store to another register with a warning, and faults on a load', () => {
    const { chip, warnings } = sleepingChip();
    const { bus } = chip.sim;
    bus.write(aliasOf(SCR, 2), 1, 4);
    expect([bus.read(SCR, 4), warnings]).toEqual([0, [expect.stringContaining('0xe000ed10 has no bit-band alias')]]);
    expect(() => bus.read(aliasOf(ACTLR, 1), 4)).toThrow('nothing is mapped at 0xe21c0104');
  });

  it('faults on a store in the first revision', () => {
    const { sim } = sleepingChip().chip;
    sim.revision.number = FIRST_REVISION;
    expect(() => sim.bus.write(aliasOf(ACTLR, 1), 1, 4)).toThrow('nothing is mapped at 0xe21c0104');
  });
});
