import { UART } from '../../registers/blocks/uart.js';
import { maskOf } from '../../registers/declare.js';
import type { Block } from '../../sim/block.js';
import { PLAIN, type RegisterBank } from '../../sim/register-bank.js';
import type { Signal } from '../../sim/signal.js';
import { Emitter } from '../../support/emitter.js';
import { DmaRequests } from '../dma-requests.js';
import { Line } from './line.js';
import { Receiver } from './receiver.js';
import { Transmitter } from './transmitter.js';

const { CTL, DMACTL, DR, FBRD, FR, IBRD, IMSC, LCRH, RIS, RSR } = UART;

const ERROR_INTERRUPTS = RIS.OERIS.mask | RIS.BERIS.mask | RIS.PERIS.mask | RIS.FERIS.mask;
const INTERRUPTS = maskOf(RIS);

/** The UART (manual chapter 19). Characters come and go whole, at the time of their last bit. */
export class Uart {
  readonly interrupt: Signal;
  readonly receiveDma: DmaRequests;
  readonly transmitDma: DmaRequests;
  /** Asserted, which is low on the pin. */
  readonly requestToSend: Signal;
  readonly line: Line;
  readonly receiver: Receiver;
  readonly transmitter: Transmitter;
  /** After anything that may let the far end go on. */
  readonly changed = new Emitter();
  private readonly bank: RegisterBank;
  private readonly pins: { ctsHigh: boolean };

  constructor(private readonly block: Block) {
    const update = (): void => this.update();
    this.bank = block.registers(UART, {
      DR: {
        value: () => this.receiver.oldest,
        onRead: () => this.receiver.take(),
        onWrite: (written, _previous, lanes) => {
          if (DR.DATA.isSetIn(lanes)) this.transmit(DR.DATA.of(written));
        },
      },
      RSR: PLAIN,
      ECR: { onWrite: () => this.bank.setWord(RSR, 0) },
      FR: PLAIN,
      IBRD: PLAIN,
      FBRD: PLAIN,
      LCRH: { onWrite: () => this.loadLine() },
      CTL: { onWrite: update },
      IFLS: { onWrite: update },
      IMSC: { onWrite: (_written, previous) => this.maskWritten(previous) },
      RIS: PLAIN,
      MIS: { value: () => this.maskedInterrupts },
      ICR: { onWrite: (written) => this.clearInterrupts(written) },
      DMACTL: { onWrite: update },
    });
    this.pins = block.lastingState('pins', { ctsHigh: false });
    this.interrupt = block.signal('interrupt');
    this.requestToSend = block.signal('RTS');
    this.receiveDma = new DmaRequests(block, 'RX');
    this.transmitDma = new DmaRequests(block, 'TX');
    this.line = new Line(block);
    this.receiver = new Receiver(block, this.bank, this.line, update);
    this.transmitter = new Transmitter(block, this.bank, this.line, update);
    this.transmitter.sent.on((frame) => {
      if (this.loopedBack && this.receiver.enabled) this.receiver.receive(frame);
    });
    block.didReset.on(() => this.bank.set(FR.CTS, !this.pins.ctsHigh));
  }

  /** Whether a character that the far end begins now would be heard, and flow control allows it. */
  get listening(): boolean {
    const stopped = this.bank.isSet(CTL.RTSEN) && !this.requestToSend.level;
    return this.receiver.enabled && !this.loopedBack && !stopped;
  }

  setCtsPin(high: boolean): void {
    this.pins.ctsHigh = high;
    this.update();
  }

  private get loopedBack(): boolean {
    return this.bank.isSet(CTL.LBE);
  }

  private get maskedInterrupts(): number {
    return this.bank.word(RIS) & this.bank.word(IMSC) & INTERRUPTS;
  }

  private loadLine(): void {
    const { bank } = this;
    this.line.load(bank.word(LCRH), bank.get(IBRD.DIVINT), bank.get(FBRD.DIVFRAC));
    this.update();
  }

  private transmit(character: number): void {
    if (this.bank.isSet(CTL.UARTEN) && this.line.bitCycles === 0) {
      this.block.warnOnce(`${this.block.name} cannot send, as it has no baud rate: write IBRD and FBRD, and then LCRH`);
    }
    this.transmitter.put(character);
    this.update();
  }

  private maskWritten(previous: number): void {
    if (IMSC.RTIM.isSetIn(previous ^ this.bank.word(IMSC))) this.receiver.restartTimeout();
    this.update();
  }

  private clearInterrupts(written: number): void {
    this.bank.setWord(RIS, this.bank.word(RIS) & ~(written & INTERRUPTS));
    if (RIS.RTRIS.isSetIn(written)) this.receiver.onTimeoutCleared();
    this.update();
  }

  private update(): void {
    this.updateHandshake();
    this.transmitter.proceed();
    this.updateFlags();
    this.interrupt.set(this.maskedInterrupts !== 0);
    this.updateDma();
    this.changed.emit();
  }

  private updateHandshake(): void {
    const { bank } = this;
    this.requestToSend.set(bank.isSet(CTL.RTSEN) ? !this.receiver.atTrigger : bank.isSet(CTL.RTS));
    const clearToSend = !this.pins.ctsHigh;
    if (clearToSend !== bank.isSet(FR.CTS)) bank.set(RIS.CTSRMIS, true);
    bank.set(FR.CTS, clearToSend);
  }

  private updateFlags(): void {
    const { bank, receiver, transmitter } = this;
    bank.set(FR.TXFE, transmitter.empty);
    bank.set(FR.TXFF, transmitter.full);
    bank.set(FR.BUSY, transmitter.busy);
    bank.set(FR.RXFE, receiver.empty);
    bank.set(FR.RXFF, receiver.full);
  }

  private updateDma(): void {
    const { bank, receiver, transmitter } = this;
    const enabled = bank.isSet(CTL.UARTEN);
    const stoppedByError = bank.isSet(DMACTL.DMAONERR) && (bank.word(RIS) & ERROR_INTERRUPTS) !== 0;
    const receiving = enabled && bank.isSet(DMACTL.RXDMAE) && !stoppedByError;
    const transmitting = enabled && bank.isSet(DMACTL.TXDMAE);
    this.receiveDma.set(receiving && !receiver.empty, receiving && receiver.atTrigger);
    this.transmitDma.set(transmitting && !transmitter.full, transmitting && transmitter.atTrigger);
  }
}
