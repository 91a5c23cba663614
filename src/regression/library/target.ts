import { Board } from '../../board/board.js';
import type { Chip } from '../../chip/chip.js';
import { findVariant } from '../../chip/variants.js';
import type { RigBoard, Setup } from '../../debug/history/rig.js';
import type { SerialLine } from '../../debug/lines/serial-line.js';
import { Probe } from '../../debug/probe.js';
import { RomFiles } from '../../debug/rom/rom-files.js';
import { ConfinedFiles } from '../../debug/semihosting/confined-files.js';
import type { Host } from '../../debug/semihosting/host.js';
import { readImages } from '../../image/files.js';
import type { Image } from '../../image/image.js';
import { mergeTables, type ProgramTables } from '../../image/tables.js';
import { BusError } from '../../sim/bus.js';
import { toSeconds } from '../../sim/time.js';
import { hex } from '../../support/hex.js';
import { InputError } from '../../support/input-error.js';
import { SILENT_LOG } from '../../support/log.js';
import type { ChipChoice, Images, Place, RunOptions } from './api.js';
import { oneOf, pathsOf, wordOf } from './arguments.js';
import { FirmwareError } from './failure.js';
import { placeAt } from './places.js';
import { Transcript } from './transcript.js';

const RTT_TERMINAL = 0;
const MOST_WARNINGS = 1000;
const WARNINGS_IN_A_FAILURE = 3;
const LONGEST_ACCESS = 1024 * 1024;

/** What goes into a chip. It is never changed, so any number of chips may share it. */
export interface Program {
  readonly images: readonly Image[];
  readonly romFiles: RomFiles;
  readonly tables: ProgramTables;
}

export function romFilesOf(rom: Images = []): RomFiles {
  return new RomFiles(pathsOf(rom));
}

export function readProgram(firmware: Images, romFiles: RomFiles): Program {
  const images = readImages(pathsOf(firmware));
  if (images.length === 0) throw new InputError('there is nothing to run; name an image');
  return { images, romFiles, tables: mergeTables(images) };
}

export interface TargetOptions extends Omit<ChipChoice, 'rom'>, Omit<RunOptions, 'within'> {
  /** Its name and its number, in a network. */
  readonly name?: string;
  readonly node?: number;
}

/** A board with a probe attached, and what it has printed. This is what lies behind the library's `Board`. */
export class Target implements RigBoard {
  readonly name: string | undefined;
  readonly setup: Setup;
  readonly board: Board;
  readonly chip: Chip;
  readonly probe: Probe;
  readonly tables: ProgramTables;
  /** Where typing goes. */
  readonly terminal: SerialLine;
  readonly transcript = new Transcript();
  private readonly logged: string[] = [];

  /** The core is halted at the reset handler. */
  constructor({ images, romFiles, tables }: Program, options: TargetOptions) {
    const { name, node, chip, board, strictBoot, engine = 'jit', seed = 0, folder = process.cwd() } = options;
    const warn = (message: string): void => void (this.logged.length < MOST_WARNINGS && this.logged.push(message));
    if (!Number.isSafeInteger(seed)) throw new InputError(`a seed is a whole number, not ${seed}`);
    this.name = name;
    this.setup = { board, node, seed, strictBoot };
    this.board = new Board({
      ...this.setup,
      romFiles,
      variant: chip === undefined ? undefined : findVariant(chip),
      engine: oneOf('engine', engine, ['jit', 'interpreter'] as const),
      log: { ...SILENT_LOG, warn, error: warn },
    });
    this.chip = this.board.chip;
    this.probe = new Probe(this.chip, { host: this.semihostingHost(images[0].name, folder) });
    this.probe.firmware.load(images);
    // The probe knows the ROM's names too.
    this.tables = { ...tables, symbols: this.probe.firmware.symbols };
    this.probe.powerOn();
    this.probe.attach();
    this.terminal = this.connectOutput(options);
  }

  get warnings(): readonly string[] {
    this.probe.firmware.warnOfUnreadTables();
    return this.logged;
  }

  get exitStatus(): number | undefined {
    const { stop } = this.probe;
    return stop?.kind === 'exit' ? stop.status : undefined;
  }

  /** A core that has locked up has lost its pc, and one that has aborted is far from the cause. */
  get place(): Place {
    const { stop, registers } = this.probe;
    if (stop?.kind === 'abort') return placeAt(this.tables, stop.place);
    return placeAt(this.tables, stop?.kind === 'lockup' ? stop.fault.pc : registers.peek('pc'));
  }

  failure(expected: string, actual: string): FirmwareError {
    const { name: board, place, probe, transcript } = this;
    const warnings = this.warnings.slice(-WARNINGS_IN_A_FAILURE);
    const time = toSeconds(probe.now);
    return new FirmwareError({ expected, actual, board, time, place, lastOutput: transcript.tail, warnings });
  }

  /** They will be said again if there is cause. */
  forgetWarnings(): void {
    this.logged.length = 0;
    this.chip.sim.forgetWarnings();
  }

  read(address: number, length: number): Buffer {
    return access('read', address, length, () => this.probe.memory.readBytes(address >>> 0, length));
  }

  write(address: number, bytes: Uint8Array): void {
    access('write', address, bytes.length, () => this.probe.memory.writeBytes(address >>> 0, bytes));
  }

  /** `wanted` is what a bare chip would lack. */
  launchpad(wanted: string): Board {
    if (this.board.description) return this.board;
    throw new InputError(`a bare chip has no ${wanted}; name a LaunchPad, as in board: "cc2650-launchpad"`);
  }

  ledPin(name: string): number {
    const pins = this.launchpad('LEDs').description?.leds ?? {};
    return pins[oneOf('LED', name, Object.keys(pins))];
  }

  private connectOutput({ itm, rtt }: TargetOptions): SerialLine {
    const { chip, probe, transcript } = this;
    const print = chip.sim.inputs.unlessRepeating((byte: number) => transcript.put(byte));
    chip.uart.output.on(print);
    probe.stopped.on(() => chip.uart.flush());
    if (itm) {
      probe.swo.text.on(print);
      probe.swo.enable();
    }
    if (!rtt) return chip.uart;
    const line = probe.rtt.channel(RTT_TERMINAL);
    line.output.on(print);
    probe.rtt.open(RTT_TERMINAL);
    probe.rtt.start();
    return line;
  }

  /** The console's input has ended from the start: what a script types goes to the UART. */
  private semihostingHost(commandLine: string, folder: string): Host {
    const write = (bytes: Uint8Array): void => bytes.forEach((byte) => this.transcript.put(byte));
    return { commandLine, files: new ConfinedFiles(folder), console: { read: () => new Uint8Array(), write } };
  }
}

function access<T>(verb: string, address: number, length: number, action: () => T): T {
  const where = hex(wordOf(address));
  if (!(Number.isInteger(length) && length >= 0 && length <= LONGEST_ACCESS)) {
    throw new InputError(`cannot ${verb} ${length} bytes at ${where}: give from 0 to ${LONGEST_ACCESS}`);
  }
  try {
    return action();
  } catch (error) {
    throw error instanceof BusError ? new InputError(`cannot ${verb} ${where}: ${error.message}`) : error;
  }
}
