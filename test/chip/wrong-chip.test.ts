import { describe, expect, test } from 'vitest';
import { DIE_NAMES, findVariant } from '../../src/chip/variants.js';
import { parseImage } from '../../src/image/image.js';
import { runFirmware, startChip } from '../support/chip.js';
import { buildTiRtosFirmware, CHIP_OF } from '../support/tirtos.js';

/** As TI's start-up code has it, by FCFG1.ICEPICK_DEVICE_ID.WAFER_ID. */
const CHECK_FOR_CC13X0 = 'if ((*(volatile unsigned *)0x50001318 >> 12 & 0xffff) != 0xb9be) for (;;) {}';

describe("firmware that spins after it has read the chip's ID", () => {
  const adviceOn = (chip: string, then: string) => {
    const firmware = { c: `int main(void) { ${CHECK_FOR_CC13X0} ${then} }` };
    const started = startChip(firmware, { variant: findVariant(chip) });
    runFirmware(started.chip, 0.01);
    return started.warnings;
  };
  const ANOTHER_SPIN = '*(volatile int *)0x20000000 = 1; for (;;) __asm__ volatile("@ not the same loop");';

  test.each(['cc2650', 'cc2640r2'])('is told its die on the %s', (chip) => {
    for (const then of ['return 0;', ANOTHER_SPIN]) {
      expect(adviceOn(chip, then)).toEqual([expect.stringMatching(/for a CC13x0\. Use --chip cc1310 or cc1350$/)]);
    }
  });

  test('gets no advice if it has passed the check, and spins for another reason', () => {
    expect(adviceOn('cc1310', ANOTHER_SPIN)).toEqual([]);
  });
});

describe('a TI-RTOS application', () => {
  const run = (elf: string, chip: string) => runFirmware(startChip(elf, { variant: findVariant(chip) }).chip, 0.1);
  const application = (die) =>
    buildTiRtosFirmware({ die, c: '#include "semihosting.h"\nint main(void) { semihosting_exit(7); }' });

  test.each(DIE_NAMES)('for the %s stops at its first use of another kernel, and is told its die', (die) => {
    const elf = application(die);
    expect(run(elf, CHIP_OF[die]).status).toBe(7);
    for (const other of DIE_NAMES.filter((each) => each !== die)) {
      expect(() => run(elf, CHIP_OF[other])).toThrow(new RegExp(`for a ${die}\\. Use --chip ${CHIP_OF[die]}\\b`));
    }
  });

  test("that finds another revision in the user's kernel is told that, and nothing of --chip", () => {
    const kernel = Buffer.alloc(0x2c00);
    kernel.writeUInt32LE(0x2011_4770, 0x2a94);
    const check = `${CHECK_FOR_CC13X0} if (*(volatile unsigned *)0x1001ca94 != 0x20394770) for (;;) {}`;
    const elf = buildTiRtosFirmware({
      die: 'CC13x0',
      c: `__attribute__((noipa)) void check(void) { ${check} } int main(void) { check(); }`,
    });
    const { chip, image, warnings } = startChip(elf, {
      variant: findVariant('cc1310'),
      romImages: [parseImage('dump.bin', kernel, 0x1001_a000)],
    });
    chip.core.registers.words[15] = image.symbols.find('check').address;
    expect(() => runFirmware(chip, 0.01)).toThrow(/finds 0x20114770 in place of 0x20394770: what --rom gave/);
    expect(warnings).toEqual([]);
  });

  test("draws no warning by listing the kernel's symbols, or those of the crypto entries", () => {
    const flags = ['-Wl,--defsym=ECC_generateKey=0x10017dbd'];
    const { chip, image, warnings } = startChip(buildTiRtosFirmware({ c: 'int main(void) { return 0; }', flags }));
    chip.rom.warnOfMissingCode([image]);
    expect(
      image.symbols.all.filter(({ absolute, address }) => absolute && address >> 16 === 0x1001).length,
    ).toBeGreaterThan(50);
    expect(warnings).toEqual([]);
  });
});
