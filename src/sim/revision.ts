import { InputError } from '../support/input-error.js';

/**
 * A recording is replayed, so it needs the chip to behave as it did when the recording was made. Each change to what a
 * released model does is therefore listed here, with the first revision that has it, and the model keeps both ways.
 * Once a revision is released its rows stay as they are, and the next change starts a new one.
 */
const CHANGES = {
  /** The ROM has the TI-RTOS kernel and the crypto library, and the CC2640R2's has its own revision word and layout. */
  kernelInRom: 2,
  /** An RTC channel's compare event comes one LF clock after the counter has reached the compare value. */
  rtcCompareDelay: 2,
  /** The probe answers CIO, shows `System_printf`, and stops the core at the exits and aborts of TI's libraries. */
  hooks: 2,
  /** The UART's receive time-out counts again after a read that leaves data, and after its interrupt is cleared. */
  uartTimeoutRestarts: 2,
  /** A store to what would be the bit-band alias of the system space is ignored, and no longer a bus fault. */
  systemBitBandIgnored: 2,
  /** RFC_RAT.RATADJ adds to the radio timer, and a write to it is dropped while the RF core is off. */
  radioTimerAdjusts: 2,
  /** RFC_PWR.PWMCLKEN.RAT shows whether the radio timer runs. */
  radioTimerClockShown: 2,
  /** IOC.DIOCNT gives the number of DIOs. */
  dioCountInIoc: 2,
  /** The I2C master goes on to its first data byte though the address is not acknowledged. */
  i2cByteAfterAddressNack: 2,
  /** An I2S stream with no pointer waits for one, and no longer needs AIFDMACFG to be written again. */
  i2sAwaitsPointer: 2,
  /** In the SSI's FIFO test mode, a read of TDR takes a word from the transmit FIFO. */
  ssiFifoTest: 2,
  /** A count of the radio timer is in the future for three quarters of its range, and no longer for half. */
  radioTimerLongFuture: 2,
} as const;

export type Change = keyof typeof CHANGES;

/** That of a file that names none. */
export const FIRST_REVISION = 1;
export const LATEST_REVISION = Math.max(...Object.values(CHANGES));

/** Which revision of the models a chip follows. Loading a saved file changes it, so a model asks each time. */
export class Revision {
  number = LATEST_REVISION;

  has(change: Change): boolean {
    return this.number >= CHANGES[change];
  }
}

/** Throws `InputError` for a file's revision that is yet to come. */
export function checkRevision(number: number): void {
  if (number <= LATEST_REVISION) return;
  throw new InputError(
    `it has model revision ${number}, and this cc26sim knows up to ${LATEST_REVISION}; upgrade cc26sim`,
  );
}
