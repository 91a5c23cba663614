import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startAsOpenOcd, startCli } from '../support/cli.js';
import { buildFirmware, samplePath } from '../support/firmware.js';
import { temporaryFolder } from '../support/scratch.js';

const [hello, echo, interrupts] = ['hello', 'uart-echo', 'interrupts'].map(samplePath);
const chatty = () =>
  buildFirmware({ c: '#include "semihosting.h"\nint main(void) { for (;;) semihosting_print("y\\n"); }' });

test("prints the firmware's output and nothing else, and exits with its status", async () => {
  expect(await runCli(['run', hello, '--chip', 'CC2650', '--engine', 'Interpreter'])).toMatchObject({
    output: 'sum is 55\n',
    status: 0,
  });
  const c = '#include "board.h"\nint main(void) { uart_init(); uart_print("unflushed"); return 9; }';
  expect(await runCli(['run', buildFirmware({ c })])).toMatchObject({ stdout: 'unflushed', status: 9 });
});

test.each([
  [['--for', '2.5s'], 0, 'second 2\n'],
  [['--until', 'second 3'], 0, 'second 3\n'],
  [['--until', 'ready\\nsec'], 0, 'second 1\n'],
  [['--until', 'ond \\d\\d'], 0, 'second 10\n'],
  [['--until', 'second 3', '--for', '1500ms'], 124, 'second 1\n'],
])('%j ends with %i', async (args, status, lastLine) => {
  const result = await runCli(['run', interrupts, ...args]);
  expect([result.status, result.stdout.slice(-lastLine.length)]).toEqual([status, lastLine]);
});

test('--until sees a prompt that ends no line', async () => {
  expect(await runCli(['run', echo, '--until', 'b> $'], { input: 'ab> ' })).toMatchObject({ status: 0, stderr: '' });
});

test('piped input reaches the UART whole', async () => {
  const input = 'the quick brown fox '.repeat(4000);
  expect((await runCli(['run', echo, '--for', '10s'], { input })).stdout).toBe(`uart-echo ready\n${input}`);
});

test('standard input reaches semihosting', async () => {
  const elf = buildFirmware({
    c: '#include <stdio.h>\nint main(void) { int n = 0; while (getchar() != EOF) n++; return n; }',
    rdimon: true,
  });
  expect((await runCli(['run', elf], { input: 'twelve bytes' })).status).toBe(12);
});

test('the UART can go to a file, or nowhere', async () => {
  const file = join(temporaryFolder(), 'serial log.txt');
  expect(await runCli(['run', interrupts, '--uart', `file:${file}`, '--until', 'second 1'])).toMatchObject({
    output: '',
    status: 0,
  });
  expect(readFileSync(file, 'utf8')).toBe('interrupts ready\nsecond 1\n');
  expect(await runCli(['run', interrupts, '--uart', 'none', '--for', '1s'])).toMatchObject({ output: '', status: 0 });
});

test.each([
  ['sleeps for good', 'FUNCTION main; 1: wfi; b 1b', /sleeps at main.* nothing left to wake it/],
  ['locks up', 'FUNCTION main; udf 0; FUNCTION HardFault_Handler; udf 1', /locked up at HardFault_Handler/],
  ['needs a library in ROM', 'FUNCTION main; ldr r0, =0x10008001; bx r0', /Bluetooth LE library/],
])('firmware that %s ends with 125, though input is open', async (_, asm, complaint) => {
  const { status, stderr } = await startCli(['run', buildFirmware({ asm })]).ended;
  expect([status, stderr]).toEqual([125, expect.stringMatching(complaint)]);
});

test('--flash keeps the firmware for the next run, and blank flash is said to be so', async () => {
  const folder = temporaryFolder();
  const flash = ['--flash', join(folder, 'flash.bin')];
  expect(await runCli(['run', ...flash])).toMatchObject({
    status: 125,
    stderr: expect.stringContaining('nothing to run'),
  });
  await runCli(['run', hello, ...flash]);
  expect(await runCli(['run', ...flash])).toMatchObject({ stdout: 'sum is 55\n', status: 0 });
  expect(readdirSync(folder)).toEqual(['flash.bin']);
});

test('a bad image or flash file gets one line and status 2, and no file changes', async () => {
  const folder = temporaryFolder();
  const [flash, short] = [join(folder, 'flash.bin'), join(folder, 'short.elf')];
  writeFileSync(flash, Buffer.alloc(128 * 1024, 0x55));
  writeFileSync(short, readFileSync(hello).subarray(0, 5000));
  for (const args of [
    [short, '--flash', flash],
    [hello, '--flash', short],
    [hello, '--flash', flash, '--chip', 'cc1310f32'],
  ]) {
    expect(await runCli(['run', ...args])).toMatchObject({ status: 2, stderr: expect.stringMatching(/^Error: .*\n$/) });
  }
  expect(readFileSync(flash).equals(Buffer.alloc(128 * 1024, 0x55))).toBe(true);
  expect(readFileSync(short)).toHaveLength(5000);
});

test('--rom takes a raw dump', async () => {
  const rom = join(temporaryFolder(), 'rom.bin');
  writeFileSync(rom, Buffer.alloc(0x1cc00, 33));
  const elf = buildFirmware({ c: 'int main(void) { return *(volatile char *)0x1001b000; }' });
  expect((await runCli(['run', elf, '--rom', rom])).status).toBe(33);
});

test.each([
  [['run', hello, '--chip', 'cc2560'], /Did you mean "cc2650"/],
  [['run', hello, '--untill', 'x'], /Did you mean --until/],
  [['run', hello, '--engine', 'interpeter'], /Did you mean "interpreter"/],
  [['run', hello, '--for', 'soon'], /not a duration/],
  [['run', hello, '--until', '('], /Invalid regular expression/],
  [['run', hello, '--uart', 'com1'], /tcp:PORT/],
  [['run'], /name an image/],
  [['serve', '--port', '70000'], /a port is from/],
  [[hello], /Begin with a command/],
  [['sevre'], /Did you mean serve/],
])('bad usage %# ends with 2', async (args, complaint) => {
  expect(await runCli(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(complaint) });
});

test('the help of both programs, and of every command, has examples', async () => {
  const { stdout } = await runCli(['--help']);
  const commands = [...stdout.split('Commands:')[1].matchAll(/^ {2}(?!help|cc26sim)(\w+)/gm)].map(([, name]) => name);
  expect(commands).toContain('svd');
  for (const name of commands) {
    const examples = expect.stringContaining(`Examples:\n  cc26sim ${name}`);
    expect(await runCli([name, '--help'])).toMatchObject({ status: 0, stdout: examples });
  }
  expect(stdout).toContain('Examples:');
  expect((await startAsOpenOcd(['--help']).ended).stdout).toContain('Examples:\n  cc26sim-openocd');
});

test('messages can be JSON, or left out by level', async () => {
  const elf = buildFirmware({ c: 'int main(void) { return 0; }', ccfg: false });
  const { stderr } = await runCli(['run', elf, '--log-json']);
  expect(JSON.parse(stderr)).toMatchObject({ level: 40, msg: expect.stringContaining('no CCFG') });
  expect((await runCli(['run', elf, '--log-level', 'error'])).stderr).toBe('');
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
] as const)('%s ends a run with %i', async (signal, status) => {
  const cli = startCli(['run', chatty()]);
  await cli.waitFor(/y/);
  cli.child.kill(signal);
  expect(await cli.ended).toMatchObject({ status, stderr: `Info : stopped by ${signal}\n` });
});

test('a closed pipe ends a run', async () => {
  const cli = startCli(['run', chatty()]);
  await cli.waitFor(/y/);
  cli.child.stdout.destroy();
  expect(await cli.ended).toMatchObject({ status: 141, stderr: 'Error: the reader of the output has gone\n' });
});
