import type { Runner } from '../../debug/runner.js';
import { describeExit } from '../../debug/stop.js';
import { boardServer } from '../../gdb/board-server.js';
import { controlBlockFound, rttCommands } from '../../gdb/monitor/rtt.js';
import { swoCommands } from '../../gdb/monitor/swo.js';
import type { GdbServer } from '../../gdb/server.js';
import { listen } from '../../support/listen.js';
import { shellWord } from '../../support/shell.js';
import { EXIT } from '../exit-status.js';
import { installedGdb } from '../host/programs.js';
import { standardStreams } from '../host/standard-streams.js';
import { elfForGdb } from './elf-for-gdb.js';
import type { HistoryService } from './history-service.js';
import type { Lifetime } from './lifetime.js';
import type { Station } from './station.js';

/** One station's GDB server, as `serve` and `net` both offer it. */
export class GdbService {
  readonly server: GdbServer;

  constructor(
    private readonly station: Station,
    runner: Runner,
    private readonly history: HistoryService,
  ) {
    const { probe, log } = station;
    this.server = boardServer(station, history.rig, history.kept, log);
    this.server.commands.push(...rttCommands(station.trace), ...swoCommands(station.trace));
    probe.rtt.found.on((address) => this.server.announce(controlBlockFound(address)));
    this.server.requestArriving.on(() => runner.catchUp());
    probe.stopped.on((stop) => {
      if (stop.kind === 'exit') log.info(describeExit(stop.status));
      else if ('message' in stop) log.error(stop.message);
    });
  }

  /** Gives the port, which is to be announced once all else is ready. */
  listen(port: number): Promise<number> {
    const { log, options } = this.station;
    this.server.sessionEnded.on(() => log.info('a gdb connection closed'));
    return listen({ host: options.host, port, option: '--port' }, (socket) => {
      log.info('accepted a gdb connection');
      this.server.accept(socket);
    });
  }

  /** On standard input and output. The command then lasts as long as that client, and passes on the firmware's status. */
  servePipe(lifetime: Lifetime): void {
    let status: number = EXIT.success;
    this.station.probe.stopped.on((stop) => (status = stop.kind === 'exit' ? stop.status : EXIT.success));
    this.server.sessionEnded.on(() => lifetime.end(status));
    this.server.accept(standardStreams());
  }

  /** Gives the file for gdb, if there is one. An IDE needs it in place by the time that the port is announced. */
  prepareElf(mendedElf?: string): string | undefined {
    const { probe, log } = this.station;
    return elfForGdb(probe.firmware.images, { archived: this.history.archive !== undefined, mendedElf }, log);
  }

  async announce(port: number, elf: string | undefined): Promise<void> {
    const { log, options } = this.station;
    const { host } = options;
    await log.announce(`Listening on port ${port} for gdb connections`);
    const file = elf === undefined ? '' : ` ${shellWord(elf)}`;
    const address = host === '127.0.0.1' ? '' : host.includes(':') ? `[${host}]` : host;
    // Without a file gdb does not ask for the ROM's names by itself.
    const more = elf === undefined ? ' -ex sharedlibrary' : '';
    log.info(`Connect with: ${installedGdb()}${file} -ex "target remote ${address}:${port}"${more}`);
  }
}
