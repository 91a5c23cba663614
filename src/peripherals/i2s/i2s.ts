import { I2S } from '../../registers/blocks/i2s.js';
import { PRCM } from '../../registers/blocks/prcm.js';
import { type Field, maskOf } from '../../registers/declare.js';
import type { Block } from '../../sim/block.js';
import { PLAIN, type RegisterBank, STORAGE_ONLY } from '../../sim/register-bank.js';
import type { Signal } from '../../sim/signal.js';
import { CYCLES_PER_SECOND, NEVER } from '../../sim/time.js';
import type { Timer } from '../../sim/timer.js';
import type { Codec } from './codec.js';
import { Format } from './format.js';
import { SampleStamps } from './sample-stamps.js';
import { Stream } from './stream.js';
import { type ClockShape, externalClock, internalClock, WordClock } from './word-clock.js';

const { AIFDMACFG, AIFWCLKSRC, IRQFLAGS, IRQMASK, STMPCTL } = I2S;

const WCLK_SRC = { EXTERNAL: 1, INTERNAL: 2 };
const ALL_FLAGS = maskOf(IRQFLAGS);
/** BCLK periods from AIFDMACFG until the pins can be started (manual 22.10.1.18). */
const START_UP_BITS = 32;

const NO_CLOCK =
  'I2S0 has no word clock: as the master it needs AIFWCLKSRC = 2, PRCM.I2SBCLKSEL = 1 and PRCM.I2SCLKCTL.EN, loaded ' +
  'with CLKLOADCTL; as a slave, AIFWCLKSRC = 1 and a sound to play (--i2s-in), whose rate the clock then has';
const NO_BUS =
  'I2S0 cannot reach memory, as the system bus is off in deep sleep: set PRCM.SECDMACLKGDS.DMA_CLK_EN to keep it on';

/** What the module sees of the rest of the chip. */
export interface Surroundings {
  /** A setting of the PRCM's audio clocks, as it was last loaded. */
  readonly clockSetting: (field: Field) => number;
  readonly busIsOn: () => boolean;
  readonly isRouted: (dataPin: string) => boolean;
}

/** The audio interface (manual chapter 22). A frame's words all move at the edge of WCLK that ends it. */
export class I2s {
  readonly interrupt: Signal;
  private readonly bank: RegisterBank;
  private readonly format: Format;
  private readonly clock: WordClock;
  private readonly stamps: SampleStamps;
  private readonly streams: readonly Stream[];
  private readonly startUp: Timer;
  private readonly frameEnd: Timer;

  constructor(
    private readonly block: Block,
    readonly codec: Codec,
    private readonly surroundings: Surroundings,
  ) {
    this.interrupt = block.signal('interrupt');
    this.clock = new WordClock(block);
    this.stamps = new SampleStamps(block, this.clock, () => this.timeOut());
    this.startUp = block.timer('start-up', () => this.becomeReady());
    this.frameEnd = block.timer('frame', () => this.endFrame());
    this.bank = block.registers(I2S, {
      ...this.stamps.behaviours,
      AIFWCLKSRC: { onWrite: () => this.updateClock() },
      AIFDMACFG: { onWrite: (_written, previous) => this.writeBlockLength(previous) },
      AIFDIRCFG: PLAIN,
      AIFFMTCFG: PLAIN,
      AIFWMASK0: PLAIN,
      AIFWMASK1: PLAIN,
      AIFWMASK2: PLAIN,
      AIFPWMVALUE: STORAGE_ONLY,
      AIFINPTRNEXT: { onWrite: () => this.writePointer(input) },
      AIFINPTR: PLAIN,
      AIFOUTPTRNEXT: { onWrite: () => this.writePointer(output) },
      AIFOUTPTR: PLAIN,
      STMPCTL: { onWrite: () => this.writeStampControl() },
      STMPINTRIG: PLAIN,
      STMPOUTTRIG: PLAIN,
      STMPXCNTCAPT1: PLAIN,
      STMPWCNTCAPT1: PLAIN,
      IRQMASK: { onWrite: () => this.setFlags(this.flags) },
      IRQFLAGS: PLAIN,
      IRQSET: { onWrite: (written) => this.setFlags(this.flags | (written & ALL_FLAGS)) },
      IRQCLR: { onWrite: (written) => this.setFlags(this.flags & ~written) },
    });
    this.format = new Format(this.bank);
    const raise = (flag: Field): void => this.raise(flag);
    const output = new Stream(block, this.bank, 'output', raise);
    const input = new Stream(block, this.bank, 'input', raise);
    this.streams = [output, input];
    codec.changed.on(() => this.updateClock());
  }

  /** A pulse on samplestamp_req. */
  captureStamp(): void {
    if (this.block.clocked) this.stamps.capture();
  }

  /** After a change to anything that BCLK and WCLK come from. */
  updateClock(): void {
    const before = this.clock.shape;
    this.stamps.whileClockChanges(() => this.clock.setShape(this.selectedClock));
    if (this.clock.shape?.period === before?.period) return;
    this.awaitStartUp();
    this.frameEnd.cancel();
    this.awaitFrame();
  }

  private get selectedClock(): ClockShape | null {
    const { clockSetting } = this.surroundings;
    const source = this.bank.get(AIFWCLKSRC.WCLK_SRC);
    if (clockSetting(PRCM.I2SBCLKSEL.SRC)) return source === WCLK_SRC.INTERNAL ? internalClock(clockSetting) : null;
    return source === WCLK_SRC.EXTERNAL ? externalClock(this.codec.sampleRate) : null;
  }

  private writeBlockLength(previous: number): void {
    const enabled = this.bank.isSet(AIFDMACFG.END_FRAME_IDX);
    if (enabled === AIFDMACFG.END_FRAME_IDX.isSetIn(previous)) return;
    for (const stream of this.streams) {
      if (enabled) stream.open(this.format.layoutOf(stream.direction));
      else stream.setPhase('off');
    }
    this.awaitStartUp();
    this.awaitFrame();
  }

  private writePointer(stream: Stream): void {
    this.setFlags(this.flags & ~stream.registers.flag.mask);
    if (stream.phase !== 'awaiting pointer') return;
    stream.takeFirstPointer();
    this.awaitFrame();
  }

  private writeStampControl(): void {
    this.stamps.setEnabled(this.bank.isSet(STMPCTL.STMP_EN));
    this.awaitFrame();
  }

  private awaitStartUp(): void {
    const { shape } = this.clock;
    const starting = shape !== null && this.streams.some(({ phase }) => phase === 'starting');
    this.startUp.after(starting ? (START_UP_BITS * shape.period) / shape.frameBits : NEVER);
  }

  private becomeReady(): void {
    for (const stream of this.streams) if (stream.phase === 'starting') stream.becomeReady();
    this.awaitFrame();
  }

  private awaitFrame(): void {
    const { streams, stamps, frameEnd } = this;
    if (!streams.some(({ phase }) => phase === 'running' || (phase === 'ready' && stamps.enabled))) frameEnd.cancel();
    else if (!frameEnd.pending) frameEnd.at(this.clock.nextEdgeTime);
  }

  private endFrame(): void {
    const { shape } = this.clock;
    if (shape === null) return;
    if (!this.format.fits(shape))
      return this.fail(IRQFLAGS.WCLK_ERR, "I2S0's format does not fit between WCLK's edges");
    for (const stream of this.streams) {
      if (stream.phase === 'running') this.moveFrame(stream, shape);
      else if (stream.phase === 'ready' && this.isTriggered(stream)) this.start(stream);
    }
    this.awaitFrame();
  }

  private isTriggered({ registers }: Stream): boolean {
    return this.stamps.enabled && this.stamps.words === this.bank.get(registers.trigger);
  }

  private start(stream: Stream): void {
    stream.setPhase('running');
    for (const { name } of this.format.pinsOf(stream.direction)) {
      if (this.surroundings.isRouted(name)) continue;
      this.block.warnOnce(`I2S0 uses ${name}, but no DIO is routed to it in the IOC: a board would be silent`);
    }
  }

  private moveFrame(stream: Stream, shape: ClockShape): void {
    if (!this.surroundings.busIsOn()) return this.fail(IRQFLAGS.BUS_ERR, NO_BUS);
    const format = { sampleRate: CYCLES_PER_SECOND / shape.period, bits: this.format.bitsPerWord(shape) };
    const onThePins = (frame: number[]): number[] => frame.map((sample) => sample & (-1 << (32 - format.bits)));
    if (stream.direction === 'input') stream.store(onThePins(this.codec.capture(stream.channels, format.sampleRate)));
    else for (const frame of stream.load()) this.codec.output.emit(onThePins(frame), format);
  }

  private timeOut(): void {
    const isWanted = this.streams.some(({ phase }) => phase === 'starting' || phase === 'awaiting pointer');
    if (this.clock.shape === null && isWanted) this.block.warnOnce(NO_CLOCK);
    this.raise(IRQFLAGS.WCLK_TIMEOUT);
  }

  /** Word synchronisation is lost until the interface is restarted. */
  private fail(flag: Field, reason: string): void {
    this.block.warnOnce(`${reason} (${flag.name})`);
    for (const stream of this.streams) stream.setPhase('off');
    this.raise(flag);
  }

  private get flags(): number {
    return this.bank.word(IRQFLAGS);
  }

  private raise(flag: Field): void {
    this.setFlags(this.flags | flag.mask);
  }

  private setFlags(flags: number): void {
    this.bank.setWord(IRQFLAGS, flags);
    this.interrupt.set((flags & this.bank.word(IRQMASK)) !== 0);
  }
}
