import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, startServer } from '../support/cli.js';
import { samplePath } from '../support/firmware.js';
import { RspClient } from '../support/rsp.js';
import { temporaryFolder } from '../support/scratch.js';
import { makePipe, startInShell } from './host.js';

const hello = samplePath('hello');

test.each([
  [['run', '/dev/zero'], 'limit of 128 MB'],
  [['run', hello, '--rom', '.'], 'it has no TI-RTOS kernel'],
  [['run', hello, '--flash', '/dev/zero'], 'limit of 1 MB'],
  [['run', hello, '--flash', 'pipe'], 'is a pipe'],
  [['run', hello, '--i2s-in', '.'], 'it is a folder'],
  [['run', '--snapshot', 'pipe'], 'nothing writes to it'],
  [['net', '--topology', '/dev/zero'], 'limit of 2 MB'],
  [['test', '/dev/zero'], 'limit of 2 MB'],
])('%j is refused in one line', async (args, reason) => {
  const cwd = temporaryFolder();
  makePipe(cwd);
  const { status, output } = await runCli(args, { cwd });
  expect([status, output.split('\n')]).toEqual([2, [expect.stringContaining(reason), '']]);
});

test('an image may come slowly through a pipe', async () => {
  const line = `{ sleep 0.5; cat "${hello}"; } | "$@"`;
  expect((await startInShell(line, ['run', '/dev/stdin'], temporaryFolder()).ended).output).toBe('sum is 55\n');
});

test.runIf(process.platform === 'linux')('a limit on address space is explained, and the advice works', async () => {
  const run = (setting) => startInShell(`ulimit -v 4000000; ${setting} "$@"`, ['run', hello], temporaryFolder()).ended;
  const { status, stderr } = await run('');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^Error: there is no address space.*\n$/)]);
  expect((await run(/NODE_OPTIONS=\S+/.exec(stderr)[0])).output).toBe('sum is 55\n');
});

test('no monitor command reaches a file outside the working directory, by any path or link', async () => {
  const outer = temporaryFolder();
  const cwd = join(outer, 'work');
  mkdirSync(cwd);
  for (const path of [join(outer, 'other.bin'), join(cwd, 'own.bin')]) writeFileSync(path, 'data');
  const links = { 'link.bin': '../other.bin', up: '..', dangling: '../new', 'own.bin@4096': '../other.bin' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(cwd, name));
  symlinkSync(cwd, join(outer, 'alias'));
  const gdb = RspClient.toPort((await startServer([hello], { cwd })).port);

  const readers = ['program', 'load_image', 'verify_image', 'flash write_image', 'snapshot load'];
  const commands = [...readers, 'snapshot save', 'history save', 'CDSWOConfigure 48000000 0'];
  for (const command of commands) {
    for (const path of [join(outer, 'other.bin'), '../other.bin', '../new', 'link.bin', 'up/other.bin', 'up/new']) {
      expect((await gdb.monitor(`${command} {${path}}`)).text, `${command} ${path}`).toContain('outside the working');
    }
    for (const path of ['dangling', 'link.bin@0', '.']) {
      if (path !== 'link.bin@0' || readers.includes(command))
        expect((await gdb.monitor(`${command} ${path}`)).ok).toBe(false);
    }
  }
  expect((await gdb.monitor('load_image own.bin 4096')).text).toContain('outside the working');
  expect((await gdb.monitor(`load_image {${join(outer, 'alias', 'own.bin')}} 0x20000000`)).ok).toBe(true);
  expect(readdirSync(outer).sort()).toEqual(['alias', 'other.bin', 'work']);
  expect(readFileSync(join(outer, 'other.bin'), 'utf8')).toBe('data');
});
