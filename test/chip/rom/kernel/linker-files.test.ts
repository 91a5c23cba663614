// The samples are copied out on their own, so they carry the kernel's addresses in linker files that are made here.
// After a change to the tables: npx vitest run test/chip/rom/kernel/linker-files --update && make -C firmware-samples
import { expect, test } from 'vitest';
import { DIES as LAYOUTS } from '../../../../src/chip/rom/layout.js';
import { hex } from '../../../../src/support/hex.js';
import { kernelLinkerFile } from '../../../support/tirtos.js';
import { type Die, DIES, type Row } from '../address-table.js';
import { tableOf } from '../rom-builder.js';
import { isFunction } from './entries.js';

const SRAM = 0x2000_0000;

/** The ROM's memcpy and memset must not take the place of the C library's: TI's do not return their first argument. */
const symbolFor = (name: string) => name.replace(/^mem/, 'ROM_mem');

/** Each variable is in a section that ends with its name, as -fdata-sections has it. */
function pin(rows: Row[]): string {
  return rows
    .map(({ address, name }) => `        . = ${hex(address - rows[0].address, 3)}; KEEP(*(.*.${name}))`)
    .join('\n');
}

function linkerFileFor(die: Die): string {
  const { revisionAddress, revision } = LAYOUTS[die].kernel;
  const pinned = tableOf('kernel', 'addresses.txt', die);
  const constants = pinned.filter(({ address }) => address < SRAM);
  const state = pinned.filter(({ address }) => address >= SRAM);
  const entries = tableOf('kernel', 'entries.txt', die).map(
    ({ address, name }) => `${symbolFor(name)} = ${hex(isFunction(name) ? address | 1 : address)};`,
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
__kernel_revision_word = ${hex(revisionAddress)};
__kernel_revision = ${hex(revision)};

/* What is in ROM. */
${entries.join('\n')}
`;
}

test.each(DIES)("the samples' linker file for the %s is up to date", async (die) => {
  await expect(linkerFileFor(die)).toMatchFileSnapshot(kernelLinkerFile(die));
});
