import { expect, test, vi } from 'vitest';
import { startServer } from '../support/cli.js';
import { samplePath } from '../support/firmware.js';
import { printed, withoutTransferWarning } from '../support/gdb.js';
import { startProcess } from '../support/processes.js';
import { RspClient, serveInProcess } from '../support/rsp.js';
import { tools } from '../support/tools.js';

const blink = samplePath('blink');

const notifications = (gdb: RspClient) => [...gdb.received.matchAll(/%Stop:(...)/g)].map(([, reply]) => reply);

test('real gdb reads memory while the core runs, interrupts it, steps, and meets a breakpoint', async () => {
  const elf = samplePath('interrupts');
  const { port } = await startServer([elf, '--run']);
  const gdb = startProcess(tools.gdb, ['-nx', '-q', '-ex', 'set remotetimeout 30', '-ex', 'set non-stop on', elf]);
  const type = (lines: string, expected: RegExp) => (gdb.child.stdin.write(`${lines}\n`), gdb.waitFor(expected));

  await type(`target extended-remote 127.0.0.1:${port}\ninfo threads`, /\(running\)/);
  await type('print ticks', /\$1 = \d+/);
  await type('interrupt', /stopped\./);
  await type('break innermost\ncontinue &', /Breakpoint 1, innermost/);
  await type('next', /irq_pend \(/);
  await type('watch ticks\ncontinue &', /New value = \d*01\n/);
  await type('delete\ncontinue &\nprint ticks\ninfo threads', /\$2 = \d+[^]*\(running\)/);
  const [before, after] = printed(gdb.seen.output.replaceAll('(gdb) ', '')).map(Number);
  expect(after).toBeGreaterThan(before);
  expect(withoutTransferWarning(gdb.seen.stderr)).toBe('');
});

test('a move is answered at once, and a stop waits until the one before has been collected', async () => {
  const gdb = serveInProcess(blink).connect();
  expect(await gdb.ask('QNonStop:1')).toBe('OK');
  expect(await gdb.ask('?')).toMatch(/^T05/);
  expect(await gdb.ask('vStopped')).toBe('OK');

  expect(await gdb.ask('vCont;c')).toBe('OK');
  expect(await gdb.ask('vCont;t:1')).toBe('OK');
  expect(await gdb.ask('vCont;c')).toBe('OK');
  expect(await gdb.ask('vCtrlC')).toBe('OK');
  expect(await gdb.ask('vStopped')).toMatch(/^T02/);
  expect(await gdb.ask('vStopped')).toBe('OK');
  expect(notifications(gdb)).toEqual(['T00']);
});

test("the firmware's exit is a notification too", async () => {
  const gdb = serveInProcess(samplePath('hello')).connect();
  await gdb.ask('QNonStop:1');
  await gdb.ask('vCont;c');
  await vi.waitUntil(() => notifications(gdb).length > 0, 20_000);
  expect(notifications(gdb)).toEqual(['W00']);
});
