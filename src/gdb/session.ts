import type { Probe } from '../debug/probe.js';
import type { Threads } from '../debug/threads/threads.js';
import type { Log } from '../support/log.js';
import { Execution } from './execution.js';
import { Libraries } from './libraries.js';
import type { Link } from './link.js';
import type { MonitorCommand } from './monitor/command.js';
import { ThreadView } from './thread-view.js';

/** Text is sent in packets of this many bytes at most. */
const CONSOLE_CHUNK = 1024;

/** What the connections to one target share. */
export interface ServerContext {
  readonly probe: Probe;
  readonly log: Log;
  readonly commands: readonly MonitorCommand[];
  readonly threads: Threads;
  readonly sessions: ReadonlySet<Session>;
}

/** One client's connection, as the features see it. It owns the breakpoints and watchpoints that the client sets. */
export class Session {
  readonly probe: Probe;
  readonly log: Log;
  readonly execution: Execution;
  readonly threads: ThreadView;
  readonly libraries: Libraries;
  /** `target extended-remote`: the connection outlives the program. */
  extended = false;
  /**
   * False for a client that found another in control, until it sets the core going itself. Such a client, a live watch
   * for one, neither halts the core as it comes nor resumes it as it goes.
   */
  inControl = false;

  constructor(
    readonly server: ServerContext,
    readonly link: Link,
  ) {
    this.probe = server.probe;
    this.log = server.log;
    this.threads = new ThreadView(this);
    this.libraries = new Libraries(this.probe);
    this.execution = new Execution(this);
    link.closed.on(() => this.release());
  }

  /** Takes control, unless another client has it. */
  attach(): void {
    this.inControl ||= ![...this.server.sessions].some((other) => other.inControl);
  }

  /** Gives up the target, and leaves nothing of this client's armed. */
  release(): void {
    this.inControl = false;
    this.probe.breakpoints.removeAll(this);
    this.probe.watchpoints.removeAll(this);
  }

  /** Shows a message on gdb's console, if gdb is waiting for the core to stop. */
  announce(message: string): void {
    if (this.execution.takesOutput) this.print(`${message}\n`);
  }

  /** Writes to gdb's console. gdb takes that only while it waits for a stop or for a monitor command. */
  print(text: string): void {
    const bytes = Buffer.from(text);
    for (let start = 0; start < bytes.length; start += CONSOLE_CHUNK) {
      this.link.send(`O${bytes.toString('hex', start, start + CONSOLE_CHUNK)}`);
    }
  }
}
