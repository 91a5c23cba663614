import { expect, test } from 'vitest';
import { CLI, startServer } from '../support/cli.js';
import { buildFirmware, samplePath } from '../support/firmware.js';
import { debugWithGdb, printed, runGdb, startGdb, withoutTransferWarning } from '../support/gdb.js';

const hello = samplePath('hello');
const blink = samplePath('blink');
const interrupts = samplePath('interrupts');

test('loads onto blank flash, then breaks, steps, finishes, calls a function and sees the exit', async () => {
  const server = await startServer();
  const output = await runGdb(server.port, hello, [
    ...['load', 'compare-sections', 'break main', 'continue', 'next', 'next', 'step', 'backtrace', 'finish'],
    ...['print add(20, 22)', 'tbreak finished', 'continue', 'print sum', 'continue'],
  ]);
  expect(output).toMatch(/Section \.text, range .*: matched/);
  expect(withoutTransferWarning(output)).not.toMatch(/MIS-MATCHED|warning/);
  expect(output).toMatch(/Breakpoint 1, main \(\)/);
  expect(output).toMatch(/#0 {2}add \(a=.*0, b=.*1\).*\n#1 .* in main \(\)/);
  expect(output).toContain('Value returned is $1 = 1');
  expect(printed(output)).toEqual(['42', '55']);
  expect(output).toContain('exited normally');
  await server.waitFor(/sum is 55\n/);
});

test('a backtrace goes through nested interrupts to main', async () => {
  const output = await debugWithGdb(interrupts, ['break innermost', 'continue', 'backtrace']);
  const frames = [...output.matchAll(/^#\d+ +(?:0x\w+ in )?(\w+|<signal handler called>)/gm)].map(([, name]) => name);
  expect(frames.filter((name) => !/^(irq_pend|wait_for_interrupt)$/.test(name))).toEqual([
    ...['innermost', 'AON_PROG_IRQHandler', '<signal handler called>'],
    ...['SWEV0_IRQHandler', '<signal handler called>', 'main'],
  ]);
});

test('write, read and access watchpoints show their values', async () => {
  const output = await debugWithGdb(blink, [
    ...['tbreak main', 'continue', 'watch toggles', 'continue', 'continue', 'delete'],
    ...['rwatch half_period', 'continue', 'delete', 'awatch ticks', 'continue'],
  ]);
  expect(output).toMatch(/Old value = 0\nNew value = 1[^]*Old value = 1\nNew value = 2/);
  expect(output).toMatch(/read watchpoint \d: half_period\n\nValue = 50/);
  expect(output).toMatch(/access \(read\/write\) watchpoint \d: ticks\n\nValue = 50/);
});

test('Ctrl-C halts running firmware, and a reset starts it again', async () => {
  const server = await startServer([interrupts]);
  const gdb = startGdb(interrupts, [
    ...[`target remote :${server.port}`, 'continue', 'print seconds > 0'],
    ...['monitor reset halt', 'tbreak main', 'continue', 'print seconds'],
  ]);
  await server.waitFor(/second 1\n/);
  gdb.child.kill('SIGINT');
  const { output } = await gdb.ended;
  expect(output).toContain('Program received signal SIGINT');
  expect(printed(output)).toEqual(['1', '0']);
});

test('Ctrl-C ends a long run of steps', async () => {
  const server = await startServer([interrupts]);
  const gdb = startGdb(interrupts, [`target remote :${server.port}`, 'stepi 100000000', 'print 1']);
  await server.waitFor(/interrupts ready/);
  gdb.child.kill('SIGINT');
  await gdb.waitFor(/SIGINT|Quit/);
  expect(printed((await gdb.ended).output)).toEqual(['1']);
});

test('after a disconnect the next gdb finds the firmware where it was; after a detach it has run on', async () => {
  const server = await startServer([interrupts]);
  await runGdb(server.port, interrupts, ['break innermost', 'continue', 'disconnect']);
  expect(printed(await runGdb(server.port, interrupts, ['print $pc', 'print seconds', 'detach']))).toEqual([
    expect.stringContaining('<innermost'),
    '0',
  ]);
  await server.waitFor(/second 3\n/);
  expect(printed(await runGdb(server.port, interrupts, ['print seconds >= 3']))).toEqual(['1']);
});

test('serves through a pipe, with the exit status for a script', async () => {
  const elf = buildFirmware({
    c: '#include "semihosting.h"\nint main(void) { semihosting_print("hi\\n"); return 7; }',
  });
  const target = `target remote | "${process.execPath}" "${CLI}" serve --stdio`;
  const { status, output } = await startGdb(elf, [target, 'load', 'continue', 'quit $_exitcode']).ended;
  expect(output).toContain('exited with code 07');
  expect(status).toBe(7);
});

test('next gets over a line that waits for interrupts, asleep or spinning', async () => {
  const elf = buildFirmware({
    c: `#include "board.h"
      volatile int ticks;
      void SysTick_Handler(void) { ticks++; }
      void ready(void) {}
      int main(void) {
        systick_start(10000);
        ready();
        while (ticks < 3);
        while (ticks < 1000) __asm__("wfi");
        return 0;
      }`,
    flags: ['-O0'],
  });
  const output = await debugWithGdb(elf, ['break ready', 'continue', 'finish', 'next', 'p ticks', 'next', 'p ticks']);
  expect(printed(output)).toEqual(['3', '1000']);
});

test('a jump or a call onto a breakpoint stops there', async () => {
  const commands = ['tbreak main', 'continue', 'break *add', 'print add(1, 2)', 'print $pc == add'];
  const output = await debugWithGdb(hello, [
    ...commands,
    'tbreak *finished',
    'jump *finished',
    'print $pc == finished',
  ]);
  expect(printed(output)).toEqual(['1', '1']);
});

test('a BKPT in the firmware stops gdb, which can go on', async () => {
  const elf = buildFirmware({ c: 'int main(void) { __asm__("bkpt 1"); __asm__("bkpt 2"); return 3; }' });
  const output = await debugWithGdb(elf, ['continue', 'x/i $pc', 'stepi', 'continue', 'x/i $pc', 'continue']);
  expect(output).toMatch(/SIGTRAP[^]*bkpt\s+0x0001[^]*SIGTRAP[^]*bkpt\s+0x0002[^]*exited with code 03/);
});

test('the server evaluates conditions as gdb does itself', async () => {
  const elf = buildFirmware({
    c: `struct { signed char small; unsigned bits : 5; long long wide; unsigned long long big; } s;
      int table[8] = { 3, 1, 4, 1, 5, 9, 2, 6 };
      void visit(int i, unsigned u) { (void)i; (void)u; }
      int main(void) {
        for (int i = -20; i < 20; i++) {
          s.small = i * 9; s.bits = i; s.wide = i * 0x0123456789abcdefLL; s.big = s.wide;
          visit(i, i);
        }
        return 0;
      }`,
    flags: ['-O0'],
  });
  const conditions = [
    ...['i == 7', 'u < 5 && i % 2', 's.small < -100', 's.bits == 17', 'table[i & 7] * -i > 40', '(i >> 2) == -3'],
    ...['s.wide / 1000 < -1000000000000000', '(s.big >> 60) == 14', '(i ^ 5) + (~i | 3) == -4 || !i', '$r0 == 3'],
  ];
  const hits = async (where: string) => {
    const runs = conditions.flatMap((condition) => [
      `break visit if ${condition}`,
      'ignore $bpnum 1000',
      'run',
      'info breakpoints',
      'delete',
    ]);
    const { port } = await startServer([elf]);
    const output = await runGdb(
      port,
      elf,
      [`set breakpoint condition-evaluation ${where}`, ...runs],
      'extended-remote',
    );
    return [...output.matchAll(/already hit (\d+)/g)].map(([, count]) => Number(count));
  };
  const [inServer, inGdb] = [await hits('target'), await hits('host')];
  expect(inGdb).toHaveLength(conditions.length);
  expect(inServer).toEqual(inGdb);
});
