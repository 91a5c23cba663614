import { UART } from '../../registers/blocks/uart.js';
import type { Block } from '../../sim/block.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import type { Timer } from '../../sim/timer.js';
import type { Line } from './line.js';

const { CTL, DR, IFLS, IMSC, RIS, RSR } = UART;

const TIMEOUT_BITS = 32;

/** A break, as DR shows it: a zero character with no stop bit. */
export const BREAK_FRAME = DR.BE.mask | DR.FE.mask;

/** The receive FIFO with its errors and its time-out. A frame is a character and its error flags, as in DR. */
export class Receiver {
  private readonly state: { fifo: number[]; overrun: boolean };
  private readonly timeout: Timer;

  constructor(
    private readonly block: Block,
    private readonly bank: RegisterBank,
    private readonly line: Line,
    private readonly changed: () => void,
  ) {
    this.state = block.state('receiver', { fifo: [] as number[], overrun: false });
    this.timeout = block.timer('receive time-out', () => {
      bank.set(RIS.RTRIS, true);
      changed();
    });
  }

  get enabled(): boolean {
    return this.bank.isSet(CTL.UARTEN) && this.bank.isSet(CTL.RXE) && this.line.bitCycles > 0;
  }

  get empty(): boolean {
    return this.state.fifo.length === 0;
  }

  get full(): boolean {
    return this.state.fifo.length >= this.line.depth;
  }

  get atTrigger(): boolean {
    return this.state.fifo.length >= this.line.receiveTrigger(this.bank.get(IFLS.RXSEL));
  }

  get oldest(): number {
    return this.empty ? 0 : this.state.fifo[0];
  }

  /** The frame's last bit has come in. */
  receive(frame: number): void {
    if (this.full) this.overrun();
    else this.store(frame);
    this.restartTimeout();
    this.changed();
  }

  take(): void {
    const { bank } = this;
    const frame = this.state.fifo.shift();
    if (frame === undefined) return;
    bank.set(RSR.BE, DR.BE.of(frame));
    bank.set(RSR.PE, DR.PE.of(frame));
    bank.set(RSR.FE, DR.FE.of(frame));
    if (!this.atTrigger) bank.set(RIS.RXRIS, false);
    if (this.empty || this.timesOutAgain) this.restartTimeout();
    this.changed();
  }

  /** The mask also enables the time-out's counter (manual 19.7.1.10). */
  restartTimeout(): void {
    if (this.bank.isSet(IMSC.RTIM) && !this.empty) {
      this.timeout.after(TIMEOUT_BITS * this.line.bitCycles);
    } else {
      this.timeout.cancel();
      this.bank.set(RIS.RTRIS, false);
    }
  }

  onTimeoutCleared(): void {
    if (this.timesOutAgain && !this.timeout.pending) this.restartTimeout();
  }

  /** TI's driver clears the time-out, reads no more than it has room for, and waits for another to fetch the rest. */
  private get timesOutAgain(): boolean {
    return this.block.sim.revision.has('uartTimeoutRestarts');
  }

  private store(frame: number): void {
    const { bank, line, state } = this;
    const errors = frame & (BREAK_FRAME | (line.hasParity ? DR.PE.mask : 0));
    state.fifo.push((frame & line.dataMask) | errors | DR.OE.place(state.overrun));
    state.overrun = false;
    if (DR.BE.isSetIn(errors)) bank.set(RIS.BERIS, true);
    if (DR.PE.isSetIn(errors)) bank.set(RIS.PERIS, true);
    if (DR.FE.isSetIn(errors)) bank.set(RIS.FERIS, true);
    if (this.atTrigger) bank.set(RIS.RXRIS, true);
  }

  private overrun(): void {
    this.state.overrun = true;
    this.bank.set(RSR.OE, true);
    this.bank.set(RIS.OERIS, true);
    this.block.warnOnce(`${this.block.name} lost a character: it arrived while the receive FIFO was full`);
  }
}
