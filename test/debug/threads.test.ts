import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { contikiProcesses } from '../../src/debug/threads/contiki.js';
import { Threads } from '../../src/debug/threads/threads.js';
import { startServer } from '../support/cli.js';
import { buildFirmware } from '../support/firmware.js';
import { backtraces, debugWithGdb, EVERY_BACKTRACE, printed, runGdb } from '../support/gdb.js';
import { runToStop, startProbe } from '../support/probe.js';

const c = readFileSync(new URL('firmware/kernel.c', import.meta.url), 'utf8');
const MAILBOX = 'mail <&"> box';
const KERNELS = {
  FreeRTOS: { flags: [], waiting: 'Blocked', paused: 'Suspended', ready: 'Ready' },
  RIOT: {
    flags: ['-DRIOT', '-Wl,-u,max_threads,-u,_tcb_name_offset'],
    waiting: 'Receive blocked',
    paused: 'Sleeping',
    ready: 'Pending',
  },
};

describe.each(Object.entries(KERNELS))('%s', (kernel, { flags, waiting, paused, ready }) => {
  // Without optimisation each frame hangs on r7, so a backtrace is right only if the saved registers are.
  const elf = buildFirmware({ c, flags: ['-O0', ...flags] });
  const blocked = { [MAILBOX]: `${waiting}: give_way wait_for_mail reader`, napper: `${paused}: give_way napper` };

  it.each(['has the ELF file', 'has only what gdb loads'])('has its threads shown by a server that %s', async (has) => {
    const { port } = await startServer(has.includes('ELF') ? [elf] : []);
    const output = await runGdb(port, elf, [
      ...['load', 'monitor reset halt', 'break start', 'continue', ...EVERY_BACKTRACE],
      ...['break lap if count == 1', 'continue', ...EVERY_BACKTRACE],
      ...['break choose', 'continue', 'delete', 'finish', ...EVERY_BACKTRACE],
      ...['break *&idle', 'continue', ...EVERY_BACKTRACE],
      ...['monitor reset halt', 'echo @\\n', 'info threads'],
    ]);
    const [unstarted, running, switching, idle] = backtraces(output);
    expect(unstarted).toEqual({
      core: 'No thread is running: start main',
      [MAILBOX]: `${ready}: reader`,
      napper: `${ready}: napper`,
      pacer: `${ready}: pacer`,
      runner: `${ready}: runner`,
    });
    expect(running).toEqual({ ...blocked, pacer: `${ready}: give_way pacer`, runner: 'Running: lap runner' });
    expect(switching).toEqual({
      ...blocked,
      PendSV: expect.stringMatching(/^Handler: PendSV_Handler/),
      pacer: 'Running: give_way pacer',
      runner: `${ready}: give_way lap runner`,
    });
    expect(idle).toMatchObject({ ...blocked, runner: `${waiting}: give_way runner` });
    expect(idle.pacer).toBe(kernel === 'RIOT' ? undefined : 'Deleted: give_way pacer');
    expect(output).toContain('wait_for_mail (box=1100)');
    expect(
      output
        .split('@\n')
        .at(-1)
        .match(/^. \d+ +Thread/gm),
    ).toHaveLength(1);
  });

  it('lets gdb step over a switch, out of the handler, and in a thread that is switched out', async () => {
    const output = await debugWithGdb(elf, [
      ...['tbreak lap', 'continue', 'next', 'next', 'print $_gthread', 'print count'],
      ...['thread find pacer', 'thread 5', 'set $r9 = 1234', 'stepi', 'print $r9', 'print running'],
      ...['break *&switched', 'continue', 'continue', 'delete', 'stepi', 'backtrace 1'],
    ]);
    expect(output).not.toMatch(/SIGTRAP|internal-error/);
    expect(output).toMatch(/Thread 5 has (target )?name 'pacer'/);
    expect(printed(output).slice(1)).toEqual(['0', '1234', '2']);
    expect(output).toMatch(/^#0 .*give_way \(state=READY\)/m);
  });

  it('gives every thread its own stack at each instruction of a switch', () => {
    const { probe, addressOf } = startProbe(elf);
    const threads = new Threads(probe);
    probe.attach();
    probe.breakpoints.add({ owner: probe, address: addressOf('lap') });
    probe.resume();
    runToStop(probe, 0.001);
    const handlerSteps = [];
    probe.chip.core.emulatorPort.retired.on(() => {
      const [onCore, ...others] = threads.list();
      if (onCore.name !== 'PendSV') return;
      const frames = others.map(({ id, registers }) => [id - registers.read('sp'), id - registers.read('r7')]);
      expect(frames.flat().every((depth) => depth > 0 && depth < 96 * 4)).toBe(true);
      for (const { registers } of others) expect(probe.firmware.symbols.at(registers.read('pc')).name).toBe('give_way');
      handlerSteps.push(others.length);
    });
    probe.resume();
    runToStop(probe, 0.001);
    expect(handlerSteps.filter((count) => count === 4).length).toBeGreaterThan(50);
  });

  it('survives damage to its structures', () => {
    const { probe, chip, addressOf } = startProbe(elf);
    const threads = new Threads(probe);
    probe.attach();
    probe.breakpoints.add({ owner: probe, address: addressOf('idle') });
    probe.resume();
    runToStop(probe, 0.001);
    const healthy = chip.sim.state.save();
    const words = (addressOf('__bss_end') - 0x20000000) / 4;
    const pointer = fc.nat(words).map((word) => 0x20000000 + 4 * word);
    const damage = fc.array(fc.tuple(pointer, fc.oneof(pointer, fc.nat(2 ** 32 - 1))), {
      minLength: 30,
      maxLength: 99,
    });
    fc.assert(
      fc.property(damage, (changes) => {
        chip.sim.state.restore(healthy);
        for (const [address, value] of changes) probe.memory.write(address, value);
        const list = threads.list();
        for (const { registers } of list) for (const name of ['r4', 'r11', 'sp', 'pc'] as const) registers.read(name);
        expect(new Set(list.map(({ id }) => id)).size).toBe(list.length);
      }),
      { seed: 1, numRuns: 100 },
    );
  });
});

it('a FreeRTOS task that waits for ever for a notification is blocked, not suspended', async () => {
  const commands = ['break lap', 'continue', 'set var slots[1].thread.ucNotifyState[1] = 1', 'info threads'];
  expect(await debugWithGdb(buildFirmware({ c, flags: ['-O0'] }), commands)).toContain(
    '"napper" (Blocked, priority 2)',
  );
});

describe('Contiki-NG', () => {
  const contiki = (named: boolean) => ({
    c: `struct process { struct process *next; ${named ? 'const char *name;' : ''}
          void (*thread)(void); unsigned short line; unsigned char state, needspoll; };
        void blink_thread(void) {}
        void radio_thread(void) { __asm("nop"); }
        struct process blink = { 0, ${named ? '"Blinker",' : ''} blink_thread, 42, 1, 1 };
        struct process radio = { &blink, ${named ? '&" Radio driver"[1],' : ''} radio_thread, 0, 2, 0 };
        struct process *volatile process_list;
        int main(void) { process_list = &radio; __asm("bkpt 1"); }`,
  });

  it('has its processes listed, with or without the ELF file in the server', async () => {
    const elf = buildFirmware(contiki(true));
    const output = await debugWithGdb(elf, ['monitor processes', 'continue', 'monitor rtos']);
    expect(output).toContain('No process has been started.');
    expect(output).toContain('Contiki-NG\n\nProcesses:\n');
    expect(output).toMatch(
      /Radio driver +running +radio_thread +its start\n.*Blinker +waiting, polled +blink_thread +main\.c:42\n/,
    );
    const commands = ['load', 'monitor reset halt', 'continue', 'monitor processes'];
    expect(await runGdb((await startServer()).port, elf, commands)).toMatch(/Blinker +waiting, polled +0x\w+ +line 42/);
  });

  it('may be built without names', () => {
    const { probe, addressOf } = startProbe(contiki(false));
    probe.attach();
    probe.resume();
    runToStop(probe, 0.001);
    expect(contikiProcesses(new Threads(probe).program)).toMatchObject([
      { name: undefined, state: 'running', thread: addressOf('radio_thread') },
      { name: undefined, line: 42, needsPoll: true },
    ]);
  });
});
