import type { Chip } from '../../chip/chip.js';
import { CYCLES_PER_SECOND } from '../../sim/time.js';
import { hex } from '../../support/hex.js';
import type { CoreRegisters } from '../access/core-registers.js';
import type { TargetMemory } from '../access/target-memory.js';
import { CONSOLE } from './file-table.js';
import type { HostIo } from './host-io.js';
import { HostError, type OpenMode } from './host.js';

/** BKPT with this number asks the debugger for a service. */
const SEMIHOSTING_BKPT = 0xab;

// prettier-ignore
const SYS = {
  OPEN: 0x01, CLOSE: 0x02, WRITEC: 0x03, WRITE0: 0x04, WRITE: 0x05, READ: 0x06, READC: 0x07, ISERROR: 0x08,
  ISTTY: 0x09, SEEK: 0x0a, FLEN: 0x0c, TMPNAM: 0x0d, REMOVE: 0x0e, RENAME: 0x0f, CLOCK: 0x10, TIME: 0x11, SYSTEM: 0x12,
  ERRNO: 0x13, GET_CMDLINE: 0x15, HEAPINFO: 0x16, EXIT: 0x18, EXIT_EXTENDED: 0x20, ELAPSED: 0x30, TICKFREQ: 0x31,
};
const APPLICATION_EXIT = 0x20026;
const FAILED = -1;
/** SYS_OPEN numbers each of these twice: as text, then as binary. */
const MODES: readonly OpenMode[] = ['r', 'r+', 'w', 'w+', 'a', 'a+'];
/** Above any memory that the chip has. */
const MAX_TRANSFER = 256 * 1024;
const MAX_PATH = 4096;

/** `waiting`: nothing was done, for want of console input. */
export type Outcome = 'done' | 'waiting' | { readonly exitStatus: number };
/** A number is for r0. */
type Result = number | Exclude<Outcome, 'done'>;

/** Arm's semihosting calls. All that comes of one is an input, so a replay needs no host. */
export class Semihosting {
  enabled = true;

  constructor(
    private readonly chip: Chip,
    private readonly registers: CoreRegisters,
    private readonly memory: TargetMemory,
    private readonly io: HostIo,
  ) {}

  /** Whether a BKPT instruction with this number is one. */
  isCall(immediate: number): boolean {
    return immediate === SEMIHOSTING_BKPT && this.enabled;
  }

  /** Answers the call at which the core has halted. Once it is done, the pc is past it. */
  serve(): Outcome {
    const [operation, parameter] = [this.registers.read('r0'), this.registers.read('r1')];
    const result = this.io.serve(() => this.attempt(() => this.call(operation, parameter), FAILED));
    if (typeof result !== 'number') return result;
    this.registers.write('r0', result);
    this.registers.skipInstruction();
    return 'done';
  }

  private call(operation: number, parameter: number): Result {
    const { memory, io } = this;
    const { files, host } = io;
    const { now } = this.chip.sim.clock;
    const argument = (index: number): number => memory.read(parameter + 4 * index);
    const succeeding = (_: void): number => 0;
    switch (operation) {
      case SYS.OPEN:
        return files.open(this.path(argument(0), argument(2)), modeOf(argument(1)));
      case SYS.CLOSE:
        return succeeding(files.close(argument(0)));
      case SYS.WRITEC:
        return this.write(CONSOLE.stdout, parameter, 1);
      case SYS.WRITE0:
        return succeeding(files.get(CONSOLE.stdout).write(memory.readString(parameter, MAX_TRANSFER)));
      case SYS.WRITE:
        return this.write(argument(0), argument(1), argument(2));
      case SYS.READ:
        return this.read(argument(0), argument(1), argument(2));
      case SYS.READC:
        return this.readCharacter();
      case SYS.ISERROR:
        return Number((argument(0) | 0) < 0);
      case SYS.ISTTY:
        return Number(files.isConsole(argument(0)));
      case SYS.SEEK:
        return succeeding(files.get(argument(0)).seek(argument(1)));
      case SYS.FLEN:
        return files.get(argument(0)).length();
      case SYS.TMPNAM:
        return succeeding(void this.giveString(`cc26sim-${argument(1) & 0xff}.tmp`, argument(0), argument(2)));
      case SYS.REMOVE:
        return succeeding(host.files.remove(this.path(argument(0), argument(1))));
      case SYS.RENAME:
        return succeeding(host.files.rename(this.path(argument(0), argument(1)), this.path(argument(2), argument(3))));
      case SYS.CLOCK:
        return Math.floor(now / (CYCLES_PER_SECOND / 100));
      case SYS.TIME:
        return io.date;
      case SYS.SYSTEM:
        throw new HostError('EPERM', 'firmware may not run commands on the host');
      case SYS.ERRNO:
        return io.errno;
      case SYS.GET_CMDLINE:
        return succeeding(memory.write(parameter + 4, this.giveString(host.commandLine, argument(0), argument(1))));
      case SYS.HEAPINFO:
        return this.giveHeapInfo(argument(0));
      case SYS.EXIT:
        return this.exit(parameter, 0);
      case SYS.EXIT_EXTENDED:
        return this.exit(argument(0), argument(1));
      case SYS.ELAPSED:
        return this.giveWords(parameter, [now % 2 ** 32, Math.floor(now / 2 ** 32)]);
      case SYS.TICKFREQ:
        return CYCLES_PER_SECOND;
      default:
        throw new HostError('ENOSYS', `there is no operation ${hex(operation, 2)}`);
    }
  }

  /** Like `read`, gives the number of bytes that were not moved. */
  private write(handle: number, address: number, length: number): Result {
    return this.attempt(() => {
      const bytes = this.memory.readBytes(address, Math.min(length, MAX_TRANSFER));
      this.io.files.get(handle).write(bytes);
      return length - bytes.length;
    }, length);
  }

  private read(handle: number, address: number, length: number): Result {
    return this.attempt(() => {
      const bytes = this.io.files.get(handle).read(Math.min(length, MAX_TRANSFER));
      if (bytes === undefined) return 'waiting';
      this.memory.writeBytes(address, bytes);
      return length - bytes.length;
    }, length);
  }

  private readCharacter(): Result {
    const bytes = this.io.files.get(CONSOLE.stdin).read(1);
    return bytes === undefined ? 'waiting' : (bytes.at(0) ?? FAILED);
  }

  private exit(reason: number, status: number): Result {
    return { exitStatus: reason === APPLICATION_EXIT ? status & 0xff : 1 };
  }

  /** The heap's base and the stack's limit are 0, which leaves them to the C library. */
  private giveHeapInfo(address: number): number {
    const { base, size } = this.chip.memories.sram;
    return this.giveWords(address, [0, base + size, base + size, 0]);
  }

  private giveWords(address: number, words: readonly number[]): number {
    words.forEach((word, index) => this.memory.write(address + 4 * index, word));
    return 0;
  }

  /** Returns its length without the closing zero. */
  private giveString(text: string, address: number, room: number): number {
    const bytes = Buffer.from(`${text}\0`);
    if (bytes.length > room) throw new HostError('EINVAL');
    this.memory.writeBytes(address, bytes);
    return bytes.length - 1;
  }

  private path(address: number, length: number): string {
    if (length > MAX_PATH) throw new HostError('ENAMETOOLONG');
    return this.memory.readBytes(address, length).toString();
  }

  private attempt(action: () => Result, onFailure: number): Result {
    return this.io.attempt('semihosting', action) ?? onFailure;
  }
}

function modeOf(number: number): OpenMode {
  const mode = MODES.at(number >>> 1);
  if (mode === undefined) throw new HostError('EINVAL');
  return mode;
}
