import { ifReadable } from '../../debug/access/target-memory.js';
import { contikiProcesses } from '../../debug/threads/contiki.js';
import type { Table, Views } from '../../debug/threads/kernel.js';
import type { Threads } from '../../debug/threads/threads.js';
import { hex } from '../../support/hex.js';
import { InputError } from '../../support/input-error.js';
import { type MonitorCommand, type MonitorContext, parseChoice } from './command.js';

const NO_KERNEL =
  "No kernel was found. FreeRTOS, RIOT and Contiki-NG are known by the symbols of the firmware's ELF file. " +
  'TI-RTOS needs none, but if it is linked into flash it must then have started a task.';

/** `monitor rtos`, and `monitor processes`. */
export function kernelCommands(threads: Threads): MonitorCommand[] {
  return [
    {
      name: 'rtos',
      usage: '[SECTION]',
      help: "Show the kernel's tasks, stack peaks, waits, timers and heap, or one section of that",
      run([section], context) {
        const { kernel } = threads;
        const processes = processTable(threads, context);
        if (kernel) return showKernel(kernel.name, kernel.views(), section, context);
        if (threads.hasKernel) return context.print('The kernel has not been initialised yet.');
        if (processes) return showKernel('Contiki-NG', { processes: () => processes }, section, context);
        context.print(NO_KERNEL);
      },
    },
    {
      name: 'processes',
      help: "List Contiki-NG's processes, and the line where each waits",
      run(_, context) {
        const table = processTable(threads, context);
        if (!table) throw new InputError('The firmware has no process_list: it is not Contiki-NG, or has no symbols.');
        linesOf(table).forEach((line) => context.print(line));
      },
    },
  ];
}

function showKernel(name: string, views: Views, section: string | undefined, { print }: MonitorContext): void {
  const sections = Object.keys(views);
  const lines = (each: string): string[] => linesOf(ifReadable(views[each]) ?? { rows: [], notes: ['It is damaged.'] });
  if (section !== undefined) {
    // Each kernel has its own word for the first.
    const wanted = ['tasks', 'threads'].includes(section) ? sections[0] : parseChoice(section, sections);
    return lines(wanted).forEach((line) => print(line));
  }
  print(name);
  for (const each of sections) {
    for (const line of ['', `${each[0].toUpperCase()}${each.slice(1)}:`, ...lines(each)]) print(line);
  }
}

function processTable({ program }: Threads, { probe: { firmware } }: MonitorContext): Table | undefined {
  const rows = contikiProcesses(program)?.map(({ address, name, state, needsPoll, thread, line }) => {
    const file = firmware.lineAt(thread)?.file;
    return {
      Address: hex(address),
      Name: name,
      State: state + (needsPoll ? ', polled' : ''),
      Function: firmware.symbols.describe(thread),
      'Goes on at': line === 0 ? 'its start' : file ? `${file}:${line}` : `line ${line}`,
    };
  });
  return rows && { rows, notes: rows.length === 0 ? ['No process has been started.'] : [] };
}

function linesOf({ rows, notes = [] }: Table): string[] {
  if (rows.length === 0) return notes.length === 0 ? ['There are none.'] : [...notes];
  const columns = Object.keys(rows[0])
    .map((heading) => [heading, ...rows.map((row) => String(row[heading] ?? ''))])
    .filter(([, ...cells]) => cells.some((cell) => cell !== ''))
    .map((cells) => cells.map((cell) => cell.padEnd(Math.max(...cells.map(({ length }) => length)))));
  const lines = columns[0].map((_, row) => columns.map((cells) => cells[row]).join('  '));
  return [...lines.map((line) => line.trimEnd()), ...notes];
}
