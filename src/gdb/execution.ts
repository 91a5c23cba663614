import type { AddressRange } from '../debug/control/motion.js';
import type { Stop } from '../debug/stop.js';
import { OK } from './feature.js';
import type { Session } from './session.js';
import { StopNotifications } from './stop-notifications.js';
import { librariesReply, standstillReply, stopReply, suspensionReply } from './stop-reply.js';

/** Setting the core going for one client, and telling it when the core stops. */
export class Execution {
  /** gdb's non-stop mode: a request to move is answered at once, and the stop comes as a notification. */
  nonStop = false;
  readonly notifications: StopNotifications;

  /** The client takes the core to be running, and is owed one stop. */
  private waiting = false;
  /**
   * gdb may step many times over for one command, so its Ctrl-C often arrives between a stop and the next step. It is
   * then kept for that step, unless the stop was itself the answer to a Ctrl-C.
   */
  private earlyInterrupt: 'ignored' | 'possible' | 'pending' = 'ignored';
  private synchronising = false;
  private untold: string | undefined;

  constructor(private readonly session: Session) {
    const { link, probe } = session;
    this.notifications = new StopNotifications(link);
    link.closed.on(probe.stopped.on((stop) => this.report(stop)));
    link.interrupted.on(() => this.interrupt());
  }

  /** gdb takes console output while it waits for a stop reply. */
  get takesOutput(): boolean {
    return this.waiting && !this.nonStop;
  }

  /** Answers a request to move. `move` sets the core going, and the probe's next stop is reported. */
  start(move: () => void): undefined {
    const { session } = this;
    // gdb reads the list again, and then repeats its request.
    if (!this.nonStop && session.libraries.takeChange()) return void session.link.send(librariesReply(session));
    session.inControl = this.waiting = true;
    this.synchronising = false;
    session.threads.settingOff();
    if (this.nonStop) session.link.send(OK);
    if (this.untold !== undefined) session.announce(this.untold);
    this.untold = undefined;
    if (this.earlyInterrupt !== 'pending') return void move();
    session.probe.halt();
    this.report({ kind: 'interrupted' });
  }

  /** Shows a message now, or as soon as gdb takes output again. */
  tell(message: string): void {
    if (this.takesOutput) this.session.announce(message);
    else this.untold = message;
  }

  resume(): undefined {
    this.start(() => this.session.probe.resume());
  }

  step(range?: AddressRange, thread?: number): undefined {
    const { probe, threads } = this.session;
    const idle = this.synchronising && !probe.running;
    this.start(() => {
      if (idle) this.report({ kind: 'step' });
      else if (threads.haltOnReturnOf(thread)) probe.resume();
      else probe.step(range);
    });
  }

  /** The next step executes nothing. It only makes gdb fetch the registers, which a monitor command has changed. */
  synchronise(): void {
    this.synchronising = true;
  }

  /** Ctrl-C. */
  interrupt(): void {
    const { inControl, probe } = this.session;
    if (probe.running && inControl) probe.halt();
    else if (this.earlyInterrupt === 'possible') this.earlyInterrupt = 'pending';
  }

  /** Non-stop mode's `interrupt`: a halt without a signal. */
  suspend(): undefined {
    const { session, waiting } = this;
    this.forget();
    session.probe.halt();
    session.link.send(OK);
    if (waiting) this.notifications.add(suspensionReply(session));
  }

  /** Says where the core is, to a client that is starting afresh. In non-stop mode, a running core runs on. */
  status(): string {
    const { session } = this;
    this.forget();
    this.notifications.clear();
    session.attach();
    if (!this.nonStop && session.inControl) session.probe.halt();
    this.waiting = this.nonStop && session.probe.running;
    return this.waiting ? OK : standstillReply(session);
  }

  /** In non-stop mode gdb takes a program that it has attached to for running, and goes on to suspend it. */
  expectSuspension(): void {
    this.session.attach();
    this.waiting = true;
  }

  /** The program ends, as far as a chip's can: it waits at its start. */
  kill(): void {
    this.forget();
    this.session.probe.reset();
  }

  detach(): void {
    const { inControl, probe } = this.session;
    this.forget();
    this.session.release();
    if (inControl) probe.resume();
  }

  private report(stop: Stop): void {
    const { session } = this;
    if (!this.waiting) return;
    if ('message' in stop) session.announce(stop.message);
    this.waiting = false;
    this.earlyInterrupt = stop.kind === 'interrupted' ? 'ignored' : 'possible';
    const reply = stopReply(stop, session);
    if (this.nonStop) this.notifications.add(reply);
    else session.link.send(reply);
  }

  private forget(): void {
    this.waiting = false;
    this.earlyInterrupt = 'ignored';
  }
}
