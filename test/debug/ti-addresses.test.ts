import { expect, test } from 'vitest';
import { DIE_NAMES } from '../../src/chip/variants.js';
import { PINNED_SYMBOLS, pinnedAddress } from '../../src/debug/ti-addresses.js';
import { tableOf } from '../chip/rom/rom-builder.js';

test.each(DIE_NAMES)('on the %s the debugger looks where the kernel does', (die) => {
  const kernel = new Map(tableOf('kernel', 'addresses.txt', die).map(({ name, address }) => [name, address]));
  const addresses = (find) => Object.fromEntries(PINNED_SYMBOLS.map((symbol) => [symbol, find(symbol)]));
  expect(addresses((symbol) => pinnedAddress(symbol, die))).toEqual(addresses((symbol) => kernel.get(symbol)));
});
