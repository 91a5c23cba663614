import type { Duplex } from 'node:stream';
import type { Probe } from '../debug/probe.js';
import { Threads } from '../debug/threads/threads.js';
import { Emitter } from '../support/emitter.js';
import { MOST_CONNECTIONS } from '../support/listen.js';
import type { Log } from '../support/log.js';
import { Dispatcher } from './dispatcher.js';
import type { Feature } from './feature.js';
import { Link } from './link.js';
import type { MonitorCommand } from './monitor/command.js';
import { MONITOR_COMMANDS } from './monitor/commands.js';
import { kernelCommands } from './monitor/rtos.js';
import { breakpointPackets } from './packets/breakpoints.js';
import { connectionPackets } from './packets/connection.js';
import { executionPackets } from './packets/execution.js';
import { flashPackets } from './packets/flash.js';
import { libraryPackets } from './packets/libraries.js';
import { memoryPackets } from './packets/memory.js';
import { monitorPackets } from './packets/monitor.js';
import { registerPackets } from './packets/registers.js';
import { threadPackets } from './packets/threads.js';
import { type ServerContext, Session } from './session.js';

const FEATURES: readonly Feature[] = [
  connectionPackets,
  threadPackets,
  registerPackets,
  memoryPackets,
  flashPackets,
  breakpointPackets,
  executionPackets,
  libraryPackets,
  monitorPackets,
];

/** Serves gdb's remote protocol for one target, to several clients at once. Someone else must run the target. */
export class GdbServer implements ServerContext {
  readonly sessions = new Set<Session>();
  /** Monitor commands. Whoever has more to offer adds them. */
  readonly commands: MonitorCommand[] = [...MONITOR_COMMANDS];
  /** Likewise, parts of the protocol. */
  readonly features: Feature[] = [...FEATURES];
  /** Just before a client's request is looked at. */
  readonly requestArriving = new Emitter();
  readonly sessionEnded = new Emitter();
  readonly threads: Threads;

  constructor(
    readonly probe: Probe,
    readonly log: Log,
  ) {
    this.threads = new Threads(probe);
    this.commands.push(...kernelCommands(this.threads));
    probe.crashes.happened.on(({ text }) => this.announce(text));
  }

  /** Takes a new client. */
  accept(stream: Duplex): void {
    if (this.sessions.size >= MOST_CONNECTIONS) {
      this.log.warn(`refused a connection: the limit is ${MOST_CONNECTIONS} at once`);
      stream.destroy();
      return;
    }
    const link = new Link(stream);
    let detach: (() => void) | undefined;
    for (const request of [link.packetReceived, link.interrupted]) request.on(() => this.requestArriving.emit());
    // Not before its first packet: a browser, or a check that the port is open, leaves the chip alone.
    link.packetReceived.on(() => (detach ??= this.probe.attach()));
    const session = new Session(this, link);
    const dispatcher = new Dispatcher(session, this.features);
    link.packetReceived.on((packet) => link.answer(dispatcher.handle(packet)));
    link.closed.on(() => this.forget(session));
    this.sessions.add(session);
    link.closed.on(() => detach?.());
  }

  /** Shows a message to each client that is waiting for the core to stop. */
  announce(message: string): void {
    for (const session of this.sessions) session.announce(message);
  }

  close(): void {
    for (const { link } of this.sessions) link.close();
  }

  private forget(session: Session): void {
    this.sessions.delete(session);
    this.sessionEnded.emit();
  }
}
