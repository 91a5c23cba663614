import { hex } from '../../support/hex.js';
import type { Hook, HookOutcome } from '../control/hooks.js';
import type { Probe } from '../probe.js';
import { CONSOLE } from '../semihosting/file-table.js';
import { HostError, type HostFile, type OpenMode } from '../semihosting/host.js';
import { BUFFER_SIZE, type CioSite, recogniseCioSites, REPLY, REQUEST } from './cio-site.js';
import type { Linkage } from './linkage.js';

// prettier-ignore
const COMMAND = {
  OPEN: 0xf0, CLOSE: 0xf1, READ: 0xf2, WRITE: 0xf3, SEEK: 0xf4, UNLINK: 0xf5, GETENV: 0xf6, RENAME: 0xf7, TIME: 0xf8,
  CLOCK: 0xf9, TIME64: 0xfa,
};
const OPEN_FLAGS = { ACCESS: 0x3, RDWR: 0x2, APPEND: 0x8, CREAT: 0x200, TRUNC: 0x400 };
const STANDARD_STREAMS = [CONSOLE.stdin, CONSOLE.stdout, CONSOLE.stderr];
const LARGEST_POSITION = 2 ** 31 - 1;
/** TI's 32-bit `time_t` counts from the start of 1900 in UTC-6. */
const SECONDS_TO_1970 = 2_208_988_800 - 6 * 3600;

/** `result` fills all eight parameter bytes, of which the firmware takes as many as the command has. */
type Reply = { result: number; data?: Uint8Array };
const FAILED: Reply = { result: -1 };
const DONE: Reply = { result: 0 };

/** The host's handle for a descriptor that has been opened. The firmware chooses the descriptors. */
type Opened = [descriptor: number, handle: number];

/** CIO, by which the C library of TI's compiler reaches a debugger's console and files. */
export class Cio {
  private readonly state: { opened: Opened[] } = { opened: [] };
  private readonly sendOpened: (opened: Opened[]) => void;
  private readonly setRecognised: (hooks: readonly Hook[]) => void;
  private readonly setNamed: (hooks: readonly Hook[]) => void;

  constructor(private readonly probe: Probe) {
    const { sim, power } = probe.chip;
    const section = sim.state.declare('CIO', this.state);
    this.sendOpened = sim.inputs.define<Opened[]>('CIO', (opened) => section.load({ opened }));
    this.setRecognised = probe.hooks.group();
    this.setNamed = probe.hooks.group();
    // Flash may have been written by the firmware or over JTAG, or be as it was before a load.
    sim.inputs.reopened.on(() => this.recognise());
    power.didReset.on(() => {
      section.reset();
      this.recognise();
    });
  }

  hook(programs: readonly Linkage[]): void {
    const named = programs.flatMap((addressOf) => {
      const [address, buffer] = [addressOf('C$$IO$$'), addressOf('__CIOBUF_') ?? addressOf('_CIOBUF_')];
      return address === undefined || buffer === undefined ? [] : { address, buffer };
    });
    this.setNamed(this.hooksAt(named));
    this.recognise();
  }

  private recognise(): void {
    this.setRecognised(this.hooksAt(recogniseCioSites(this.probe.chip.memories.flash)));
  }

  private hooksAt(sites: readonly CioSite[]): Hook[] {
    const { sram, gpram } = this.probe.chip.memories;
    return sites
      .filter(({ buffer }) => sram.contains(buffer, BUFFER_SIZE) || gpram.contains(buffer, BUFFER_SIZE))
      .map(({ address, buffer }) => ({ address, call: () => this.serve(buffer) }));
  }

  private serve(buffer: number): HookOutcome {
    const { hostIo, memory } = this.probe;
    const answer = (): Reply | 'waiting' => this.answer(memory.readBytes(buffer, BUFFER_SIZE));
    const reply = hostIo.serve(() => hostIo.attempt('CIO', answer)) ?? FAILED;
    if (reply === 'waiting') return reply;
    memory.writeBytes(buffer, encode(reply));
    return undefined;
  }

  private answer(request: Buffer): Reply | 'waiting' {
    const { hostIo, chip } = this.probe;
    const command = request[REQUEST.command];
    const parameters = request.subarray(REQUEST.parameters, REQUEST.data);
    const data = dataOf(request);
    const descriptor = parameters.readInt16LE(0);
    switch (command) {
      case COMMAND.OPEN:
        return this.open(descriptor, pathsIn(data)[0], parameters.readUInt16LE(2));
      case COMMAND.CLOSE:
        return this.close(descriptor);
      case COMMAND.READ:
        return this.read(descriptor, parameters.readUInt16LE(2));
      case COMMAND.WRITE:
        return this.write(descriptor, data.subarray(0, parameters.readUInt16LE(2)));
      case COMMAND.SEEK:
        return this.seek(descriptor, parameters.readInt32LE(2), parameters.readInt16LE(6));
      case COMMAND.UNLINK:
        hostIo.host.files.remove(pathsIn(data)[0]);
        return DONE;
      case COMMAND.RENAME:
        hostIo.host.files.rename(...pathsIn(data));
        return DONE;
      case COMMAND.GETENV:
        // The empty string, which means that it is not set: a run is the same on every machine.
        return { result: 0, data: Uint8Array.of(0) };
      case COMMAND.TIME:
        return { result: hostIo.date + SECONDS_TO_1970 };
      case COMMAND.TIME64:
        return { result: hostIo.date };
      case COMMAND.CLOCK:
        return { result: chip.sim.clock.now };
      default:
        throw new HostError('ENOSYS', `there is no command ${hex(command, 2)}`);
    }
  }

  private open(descriptor: number, path: string, flags: number): Reply {
    const { files } = this.probe.hostIo;
    if (descriptor < 0) throw new HostError('EBADF');
    const mode = modeFor(flags);
    // No mode both creates a file and writes over it in place.
    if (flags & OPEN_FLAGS.CREAT && mode.startsWith('r')) files.close(files.open(path, 'a'));
    const handle = files.open(path, mode);
    const replaced = this.openedAs(descriptor);
    this.sendOpened([...this.allBut(descriptor), [descriptor, handle]]);
    if (replaced !== undefined) files.close(replaced);
    return { result: descriptor };
  }

  private close(descriptor: number): Reply {
    const handle = this.handleOf(descriptor);
    this.sendOpened(this.allBut(descriptor));
    this.probe.hostIo.files.close(handle);
    return DONE;
  }

  private read(descriptor: number, count: number): Reply | 'waiting' {
    const data = this.fileOf(descriptor).read(Math.min(count, BUFFER_SIZE - REPLY.data));
    return data === undefined ? 'waiting' : { result: data.length, data };
  }

  private write(descriptor: number, bytes: Uint8Array): Reply {
    this.fileOf(descriptor).write(bytes);
    return { result: bytes.length };
  }

  private seek(descriptor: number, offset: number, origin: number): Reply {
    const file = this.fileOf(descriptor);
    const origins = [0, this.probe.hostIo.files.positionOf(this.handleOf(descriptor)), file.length()];
    const position = origins[origin] + offset;
    if (!(position >= 0 && position <= LARGEST_POSITION)) throw new HostError('EINVAL');
    file.seek(position);
    return { result: position };
  }

  private fileOf(descriptor: number): HostFile {
    return this.probe.hostIo.files.get(this.handleOf(descriptor));
  }

  private handleOf(descriptor: number): number {
    const handle = this.openedAs(descriptor) ?? STANDARD_STREAMS.find((_, standard) => standard === descriptor);
    if (handle === undefined) throw new HostError('EBADF');
    return handle;
  }

  private openedAs(descriptor: number): number | undefined {
    return this.state.opened.find(([each]) => each === descriptor)?.[1];
  }

  private allBut(descriptor: number): Opened[] {
    return this.state.opened.filter(([each]) => each !== descriptor);
  }
}

function dataOf(request: Buffer): Buffer {
  const end = REQUEST.data + request.readUInt32LE(0);
  if (end > BUFFER_SIZE) throw new HostError('EINVAL', `its request is longer than the buffer's ${BUFFER_SIZE} bytes`);
  return request.subarray(REQUEST.data, end);
}

function pathsIn(data: Buffer): [string, string] {
  const [first, second = ''] = data.toString().split('\0');
  return [first, second];
}

function modeFor(flags: number): OpenMode {
  const access = flags & OPEN_FLAGS.ACCESS;
  const both = access === OPEN_FLAGS.RDWR;
  if (access === 0) return 'r';
  if (flags & OPEN_FLAGS.APPEND) return both ? 'a+' : 'a';
  if (flags & OPEN_FLAGS.TRUNC) return both ? 'w+' : 'w';
  return 'r+';
}

function encode({ result, data = new Uint8Array() }: Reply): Buffer {
  const reply = Buffer.alloc(REPLY.data + data.length);
  reply.writeUInt32LE(data.length);
  reply.writeBigInt64LE(BigInt(result), REPLY.parameters);
  reply.set(data, REPLY.data);
  return reply;
}
