import { expect, test } from 'vitest';
import { startBoard } from '../../../src/index.js';
import { runCli } from '../../support/cli.js';
import { startHistory } from '../../support/history.js';
import { runToStop, startProbe } from '../../support/probe.js';
import { buildWithTiLibrary, hexFileOf } from './c-library.js';

/** A ring of 16 bytes. A flush gives it to OUTPUT, which is SysMin's own function unless the application has set one. */
const SYS_MIN = String.raw`
  #include "semihosting.h"
  #define ENTRY __attribute__((noipa))
  static struct { char text[16]; unsigned count; } ring;
  ENTRY void xdc_runtime_SysMin_putch__E(char c) { ring.text[ring.count++ % 16] = c; }
  ENTRY void xdc_runtime_SysMin_output__I(const char *text, unsigned length) {
  #ifdef SEMIHOSTED
    const unsigned write[] = { 2, (unsigned)text, length };
    semihosting_call(0x05, write);
  #else
    cio_write(1, text, length);
  #endif
  }
  ENTRY void own_output(const char *text, unsigned length) { if (length) { print("<"); cio_write(1, text, length); print(">"); } }
  #ifndef OUTPUT
  #define OUTPUT xdc_runtime_SysMin_output__I
  #endif
  void (*const volatile xdc_runtime_SysMin_outputFunc__C)(const char *, unsigned) __attribute__((section(".rodata.c"))) = OUTPUT;
  ENTRY void xdc_runtime_SysMin_flush__E(void) {
    if (ring.count >= 16) xdc_runtime_SysMin_outputFunc__C(ring.text + ring.count % 16, 16 - ring.count % 16);
    xdc_runtime_SysMin_outputFunc__C(ring.text, ring.count % 16);
    ring.count = 0;
  }
  void System_printf(const char *text) { while (*text) xdc_runtime_SysMin_putch__E(*text++); }
  int main(void) {
    System_printf("more than the ring can hold\n");
    print("printf\n");
    xdc_runtime_SysMin_flush__E();
    print("printf\n");
    System_printf("never flushed\n");
    for (;;);
  }`;
const ALL = 'more than the ring can hold\nprintf\nprintf\nnever flushed\n';

const SYS_CALLBACK = String.raw`
  __attribute__((noipa)) void xdc_runtime_SysCallback_defaultPutch(char c) {}
  void own_putch(char c) { cio_write(1, &c, 1); }
  void (*const volatile xdc_runtime_SysCallback_putchFxn__C)(char) __attribute__((section(".rodata.c"))) = PUTCH;
  __attribute__((noipa)) void xdc_runtime_SysCallback_putch__E(char c) { xdc_runtime_SysCallback_putchFxn__C(c); }
  int main(void) {
    xdc_runtime_SysCallback_defaultPutch('?');
    for (const char *at = "text"; *at; at++) xdc_runtime_SysCallback_putch__E(*at);
  }`;

function outputOf(image: string, options = {}) {
  const { probe, terminal } = startProbe(image, options);
  probe.resume();
  runToStop(probe, 0.001);
  return terminal.output;
}

test.each([
  ['CIO', [], 'eager'],
  ['semihosting', ['-DSEMIHOSTED'], 'interpreter'],
])("SysMin's text appears as it is printed, whole, and not again when it is flushed through %s", (_, flags, engine) => {
  expect(outputOf(buildWithTiLibrary(SYS_MIN, flags), { engine })).toBe(ALL);
});

test('text that the application sends somewhere itself arrives only that way', () => {
  expect(outputOf(buildWithTiLibrary(SYS_MIN, ['-DOUTPUT=own_output']))).toBe('printf\n<e ri><ng can hold\n>printf\n');
  expect(outputOf(buildWithTiLibrary(SYS_CALLBACK, ['-DPUTCH=own_putch']))).toBe('text');
});

test('text that SysCallback would drop appears', () => {
  expect(outputOf(buildWithTiLibrary(SYS_CALLBACK, ['-DPUTCH=xdc_runtime_SysCallback_defaultPutch']))).toBe('text');
});

test('without symbols, what is flushed appears', () => {
  expect(outputOf(hexFileOf(buildWithTiLibrary(SYS_MIN)))).toBe('printf\ne ring can hold\nprintf\n');
});

test('a watchpoint that stops the first instruction of putch does not repeat its character', () => {
  const { probe, terminal, addressOf } = startProbe(buildWithTiLibrary(SYS_MIN, ['-O0']));
  probe.attach();
  probe.breakpoints.add({ owner: probe, address: addressOf('xdc_runtime_SysMin_putch__E') });
  probe.resume();
  runToStop(probe);
  probe.watchpoints.add(probe, { address: probe.registers.read('sp') - 4, length: 4, kind: 'write' });
  probe.resume();
  expect(runToStop(probe).kind).toBe('watchpoint');
  expect(probe.registers.read('pc')).toBe(addressOf('xdc_runtime_SysMin_putch__E'));
  for (const all of [probe.breakpoints, probe.watchpoints]) all.removeAll(probe);
  probe.resume();
  runToStop(probe, 0.001);
  expect(terminal.output).toBe(ALL);
});

test('a run that is changed in the middle of a past flush still knows the flush for a repeat', async () => {
  const { probe, terminal, breakAt, clear, runFor, back, addressOf } = startHistory(buildWithTiLibrary(SYS_MIN));
  runFor(0.001);
  probe.halt();
  breakAt('cio_write', () => probe.registers.peek('r1') === addressOf('ring'));
  expect((await back()).kind).toBe('breakpoint');
  clear();
  probe.registers.write('r12', 1234);
  runFor(0.001);
  expect(terminal.output).toBe(`${ALL}printf\nnever flushed\n`);
});

test('--until, the library and the prefixes of net see it', async () => {
  const elf = buildWithTiLibrary(SYS_MIN);
  expect(await runCli(['run', elf, '--until', 'never flushed', '--for', '1s'])).toMatchObject({
    status: 0,
    stdout: ALL,
  });
  const { stdout } = await runCli(['net', elf, elf, '--for', '1ms']);
  expect(stdout.match(/^.*never flushed$/gm)).toEqual(['[firmware-1] never flushed', '[firmware-2] never flushed']);
  const board = startBoard(elf);
  board.runToOutput('never flushed\n');
  expect(board.output).toBe(ALL);
});
