import { type Command, Option } from 'commander';
import type { MonitorCommand } from '../../gdb/monitor/command.js';
import type { GdbServer } from '../../gdb/server.js';
import { listen } from '../../support/listen.js';
import { parsePort } from '../../support/units.js';
import { EXIT } from '../exit-status.js';
import type { CliLog } from '../log.js';
import { addAudioOptions } from '../options/audio.js';
import {
  addChipOptions,
  addLogOptions,
  addRunOptions,
  hardwareLimitsOption,
  IMAGES_HELP,
  option,
} from '../options/common.js';
import { addHistoryOptions } from '../options/history.js';
import { addTraceOptions } from '../options/trace.js';
import { Workbench, type WorkbenchOptions } from '../wiring/workbench.js';
import type { CommandDefinition } from './definition.js';

const DEFAULT_PORT = 3333;

const EXAMPLES = `
Examples:
  cc26sim serve app.elf
      then: arm-none-eabi-gdb app.elf -ex "target remote :3333"
  cc26sim serve --chip cc1310 --port 0 --uart tcp:4000
  arm-none-eabi-gdb app.elf -ex "target remote | cc26sim serve --stdio app.elf"`;

export interface ServeArguments extends WorkbenchOptions {
  readonly port: number;
  /** False to listen on no port for gdb. */
  readonly servesGdb?: boolean;
  readonly jtagPort?: number;
  readonly run?: boolean;
  readonly mendedElf?: string;
}

export const serveCommand: CommandDefinition<ServeArguments> = {
  declare: (program: Command) =>
    addServeOptions(program.command('serve'))
      .description('serve gdb, with the core halted at the reset handler')
      .addHelpText('after', EXAMPLES),
  execute: serve,
};

export function addServeOptions(command: Command): Command {
  command
    .argument('[image...]', `${IMAGES_HELP}. Without any, flash is blank`)
    .optionsGroup('Debugger:')
    .addOption(option('--port <number>', "gdb's port; 0 picks a free one", parsePort).default(DEFAULT_PORT))
    .addOption(new Option('--stdio', 'serve one gdb on standard input and output').conflicts('port'))
    .addOption(option('--jtag-port <number>', "serve JTAG to OpenOCD's remote_bitbang adapter", parsePort))
    .option('--mended-elf <file>', "keep gdb's copy of the ELF file here; that of TI's compiler needs mending")
    .option('--run', 'start running, not halted')
    .addOption(hardwareLimitsOption());
  addChipOptions(command);
  addRunOptions(command, 'realtime');
  addTraceOptions(command);
  addAudioOptions(command);
  addHistoryOptions(command);
  addLogOptions(command);
  return command;
}

/** `alongside` sets up whatever else is to be served, before gdb is invited. Gives the exit status. */
export async function serve(
  images: string[],
  options: ServeArguments,
  log: CliLog,
  alongside?: (server: GdbServer, bench: Workbench) => Promise<void>,
): Promise<number> {
  const { GdbService } = await import('../wiring/gdb-service.js');
  const { HistoryService } = await import('../wiring/history-service.js');
  const history = await HistoryService.open(options, true, log);
  const bench = new Workbench(images, options, log, history);
  const gdb = new GdbService(bench, bench.runner, history);
  gdb.server.commands.push(shutdownCommand(bench));
  bench.lifetime.outliveOutput();
  if (options.run) bench.probe.resume();

  const port = options.stdio || options.servesGdb === false ? undefined : await gdb.listen(options.port);
  // A gdb on a pipe has its file already, unless it waits for this one.
  const elf = port === undefined && options.mendedElf === undefined ? undefined : gdb.prepareElf(options.mendedElf);
  await bench.open(EXIT.success);
  if (options.jtagPort !== undefined) await serveJtag(bench, options.host, options.jtagPort, log);
  await alongside?.(gdb.server, bench);
  if (options.stdio) gdb.servePipe(bench.lifetime);
  else if (port !== undefined) await gdb.announce(port, elf);

  const status = await bench.lifetime.runToEnd();
  gdb.server.close();
  return status;
}

function shutdownCommand({ lifetime }: Workbench): MonitorCommand {
  // The client gets its answer first.
  return { name: 'shutdown', help: 'End the server', run: () => void setImmediate(() => lifetime.end(EXIT.success)) };
}

async function serveJtag({ probe, runner }: Workbench, host: string, wanted: number, log: CliLog): Promise<void> {
  const { JtagServer } = await import('../../jtag/server.js');
  const server = new JtagServer(probe, runner, log);
  const port = await listen({ host, port: wanted, option: '--jtag-port' }, (socket) => server.accept(socket));
  await log.announce(`Listening on port ${port} for JTAG connections`);
}
