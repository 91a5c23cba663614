import type { Chip } from '../../chip/chip.js';
import { BusError } from '../../sim/bus.js';
import { toSeconds } from '../../sim/time.js';
import { FileTable } from './file-table.js';
import { ERRNO, type ErrorCode, type Host, type HostError } from './host.js';
import type { FileRecord } from './open-file.js';

/** The calendar starts at the same moment in every run, 2025-01-01 00:00 UTC, so that runs repeat. */
const POWER_ON_DATE = 1_735_689_600;

/** What a call leaves for the next. It is saved and restored with the chip. */
type State = { errno: number; files: FileRecord[] };

/** The console, files and calendar behind both semihosting and CIO. Their effects are inputs, so a replay needs no host. */
export class HostIo {
  readonly files: FileTable;
  /** Asked at each write to the console, which is dropped if it only repeats what has been shown by other means. */
  isRepeat: () => boolean = () => false;
  private readonly state: State = { errno: 0, files: [] };
  private readonly sendState: (changes: Partial<State>) => void;
  private readonly sendOutput: (text: string) => void;
  /** The chip has been restored, or reset in the past, since the host's files last matched its state. */
  private filesAreStale = false;

  constructor(
    private readonly chip: Chip,
    readonly host: Host,
  ) {
    const { inputs, state } = chip.sim;
    state.declare('semihosting', this.state);
    state.restored.on(() => (this.filesAreStale = true));
    chip.power.didReset.on(() => this.closeFiles());
    this.sendState = inputs.define<Partial<State>>('semihosting', (changes) => Object.assign(this.state, changes));
    const print = inputs.unlessRepeating((text: string) => host.console.write(Buffer.from(text, 'latin1')));
    this.sendOutput = inputs.define('semihosting output', print);
    this.files = new FileTable(host.files, {
      read: (length) => host.console.read(length),
      write: (bytes) => this.isRepeat() || this.print(bytes),
    });
  }

  get errno(): number {
    return this.state.errno;
  }

  /** In seconds since 1970. */
  get date(): number {
    return POWER_ON_DATE + Math.floor(toSeconds(this.chip.sim.clock.now));
  }

  print(bytes: Uint8Array): void {
    this.sendOutput(Buffer.from(bytes).toString('latin1'));
  }

  /** Use `files` only within this, which keeps them and the chip's state in step. */
  serve<Result>(call: () => Result): Result {
    if (this.filesAreStale) this.files.restore(this.state.files);
    this.filesAreStale = false;
    const result = call();
    const files = this.files.records;
    if (JSON.stringify(files) !== JSON.stringify(this.state.files)) this.sendState({ files });
    return result;
  }

  /** A failure of the host, or a bad pointer, is the firmware's to handle: it sets errno, and there is no result. */
  attempt<Result>(protocol: 'semihosting' | 'CIO', action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      const code = error instanceof BusError ? 'EFAULT' : (error as NodeJS.ErrnoException).code;
      if (code === undefined) throw error;
      const refusal = error instanceof BusError ? error.message : (error as HostError).refusal;
      if (refusal) this.chip.sim.warnOnce(`a ${protocol} call failed: ${refusal}`);
      this.sendState({ errno: ERRNO[code as ErrorCode] ?? ERRNO.EIO });
      return undefined;
    }
  }

  /** As a reset does. */
  closeFiles(): void {
    Object.assign(this.state, { errno: 0, files: [] });
    if (this.chip.sim.inputs.replaying) this.filesAreStale = true;
    else this.files.restore([]);
  }
}
