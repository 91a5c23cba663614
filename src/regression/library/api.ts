// What the package promises of a board. Once released, all of it has to keep working.
import type { Device, I2cPins, PinDrive, PinLevel, SpiSlavePins } from '../../board/device.js';
import type { Button } from '../../board/devices/button.js';
import type { SpiFlash } from '../../board/devices/spi-flash.js';
import type { RegisterName } from '../../debug/access/core-registers.js';
import type { Value } from '../../image/values.js';
import type { Measurements, Recorder } from './measurements-api.js';

/** Emulated time: seconds, or text such as `'250ms'` or `'1h30m'`. */
export type Duration = number | string;

/** ELF, Intel HEX or raw binary files. `FILE@ADDRESS` places a binary. */
export type Images = string | URL | readonly (string | URL)[];

/** For a variable: a number, an enumerator's name, text for a `char` array, a whole array, or some members. */
export type NewValue = number | bigint | boolean | string | ArrayLike<NewValue> | { [member: string]: NewValue };

/** Text and bytes are copied to the stack and passed by address. A `bigint` is a 64-bit argument. */
export type Argument = number | bigint | boolean | string | Uint8Array;

export interface Limit {
  /** The wait fails after this much emulated time. */
  readonly within?: Duration;
}

export interface ChipChoice {
  /** As `--chip` takes it. The default is `cc2650`. */
  readonly chip?: string;
  /** A LaunchPad, as `--board` takes it. It picks the chip, and brings LEDs, buttons and SPI flash. */
  readonly board?: string;
  /** As `--rom` takes it: an SDK's folder, for TI's own kernel, or files of ROM contents. */
  readonly rom?: Images;
  /** As on a real chip, an image that has no CCFG does not start. */
  readonly strictBoot?: boolean;
}

export interface RunOptions {
  /** The limit of a wait that names none. The default is 10 seconds. */
  readonly within?: Duration;
  /** Where all randomness comes from. */
  readonly seed?: number;
  readonly engine?: 'jit' | 'interpreter';
  /** Where the firmware's semihosting and CIO files are. The default is the working directory. */
  readonly folder?: string;
  /** Adds the text on the ITM's port 0 to the output. */
  readonly itm?: boolean;
  /** Adds RTT's channel 0 to the output, and makes `type` send to it and not to the UART. */
  readonly rtt?: boolean;
}

export interface BoardOptions extends ChipChoice, RunOptions {}

/** Where the firmware is. What its image does not tell is left out. */
export interface Place {
  readonly address: number;
  readonly function?: string;
  readonly file?: string;
  readonly line?: number;
}

export interface Pin {
  readonly level: PinLevel;
  readonly voltage: number;
  /** Drives it from outside until told otherwise. A number is volts, and `'none'` lets go. */
  drive(drive: PinDrive): void;
  /** Tells of each change, with its time in seconds, until the returned function is called. */
  onChange(listener: (level: PinLevel, time: number) => void): () => void;
}

/** A moment to go back to, with `restore` of whatever gave it. */
export interface Snapshot {
  readonly time: number;
}

export interface GdbOptions {
  /** The default is any free one. */
  readonly port?: number;
  /** The default is 127.0.0.1. */
  readonly host?: string;
}

export interface GdbPort {
  readonly port: number;
  /** Resolves when the port has closed, which it does once its last client has left. */
  readonly closed: Promise<void>;
  close(): void;
}

/** One board. Emulated time passes only within `call`, `estimateCurrent` and the `run` methods, which throw `FirmwareError`. */
export interface Board extends Measurements {
  /** Emulated seconds since power-on. */
  readonly time: number;
  /** The same, in cycles of the 48 MHz clock. */
  readonly cycles: number;
  readonly place: Place;
  /** What the firmware has printed, by the UART, the console, and the ITM or RTT if asked for, as UTF-8. */
  readonly output: string;
  readonly outputBytes: Uint8Array;
  /** What the emulator has said, such as that the firmware uses something that is not modelled. */
  readonly warnings: readonly string[];
  /** The latest fault or abort, explained in a few lines, as by `monitor fault`. */
  readonly fault: string | undefined;
  /** Once the firmware has exited. */
  readonly exitStatus: number | undefined;

  /** Runs until the core next gets to a function or label, a line such as `'main.c:42'`, or an address. */
  runTo(place: string | number, limit?: Limit): void;
  /** Runs until the output since the last match holds this. Gives the match, and then a pattern's groups. */
  runToOutput(wanted: string | RegExp | Uint8Array, limit?: Limit): string[];
  runToValue(variable: string, value: NewValue, limit?: Limit): void;
  runToPin(dio: number, level: PinLevel, limit?: Limit): void;
  runToLed(name: string, lit: boolean, limit?: Limit): void;
  /** Gives the exit status. */
  runToExit(limit?: Limit): number;
  /** Ends early if the firmware exits with status 0. */
  runFor(duration: Duration): void;
  /** Asks `condition` after each emulated millisecond, unless `every` says otherwise. */
  runUntil(condition: () => boolean, options?: Limit & { readonly every?: Duration }): void;
  /** Runs a function, and puts the registers back. Gives its result as an `int`; bytes get what it wrote to them. */
  call(name: string, args?: readonly Argument[], limit?: Limit): number;

  /** A global or static variable, or a part of one: `'sum'`, `'config.rate'`, `'table[3]'`, `'uart.c::count'`. */
  read<T extends Value = number>(variable: string): T;
  /** A `char` array, or what a `char` pointer points to. */
  readString(variable: string): string;
  write(variable: string, value: NewValue): void;
  /** Of a function or a variable. */
  addressOf(name: string): number;
  readRegister(name: RegisterName): number;
  writeRegister(name: RegisterName, value: number): void;
  /** Reading has no side effect, even on a FIFO. */
  readMemory(address: number, length: number): Uint8Array;
  writeMemory(address: number, bytes: ArrayLike<number>): void;
  readWord(address: number): number;
  writeWord(address: number, value: number): void;

  /** Types on the UART. It arrives at line speed, once the receiver is enabled. */
  type(data: string | Uint8Array): void;
  readonly uart: UartLine;
  pin(dio: number): Pin;
  /** Whether each of a LaunchPad's LEDs is lit. */
  readonly leds: Readonly<Record<string, boolean>>;
  button(name: string): Button;
  /** A LaunchPad's external flash. */
  readonly spiFlash: SpiFlash;
  /** In degrees Celsius. */
  temperature: number;
  /** VDDS, in volts. */
  supply: number;
  /** Plays a WAV file to the I2S input, in place of any other. It waits while the firmware does not listen. */
  playAudio(file: string | URL): void;
  /** Gathers the I2S output from now on, for a WAV file. */
  recordAudio(): Recorder;
  /** As the reset pin does. */
  reset(): void;

  /** Wires a device to the pins, before any time has passed. Gives what the device gives. */
  attach<Handle>(name: string, device: Device<Handle>): Handle;
  attachSpiMaster(pins: SpiSlavePins): SpiMaster;
  attachI2cMaster(pins: I2cPins): I2cMaster;

  /** In a network, snapshots and recordings cover every board. */
  snapshot(): Snapshot;
  restore(snapshot: Snapshot): void;
  /** Writes the run since power-on, or since the last `restore`, for `cc26sim serve --replay`. */
  saveRecording(path: string): Promise<void>;
  /** Lets gdb take over from here. Await `closed` before the script goes on. */
  serveGdb(options?: GdbOptions): Promise<GdbPort>;
}

/** For firmware that must cope with a bad line. */
export interface UartLine {
  sendBreak(): void;
  sendBadFrame(byte: number, error: 'parity' | 'framing'): void;
  /** At first, typing waits while the receive FIFO is full. Without that, a slow reader gets overruns. */
  setHoldBack(on: boolean): void;
}

/** For firmware that is an SPI slave. */
export interface SpiMaster {
  /** Starts to send. Run the board until it is not `busy`. `rate` is in bits a second. */
  transfer(words: ArrayLike<number>, options?: { bits?: number; rate?: number }): void;
  readonly busy: boolean;
  readonly received: number[];
}

/** For firmware that is an I2C slave. */
export interface I2cMaster {
  /** Starts to write, and then to read so many bytes. Run the board until it is not `busy`. */
  transfer(transfer: { address: number; write?: ArrayLike<number>; read?: number; rate?: number }): void;
  readonly busy: boolean;
  readonly received: number[];
  /** What was not acknowledged, if that ended the last transfer. */
  readonly refused: 'address' | 'data' | undefined;
}
