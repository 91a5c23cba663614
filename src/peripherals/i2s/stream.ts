import { I2S } from '../../registers/blocks/i2s.js';
import type { Field } from '../../registers/declare.js';
import type { Block } from '../../sim/block.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import { isRefusedAccess } from '../bus-master.js';
import type { Direction, Layout } from './format.js';

const { IRQFLAGS, STMPCTL } = I2S;

const STREAM_REGISTERS = {
  input: {
    pointer: I2S.AIFINPTR,
    next: I2S.AIFINPTRNEXT,
    trigger: I2S.STMPINTRIG.IN_START_WCNT,
    ready: STMPCTL.IN_RDY,
    flag: IRQFLAGS.AIF_DMA_IN,
  },
  output: {
    pointer: I2S.AIFOUTPTR,
    next: I2S.AIFOUTPTRNEXT,
    trigger: I2S.STMPOUTTRIG.OUT_START_WCNT,
    ready: STMPCTL.OUT_RDY,
    flag: IRQFLAGS.AIF_DMA_OUT,
  },
};

/** Output is read this many words before it is due (manual 22.10.1.11). */
const PREFETCH = 2;

type Phase = 'off' | 'starting' | 'awaiting pointer' | 'ready' | 'running';

interface State {
  phase: Phase;
  layout: Layout;
  /** Of the present block. */
  wordsLeft: number;
  fetched: number[];
}

/** One direction of the memory interface: its double-buffered blocks of frames (manual 22.7.3). */
export class Stream {
  readonly registers: (typeof STREAM_REGISTERS)[Direction];
  private readonly state: State;

  constructor(
    private readonly block: Block,
    private readonly bank: RegisterBank,
    readonly direction: Direction,
    private readonly raise: (flag: Field) => void,
  ) {
    const layout = { channels: 0, words: [], wordBytes: 0 };
    this.registers = STREAM_REGISTERS[direction];
    this.state = block.state<State>(direction, { phase: 'off', layout, wordsLeft: 0, fetched: [] });
  }

  get phase(): Phase {
    return this.state.phase;
  }

  get channels(): number {
    return this.state.layout.channels;
  }

  setPhase(phase: Phase): void {
    this.state.phase = phase;
    this.bank.set(this.registers.ready, phase === 'ready');
  }

  open(layout: Layout): void {
    if (layout.words.length === 0) return;
    Object.assign(this.state, { layout, fetched: [] });
    if (this.awaitsPointers && this.bank.word(this.registers.next) === 0) return this.setPhase('awaiting pointer');
    this.setPhase('starting');
    this.beginBlock();
  }

  /** The pointer that the stream was waiting for is taken at once, and raises no flag. */
  takeFirstPointer(): void {
    if (this.bank.word(this.registers.next) === 0) return;
    this.takePointer();
    this.becomeReady();
  }

  becomeReady(): void {
    this.setPhase('ready');
    if (this.direction === 'output') this.prefetch();
  }

  store(frame: readonly number[]): void {
    for (const [channel] of this.state.layout.words) this.transfer(frame[channel]);
  }

  /** The next frame; after the last block, all that is left of it. */
  load(): number[][] {
    const { layout, fetched } = this.state;
    const frame = new Array<number>(layout.channels).fill(0);
    for (const channels of layout.words) {
      const sample = fetched.shift() ?? 0;
      for (const channel of channels) frame[channel] = sample;
      this.prefetch();
    }
    return !this.hasBlock && fetched.length > 0 ? [frame, ...this.load()] : [frame];
  }

  /** TI's driver sets AIFDMACFG before it has any pointer, and starts a stream again by new pointers alone. */
  private get awaitsPointers(): boolean {
    return this.block.sim.revision.has('i2sAwaitsPointer');
  }

  private get hasBlock(): boolean {
    return this.phase !== 'off' && this.phase !== 'awaiting pointer';
  }

  private prefetch(): void {
    const { fetched } = this.state;
    while (this.hasBlock && fetched.length < PREFETCH) fetched.push(this.transfer());
  }

  /** Writes a word or, given none, reads one. */
  private transfer(written?: number): number {
    const { bank, state, registers } = this;
    const address = bank.word(registers.pointer);
    const sample = this.access(address, written);
    bank.setWord(registers.pointer, address + state.layout.wordBytes);
    if (--state.wordsLeft === 0) this.beginBlock();
    return sample;
  }

  private access(address: number, written: number | undefined): number {
    const { bus } = this.block.sim;
    const { wordBytes } = this.state.layout;
    let sample = 0;
    try {
      for (let byte = 0, shift = 32 - 8 * wordBytes; byte < wordBytes; byte++, shift += 8) {
        if (written === undefined) sample |= bus.read(address + byte, 1) << shift;
        else bus.write(address + byte, (written >> shift) & 0xff, 1);
      }
    } catch (error) {
      if (!isRefusedAccess(error)) throw error;
      this.block.warnOnce(`I2S0's ${this.direction} pointer leads outside usable memory: those samples are lost`);
    }
    return sample;
  }

  private beginBlock(): void {
    this.takePointer();
    this.raise(this.registers.flag);
    if (this.bank.word(this.registers.pointer) !== 0) return;
    this.setPhase(this.awaitsPointers ? 'awaiting pointer' : 'off');
    this.raise(IRQFLAGS.PTR_ERR);
  }

  private takePointer(): void {
    const { bank, state, registers } = this;
    bank.setWord(registers.pointer, bank.word(registers.next));
    bank.setWord(registers.next, 0);
    state.wordsLeft = (bank.get(I2S.AIFDMACFG.END_FRAME_IDX) + 1) * state.layout.words.length;
  }
}
