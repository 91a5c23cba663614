import { CortexM3, type EngineName } from '../core/cortex-m3.js';
import type { Image } from '../image/image.js';
import { Environment } from '../peripherals/environment.js';
import type { Codec } from '../peripherals/i2s/codec.js';
import type { Pins } from '../peripherals/ioc/pads.js';
import type { FarEnd } from '../peripherals/uart/far-end.js';
import type { Antenna } from '../peripherals/radio/antenna.js';
import type { RadioActivity } from '../peripherals/radio/rf-core.js';
import { Simulation } from '../sim/simulation.js';
import { type Log, SILENT_LOG } from '../support/log.js';
import { Backplane } from './backplane.js';
import { BootCode } from './boot.js';
import { Ccfg } from './ccfg.js';
import { ChipIdCheck } from './chip-id-check.js';
import { DebugSubsystem } from './debug-subsystem.js';
import { FlashProgrammer } from './flash-programmer.js';
import { createMemories, type Memories } from './memories.js';
import { Power } from './power/power.js';
import { RomContents } from './rom/contents.js';
import type { Rom } from './rom/rom.js';
import { DEFAULT_VARIANT, type Variant } from './variants.js';
import { wireAudio } from './wiring/audio.js';
import { wireAuxDomain } from './wiring/aux-domain.js';
import { wireCoreSight } from './wiring/coresight.js';
import { wireDma } from './wiring/dma.js';
import { wireEvents } from './wiring/events.js';
import { type Io, wireIo } from './wiring/io.js';
import { wireMemory } from './wiring/memory.js';
import { wirePower } from './wiring/power.js';
import { wireRadio } from './wiring/radio.js';
import { wireRom } from './wiring/rom.js';
import { wireSensors } from './wiring/sensors.js';
import { wireTimers } from './wiring/timers.js';

export interface ChipOptions {
  readonly variant?: Variant;
  readonly engine?: EngineName;
  readonly seed?: number;
  /** Which of the chips with this seed it is, from 0. Each has its own MAC addresses and random numbers. */
  readonly node?: number;
  readonly log?: Log;
  /** The user's own ROM contents, which are laid over ours. */
  readonly romImages?: readonly Image[];
  /** An image with no CCFG does not start, as on a real chip. */
  readonly strictBoot?: boolean;
}

/** One CC26x0 or CC13x0. It is built with blank flash; program it, then call `powerOn`. */
export class Chip {
  readonly variant: Variant;
  readonly sim: Simulation;
  readonly memories: Memories;
  readonly core: CortexM3;
  readonly backplane: Backplane;
  readonly flash: FlashProgrammer;
  readonly ccfg: Ccfg;
  readonly rom: Rom;
  readonly power: Power;
  readonly debugSubsystem: DebugSubsystem;
  readonly chipIdCheck: ChipIdCheck;
  readonly environment: Environment;
  readonly antenna: Antenna;
  readonly radio: RadioActivity;
  readonly io: Io;
  readonly pins: Pins;
  readonly uart: FarEnd;
  readonly codec: Codec;

  constructor({
    variant = DEFAULT_VARIANT,
    engine = 'jit',
    seed = 0,
    node = 0,
    log = SILENT_LOG,
    romImages = [],
    strictBoot = false,
  }: ChipOptions = {}) {
    this.variant = variant;
    this.sim = new Simulation(log, seed);
    this.memories = createMemories(this.sim, variant);
    this.core = new CortexM3(this.sim, this.memories, engine);
    this.backplane = new Backplane(this.sim, variant, this.memories, this.core);
    this.flash = new FlashProgrammer(this.sim, variant, this.memories);
    this.ccfg = new Ccfg(this.memories.flash, variant);
    this.environment = new Environment(this.sim);

    wireEvents(this.backplane);
    wireMemory(this.backplane, this.ccfg, node);
    wireDma(this.backplane);
    this.rom = wireRom(this.backplane, new RomContents(variant.die, romImages));
    const timers = wireTimers(this.backplane);
    wireSensors(this.backplane, this.environment, node);
    this.io = wireIo(this.backplane, this.environment);
    this.pins = this.io.pads;
    this.uart = this.io.uart;
    ({ antenna: this.antenna, activity: this.radio } = wireRadio(this.backplane, timers.rtc, this.io.ports));
    const controllers = wirePower(this.backplane, this.ccfg, timers);
    wireAuxDomain(this.backplane, controllers, timers.rtc, this.environment, this.io);
    this.codec = wireAudio(this.backplane, controllers.prcm, this.io.ports);
    wireCoreSight(this.backplane);
    this.power = new Power(
      this.backplane,
      controllers,
      new BootCode(this.backplane, controllers, this.ccfg, strictBoot),
    );
    this.debugSubsystem = new DebugSubsystem(this.backplane, this.power, this.ccfg);
    this.chipIdCheck = new ChipIdCheck(this.backplane, this.power.didReset, this.rom.kernelCheck, (other) =>
      this.standIn(other),
    );
  }

  /** A power-on reset, which leaves the core at the firmware's reset handler. */
  powerOn(): void {
    this.power.powerOn();
  }

  private standIn(variant: Variant): Chip {
    const chip = new Chip({ variant, engine: 'interpreter' });
    chip.chipIdCheck.ignore();
    chip.memories.flash.modify(0, this.memories.flash.bytes);
    chip.powerOn();
    return chip;
  }
}
