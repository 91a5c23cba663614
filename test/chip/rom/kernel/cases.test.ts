// The kernel's behaviour, as the programs in cases/ find it. What they expect is what TI documents and what TI's kernel
// does. To run them on that, name an SDK's folder as for --rom: CC26SIM_ROM=~/ti/SDK npx vitest run test/chip/rom/kernel
import { describe, expect, test } from 'vitest';
import { RomFiles } from '../../../../src/debug/rom/rom-files.js';
import { memoised } from '../../../../src/support/memoised.js';
import { DIES } from '../address-table.js';
import { tableOf } from '../rom-builder.js';
import { type Case, CaseRunner } from './case-runner.js';
import { isFunction } from './entries.js';
import { watchKeptRegisters } from './kept-registers.js';

const romFiles = new RomFiles(process.env.CC26SIM_ROM ? [process.env.CC26SIM_ROM] : []);

describe.each(DIES)('%s', (die) => {
  const runner = new CaseRunner(die, romFiles.imagesFor(die));
  const failuresOf = memoised((each: Case) => runner.run(each));
  const functions = tableOf('kernel', 'entries.txt', die).filter(({ name }) => isFunction(name));
  const port = runner.chip.core.emulatorPort;
  port.countExecutions(functions.map(({ address }) => address));
  const kept = watchKeptRegisters(runner.chip, functions);

  for (const each of runner.cases) {
    test(`${each.file}: ${each.title}`, () => expect(failuresOf(each)).toEqual([]));
  }

  test('between them, the cases execute every function that the kernel exports', () => {
    runner.cases.forEach((each) => failuresOf(each));
    expect(functions.length).toBeGreaterThan(290);
    expect(functions.filter(({ address }) => port.executionsOf(address) === 0).map(({ name }) => name)).toEqual([]);
  });

  test("calls leave alone the scratch registers that TI's compiler keeps values in", () => {
    runner.cases.forEach((each) => failuresOf(each));
    expect(kept.returned.size).toBeGreaterThan(60);
    expect([...kept.lost]).toEqual([]);
  });

  test("the samples' half of the kernel defines all that the ROM looks for", () => {
    const pinned = tableOf('kernel', 'addresses.txt', die);
    expect(pinned.filter(({ name, address }) => runner.image.symbols.find(name)?.address !== address)).toEqual([]);
  });
});
