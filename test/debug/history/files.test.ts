import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pack, unpack } from '../../../src/debug/history/file/container.js';
import { readArchive, writeArchive } from '../../../src/debug/history/file/files.js';
import { restoreSnapshot } from '../../../src/debug/history/snapshot.js';
import { InputError } from '../../../src/support/input-error.js';
import { samplePath } from '../../support/firmware.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { differences, startHistory } from '../../support/history.js';

const released = (name: string) => fileURLToPath(new URL(`released/${name}`, import.meta.url));

/** A board with a short recording of its own, and ways to load that file once it has been tampered with. */
function tamper() {
  const rig = startHistory(samplePath('interrupts'), { engine: 'interpreter' });
  const path = join(rig.folder, 'a.recording');
  rig.runFor(0.001);
  rig.chip.uart.send('x');
  rig.breakAt('SysTick_Handler');
  rig.runFor(0.1);
  writeArchive(path, rig.history.recording());
  const file = readFileSync(path);
  const { text } = unpack(file);
  const open = (bytes: Uint8Array | string) => {
    writeFileSync(path, bytes);
    rig.history.open(readArchive(path));
  };
  const openEdited = (edit: (document) => unknown) => {
    const document = JSON.parse(text);
    edit(document);
    open(pack('recording', JSON.stringify(document)));
  };
  return { ...rig, file, open, openEdited };
}

// Once released, these two stay as they are. They were made by:
//   echo hello | cc26sim run firmware-samples/uart-echo/uart-echo.elf --for 50ms --record version-1.recording
//   gdb, on the crash sample: break log_alarm if logger.count == 3; continue; monitor snapshot save version-1.snapshot
test('a snapshot of format 1 opens, and runs on to its crash', () => {
  const { history, probe, terminal, runFor } = startHistory(samplePath('blink'));
  restoreSnapshot(history.rig, readArchive(released('version-1.snapshot')));
  expect(probe.memory.read(probe.firmware.symbols.find('logger').address)).toBe(3);
  expect(runFor(1)).toEqual({ kind: 'exit', status: 1 });
  expect(terminal.output).toContain('HardFault');
});

test('a recording of format 1 opens, and runs backwards through what was typed', async () => {
  const { history, probe, back } = startHistory(samplePath('blink'));
  history.open(readArchive(released('version-1.recording')));
  probe.breakpoints.add({ owner: probe, address: probe.firmware.symbols.find('echo').address });
  let typed = '';
  while ((await back()).kind === 'breakpoint') typed = String.fromCharCode(probe.registers.read('r0')) + typed;
  expect(typed).toBe('hello\n');
});

test('what a later version adds starts at its first value, and what it has dropped is ignored', () => {
  const { chip, openEdited, valueOf, warnings } = tamper();
  const before = chip.sim.state.save();
  openEdited(({ moments }) => {
    for (const [{ state }] of moments) {
      delete state['TRNG/registers'];
      delete state.semihosting?.errno;
      Object.assign(state, { 'retired block': { level: 3 }, 'board/sensor/clock': {} });
      state.SRAM.retired = true;
      if (state['GPT3/registers']) state['GPT3/registers'].values.value = 'AAAAAA==';
    }
  });
  expect(differences(chip.sim.state.save(), before).filter((name) => !/debug|FPB|SCS/.test(name))).toEqual([]);
  expect(valueOf('ticks')).toBe(0);
  expect(warnings).toEqual([expect.stringContaining('a device, "sensor", that is not here')]);
});

test('a file that is damaged, newer or for another chip is refused with the reason, and changes nothing', () => {
  const { chip, history, file, open, openEdited } = tamper();
  const [before, recording] = [chip.sim.state.save(), history.recording()];
  const last = (document) => document.moments.at(-1)[0];
  const withHeader = (from, to) => Buffer.from(file.toString('latin1').replace(from, to), 'latin1');
  const cases: [() => void, string][] = [
    [() => open(''), 'not a snapshot or a recording'],
    [() => open(file.subarray(0, -1)), 'cut short or changed'],
    [() => open(withHeader(/\n/g, '\r\n')), 'copy it again, as a binary file'],
    [() => open(withHeader(' 2 ', ' 3 ')), 'format version 3, and this cc26sim reads up to 2; upgrade'],
    [() => openEdited((it) => Object.assign(it, { revision: 99, boards: 'new' })), 'model revision 99, and this'],
    [() => openEdited((it) => (it.revision = 0)), '"revision" is missing or wrong'],
    [() => open(pack('recording', '['.repeat(99) + ']'.repeat(99))), 'nested more than'],
    [() => open(pack('recording', '{"__proto__": {}}')), '__proto__'],
    [() => pack('recording', '[],'.repeat(8_000_001)), 'more than the limit'],
    [() => openEdited(({ boards }) => (boards[0].chip = 'cc1310')), 'for a cc1310, not a cc2650; use --chip cc1310'],
    [() => openEdited(({ boards }) => (boards[0].board = 'cc2650-launchpad')), 'use --board cc2650-launchpad'],
    [() => openEdited(({ boards }) => boards[0].journal.reverse()), 'out of order'],
    [() => openEdited((it) => (it.usualLink = null)), 'it is of a network; give it to "cc26sim net"'],
    [() => openEdited((it) => (last(it).state.SRAM.bytes = [])), '"SRAM.bytes" is not what a chip keeps'],
    [() => openEdited((it) => (last(it).state.clock.deadline = 0.5)), 'out of order'],
  ];
  for (const [load, reason] of cases) expect(load).toThrow(reason);
  expect(differences(chip.sim.state.save(), before)).toEqual([]);
  expect(history.recording().boards[0].journal).toEqual(recording.boards[0].journal);
});

test('a changed byte anywhere is noticed', () => {
  const { file, open } = tamper();
  const place = fc.oneof(fc.nat(100), fc.noBias(fc.nat(file.length - 1)));
  const changed = fc
    .tuple(place, fc.integer({ min: 1, max: 255 }))
    .map(([at, bits]) => file.map((it, n) => (n === at ? it ^ bits : it)));
  fc.assert(
    fc.property(changed, (bytes) => void expect(() => open(bytes)).toThrow(InputError)),
    { seed: 6, numRuns: fuzzRuns(200) },
  );
});

test('a forged file, whose checksum is right, is refused or else runs both ways', async () => {
  const { probe, openEdited, runFor, back, stepBack } = tamper();
  const infinity = { $: 'number', value: '-Infinity' };
  const odd = fc.constantFrom(null, -1, 0, 0.5, 33, 2 ** 32, 1e15, infinity, '', 'x', true, [], [null], {});
  const route = fc.array(fc.noBias(fc.nat()), { minLength: 9, maxLength: 9 });
  const area = fc.constantFrom(
    (it) => it,
    (it) => it.boards[0].journal,
    (it) => it.moments[0][0].state,
    (it) => it.moments.at(-1)[0].state,
  );
  const outcomes = { refused: 0, ran: 0 };
  for (const [within, steps, value] of fc.sample(fc.tuple(area, route, odd), { seed: 6, numRuns: fuzzRuns(60) })) {
    try {
      openEdited((document) => {
        for (let [node, depth] = [within(document), 0]; ; depth++) {
          const keys = Object.keys(node);
          const key = keys[steps[depth] % keys.length] ?? 0;
          if (typeof node[key] !== 'object' || node[key] === null || depth === 8) return (node[key] = value);
          node = node[key];
        }
      });
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      outcomes.refused++;
      continue;
    }
    runFor(0.02);
    probe.halt();
    for (const move of [stepBack, back, back]) await move();
    outcomes.ran++;
  }
  expect(Math.min(outcomes.refused, outcomes.ran)).toBeGreaterThan(10);
});
