import { describe, expect, test } from 'vitest';
import { findVariant } from '../../../src/chip/variants.js';
import type { Probe } from '../../../src/debug/probe.js';
import { romLinkage, RUNTIME_SYMBOLS } from '../../../src/debug/ti-runtime/linkage.js';
import { tableOf } from '../../chip/rom/rom-builder.js';
import { runToStop, startProbe } from '../../support/probe.js';
import { buildTiRtosFirmware, CHIP_OF } from '../../support/tirtos.js';
import { hexFileOf } from './c-library.js';

const DIES = Object.keys(CHIP_OF);

/** What it does is chosen by `choice`, which the test writes before `main`. Each case is on the line of its number. */
const PROGRAM = String.raw`#include "kernel.h"
  volatile int choice; Error_Block block; Hwi_Struct hwi; void onIrq(UArg unused) {}
  void Assert_raise(uint16_t module, const char *file, int line, uint32_t id) XDC(Assert_raise__I);
  void goodbye(int status) { System_printf("goodbye %d\n", status); }
  void onSwi(UArg a, UArg b) { System_abort("from a Swi\n"); }
  __attribute__((noipa)) void act(void) { switch (choice) {
    case 7: System_atexit(goodbye); BIOS_exit(7);
    case 8: break;
    case 9: System_abort("no sensor\n");
    case 10: Memory_alloc(NULL, 99999, 0, NULL); break;
    case 11: Error_init(&block); Memory_alloc(NULL, 99999, 0, &block); break;
    case 12: Assert_raise(0, "sensor.c", 44, Error_E_generic); break;
    case 13: Hwi_construct(&hwi, 21, onIrq, NULL, NULL); Hwi_construct(&hwi, 21, onIrq, NULL, NULL); break;
    case 14: Hwi_enableInterrupt(21); Hwi_post(21); break;
    case 15: __builtin_trap();
    case 16: Swi_post(swi); break;
    case 17: Error_raise(NULL, Error_E_generic, "flat battery", 0); break;
  } choice = 0; }
  void worker(UArg a, UArg b) { act(); System_printf("done\n"); }
  int main(void) { choice = *(volatile int *)0x20004000; Task_module.vitalTasks = 1; BIOS_start(); }`;

function build(die = 'CC26x0') {
  const [tasks, swis] = [{ task: { fxn: 'worker', stackSize: 1024 } }, { swi: { fxn: 'onSwi' } }];
  return buildTiRtosFirmware({ c: PROGRAM, die, tasks, swis });
}

function run(choice: number, image = build(), die = 'CC26x0', configure = (_: Probe) => {}) {
  const { probe, terminal, warnings } = startProbe(image, { variant: findVariant(CHIP_OF[die]) });
  probe.memory.write(0x2000_4000, choice);
  configure(probe);
  probe.resume();
  return { stop: runToStop(probe, 0.05), output: terminal.output, warnings, text: probe.crashes.last?.text };
}

test.each(DIES)('the pinned constants of the %s are where the kernel has them', (die) => {
  const { chip } = startProbe(build(die), { variant: findVariant(CHIP_OF[die]) });
  const rows = tableOf('kernel', 'addresses.txt', die).filter(({ name }) => RUNTIME_SYMBOLS.includes(name));
  expect(rows.length).toBeGreaterThanOrEqual(10);
  expect(rows.map(({ name }) => romLinkage(chip)(name))).toEqual(rows.map(({ address }) => address));
});

describe('exits', () => {
  test('BIOS_exit gives its status, after the handlers', () => {
    expect(run(7)).toMatchObject({ stop: { kind: 'exit', status: 7 }, output: 'goodbye 7\n', warnings: [] });
  });

  test('the end of the last vital task is an exit with status 0', () => {
    expect(run(8)).toMatchObject({ stop: { kind: 'exit', status: 0 }, output: 'done\n', warnings: [] });
  });
});

test.each(DIES)('a hex file for the %s exits, aborts and raises errors too', (die) => {
  const hex = hexFileOf(build(die));
  expect(run(7, hex, die).stop).toEqual({ kind: 'exit', status: 7 });
  expect(run(9, hex, die).text).toMatch(/^Abort: no sensor\n {2}at 0x0000\w{4}\n.*in the task at 0x2000.*ask gdb/s);
  expect(run(10, hex, die).text).toMatch(/^Fatal error \(\w+_E_memory\): out of memory/);
});

const at = (line: number) => String.raw`\n  at 0x\w+ \(act\+0x\w+, main\.c:${line}\)`;
const IN_WORKER = String.raw`\n  called from 0x\w+ \(worker\+0x\w+, main\.c:19\)\n  in the task worker \(0x2000\w+\)`;

test.each([
  [9, `^Abort: no sensor${at(9)}`],
  [
    10,
    `^Fatal error \\(\\w+_E_memory\\): out of memory.*\\n.*has no room for \\d+ bytes"${at(10)}${IN_WORKER}\\n.*heap is too small`,
  ],
  [
    12,
    `^Fatal error \\(Assert_E_assertFailed\\): an assertion failed\\n.*\\n  raised at sensor.c:44${at(12)}${IN_WORKER}`,
  ],
  [13, `^Fatal error \\(Hwi_E_alreadyDefined\\): interrupt 21 already has a Hwi\\n.*${at(13)}${IN_WORKER}`],
  [14, '^Unhandled interrupt: IRQ 5 \\(UART0\\) has no Hwi\\n  at .*\\n  in the task worker'],
  [15, `^HardFault \\(UNDEFINSTR\\).*${at(15)}`],
  [16, '^Abort: from a Swi\\n  at .*onSwi.*\\n  in a Swi'],
  [17, `^Fatal error \\(Error_E_generic\\): flat battery\\n  raised at main.c:17${at(17)}${IN_WORKER}`],
])('case %i is explained once, and stops the core', (choice, pattern) => {
  const { stop, warnings, text } = run(choice);
  expect(text).toMatch(new RegExp(pattern));
  expect([stop.kind, warnings]).toEqual(['abort', [text]]);
});

test("the firmware's own words on an error are out before it stops", () => {
  expect(run(17).output).toMatch(/^flat battery\n.+\n$/);
});

test('an error that its block takes is no crash', () => {
  expect(run(11)).toMatchObject({ stop: { kind: 'exit', status: 0 }, warnings: [], text: undefined });
});

test('with Error_policySpin and no text, even that error is fatal, and is still named', () => {
  const { stop, text } = run(11, build(), 'CC26x0', ({ chip, firmware }) => {
    const addressOf = (name: string) => firmware.symbols.find(`xdc_runtime_${name}`).address;
    chip.memories.flash.store(addressOf('Error_policyFxn__C'), addressOf('Error_policySpin__E') | 1, 4);
    chip.memories.flash.store(addressOf('Text_isLoaded__C'), 0, 2);
  });
  expect(stop.kind).toBe('abort');
  expect(text).toMatch(
    new RegExp(`^Fatal error \\(\\w+_E_memory\\): out of memory: .* of \\d+ bytes${at(11)}${IN_WORKER}`),
  );
});
