export const SP = 13;
export const LR = 14;
export const PC = 15;

// The rest of the register file follows r0 to r15. Each flag is 0 or 1.
export const FLAG_N = 16;
export const FLAG_Z = 17;
export const FLAG_C = 18;
export const FLAG_V = 19;
export const FLAG_Q = 20;
export const ITSTATE = 21;
export const THUMB = 22;
export const IPSR = 23;
export const PRIMASK = 24;
export const BASEPRI = 25;
export const FAULTMASK = 26;
export const CONTROL = 27;
/** The stack pointer that is not in use. */
export const BANKED_SP = 28;
/** The local monitor. A Cortex-M3's does not remember an address. */
export const EXCLUSIVE = 29;
export const REGISTER_WORDS = 30;

export const CONTROL_NPRIV = 1;
export const CONTROL_SPSEL = 2;

/** The bits that this chip implements of each priority. */
export const PRIORITY_MASK = 0xe0;

const EXCEPTION_NUMBER_MASK = 0x1ff;

/** The core's registers. The pc is that of the next instruction. */
export class Registers {
  constructor(readonly words: Int32Array) {}

  get pc(): number {
    return this.words[PC] >>> 0;
  }

  get inHandlerMode(): boolean {
    return this.words[IPSR] !== 0;
  }

  get privileged(): boolean {
    return this.inHandlerMode || (this.words[CONTROL] & CONTROL_NPRIV) === 0;
  }

  get onProcessStack(): boolean {
    return (this.words[CONTROL] & CONTROL_SPSEL) !== 0;
  }

  get apsr(): number {
    const r = this.words;
    return (r[FLAG_N] << 31) | (r[FLAG_Z] << 30) | (r[FLAG_C] << 29) | (r[FLAG_V] << 28) | (r[FLAG_Q] << 27);
  }

  set apsr(value: number) {
    for (let flag = FLAG_N; flag <= FLAG_Q; flag++) this.words[flag] = (value >>> (31 - (flag - FLAG_N))) & 1;
  }

  get xpsr(): number {
    const r = this.words;
    return this.apsr | ((r[ITSTATE] & 3) << 25) | (r[THUMB] << 24) | ((r[ITSTATE] >> 2) << 10) | r[IPSR];
  }

  set xpsr(value: number) {
    this.apsr = value;
    this.words[ITSTATE] = ((value >> 25) & 3) | ((value >> 8) & 0xfc);
    this.words[THUMB] = (value >> 24) & 1;
    this.words[IPSR] = exceptionNumberIn(value);
  }

  /** Where in `words` the process or the main stack pointer is just now. */
  indexOfStack(process: boolean): number {
    return process === this.onProcessStack ? SP : BANKED_SP;
  }

  selectStack(process: boolean): void {
    if (process === this.onProcessStack) return;
    const r = this.words;
    const other = r[BANKED_SP];
    r[BANKED_SP] = r[SP];
    r[SP] = other;
    r[CONTROL] ^= CONTROL_SPSEL;
  }

  /** Handler mode always uses the main stack. */
  setControl(value: number): void {
    if (!this.inHandlerMode) this.selectStack((value & CONTROL_SPSEL) !== 0);
    this.words[CONTROL] = (this.words[CONTROL] & CONTROL_SPSEL) | (value & CONTROL_NPRIV);
  }
}

export function exceptionNumberIn(xpsr: number): number {
  return xpsr & EXCEPTION_NUMBER_MASK;
}
