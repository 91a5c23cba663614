import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { restoreSnapshot, takeSnapshot } from '../../../src/debug/history/snapshot.js';
import { recogniseCioSites } from '../../../src/debug/ti-runtime/cio-site.js';
import { readImages } from '../../../src/image/files.js';
import { startChip } from '../../support/chip.js';
import { runCli, startServer } from '../../support/cli.js';
import { SAMPLES, samplePath } from '../../support/firmware.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { runGdb } from '../../support/gdb.js';
import { differences, rigOf, startHistory } from '../../support/history.js';
import { runToStop, startProbe } from '../../support/probe.js';
import { temporaryFolder } from '../../support/scratch.js';
import { buildWithTiLibrary, hexFileOf } from './c-library.js';

function start(body: string, options = {}) {
  const started = startProbe(buildWithTiLibrary(`int main(void) { ${body} }`), options);
  started.probe.resume();
  return started;
}

const EXITED = { kind: 'exit', status: 0 };

const JOURNAL = String.raw`
  __attribute__((noinline)) void between(void) { __asm volatile(""); }
  int main(void) {
    char text[8] = "";
    cio_open(3, "log.txt", WRONLY | CREAT | APPEND);
    cio_write(3, "a", 1);
    print("one\n");
    between();
    cio_read(0, text, 7);
    cio_write(3, text, strlen(text));
    print("two\n");
    between();
    return strlen(text);
  }`;

test('files can be written, appended to, searched, read, renamed and removed', () => {
  const { probe, terminal, folder } = start(String.raw`
    char text[16] = "";
    print_number(cio_open(3, "a.txt", WRONLY | CREAT | TRUNC));
    print_number(cio_write(3, "hello", 5));
    print_number(cio(CLOSE, 3, 0, 0));
    cio_open(7, "a.txt", WRONLY | CREAT | APPEND);
    cio_write(7, " world", 6);
    cio_open(3, "a.txt", RDWR | CREAT);
    print_number(cio_seek(3, -6, 2));
    print_number(cio_seek(3, 1, 1));
    cio_write(3, "W", 1);
    print_number(cio_seek(3, -1, 0));
    print_number(cio_seek(3, 0, 0));
    print_number(cio_read(3, text, 15));
    print_number(cio_read(3, text, 15));
    cio_write(2, text, strlen(text));
    print_number(cio(RENAME, 0, "a.txt\0b.txt", 12));
    cio_open(4, "c.txt", RDWR | CREAT);
    print_number(cio(UNLINK, 0, "c.txt", 6));
    print_number(cio_open(5, "a.txt", RDONLY));
    cio(CLOSE, 7, 0, 0);
    print_number(cio_write(7, "x", 1));
    return 0;`);
  expect(runToStop(probe)).toEqual(EXITED);
  expect(terminal.output).toBe('3 5 0 5 6 -1 0 11 0 hello World0 0 -1 -1 ');
  expect(readdirSync(folder)).toEqual(['b.txt']);
  expect(readFileSync(join(folder, 'b.txt'), 'utf8')).toBe('hello World');
});

test('standard output can be opened anew as a file, as freopen does', () => {
  const { probe, terminal, folder } = start(`
    cio(CLOSE, 1, 0, 0); cio_open(1, "out.txt", WRONLY | CREAT | TRUNC); print("filed"); cio_write(2, "shown", 5);`);
  runToStop(probe);
  expect([terminal.output, readFileSync(join(folder, 'out.txt'), 'utf8')]).toEqual(['shown', 'filed']);
});

test('no path or link leads out of the working directory', () => {
  const outside = temporaryFolder();
  writeFileSync(join(outside, 'secret'), 'x');
  const { probe, terminal, folder, warnings } = start(String.raw`
    char path[64] = "";
    int length = cio_read(0, path, 63);
    print_number(cio_open(3, path, RDONLY));
    print_number(cio_open(3, "link/new", WRONLY | CREAT));
    print_number(cio(UNLINK, 0, path, length + 1));
    print_number(cio(RENAME, 0, "link/secret\0mine", 17));`);
  symlinkSync(outside, join(folder, 'link'));
  terminal.input = `../${basename(outside)}/secret`;
  runToStop(probe);
  expect(terminal.output).toBe('-1 -1 -1 -1 ');
  expect(readdirSync(outside)).toEqual(['secret']);
  expect(warnings[0]).toMatch(/^a CIO call failed: .*secret" is outside the working directory/);
});

test('the clocks follow emulated time, and the environment is empty', () => {
  const { probe, terminal } = start(`
    print_number((uint32_t)cio(TIME, 0, 0, 0));
    print_number(cio(TIME64, 0, 0, 0));
    cio(GETENV, 0, "PATH", 5);
    int length = *(uint32_t *)__CIOBUF_, first = __CIOBUF_[12];
    print_number(length); print_number(first);
    print_number((uint32_t)cio(CLOCK, 0, 0, 0));`);
  runToStop(probe);
  const [time, time64, length, first, clock] = terminal.output.split(' ').map(Number);
  const powerOn = Date.UTC(2025, 0, 1);
  expect([time, time64]).toEqual([(powerOn - Date.parse('1900-01-01T00:00-06:00')) / 1000, powerOn / 1000]);
  expect([length, first]).toEqual([1, 0]);
  expect(clock).toBeGreaterThan(1000);
  expect(clock).toBeLessThan(probe.now);
});

test('a read of the console stops time until there is input, also across a halt', () => {
  const { probe, terminal } = start('char text[8]; return cio_read(0, text, 8) + cio_read(0, text, 8);');
  expect(runToStop(probe)).toBeUndefined();
  expect([probe.running, probe.frozen]).toEqual([true, true]);
  const time = probe.now;
  probe.halt();
  probe.resume();
  expect([runToStop(probe), probe.now]).toEqual([undefined, time]);
  terminal.input = 'abc';
  probe.nudge();
  expect(runToStop(probe)).toEqual({ kind: 'exit', status: 3 });
});

test('both engines come to the same state, and so does a debugger that steps all the way', () => {
  const body = 'for (int n = 0; n < 20; n++) print_number(n); return 0;';
  const [translated, stepped] = [start(body, { engine: 'eager' }), start(body, { engine: 'interpreter' })];
  runToStop(translated.probe);
  const stops = new Set();
  stepped.probe.halt();
  while (stepped.probe.stop.kind !== 'exit') {
    stepped.probe.step();
    stops.add(runToStop(stepped.probe).kind);
  }
  expect([...stops]).toEqual(['step', 'exit']);
  expect(stepped.terminal.output).toBe(Array.from({ length: 20 }, (_, n) => `${n} `).join(''));
  expect(translated.terminal.output).toBe(stepped.terminal.output);
  expect(differences(translated.chip.sim.state.save(), stepped.chip.sim.state.save())).toEqual([]);
});

test("all six comparators are the user's, who may break at C$$IO$$ too", () => {
  const { probe, terminal, addressOf } = start('print("a"); print("b"); return 0;', { hardwareLimits: true });
  probe.attach();
  for (const address of [0xf000, 0xf004, 0xf008, 0xf00c, 0xf010, addressOf('C$$IO$$')]) {
    probe.breakpoints.add({ owner: probe, address });
  }
  const seen = [0, 1, 2].map(() => {
    probe.resume();
    return `${runToStop(probe).kind} ${terminal.output}`;
  });
  expect(seen).toEqual(['breakpoint ', 'breakpoint a', 'exit ab']);
});

test('going back and forth repeats no output, read or write', async () => {
  const { terminal, folder, breakAt, clear, onward, back } = startHistory(buildWithTiLibrary(JOURNAL));
  terminal.input = 'xyz';
  breakAt('between');
  await onward();
  await onward();
  await back();
  await back();
  clear();
  terminal.input = 'other';
  expect(await onward()).toEqual({ kind: 'exit', status: 3 });
  expect([terminal.output, terminal.input]).toEqual(['one\ntwo\n', 'other']);
  expect(readFileSync(join(folder, 'log.txt'), 'utf8')).toBe('axyz');
});

test('a snapshot keeps the open files', async () => {
  const elf = buildWithTiLibrary(JOURNAL);
  const first = startHistory(elf);
  first.breakAt('between');
  await first.onward();
  const { probe, terminal, folder } = startProbe(samplePath('blink'));
  writeFileSync(join(folder, 'log.txt'), 'a');
  restoreSnapshot(rigOf(probe), takeSnapshot(first.history.rig));
  terminal.input = 'q';
  probe.resume();
  expect(runToStop(probe)).toEqual({ kind: 'exit', status: 1 });
  expect(readFileSync(join(folder, 'log.txt'), 'utf8')).toBe('aq');
});

test('a replay gives the output and the status again, with no input and no file', async () => {
  const cwd = temporaryFolder();
  const recorded = await runCli(['run', buildWithTiLibrary(JOURNAL), '--record', 'a.recording'], { cwd, input: 'xy' });
  expect(recorded).toMatchObject({ status: 2, stdout: 'one\ntwo\n', stderr: '' });
  rmSync(join(cwd, 'log.txt'));
  expect(await runCli(['run', '--replay', 'a.recording'], { cwd })).toMatchObject({
    status: 2,
    stdout: 'one\ntwo\n',
    stderr: '',
  });
  expect(existsSync(join(cwd, 'log.txt'))).toBe(false);
});

test('a chip of model revision 1 gets no answer, and spins at its end', () => {
  const { probe, chip, terminal } = start('print("a"); return 0;');
  chip.sim.revision.number = 1;
  expect([runToStop(probe, 0.001), terminal.output]).toEqual([undefined, '']);
});

test('a hex file prints too, and no sample is taken for one that has CIO', () => {
  const { probe, terminal } = startProbe(hexFileOf(buildWithTiLibrary('int main(void) { print("hex"); }')));
  probe.resume();
  runToStop(probe, 0.001);
  expect(terminal.output).toBe('hex');
  const samples = readdirSync(SAMPLES).filter((name) => existsSync(samplePath(name)));
  expect(samples.length).toBeGreaterThan(10);
  for (const name of samples) expect(recogniseCioSites(startChip(samplePath(name)).chip.memories.flash)).toEqual([]);
});

test('symbols serve where the code is not recognised, until other code takes its place', () => {
  const named = buildWithTiLibrary('int main(void) { print("named"); return 0; }', ['-DUNUSUAL']);
  const { probe, chip, terminal } = startProbe(samplePath('blink'));
  probe.firmware.load(readImages([named]));
  const run = () => {
    probe.reset();
    probe.resume();
    return runToStop(probe, 0.001);
  };
  expect(run()).toEqual(EXITED);
  const site = probe.firmware.symbols.find('C$$IO$$').address;
  chip.memories.flash.modify(site, Uint8Array.of(0xc9, 0x46));
  expect(run()).toEqual(EXITED);
  expect(terminal.output).toBe('named');
});

test("gdb's load brings its symbols along, and `next` goes over a print", async () => {
  const elf = buildWithTiLibrary('int main(void) {\n print("one\\n");\n print("two\\n");\n return 5;\n}', [
    '-DUNUSUAL',
    '-O0',
  ]);
  const server = await startServer([samplePath('blink')]);
  const output = await runGdb(server.port, elf, [
    'load',
    'monitor reset halt',
    'break main',
    'continue',
    'next',
    'next',
    'continue',
  ]);
  expect(output).toMatch(/\n3\t print\("one\\n"\);\n4\t print\("two\\n"\);\n5\t return 5;\n.*exited with code 05/);
  await server.waitFor(/one\ntwo\n/);
});

test('any request is answered within the buffer, and reaches nothing outside the working directory', () => {
  const { probe, chip, terminal, addressOf, folder } = start('for (;;) print("");');
  const [site, buffer] = [addressOf('C$$IO$$'), addressOf('__CIOBUF_')];
  const outside = temporaryFolder();
  writeFileSync(join(outside, 'a'), 'kept');
  symlinkSync(outside, join(folder, 'out'));
  terminal.input = 'x'.repeat(100_000);
  const name = fc.constantFrom(
    'a',
    'b',
    '',
    '.',
    ':tt',
    'out/a',
    'out/b',
    `../${basename(outside)}/a`,
    join(outside, 'b'),
  );
  const paths = fc.array(name, { maxLength: 3 }).map((names) => Buffer.from(names.map((each) => `${each}\0`).join('')));
  const halfword = fc.oneof(fc.nat(5), fc.constantFrom(0x202, 0x209, 0x601, 0xffff), fc.nat(0xffff));
  const request = fc.record({
    command: fc.oneof(
      { weight: 9, arbitrary: fc.integer({ min: 0xf0, max: 0xfa }) },
      { weight: 1, arbitrary: fc.nat(255) },
    ),
    parameters: fc.array(halfword, { minLength: 4, maxLength: 4 }),
    data: fc.oneof(paths, fc.uint8Array({ maxLength: 275, size: 'max' })),
    length: fc.option(
      fc.oneof(
        fc.nat(300),
        fc.nat(2 ** 31).map((n) => 2 ** 32 - 1 - n),
      ),
      { freq: 2 },
    ),
  });
  const { sram } = chip.memories;
  const around = () => [sram.bytes.slice(0, buffer - sram.base), sram.bytes.slice(buffer - sram.base + 288)];
  const before = around();
  const answered = fc.property(request, ({ command, parameters, data, length }) => {
    probe.memory.write(buffer, length ?? data.length);
    probe.memory.writeBytes(
      buffer + 4,
      Buffer.from([command, ...parameters.flatMap((half) => [half, half >> 8]), ...data]),
    );
    expect(probe.hooks.call(site)).toBeUndefined();
    expect(probe.memory.read(buffer)).toBeLessThanOrEqual(288 - 12);
  });
  fc.assert(answered, { seed: 1, numRuns: fuzzRuns(1500) });
  probe.hostIo.closeFiles();
  expect(around()).toEqual(before);
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(['out']));
  expect([readdirSync(outside), readFileSync(join(outside, 'a'), 'utf8')]).toEqual([['a'], 'kept']);
});
