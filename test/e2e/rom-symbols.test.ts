import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ELF_FILE } from '../../src/chip/rom/built/driverlib.js';
import { parseImage } from '../../src/image/image.js';
import { CLI, startServer } from '../support/cli.js';
import { buildFirmware } from '../support/firmware.js';
import { debugWithGdb, framesIn, printed, runGdb, startGdb, withoutTransferWarning } from '../support/gdb.js';
import { RspClient } from '../support/rsp.js';
import { temporaryFolder } from '../support/scratch.js';
import { buildTiRtosFirmware } from '../support/tirtos.js';
import { tools } from '../support/tools.js';

const SLEEPER = `#include <string.h>
  #include "semihosting.h"
  #define ROM(table, entry) ((int (*)()) ((int **) 0x10000180)[table][entry])
  char from[8] = "copied", to[8];
  volatile int status, length = sizeof to;
  __attribute__((noinline)) int UARTDisable(void) { return 7; }
  __attribute__((noinline)) void nap(void) {
    ROM(14, 14)();
    status = 0;
  }
  int main(void) {
    ROM(14, 13)(4);
    memcpy(to, from, length);
    status = UARTDisable();
    semihosting_print("asleep\\n");
    nap();
    return 0;
  }`;

const sleeper = () => buildFirmware({ c: SLEEPER });

async function sleepingServer(...args: string[]) {
  const server = await startServer([sleeper(), '--run', ...args]);
  await server.waitFor(/asleep/);
  return server.port;
}

describe('the built-in ROM', () => {
  test.each([
    ['remote', []],
    ['extended-remote', ['set sysroot /nowhere']],
  ])('a sleeping node has a backtrace, and "next" leads out: target %s', async (target, settings) => {
    const connect = `target ${target} 127.0.0.1:${await sleepingServer()}`;
    const { output } = await startGdb(sleeper(), [...settings, connect, 'backtrace', 'next', 'frame']).ended;
    expect(framesIn(output)).toEqual(['PRCMDeepSleep', 'nap', 'main', 'nap']);
    expect(withoutTransferWarning(output)).not.toMatch(/warning/i);
  });

  test('a gdb without a file gets its names by the command that is offered', async () => {
    const server = await startServer();
    await server.waitFor(/Connect with: \S+ -ex "target remote :\d+" -ex sharedlibrary$/m);
    const commands = ['set remotetimeout 30', `target remote :${server.port}`, 'sharedlibrary', 'print &PRCMDeepSleep'];
    expect(printed((await startGdb('-q', commands).ended).output)).toEqual([expect.stringContaining('0x1000')]);
  });

  test('a call of it is stepped over, both ways, and takes a breakpoint', async () => {
    const connect = `target remote | ${process.execPath} ${CLI} serve --stdio ${sleeper()}`;
    const commands = ['tbreak main.c:12', 'continue', 'step', 'frame', 'reverse-step', 'frame'];
    commands.push('break PRCMPowerDomainStatus', 'continue', 'backtrace', 'finish', 'frame', 'delete');
    commands.push('reverse-stepi', 'reverse-finish', 'frame');
    const { output } = await startGdb(sleeper(), [connect, ...commands]).ended;
    const places = [...output.matchAll(/^#\d.*? (\w+) \(\) (?:at \S+:(\d+))?/gm)].map(([, name, line]) => line ?? name);
    expect(places).toEqual(['13', '12', 'PRCMPowerDomainStatus', '12', '13', '12']);
  });

  test("its names never stand beside the firmware's own, and it is not loaded", async () => {
    const commands = ['load', 'compare-sections', 'break memcpy', 'break UARTDisable', 'continue', 'info breakpoints'];
    commands.push('delete', 'print UARTDisable()', 'print &ROM_UARTDisable', 'print &ROM_memcpy');
    const output = await debugWithGdb(sleeper(), commands);
    expect(output).not.toMatch(/MIS-MATCHED|MULTIPLE|(range|lma) 0x1000/);
    expect(framesIn(output)).toEqual([]);
    expect(output).toMatch(/^Breakpoint 1, .*memcpy/m);
    expect(printed(output)).toEqual(['7', expect.stringContaining('0x1000'), expect.stringContaining('0x1000')]);
  });

  test('no other file can be read, and none written', async () => {
    const client = RspClient.toPort((await startServer([sleeper()])).port);
    const open = (path: string, flags = 0) => client.ask(`vFile:open:${Buffer.from(path).toString('hex')},${flags},0`);
    await client.ask('qXfer:libraries:read::0,1000');
    for (const path of [sleeper(), 'package.json', './rom', '']) expect(await open(path)).toBe('F-1,2');
    expect(await open('rom', 1)).toBe('F-1,1e');
    expect(await client.ask('vFile:pread:0,4,0')).toBe('F-1,9');
    expect(await open('rom')).toBe('F1');
    expect(await client.ask('vFile:pread:1,4,0')).toBe('F4;\x7fELF');
    expect(await client.ask('vFile:pread:1,4,ffffffff')).toBe('F0;');
    for (const packet of ['pwrite:1,0,x', 'unlink:726f6d', 'readlink:726f6d']) {
      expect(await client.ask(`vFile:${packet}`)).toBe('');
    }
  });
});

test('in a task, the kernel is stopped in, stepped over both ways, and called', async () => {
  const c = `void worker(UArg arg0, UArg arg1) {
      Task_sleep(100);
      Task_sleep(200);
      Task_sleep(300);
    }
    int main(void) { BIOS_start(); }`;
  const elf = buildTiRtosFirmware({ c, die: 'CC26x0', tasks: { task: { fxn: 'worker' } } });
  const commands = ['break Task_sleep', 'continue', 'backtrace', 'delete', 'finish', 'next', 'reverse-next'];
  commands.push('print (int) Clock_getTicks()', 'next', 'print (int) Clock_getTicks()');
  const output = await debugWithGdb(elf, commands);
  expect(output).not.toMatch(/\?\?|Backtrace stopped|internal-error/);
  expect(framesIn(output)).toEqual(['Task_sleep', 'worker', 'TaskSupport_glue']);
  expect(output.match(/(?<=^\d+\s+Task_sleep\()\d+/gm)).toEqual(['200', '300', '200', '300']);
  expect(printed(output).map((ticks) => Math.floor(Number(ticks) / 100))).toEqual([1, 3]);
});

test("a Swi's backtrace leads through the dispatcher to what was interrupted", async () => {
  const c = `void on_tick(UArg arg) {}
    void spin(UArg arg0, UArg arg1) {
      Clock_Params params;
      Clock_Params_init(&params);
      params.startFlag = true;
      Clock_create(on_tick, 10, &params, NULL);
      for (;;) {}
    }
    int main(void) { BIOS_start(); }`;
  const elf = buildTiRtosFirmware({ c, die: 'CC26x0', tasks: { task: { fxn: 'spin' } } });
  const output = await debugWithGdb(elf, ['break on_tick', 'continue', 'backtrace']);
  expect(framesIn(output).join(' ')).toMatch(/^on_tick .* spin TaskSupport_glue$/);
  expect(output).not.toMatch(/\?\?|Backtrace stopped/);
});

test('gdb follows a snapshot that brings another ROM', async () => {
  const load = 'monitor snapshot load test/debug/history/revision-1/standby.snapshot';
  const commands = [
    'break PRCMPowerDomainOff',
    load,
    'maintenance flush register-cache',
    'stepi',
    'info sharedlibrary',
  ];
  const output = await debugWithGdb(sleeper(), commands, ['--board', 'cc2650-launchpad']);
  expect(output).toMatch(/^0x1000229\w in PRCMDeepSleep \(\) from target:rom-2$/m);
  expect(output).not.toMatch(/target:rom$|SIGTRAP/m);
});

describe("a ROM of the user's", () => {
  test("a dump gets driverlib's names from its tables", async () => {
    const dump = join(temporaryFolder(), 'rom.bin');
    writeFileSync(dump, parseImage('driverlib', Buffer.from(ELF_FILE, 'base64')).segments[0].bytes);
    const output = await runGdb(await sleepingServer('--rom', dump), sleeper(), ['backtrace', 'info functions ^ROM_1']);
    expect(framesIn(output)).toEqual(['PRCMDeepSleep', 'nap', 'main']);
    expect(output).toMatch(/^0x(1000\w{4}) +ROM_\1$/m);
  });

  test("a kernel with TI's names has short ones too, and frames that end where a task starts", async () => {
    const folder = temporaryFolder();
    const kernel = `.syntax unified; .thumb
      .macro function name; .global \\name; .type \\name, %function; \\name:; .endm
      function ti_sysbios_BIOS_start__E; ldr lr, =ti_sysbios_knl_Task_exit__E; bx r0; .ltorg
      function ti_sysbios_knl_Task_exit__E; b .
      .org 0x20; function ti_sysbios_knl_Task_sleep__E; cbz r0, 1f; push {r4, lr}; bl main; pop {r4, pc}; 1: bx lr
      function main; bkpt; bx lr\n`;
    writeFileSync(join(folder, 'kernel.s'), kernel);
    const link = ['-mcpu=cortex-m3', '-nostdlib', '-Wl,-Ttext=0x1001a000,--nmagic,-emain', 'kernel.s', '-okernel.elf'];
    execFileSync(tools.gcc, link, { cwd: folder });
    const elf = buildFirmware({
      asm: '.global ti_sysbios_knl_Task_sleep__E; .thumb_set ti_sysbios_knl_Task_sleep__E, 0x1001a020',
      c: `void ti_sysbios_knl_Task_sleep__E(int) __attribute__((long_call));
        void task(void) { for (;;) ti_sysbios_knl_Task_sleep__E(1); }
        int main(void) { ((void (*)()) 0x1001a001)(task); }`,
    });
    const commands = ['break main', 'break Task_sleep', 'break ti_sysbios_knl_Task_sleep__E', 'info breakpoints'];
    commands.push('continue', 'continue', 'frame', 'continue', 'backtrace');
    const output = await debugWithGdb(elf, commands, ['--rom', join(folder, 'kernel.elf')]);
    const sleep = 'ti_sysbios_knl_Task_sleep__E';
    expect(framesIn(output)).toEqual([sleep, 'ROM_main', sleep, 'task', 'Task_entry']);
    expect(output).not.toMatch(/MULTIPLE|Backtrace stopped/);
  });
});
