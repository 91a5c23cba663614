// The samples are copied out on their own, so they carry the kernel's addresses in linker files that are made here.
// After a change to the tables: npx vitest run test/chip/rom/kernel/linker-files --update && make -C firmware-samples
import { describe, expect, test } from 'vitest';
import { readImages } from '../../../../src/image/files.js';
import { hex } from '../../../../src/support/hex.js';
import { buildTiRtosFirmware, kernelLinkerFile } from '../../../support/tirtos.js';
import { type Die, DIES, type Row } from '../address-table.js';
import { tableOf } from '../rom-builder.js';

const SRAM = 0x2000_0000;

/** The word that TI's applications check at reset, and its value. */
const REVISIONS: Record<Die, [number, number]> = {
  CC26x0: [0x1001_ca98, 0x2028_4770],
  CC13x0: [0x1001_ca94, 0x2039_4770],
  CC26x0R2: [0x1001_9b00, 0x796e_7242],
};

const isConstant = (name: string) => /__[CO]$/.test(name);

/** Each variable is in a section that ends with its name, as -fdata-sections has it. */
function pin(rows: Row[]): string {
  return rows
    .map(({ address, name }) => `        . = ${hex(address - rows[0].address, 3)}; KEEP(*(.*.${name}))`)
    .join('\n');
}

function linkerFileFor(die: Die): string {
  const pinned = tableOf('kernel', 'addresses.txt', die);
  const constants = pinned.filter(({ address }) => address < SRAM);
  const state = pinned.filter(({ address }) => address >= SRAM);
  const entries = tableOf('kernel', 'entries.txt', die).map(
    ({ address, name }) => `${name} = ${hex(isConstant(name) ? address : address | 1)};`,
  );
  return `/* The TI-RTOS kernel of the ${die}. Generated from cc26sim's tables of its ROM; do not edit. */

/* Where the kernel looks for the application's constants and for its own state. */
SECTIONS
{
    .kernel_constants ${hex(constants[0].address)} :
    {
${pin(constants)}
    }

    .kernel_state ${hex(state[0].address)} : AT(ALIGN(ADDR(.kernel_constants) + SIZEOF(.kernel_constants), 4))
    {
${pin(state)}
    }
}

/* A word that tells this ROM from the other dies', and its value. */
__kernel_revision_word = ${hex(REVISIONS[die][0])};
__kernel_revision = ${hex(REVISIONS[die][1])};

/* What is in ROM. */
${entries.join('\n')}
`;
}

describe.each(DIES)('%s', (die) => {
  test("the samples' linker file is up to date", async () => {
    await expect(linkerFileFor(die)).toMatchFileSnapshot(kernelLinkerFile(die));
  });

  test("the samples' half of the kernel defines all that the ROM looks for", () => {
    const [{ symbols }] = readImages([buildTiRtosFirmware({ die, c: 'int main(void) { BIOS_start(); }' })]);
    const pinned = tableOf('kernel', 'addresses.txt', die);
    expect(pinned.filter(({ name, address }) => symbols.find(name)?.address !== address)).toEqual([]);
  });
});
