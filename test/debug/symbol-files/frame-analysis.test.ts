import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyseFrame } from '../../../src/debug/symbol-files/frame-analysis.js';
import { analysedFrames, withSizes } from '../../../src/debug/symbol-files/functions.js';
import { writeCallFrames } from '../../../src/image/dwarf/call-frames.js';
import { withSections } from '../../../src/image/elf-writer.js';
import { readImages } from '../../../src/image/files.js';
import { buildFirmware, samplePath } from '../../support/firmware.js';
import { temporaryFolder } from '../../support/scratch.js';
import { binutil } from '../../support/tools.js';

/** As readelf has it: by address, the frame's base and where the registers are saved. */
function rulesIn(path: string) {
  const rules = new Map<number, string>();
  for (const entry of binutil('readelf', ['--debug-dump=frames-interp', path]).split('\n\n')) {
    const [, start, end] = /pc=(\w+)\.\.(\w+)/.exec(entry)?.map((digits) => parseInt(digits, 16)) ?? [];
    const [columns, ...rows] = entry
      .split('\n')
      .slice(1)
      .map((line) => line.trim().split(/\s+/));
    for (let address = start; start > 0 && address < end; address += 2) {
      const row = rows.findLast(([from]) => parseInt(from, 16) <= address) ?? ['', 'r13+0'];
      const saved = row
        .map((rule, index) => `${columns?.[index]}@${rule}`)
        .filter((rule) => /^r([4-9a]|1[01])@c/.test(rule));
      rules.set(address, [row[1], ...saved].join(' '));
    }
  }
  return rules;
}

const SWITCHES = `#include <stdio.h>
  int (*volatile hook)(int);
  int main(void) {
    char text[600];
    switch (hook(0)) {
      case 0: return sprintf(text, "%d", hook(1));
      case 1: return hook(2) * hook(3);
      case 2: hook(4);
      case 3: return hook(5) + 1;
      case 4: return 9;
      case 5: return hook(text[0]) - 2;
    }
  }`;

test.each([
  ['hello', () => samplePath('hello')],
  ['radio-ble-central', () => samplePath('radio-ble-central')],
  ['a table of offsets', () => buildFirmware({ c: SWITCHES, flags: ['-O2'] })],
  ['a table of addresses', () => buildFirmware({ c: SWITCHES, flags: ['-O1', '-mslow-flash-data'] })],
])("agrees with GCC's call frame information at every call: %s", (_, build) => {
  const path = build();
  const [{ elf, symbols, segments }] = readImages([path]);
  const frames = analysedFrames(withSizes(symbols.all), (address) => segments[0].bytes.subarray(address));
  const copy = join(temporaryFolder(), 'copy.elf');
  writeFileSync(copy, withSections(elf, { '.debug_frame': writeCallFrames(frames) }));

  const [gcc, ours] = [rulesIn(path), rulesIn(copy)];
  const calls = [...binutil('objdump', ['-d', path]).matchAll(/^ +(\w+):.*\tblx?\t/gm)]
    .map(([, digits]) => parseInt(digits, 16))
    .filter((address) => gcc.has(address));
  expect(calls.length).toBeGreaterThan(30);
  expect(calls.map((address) => [address, ours.get(address)])).toEqual(
    calls.map((address) => [address, gcc.get(address)]),
  );
});

test.each([
  ['a computed stack pointer', [0xb580, 0x46bd, 0xbd80]], // push {r7, lr}; mov sp, r7; pop {r7, pc}
  ['a push in a loop', [0xb401, 0xe7fd]], // 1: push {r0}; b 1b
  ["a pop of its caller's words", [0xbc01, 0x4770]], // pop {r0}; bx lr
])('is not certain of a function with %s', (_, halfwords) => {
  expect(analyseFrame({ address: 0x100, bytes: new Uint8Array(Uint16Array.from(halfwords).buffer) })).toMatchObject({
    isCertain: false,
  });
});
