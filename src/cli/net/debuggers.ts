import { describeExit } from '../../debug/stop.js';
import { GdbService } from '../wiring/gdb-service.js';
import type { Station } from '../wiring/station.js';
import type { Testbed } from './testbed.js';

/** The gdb servers of a network's boards. */
export class Debuggers {
  private readonly services: { gdb: GdbService; port: number | 'stdio' }[] = [];

  constructor(private readonly testbed: Testbed) {}

  async listen(): Promise<void> {
    const { members, lifetime, history } = this.testbed;
    for (const { station, port } of members) {
      if (port === undefined) {
        reportStops(station);
        continue;
      }
      const gdb = new GdbService(station, lifetime.runner, history);
      lifetime.closing.on(() => gdb.server.close());
      this.services.push({ gdb, port: port === 'stdio' ? port : await gdb.listen(port) });
    }
  }

  /**
   * Were every board to start halted, each would need a gdb to set it going. So all are set going, and time is held
   * until a gdb has halted one: it finds that board at its reset handler, and its `continue` starts them all.
   */
  async start(runAtOnce: boolean): Promise<void> {
    const { members, lifetime } = this.testbed;
    const release = lifetime.runner.hold();
    for (const { station } of members) {
      station.probe.resume();
      station.probe.stopped.on(release);
    }
    for (const { gdb, port } of this.services) {
      if (port === 'stdio') gdb.servePipe(lifetime);
      else await gdb.announce(port, gdb.prepareElf());
    }
    if (runAtOnce) release();
  }
}

function reportStops({ probe, log }: Station): void {
  probe.stopped.on((stop) => {
    if (stop.kind === 'exit') return log.info(describeExit(stop.status));
    const cause = 'message' in stop ? stop.message : 'the firmware halted the core';
    log.error(`${cause}; the network stands still, and this board has no gdb port`);
  });
}
