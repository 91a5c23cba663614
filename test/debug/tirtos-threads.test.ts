import { describe, expect, it } from 'vitest';
import { CORE_THREAD } from '../../src/debug/threads/threads.js';
import { findBySignature } from '../../src/debug/threads/tirtos/signatures.js';
import { DEFAULT_HEAP } from '../../src/debug/threads/tirtos/symbols.js';
import { startServer } from '../support/cli.js';
import { backtraces, debugWithGdb, EVERY_BACKTRACE, printed, runGdb } from '../support/gdb.js';
import { runToStop } from '../support/probe.js';
import { temporaryFolder } from '../support/scratch.js';
import { CHIP_OF } from '../support/tirtos.js';
import { buildTasks, startThreads } from './tirtos-tasks.js';

const elf = buildTasks();
const SPINNING = {
  r0: 0,
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12].map((n) => [`r${n}`, n * 0x01010101])),
};
/** Once the victims have been destructed, and the quitter has returned. */
const STATES = {
  director: 'Running, priority 5',
  reader: 'Blocked, priority 3, semaphore drivers[1].ready',
  spinner: 'Ready, priority 1, preempted',
  napper: expect.stringMatching(/^Blocked, priority 3, sleep, ends in 4\.99\d s$/),
  latecomer: 'Ready, priority 1, not started',
  dormant: 'Inactive, priority -1, not started',
  finisher: 'Terminated, priority 3',
  postman: 'Blocked, priority 3, mailbox letters to write',
  visitor: 'Blocked, priority 3, gate door held by director',
  listener: expect.stringMatching(
    /^Blocked, priority 3, event alarms for all of 0x3 or any of 0x10, time-out in 1\.99\d s$/,
  ),
  Idle_loop: 'Ready, priority 0, not started',
};

const valuesIn = (registers, like: object) =>
  Object.fromEntries(Object.keys(like).map((name) => [name, registers.read(name)]));
const statesOf = (threads) => Object.fromEntries(threads.list().map(({ name, state }) => [name, state]));

it.each(Object.keys(CHIP_OF) as (keyof typeof CHIP_OF)[])(
  '%s: the live tasks are threads, with or without symbols',
  (die) => {
    const { probe, threads, runTo } = startThreads(buildTasks(die), die);
    runTo('lap');
    const named = threads.list();
    expect(statesOf(threads)).toEqual(STATES);
    expect(named).toHaveLength(Object.keys(STATES).length);
    const outline = (list) => list.map(({ id, state, registers }) => [id, state.split(',', 2), registers.read('pc')]);
    const expected = outline(named);

    probe.firmware.load([{ ...probe.firmware.images[0], symbols: probe.chip.rom.symbols, elf: undefined }]);
    probe.firmware.recognise(probe.firmware.images.slice(0, 1));
    expect(outline(threads.list())).toEqual(expected);
    expect(threads.list()[0].name).toMatch(/^0x0000/);
  },
);

it('every task keeps its own registers at each instruction of interrupts, Swis and switches', () => {
  const { probe, chip, threads, runTo, addressOf } = startThreads(elf);
  runTo('spinning_here');
  const spinning = { ...SPINNING, ...valuesIn(probe.registers, { r7: 0, sp: 0, lr: 0, pc: 0 }) };
  runTo('lap');
  const ids = threads
    .list()
    .map(({ id }) => id)
    .sort();
  const onCore = new Set();
  const checked = new Set();
  const wrong = [];
  chip.core.emulatorPort.retired.on(({ address }) => {
    // A loop's first turn stands for the rest.
    const place = `${address} ${probe.registers.peek('sp')}`;
    if (checked.has(place)) return;
    checked.add(place);
    const list = threads.list();
    const tasks = list.filter(({ id }) => id !== CORE_THREAD);
    const spinner = tasks.find(({ name }) => name === 'spinner');
    const inOwnStack = ({ id, registers }) => (registers.read('sp') - probe.memory.read(id + 32)) >>> 0 <= 512;
    const isRight =
      `${tasks.map(({ id }) => id).sort()}` === `${ids}` &&
      tasks.every(inOwnStack) &&
      Object.entries(spinning).every(([name, value]) => spinner.registers.read(name as 'pc') === value) &&
      threads.onCore === list[0].id;
    if (!isRight) wrong.push(probe.firmware.symbols.describe(address));
    onCore.add(list[0].name);
  });
  runTo('on_beat');
  runTo('wait_for');
  runTo('spinning_here');
  expect(wrong).toEqual([]);
  const expected = [
    'director',
    'reader',
    'spinner',
    'scheduler',
    'on_swi',
    'Clock_workFuncDynamic',
    'IRQ 4',
    'IRQ 33',
    'PendSV',
  ];
  expect([...onCore].sort()).toEqual(expected.sort());
  expect(spinning.pc).toBe(addressOf('spinning_here'));
});

it('the variables of a kernel in flash can be found without symbols', () => {
  const { threads, runTo, addressOf, probe } = startThreads(elf);
  runTo('main');
  expect(findBySignature(threads.program).size).toBe(0);
  runTo('on_swi');
  const { [DEFAULT_HEAP]: heap, ...found } = Object.fromEntries(findBySignature(threads.program));
  expect(Object.keys(found)).toHaveLength(13);
  for (const [symbol, address] of Object.entries(found)) expect(address, symbol).toBe(addressOf(symbol));
  expect(probe.memory.read(heap)).toBe(probe.memory.read(addressOf(DEFAULT_HEAP)));
});

it('a reset leaves no task of the last run', () => {
  const { probe, chip, threads, runTo } = startThreads(elf);
  runTo('lap');
  probe.reset();
  const seen = new Set();
  let instructions = 0;
  chip.core.emulatorPort.retired.on(() => {
    if (instructions++ % 50 === 0) for (const { name } of threads.list()) seen.add(name);
  });
  runTo('main');
  expect([...seen]).toEqual([undefined, 'core', 'director', 'Idle_loop']);
  expect(threads.list().map(({ name }) => name)).toEqual(['core', 'director', 'Idle_loop']);
});

describe('code that never returns', () => {
  function cause(mishap: number, place: string) {
    const started = startThreads(elf);
    started.runTo('on_beat');
    started.probe.memory.write(started.addressOf('mishap'), mishap, 1);
    started.runTo(place);
    return started;
  }

  it('a Swi still has the task that it interrupted beneath it', () => {
    const { threads, thread, addressOf } = cause(2, 'stuck');
    expect(threads.list()[0]).toMatchObject({ id: CORE_THREAD, name: 'on_swi', state: 'Swi' });
    expect(valuesIn(thread('spinner').registers, SPINNING)).toEqual(SPINNING);
    expect(thread('spinner').registers.read('pc')).toBe(addressOf('spinning_here'));
  });

  it("a fault's handler has the task at the faulting instruction, also in a restored state", () => {
    const { probe, chip, threads, thread, addressOf } = cause(1, 'faulting');
    probe.resume();
    runToStop(probe, 0.01);
    chip.sim.state.restore(chip.sim.state.save());
    expect(threads.list()[0].name).toBe('HardFault');
    expect(valuesIn(thread('director').registers, { pc: 0, r4: 0 })).toEqual({ pc: addressOf('faulting'), r4: 44 });
  });
});

describe('in gdb', () => {
  /** The kernel's own frames are left out. */
  const own = (traces: Record<string, string>) =>
    Object.fromEntries(Object.entries(traces).map(([name, trace]) => [name, trace.replace(/ \w*[A-Z]\w*/g, '')]));
  const WAITING = {
    reader: 'Blocked: wait_for reader',
    napper: 'Blocked: napper',
    listener: 'Blocked: listener stub',
    latecomer: 'Ready: latecomer',
  };

  it('each task has its backtrace, also in a handler, in the past and in a snapshot', async () => {
    const commands = [
      ...['break lap', 'continue', ...EVERY_BACKTRACE, 'delete'],
      ...['tbreak on_swi', 'continue', ...EVERY_BACKTRACE, 'tbreak on_beat', 'continue', ...EVERY_BACKTRACE],
      ...['break on_interrupt', 'continue', ...EVERY_BACKTRACE, 'monitor snapshot save here.snapshot', 'delete'],
      ...['break wait_for', 'continue', ...EVERY_BACKTRACE, 'delete'],
      ...['break lap', 'reverse-continue', ...EVERY_BACKTRACE, 'print count', 'delete'],
      ...['break spinner', 'reverse-continue', ...EVERY_BACKTRACE],
      ...['monitor snapshot load here.snapshot', 'maintenance flush register-cache', ...EVERY_BACKTRACE],
    ];
    const output = await debugWithGdb(elf, commands, [], temporaryFolder());
    const [running, posted, beating, handling, switched, back, early, restored] = backtraces(output).map(own);
    expect(running).toMatchObject({ ...WAITING, director: 'Running: lap director', spinner: 'Ready: spin spinner' });
    expect(posted).toMatchObject({ on_swi: 'Swi: on_swi lap director', director: 'Running: lap director' });
    expect(beating).toMatchObject({ spinner: 'Running: spin spinner' });
    expect(beating.Clock_workFuncDynamic).toMatch(/^Swi: on_beat/);
    expect(handling).toMatchObject({ ...WAITING, director: 'Blocked: director', spinner: 'Running: spin spinner' });
    expect(handling['IRQ 33']).toMatch(/^Handler: on_interrupt/);
    expect(switched).toMatchObject({ reader: 'Running: wait_for reader', spinner: 'Ready: spin spinner' });
    expect(back).toEqual(running);
    expect(printed(output)).toEqual(['0']);
    expect(early).toMatchObject({ spinner: 'Running: spinner', victim: expect.stringContaining('victim') });
    expect(restored).toEqual(handling);
    for (const frame of ['wait_for (ticket=1100)', 'spin (depth=7)', 'latecomer (arg0=', 'Semaphore_pend']) {
      expect(output).toContain(frame);
    }
    expect(output).not.toMatch(/\?\? \(\)|corrupt stack|internal-error/);
  });

  it('a preempted task can be changed and stepped, by a server that has only what gdb loads', async () => {
    const output = await runGdb((await startServer()).port, elf, [
      ...['load', 'monitor reset halt', 'tbreak lap', 'continue'],
      // Dividing by zero fails in every thread but the spinner.
      ...['thread apply all -s -q set $spinner = $_thread / ($pc == &spinning_here)', 'thread $spinner'],
      ...['set $r0 = 1234', 'set $r4 = 4', 'set $r9 = 9', 'stepi', 'backtrace 2'],
      ...['print {$r0, $r4, $r9}', 'print $pc == &spinning_here', 'info threads $spinner'],
    ]);
    expect(printed(output)).toEqual(['{1234, 4, 9}', '1']);
    expect(output).toMatch(/^\* \d+ .*\(Running, priority 1\)/m);
  });
});
