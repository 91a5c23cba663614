import { SSI } from '../registers/blocks/ssi.js';
import type { Block } from '../sim/block.js';
import { PLAIN, type RegisterBank } from '../sim/register-bank.js';
import type { Signal } from '../sim/signal.js';
import type { Timer } from '../sim/timer.js';
import { bitField } from '../support/bits.js';
import { Emitter } from '../support/emitter.js';
import { DmaRequests } from './dma-requests.js';

const { CPSR, CR0, CR1, DMACR, DR, ICR, IMSC, RIS, SR, TCR } = SSI;
const FORMAT = CR0.FRF.named;

const FIFO_DEPTH = 8;
const HALF_FULL = FIFO_DEPTH / 2;
const TIMEOUT_BITS = 32;
const MICROWIRE_CONTROL_BITS = 8;
/** Between a MICROWIRE control word and its answer. */
const MICROWIRE_WAIT_BITS = 1;

/** Clocks `bits` bits out, highest first, and gives those that came in meanwhile. */
type Exchange = (word: number, bits: number) => number;

interface State {
  /** A ring, because a slave with nothing to send repeats the stale entry (manual 20.4.2.1). */
  transmitRing: Uint16Array;
  transmitHead: number;
  transmitCount: number;
  receiveFifo: number[];
  /** The word in the shift register, during a frame. */
  shifting: number | null;
  /** The master has asserted FSS. */
  selecting: boolean;
}

/** A synchronous serial interface (manual chapter 20). Frames are exchanged whole, at the time of their last bit. */
export class Ssi {
  readonly interrupt: Signal;
  readonly receiveDma: DmaRequests;
  readonly transmitDma: DmaRequests;
  /** `clockPin`, `framePin` or `transmitPin` may have changed. */
  readonly pinsChanged = new Emitter();
  private readonly bank: RegisterBank;
  private readonly state: State;
  private readonly frameEnd: Timer;
  private readonly selectEnd: Timer;
  private readonly timeout: Timer;

  constructor(
    private readonly block: Block,
    private readonly exchange: Exchange,
  ) {
    const update = (): void => this.update();
    this.bank = block.registers(SSI, {
      CR0: { onWrite: () => this.pinsChanged.emit() },
      CR1: { onWrite: (_written, previous) => this.controlWritten(previous) },
      DR: {
        value: () => this.state.receiveFifo.at(0) ?? 0,
        onRead: () => this.take(),
        onWrite: (written) => this.put(DR.DATA.of(written)),
      },
      SR: PLAIN,
      CPSR: { onWrite: () => this.prescalerWritten() },
      IMSC: { onWrite: update },
      RIS: PLAIN,
      MIS: { value: () => this.maskedInterrupts },
      ICR: { onWrite: (written) => this.clearInterrupts(written) },
      DMACR: { onWrite: update },
      TCR: { accepts: () => block.sim.revision.has('ssiFifoTest') },
      TDR: {
        value: () => (this.bank.isSet(TCR.TESTFIFO) ? this.state.transmitRing[this.state.transmitHead] : 0),
        onRead: () => this.takeBack(),
      },
    });
    this.state = block.state<State>('FIFOs', {
      transmitRing: new Uint16Array(FIFO_DEPTH),
      transmitHead: 0,
      transmitCount: 0,
      receiveFifo: [],
      shifting: null,
      selecting: false,
    });
    this.interrupt = block.signal('interrupt');
    this.receiveDma = new DmaRequests(block, 'RX');
    this.transmitDma = new DmaRequests(block, 'TX');
    this.frameEnd = block.timer('frame', () => this.finishMasterFrame());
    this.selectEnd = block.timer('frame select', () => this.deselect());
    this.timeout = block.timer('receive time-out', () => {
      this.bank.set(RIS.RTRIS, true);
      update();
    });
    block.didReset.on(() => this.pinsChanged.emit());
  }

  /** The levels between frames; `undefined` where the pin is not driven. */
  get clockPin(): boolean | undefined {
    return this.isSlave ? undefined : this.format === FORMAT.MOTOROLA_SPI && this.bank.isSet(CR0.SPO);
  }

  get transmitPin(): false | undefined {
    return this.isSlave || this.format === FORMAT.TI_SYNC_SERIAL ? undefined : false;
  }

  get framePin(): boolean | undefined {
    return this.isSlave ? undefined : this.state.selecting === (this.format === FORMAT.TI_SYNC_SERIAL);
  }

  /** A master outside starts a frame. In TI's format FSS only marks that moment; in the others it must be low. */
  beginSlaveFrame(frameSelectHigh: boolean): void {
    const selected = !frameSelectHigh || this.format === FORMAT.TI_SYNC_SERIAL;
    if (!this.isSlave || !this.bank.isSet(CR1.SSE) || !this.block.clocked || !selected) return;
    this.state.shifting = this.nextToTransmit();
    this.update();
  }

  /** Gives the slave's answer to that frame, if it drove one. */
  finishSlaveFrame(word: number): number | undefined {
    const { shifting } = this.state;
    if (!this.isSlave || shifting === null) return undefined;
    const microwire = this.format === FORMAT.NATIONAL_MICROWIRE;
    const control = bitField(word, this.dataBits + MICROWIRE_WAIT_BITS, MICROWIRE_CONTROL_BITS);
    this.receive(microwire ? control : bitField(word, 0, this.dataBits));
    this.update();
    return this.bank.isSet(CR1.SOD) ? undefined : bitField(shifting, 0, this.dataBits);
  }

  private get isSlave(): boolean {
    return this.bank.isSet(CR1.MS);
  }

  private get format(): number {
    return this.bank.get(CR0.FRF);
  }

  private get dataBits(): number {
    return this.bank.get(CR0.DSS) + 1;
  }

  private get frameBits(): number {
    const microwire = this.format === FORMAT.NATIONAL_MICROWIRE;
    return this.dataBits + (microwire ? MICROWIRE_CONTROL_BITS + MICROWIRE_WAIT_BITS : 0);
  }

  private get bitCycles(): number {
    return this.bank.get(CPSR.CPSDVSR) * (1 + this.bank.get(CR0.SCR));
  }

  private get maskedInterrupts(): number {
    return this.bank.word(RIS) & this.bank.word(IMSC);
  }

  private get masterHasWork(): boolean {
    return this.state.transmitCount > 0 && this.bank.isSet(CR1.SSE) && !this.isSlave && this.bitCycles > 0;
  }

  private controlWritten(previous: number): void {
    const { bank, block } = this;
    if (CR1.SSE.isSetIn(previous) && bank.isSet(CR1.SSE)) bank.set(CR1.MS, CR1.MS.of(previous));
    if (!bank.isSet(CR1.SSE)) this.abandonFrame();
    else if (!this.isSlave && this.bitCycles === 0) block.warnOnce(`${block.name} has no bit clock: its CPSR is 0`);
    this.pinsChanged.emit();
    this.update();
  }

  private prescalerWritten(): void {
    this.bank.set(CPSR.CPSDVSR, this.bank.get(CPSR.CPSDVSR) & ~1);
    this.update();
  }

  private clearInterrupts(written: number): void {
    if (ICR.RTIC.isSetIn(written)) this.bank.set(RIS.RTRIS, false);
    if (ICR.RORIC.isSetIn(written)) this.bank.set(RIS.RORRIS, false);
    this.update();
  }

  private put(word: number): void {
    const { block, state } = this;
    if (state.transmitCount === FIFO_DEPTH) {
      return block.warnOnce(`${block.name}.DR was written while the transmit FIFO was full: the word is lost`);
    }
    state.transmitRing[(state.transmitHead + state.transmitCount++) % FIFO_DEPTH] = word;
    this.update();
  }

  private nextToTransmit(): number {
    const { state } = this;
    const word = state.transmitRing[state.transmitHead];
    if (state.transmitCount > 0) {
      state.transmitCount--;
      state.transmitHead = (state.transmitHead + 1) % FIFO_DEPTH;
    }
    return word;
  }

  private takeBack(): void {
    if (!this.bank.isSet(TCR.TESTFIFO)) return;
    this.nextToTransmit();
    this.update();
  }

  private take(): void {
    const { receiveFifo } = this.state;
    receiveFifo.shift();
    if (receiveFifo.length === 0) {
      this.timeout.cancel();
      this.bank.set(RIS.RTRIS, false);
    }
    this.update();
  }

  private receive(word: number): void {
    const { bank, state } = this;
    state.shifting = null;
    if (state.receiveFifo.length < FIFO_DEPTH) state.receiveFifo.push(word);
    else bank.set(RIS.RORRIS, true);
    bank.set(RIS.RTRIS, false);
    if (this.bitCycles > 0) this.timeout.after(TIMEOUT_BITS * this.bitCycles);
  }

  /** From idle, FSS leads the data by one bit time. */
  private startMasterFrame(leadBits: number): void {
    this.state.shifting = this.nextToTransmit();
    this.frameEnd.after((leadBits + this.frameBits) * this.bitCycles);
    if (this.format === FORMAT.TI_SYNC_SERIAL) this.selectEnd.after(this.bitCycles);
    this.setSelecting(true);
  }

  private finishMasterFrame(): void {
    const { dataBits, format, frameBits } = this;
    const shifting = this.state.shifting ?? 0;
    const aligned = format === FORMAT.NATIONAL_MICROWIRE ? shifting << (dataBits + MICROWIRE_WAIT_BITS) : shifting;
    const sent = bitField(aligned, 0, frameBits);
    this.receive(bitField(this.bank.isSet(CR1.LBM) ? sent : this.exchange(sent, frameBits), 0, dataBits));
    const pulsesBetweenFrames = format === FORMAT.MOTOROLA_SPI && !this.bank.isSet(CR0.SPH);
    if (this.masterHasWork && !pulsesBetweenFrames) this.startMasterFrame(0);
    else this.selectEnd.after(this.bitCycles / 2);
    this.update();
  }

  private deselect(): void {
    this.setSelecting(false);
    this.update();
  }

  private abandonFrame(): void {
    this.frameEnd.cancel();
    this.selectEnd.cancel();
    this.state.shifting = null;
    this.setSelecting(false);
  }

  private setSelecting(selecting: boolean): void {
    if (selecting === this.state.selecting) return;
    this.state.selecting = selecting;
    this.pinsChanged.emit();
  }

  private get shifterBusy(): boolean {
    return this.state.shifting !== null || this.selectEnd.pending;
  }

  private update(): void {
    const { bank, state } = this;
    if (!this.shifterBusy && this.masterHasWork) this.startMasterFrame(1);
    const [toSend, received] = [state.transmitCount, state.receiveFifo.length];
    bank.set(SR.BSY, this.shifterBusy || toSend > 0);
    bank.set(SR.RFF, received === FIFO_DEPTH);
    bank.set(SR.RNE, received > 0);
    bank.set(SR.TNF, toSend < FIFO_DEPTH);
    bank.set(SR.TFE, toSend === 0);
    bank.set(RIS.TXRIS, toSend <= HALF_FULL);
    bank.set(RIS.RXRIS, received >= HALF_FULL);
    this.interrupt.set(this.maskedInterrupts !== 0);

    const receiving = bank.isSet(CR1.SSE) && bank.isSet(DMACR.RXDMAE);
    const transmitting = bank.isSet(CR1.SSE) && bank.isSet(DMACR.TXDMAE);
    this.receiveDma.set(receiving && received > 0, receiving && received >= HALF_FULL);
    this.transmitDma.set(transmitting && toSend < FIFO_DEPTH, transmitting && toSend <= HALF_FULL);
  }
}
