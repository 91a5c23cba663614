import { readFileSync } from 'node:fs';
import { VARIANTS } from '../../src/chip/variants.js';
import { Threads } from '../../src/debug/threads/threads.js';
import { runMonitorLine } from '../../src/gdb/monitor/command.js';
import { kernelCommands } from '../../src/gdb/monitor/rtos.js';
import { runToStop, startProbe } from '../support/probe.js';
import { buildTiRtosFirmware, CHIP_OF } from '../support/tirtos.js';

type Die = keyof typeof CHIP_OF;

/** Without optimisation each frame hangs on r7, so a backtrace is right only if the saved registers are. */
export function buildTasks(die: Die = 'CC26x0') {
  return buildTiRtosFirmware({
    die,
    c: readFileSync(new URL('firmware/tasks.c', import.meta.url), 'utf8'),
    tasks: { directing: { fxn: 'director', priority: 5 } },
    semaphores: { spare: { count: 1, binary: true } },
    mailboxes: { letters: { msgSize: 4, numMsgs: 2 } },
    config: { HEAP_SIZE: 6144 },
    flags: ['-O0', '-Wl,-u,directing,-u,spare'],
  });
}

/** A probe on a program, with its threads and `monitor rtos`. */
export function startThreads(elf: string, die: Die = 'CC26x0') {
  const started = startProbe(elf, { variant: VARIANTS.find(({ name }) => name === CHIP_OF[die]) });
  const { probe, addressOf } = started;
  const threads = new Threads(probe);
  probe.attach();
  return {
    ...started,
    threads,
    thread: (name: string) => threads.list().find((each) => each.name === name),
    runTo(name: string) {
      probe.breakpoints.add({ owner: threads, address: addressOf(name) });
      probe.resume();
      const stop = runToStop(probe, 0.1);
      probe.breakpoints.removeAll(threads);
      if (stop?.kind !== 'breakpoint') throw new Error(`${name} was not reached: ${JSON.stringify(stop)}`);
    },
    async monitor(line: string) {
      const lines = [];
      await runMonitorLine(line, { probe, commands: kernelCommands(threads), print: (text) => lines.push(text) });
      return lines.join('\n');
    },
  };
}
