import { GPT } from '../../registers/blocks/gpt.js';
import type { Field, Register } from '../../registers/declare.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import { joinHalves, type Layout, TIMER_A, TIMER_B } from './layout.js';
import { countingDown, countingDownPrescaled, countingUp, type Sequence } from './sequence.js';

const { CFG, TAMR, CTL } = GPT;

type Mode = 'off' | 'one-shot' | 'periodic' | 'edge count' | 'edge time' | 'pwm';

export function isConcatenated(bank: RegisterBank): boolean {
  return (bank.word(CFG) & CFG.CFG.named['16BIT_TIMER']) === 0;
}

/** What the registers ask of one timer. */
export class Settings {
  constructor(
    private readonly bank: RegisterBank,
    private readonly layout: Layout,
  ) {}

  get mode(): Mode {
    if (this.isUpperHalf) return 'off';
    const { ONE_SHOT, PERIODIC, CAPTURE } = TAMR.TAMR.named;
    switch (this.option(TAMR.TAMR)) {
      case ONE_SHOT:
        return 'one-shot';
      case PERIODIC:
        return this.has(TAMR.TAAMS) ? 'pwm' : 'periodic';
      case CAPTURE:
        return this.has(TAMR.TACM) ? 'edge time' : 'edge count';
      default:
        return 'off';
    }
  }

  get lacksMode(): boolean {
    return this.mode === 'off' && !this.isUpperHalf;
  }

  /** One-shot or periodic: the modes that have time-out and match interrupts. */
  get isInterval(): boolean {
    const { mode } = this;
    return mode === 'one-shot' || mode === 'periodic';
  }

  get enabled(): boolean {
    return this.bank.isSet(this.layout.enable);
  }

  get countsUp(): boolean {
    return this.has(TAMR.TACDIR) && this.mode !== 'pwm';
  }

  get takesSnapshots(): boolean {
    return this.has(TAMR.TASNAPS) && this.mode === 'periodic';
  }

  get load(): number {
    return this.widened(this.layout.load, this.layout.prescale, TIMER_B.load);
  }

  get match(): number {
    return this.widened(this.layout.match, this.layout.prescaleMatch, TIMER_B.match);
  }

  /** A field of this timer's mode register, named as Timer A's. */
  option(field: Field): number {
    return field.of(this.bank.word(this.layout.mode));
  }

  has(field: Field): boolean {
    return this.option(field) !== 0;
  }

  selectsEdge(rising: boolean): boolean {
    const { POS, NEG, BOTH } = CTL.TAEVENT.named;
    const edges = this.bank.get(this.layout.edges);
    return edges === BOTH || edges === (rising ? POS : NEG);
  }

  /** Manual table 13-1. */
  sequence(load: number): Sequence {
    const concatenated = isConcatenated(this.bank);
    if (this.countsUp) return countingUp(load, concatenated ? 2 ** 32 : 2 ** 24);
    return this.isInterval && !concatenated ? countingDownPrescaled(load) : countingDown(load);
  }

  private get isUpperHalf(): boolean {
    return this.layout === TIMER_B && isConcatenated(this.bank);
  }

  private widened(lower: Register, prescale: Register, timerB: Register): number {
    const upper = this.layout === TIMER_A && isConcatenated(this.bank) ? timerB : prescale;
    return joinHalves(this.bank.word(upper), this.bank.word(lower));
  }
}
