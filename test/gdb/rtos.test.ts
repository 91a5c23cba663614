import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { REGISTER_NAMES } from '../../src/debug/access/core-registers.js';
import { buildTasks, startThreads } from '../debug/tirtos-tasks.js';
import { buildFirmware, samplePath } from '../support/firmware.js';
import { fuzzRuns } from '../support/fuzz.js';
import { differences } from '../support/history.js';

/** The rows of a table, each with its cells by heading. */
function rowsOf(text: string) {
  const [header, ...lines] = text.split('\n');
  const columns = [...header.matchAll(/\S+( \S+)*/g)];
  return lines.map((line) =>
    Object.fromEntries(columns.map((column, n) => [column[0], line.slice(column.index, columns[n + 1]?.index).trim()])),
  );
}

/** Overwrites words of RAM with pointers and with rubbish, and looks at everything each time. */
async function damage({ probe, chip, threads, monitor }: ReturnType<typeof startThreads>, runs: number) {
  const healthy = chip.sim.state.save();
  const { sram } = chip.memories;
  const words = Array.from({ length: sram.size / 4 }, (_, n) => sram.base + 4 * n);
  const pointers = words.filter((address) => sram.contains(probe.memory.read(address)));
  const place = fc.constantFrom(...pointers).chain((pointer) => fc.constantFrom(pointer, pointer, pointer - 4));
  const changes = fc.array(fc.tuple(place, fc.oneof(place, fc.nat(9), fc.nat(2 ** 32 - 1))), {
    minLength: 20,
    maxLength: 150,
  });
  const survives = fc.asyncProperty(changes, async (each) => {
    chip.sim.state.restore(healthy);
    for (const [address, value] of each) probe.memory.write(Math.max(address, sram.base), value);
    const list = threads.list();
    for (const { registers } of list)
      for (const name of REGISTER_NAMES) expect(registers.read(name)).toBeGreaterThanOrEqual(0);
    expect(new Set(list.map(({ id }) => id)).size).toBe(list.length);
    expect(`${list.map(({ state }) => state)}${await monitor('rtos')}`).not.toMatch(/NaN|undefined|Infinity/);
  });
  await fc.assert(survives, { seed: 1, numRuns: fuzzRuns(runs) });
}

describe('TI-RTOS', () => {
  function atLap() {
    const started = startThreads(buildTasks());
    started.runTo('on_beat');
    started.runTo('lap');
    const section = async (name: string) => rowsOf(await started.monitor(`rtos ${name}`));
    const find = async (name: string, column: string, value: string) =>
      (await section(name)).find((row) => row[column] === value);
    const valueOf = (path: string) =>
      started.probe.memory.read(started.probe.firmware.images[0].variables.locate(path).address);
    return { ...started, section, find, valueOf };
  }

  it('has its tasks listed, with the stack peaks that Task_stat gives', async () => {
    const { find, section, valueOf, probe, addressOf, runTo } = atLap();
    const task = (name: string) => find('tasks', 'Function', name);
    const peak = 4 * Math.ceil(valueOf('napperStat.used') / 4);
    expect(await task('napper')).toMatchObject({ Name: 'napping', Origin: 'created', 'Stack peak': `${peak} of 512` });
    expect(await task('director')).toMatchObject({
      Name: 'directing',
      Origin: 'static',
      Priority: '5',
      State: 'Running',
    });
    expect(await task('reader')).toMatchObject({
      Name: 'reading.task',
      Origin: 'constructed',
      'Waits for': 'semaphore drivers[1].ready',
    });
    expect((await task('quitter')).State).toBe('Terminated, perhaps destructed');
    expect(await task('victim')).toBeUndefined();

    probe.memory.write(addressOf('mishap'), 3, 1);
    runTo('on_swi');
    expect((await section('tasks')).filter((row) => row['Stack peak'].includes('OVERFLOW'))).toMatchObject([
      { Function: 'napper' },
    ]);
  });

  it('has what tasks wait for listed', async () => {
    const { section } = atLap();
    const byName = async (name: string) =>
      Object.fromEntries(
        (await section(name)).map(({ Address: _, Name, ...rest }) => [Name, Object.values(rest).join(' ').trim()]),
      );
    expect(await byName('semaphores')).toEqual({
      spare: 'static binary 1',
      tokens: 'created counting 3',
      never: 'constructed counting 0',
      'drivers[1].ready': 'constructed binary 0 reader',
    });
    expect(await byName('events')).toEqual({
      alarms: 'constructed 0x00000001 listener',
      quiet: 'constructed 0x00000000',
    });
    expect(await byName('mailboxes')).toEqual({ letters: 'static 2 of 2 4 postman' });
    expect((await byName('gates')).door).toBe('constructed GateMutex director visitor');
  });

  it('has its clocks, Swis and Hwis listed', async () => {
    const { find, monitor, runTo, valueOf } = atLap();
    expect(await find('clocks', 'Name', 'metronome')).toMatchObject({
      Function: 'on_beat',
      'Time-out': '2 ms',
      Period: '4 ms',
      Due: expect.stringMatching(/^in 1\.\d+ ms$/),
    });
    const peak = 4 * Math.ceil(valueOf('systemStack.hwiStackPeak') / 4);
    expect(await monitor('rtos hwis')).toContain(`The system stack's peak is ${peak} of 1024 bytes.`);
    const states = async () => [
      (await find('swis', 'Name', 'softly')).State,
      (await find('hwis', 'Name', 'urgently')).State,
    ];
    expect(await states()).toEqual(['Idle', 'Enabled']);
    runTo('on_interrupt');
    expect(await states()).toEqual(['Idle', 'Active']);
    runTo('on_swi');
    expect(await states()).toEqual(['Running', 'Enabled']);
    expect(await find('hwis', 'Name', 'urgently')).toMatchObject({ Interrupt: '49 TRNG', Function: 'on_interrupt' });
  });

  it('has its heap shown as Memory_getStats gives it, and damage to it', async () => {
    const { section, valueOf, probe } = atLap();
    const [heap] = await section('heap');
    const stats = ['totalSize', 'totalFreeSize', 'largestFreeSize'].map((field) => `${valueOf(`heapStats.${field}`)}`);
    expect([heap.Size, heap.Free, heap['Largest free']]).toEqual(stats);
    probe.memory.write(probe.memory.read(Number(heap.Address) + 12), 0xdeadbeef);
    expect((await section('heap'))[0].Problem).toMatch(/^DAMAGED.*0xdeadbeef/);
  });

  it('is shown whole or by sections, and nothing changes', async () => {
    const { monitor, chip, probe } = atLap();
    const before = chip.sim.state.save();
    expect(await monitor('rtos')).toMatch(/^TI-RTOS, with the kernel in ROM\n\nTasks:\n[^]*\nHeap:\n/);
    expect(differences(before, chip.sim.state.save())).toEqual([]);
    await expect(monitor('rtos queues')).rejects.toThrow('"queues" is not one of tasks, semaphores,');
    probe.reset();
    expect(await monitor('rtos')).toBe('The kernel has not been initialised yet.');
  });

  it.each(['lap', 'on_interrupt'])('survives damage to its structures, in %s', async (place) => {
    const started = atLap();
    started.runTo(place);
    await damage(started, 25);
  });
});

describe.each([
  ['FreeRTOS', [], { napper: 'Suspended', runner: 'Running' }],
  ['RIOT', ['-DRIOT', '-Wl,-u,max_threads,-u,_tcb_name_offset'], { napper: 'Sleeping', runner: 'Running' }],
])('%s', (name, flags, states) => {
  function atLap() {
    const c = readFileSync(new URL('../debug/firmware/kernel.c', import.meta.url), 'utf8');
    const started = startThreads(buildFirmware({ c, flags: ['-O0', ...flags] }));
    started.runTo('lap');
    return started;
  }

  it('has its threads listed, with their stacks and waits', async () => {
    const { monitor, probe, addressOf } = atLap();
    expect(await monitor('rtos')).toMatch(new RegExp(`^${name}\\n`));
    const rows = rowsOf(await monitor('rtos threads'));
    expect(Object.fromEntries(rows.map(({ Name, State }) => [Name, State]))).toMatchObject(states);
    expect(rows[0]['Waits for']).toBe(name === 'RIOT' ? 'a message' : 'queue inbox to read, time-out in 30 ticks');
    const stack = addressOf('slots') + Number(rows[1].Address) - Number(rows[0].Address);
    probe.memory.write(stack + 84, 0);
    expect(rowsOf(await monitor('rtos tasks'))[1]['Stack peak']).toBe('300 of 384');
    probe.memory.write(stack, 0);
    expect(rowsOf(await monitor('rtos tasks'))[1]['Stack peak']).toBe('OVERFLOW of 384');
  });

  it('has its timers and heap listed', async () => {
    const { monitor } = atLap();
    expect(rowsOf(await monitor('rtos timers'))).toMatchObject([
      { Function: 'pacer', Due: expect.stringMatching(/ 50 (ms|ticks)$/) },
    ]);
    expect(rowsOf(await monitor('rtos heap'))).toMatchObject([
      name === 'RIOT' ? { Size: '4096', Peak: '96' } : { Free: '4000' },
    ]);
  });

  it('survives damage to its structures', () => damage(atLap(), 30));
});

it('says so if there is no kernel', async () => {
  expect(await startThreads(samplePath('hello')).monitor('rtos tasks')).toMatch(/^No kernel was found/);
});
