import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { restoreSnapshot, takeSnapshot } from '../../../src/debug/history/snapshot.js';
import { startBoard } from '../../../src/index.js';
import { runCli } from '../../support/cli.js';
import { buildFirmware, samplePath } from '../../support/firmware.js';
import { debugWithGdb } from '../../support/gdb.js';
import { rigOf } from '../../support/history.js';
import { runToStop, startProbe } from '../../support/probe.js';
import { temporaryFolder } from '../../support/scratch.js';
import { buildWithTiLibrary } from './c-library.js';

const build = (body: string, more = '') => buildWithTiLibrary(`${more} int main(void) { ${body} }`);

function run(elf: string) {
  const started = startProbe(elf);
  started.probe.resume();
  return { ...started, stop: runToStop(started.probe, 0.01) };
}

describe("TI's C library", () => {
  const GOODBYE = 'void goodbye(void) { print("goodbye"); }';

  test.each([
    ['exit', 'at_exit = goodbye; exit(259);', 3],
    ["main's return, though the start-up code then calls exit(1)", 'at_exit = goodbye; return 0;', 0],
  ])('%s gives the status, after the exit handlers', (_, body, status) => {
    const { stop, terminal, warnings } = run(build(body, GOODBYE));
    expect([stop, terminal.output, warnings]).toEqual([{ kind: 'exit', status }, 'goodbye', []]);
  });

  test('abort is a crash, also in an exit handler', () => {
    const { stop, warnings } = run(build('at_exit = fail; exit(0);', 'void fail(void) { print(""); abort(); }'));
    expect(stop).toMatchObject({ kind: 'abort', message: 'the firmware aborted' });
    expect(warnings).toEqual([expect.stringMatching(/^Abort: there is no message\n {2}at .*main\.c:2\)/)]);
  });

  test('a failed assert gives its condition and its place', () => {
    const { stop, warnings } = run(build('assert(at_exit != 0);', '#include <assert.h>\n'));
    expect(stop.message).toBe('the firmware aborted with "at_exit != 0"');
    expect(warnings).toEqual([
      expect.stringMatching(/\n {2}at .*\(main\+.*main\.c:3\)\n {2}Likely cause: the condition/),
    ]);
  });

  test('a snapshot from within an exit handler keeps the status', () => {
    const first = startProbe(build('at_exit = goodbye; exit(7);', GOODBYE));
    first.probe.attach();
    first.probe.breakpoints.add({ owner: first, address: first.addressOf('goodbye') });
    first.probe.resume();
    runToStop(first.probe);
    const { probe } = startProbe(samplePath('blink'));
    restoreSnapshot(rigOf(probe), takeSnapshot(rigOf(first.probe)));
    probe.resume();
    expect(runToStop(probe)).toEqual({ kind: 'exit', status: 7 });
  });

  test('the exit and abort of other C libraries are left to themselves', () => {
    const { stop, warnings } = run(buildFirmware({ c: '#include <stdlib.h>\nint main(void) { abort(); }' }));
    expect([stop, warnings]).toEqual([undefined, []]);
  });
});

/** The ends of a kernel that is linked into flash. */
const KERNEL = String.raw`
  #define ENTRY __attribute__((noipa))
  const unsigned ti_sysbios_knl_Task_E_deleteNotAllowed__C = 5 << 16, my_Sensor_E_absent__C = 6 << 16;
  ENTRY void xdc_runtime_System_exit__E(int status) { print("flushed"); for (;;); }
  ENTRY void xdc_runtime_System_abort__E(const char *message) { if (at_exit) at_exit(); for (;;); }
  ENTRY void xdc_runtime_Error_raiseX__E(int *block, int module, const char *file, int line, int id, int first, int second) {
    while (!block && at_exit) at_exit();
    while (!block);
    *block = id;
  }
  #define raise(block, id, first) xdc_runtime_Error_raiseX__E(block, 0, 0, 0, *(volatile unsigned *)&id, first, 2)`;
const withKernel = (body: string, more = '') => build(body, `${KERNEL}\n${more}`);

describe('a kernel in flash', () => {
  test('System_exit gives the status, after the flush', () => {
    const { stop, terminal } = run(withKernel('xdc_runtime_System_exit__E(4);'));
    expect([stop, terminal.output]).toEqual([{ kind: 'exit', status: 4 }, 'flushed']);
  });

  test("an error is named by its constant, and one of the kernel's is put in words", () => {
    expect(run(withKernel('raise(0, my_Sensor_E_absent__C, 1); return 0;')).warnings[0]).toMatch(
      /^Fatal error \(Sensor_E_absent\): its arguments are 0x00000001 and 0x00000002\n {2}at .*\(main\+/,
    );
    expect(run(withKernel('raise(0, ti_sysbios_knl_Task_E_deleteNotAllowed__C, 0x20004000);')).stop.message).toBe(
      'the firmware raised a fatal error (Task_E_deleteNotAllowed): the task at 0x20004000 may not be deleted',
    );
  });

  test('a stack overflow whose constant was folded away is known by the function that raises it', () => {
    const check = `ENTRY void ti_sysbios_knl_Task_checkStacks__E(int task) {
      xdc_runtime_Error_raiseX__E(0, 0, 0, 0, 9 << 16, task, 0); }`;
    expect(run(withKernel('ti_sysbios_knl_Task_checkStacks__E(0x20004000); return 0;', check)).warnings[0]).toMatch(
      /^Fatal error \(id 0x00090000\): the task at 0x20004000 has overflowed its stack\n {2}at .*\(main\+.*stackSize/s,
    );
  });

  test('an error that its block takes is no crash, even if a loop comes straight after the call', () => {
    const { stop, warnings, probe } = run(
      withKernel('static int block; raise(&block, my_Sensor_E_absent__C, 1); for (;;);'),
    );
    expect([stop, warnings, probe.crashes.last]).toEqual([undefined, [], undefined]);
  });

  test('an error without a block is explained even if the policy blinks for ever', () => {
    const { stop, warnings } = run(
      withKernel('at_exit = blink; raise(0, my_Sensor_E_absent__C, 1);', 'void blink(void) {}'),
    );
    expect([stop, warnings]).toEqual([undefined, [expect.stringMatching(/^Fatal error \(Sensor_E_absent\)/)]]);
  });

  test('an abort whose handler resets the chip is explained, and the run goes on', () => {
    const reset =
      'void reset(void) { print("."); *(volatile unsigned *)0xe000ed0c = 0x05fa0004; __asm volatile("dsb"); }';
    const { stop, warnings, terminal } = run(
      withKernel('at_exit = reset; xdc_runtime_System_abort__E("no\\33luck\\n");', reset),
    );
    expect([stop, warnings]).toEqual([undefined, [expect.stringMatching(/^Abort: no\?luck\n {2}at /)]]);
    expect(terminal.output.length).toBeGreaterThan(1);
  });

  test('firmware that a JTAG debugger has is explained once, and not stopped', () => {
    const { probe, warnings } = startProbe(withKernel('raise(0, my_Sensor_E_absent__C, 1);'));
    probe.resume();
    probe.standAside();
    expect([runToStop(probe, 0.01), warnings.length]).toEqual([undefined, 1]);
  });
});

describe('an abort', () => {
  const ABORT = 'print("before\\n");\nxdc_runtime_System_abort__E("no sensor\\n");\nreturn 0;';
  const MESSAGE = 'the firmware aborted with "no sensor"';

  test('ends run with 125, and so does its replay', async () => {
    const cwd = temporaryFolder();
    const recorded = await runCli(['run', withKernel(ABORT), '--record', 'a.recording'], { cwd });
    expect(recorded).toMatchObject({ status: 125, stdout: 'before\n' });
    expect(recorded.stderr).toMatch(
      /^Error: Abort: no sensor\n.*\nError: the firmware aborted with "no sensor"; debug it/s,
    );
    const { status, stdout, stderr } = recorded;
    expect(await runCli(['run', '--replay', 'a.recording'], { cwd })).toMatchObject({ status, stdout, stderr });
  });

  test('is left to a watchdog that will reset the chip, but not for ever', async () => {
    const watchdog = '*(volatile unsigned *)0x40080000 = 1000; *(volatile unsigned *)0x40080008 = 3;';
    const resetsOnWarm = '*(volatile unsigned *)0x40082110 = 4;';
    const { status, stdout } = await runCli(['run', withKernel(resetsOnWarm + watchdog + ABORT), '--for', '1s']);
    expect([status, stdout]).toEqual([125, 'before\n'.repeat(3)]);
  });

  test('ends net, which names the board', async () => {
    const { status, stderr } = await runCli(['net', withKernel(ABORT), samplePath('blink'), '--for', '1s']);
    expect([status, stderr]).toEqual([125, expect.stringContaining(`[firmware] ${MESSAGE}`)]);
  });

  test('fails a script and a scenario, at the line of the call', async () => {
    const board = startBoard(withKernel(ABORT));
    expect(() => board.runFor('1ms')).toThrow(/actual: +the firmware aborted.*place: +main.*main\.c:14/s);
    expect(board.fault).toMatch(/^Abort: no sensor/);
    const cwd = temporaryFolder();
    const tests = [{ name: 'ends', steps: [{ 'expect-exit': 0 }] }];
    writeFileSync(join(cwd, 'a.yaml'), JSON.stringify({ firmware: withKernel(ABORT), tests }));
    expect(await runCli(['test', 'a.yaml'], { cwd })).toMatchObject({
      status: 1,
      output: expect.stringContaining(MESSAGE),
    });
  });

  test('stops gdb with SIGABRT, where it can look about, go back, and come to it again', async () => {
    const commands = ['continue', 'backtrace', 'monitor fault', 'tbreak print', 'reverse-continue', 'continue'];
    expect(await debugWithGdb(withKernel(ABORT), commands)).toMatch(
      /Abort: no sensor.*SIGABRT.*#1 .* main \(\) at main\.c:14.*\nAt .*Abort: no sensor.*breakpoint 1, print.*SIGABRT/s,
    );
  });
});
