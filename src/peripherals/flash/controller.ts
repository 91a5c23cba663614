import { FLASH } from '../../registers/blocks/flash.js';
import type { Register } from '../../registers/declare.js';
import type { Block } from '../../sim/block.js';
import type { Memory } from '../../sim/memory.js';
import { type Behaviour, PLAIN, type RegisterBank, STORAGE_ONLY } from '../../sim/register-bank.js';
import type { Signal } from '../../sim/signal.js';
import { fromMicroseconds } from '../../sim/time.js';
import type { Timer } from '../../sim/timer.js';
import { Emitter } from '../../support/emitter.js';
import { hex } from '../../support/hex.js';
import { ERASED_WORD, eraseSector, programBytes, SECTOR_SIZE } from './cells.js';

const { CFG, EFUSE, EFUSEERROR, FEDACSTAT, FMSTAT, FSM_CMD, FSM_EXECUTE, FSM_WR_ENA, STAT } = FLASH;
const { PROGRAM, ERASE_SECTOR, ERASE_BANK, CLEAR_STATUS } = FSM_CMD.FSMCMD.named;

/** The data sheet's typical times. It gives none for a bank, whose sectors are taken to be erased together. */
const ERASE_MICROSECONDS = 8000;
const PROGRAM_WORD_MICROSECONDS = 8;

/** One command programs one 64-bit word of the bank. */
const WRITE_BUFFER = [FLASH.FWPWRITE0, FLASH.FWPWRITE1];
const BANK_WIDTH = 4 * WRITE_BUFFER.length;
/** FADDR counts from 0x1f80_0000. */
const BANK_ADDRESS_MASK = 0x7f_ffff;
const BANK_DISABLED = 'the bank is not enabled for writing in FLASH.FBSE';

/** The command in progress, as it was when it was started. */
interface Operation {
  /** A bit for each sector to erase. */
  sectors: number;
  address: number;
  data: Uint8Array;
}

/**
 * The flash controller's state machine (manual 7.5). The manual leaves its registers to TI's own code, so it is modelled
 * as far as that code and OpenOCD's loader drive it.
 */
export class FlashController {
  readonly interrupt: Signal;
  /** From now until the state machine is done, silicon cannot read the flash. */
  readonly becameBusy = new Emitter();
  /** Until CFG.DIS_READACCESS is cleared, it cannot either. TI's ROM sets that while it switches clocks or resets. */
  readonly readsDisabled = new Emitter();
  private readonly bank: RegisterBank;
  private readonly operation: Operation;
  private readonly busy: Timer;

  constructor(
    private readonly block: Block,
    private readonly flash: Memory,
    /** A bit for each sector that the CCFG protects. */
    private readonly protectedAtBoot: () => number,
  ) {
    this.interrupt = block.signal('interrupt');
    this.operation = block.state('operation', { sectors: 0, address: 0, data: new Uint8Array(BANK_WIDTH) });
    this.busy = block.timer('busy', () => this.finish());
    const trims: Record<string, Behaviour> = {};
    for (const name in FLASH) trims[name] = STORAGE_ONLY;
    this.bank = block.registers(FLASH, Object.assign(trims, this.behaviours()));
    block.didReset.on(() => this.configureAsBootCodeDoes());
    this.configureAsBootCodeDoes();
  }

  private behaviours(): { [Name in keyof typeof FLASH]?: Behaviour } {
    const accepts = (): boolean => this.bank.get(FSM_WR_ENA.WR_ENA) === FSM_WR_ENA.WR_ENA.named.ENABLE;
    const sticky = (register: Register): Behaviour => ({
      accepts,
      onWrite: (written, previous) => this.bank.setWord(register, written | previous),
    });
    return {
      STAT: PLAIN,
      CFG: {
        onWrite: () => {
          this.bank.set(STAT.SAMHOLD_DIS, this.bank.get(CFG.DIS_IDLE));
          if (this.bank.isSet(CFG.DIS_READACCESS)) this.readsDisabled.emit();
        },
        unmodelled: [CFG.ENABLE_SWINTF],
      },
      FLASH_SIZE: PLAIN,
      EFUSE: { onWrite: () => this.runEfuseInstruction() },
      EFUSEERROR: PLAIN,
      DATALOWER: PLAIN,
      FEDACSTAT: { onWrite: () => this.updateInterrupt() },
      FBPROT: PLAIN,
      FBSE: { accepts: () => this.bank.isSet(FLASH.FBPROT.PROTL1DIS) },
      FMSTAT: PLAIN,
      FADDR: PLAIN,
      FWPWRITE0: PLAIN,
      FWPWRITE1: PLAIN,
      FSM_WR_ENA: PLAIN,
      FSM_CMD: { accepts },
      FSM_EXECUTE: { accepts, onWrite: () => this.execute() },
      FSM_ST_MACHINE: { accepts, onWrite: () => this.updateInterrupt() },
      FSM_SECTOR1: { accepts },
      FSM_BSLE0: sticky(FLASH.FSM_BSLE0),
      FSM_BSLP0: sticky(FLASH.FSM_BSLP0),
      FCFG_BANK: PLAIN,
      FCFG_B0_SSIZE0: PLAIN,
    };
  }

  private get sectorCount(): number {
    return this.flash.size / SECTOR_SIZE;
  }

  private configureAsBootCodeDoes(): void {
    this.bank.set(FLASH.FLASH_SIZE.SECTORS, this.sectorCount);
    this.bank.setWord(FLASH.FSM_BSLE0, this.protectedAtBoot());
    this.bank.setWord(FLASH.FSM_BSLP0, this.protectedAtBoot());
  }

  private execute(): void {
    const { bank } = this;
    const started = bank.get(FSM_EXECUTE.FSMEXECUTE) === FSM_EXECUTE.FSMEXECUTE.named.START;
    bank.setWord(FSM_EXECUTE, FSM_EXECUTE.reset);
    if (!started || this.busy.pending) return;
    const command = bank.get(FSM_CMD.FSMCMD);
    const address = bank.word(FLASH.FADDR) & BANK_ADDRESS_MASK;
    if (command === CLEAR_STATUS) bank.setWord(FMSTAT, 0);
    else if (command === PROGRAM) this.program(address & -BANK_WIDTH);
    else if (command === ERASE_SECTOR) this.eraseSectorAt(address);
    else if (command === ERASE_BANK) this.eraseBank();
    else this.block.warnOnce(`flash command ${hex(command, 2)} is not modelled: it does nothing`);
  }

  private program(address: number): void {
    const words = WRITE_BUFFER.map((register) => this.bank.word(register));
    for (const register of WRITE_BUFFER) this.bank.setWord(register, ERASED_WORD);
    if (!this.permits(address, FLASH.FSM_BSLP0)) return;
    this.operation.address = address;
    this.operation.data.set(new Uint8Array(Uint32Array.from(words).buffer));
    const wordsToChange = words.filter((word) => word !== ERASED_WORD).length;
    this.start(FMSTAT.PGM.mask, PROGRAM_WORD_MICROSECONDS * Math.max(1, wordsToChange));
  }

  private eraseSectorAt(address: number): void {
    if (this.permits(address, FLASH.FSM_BSLE0)) this.erase(sectorBit(address));
  }

  /** Sectors that are protected, or that FSM_SECTOR1 leaves out, are passed over without an error. */
  private eraseBank(): void {
    if (this.bankEnabled) this.erase(~(this.bank.word(FLASH.FSM_SECTOR1) | this.bank.word(FLASH.FSM_BSLE0)));
    else this.refuse(FMSTAT.SLOCK.mask, BANK_DISABLED);
  }

  private erase(sectors: number): void {
    this.operation.sectors = sectors;
    this.start(FMSTAT.ERS.mask, ERASE_MICROSECONDS);
  }

  private get bankEnabled(): boolean {
    return this.bank.isSet(FLASH.FBSE.BSE);
  }

  private permits(address: number, locks: Register): boolean {
    if (!this.flash.contains(address)) this.refuse(FMSTAT.ILA.mask, `${hex(address)} is past the end of flash`);
    else if (!this.bankEnabled) this.refuse(FMSTAT.SLOCK.mask, BANK_DISABLED);
    else if (this.bank.word(locks) & sectorBit(address)) {
      this.refuse(FMSTAT.SLOCK.mask, `the sector at ${hex(address & -SECTOR_SIZE)} is write-protected`);
    } else return true;
    return false;
  }

  private refuse(cause: number, reason: string): void {
    this.bank.setWord(FMSTAT, this.bank.word(FMSTAT) | FMSTAT.CSTAT.mask | cause);
    this.block.warnOnce(`the flash controller refused a command: ${reason}`);
    this.reportDone();
  }

  private start(activity: number, microseconds: number): void {
    this.bank.setWord(FMSTAT, this.bank.word(FMSTAT) | FMSTAT.BUSY.mask | activity);
    this.bank.set(STAT.BUSY, true);
    this.busy.after(fromMicroseconds(microseconds));
    this.becameBusy.emit();
  }

  private finish(): void {
    const { bank, flash } = this;
    const { sectors, address, data } = this.operation;
    if (bank.isSet(FMSTAT.PGM)) programBytes(flash, address, data);
    else
      for (let sector = 0; sector < this.sectorCount; sector++) if (sectors & (1 << sector)) eraseSector(flash, sector);
    bank.setWord(FMSTAT, bank.word(FMSTAT) & ~(FMSTAT.BUSY.mask | FMSTAT.PGM.mask | FMSTAT.ERS.mask));
    bank.set(STAT.BUSY, false);
    this.reportDone();
  }

  private reportDone(): void {
    this.bank.set(FEDACSTAT.FSM_DONE, true);
    this.updateInterrupt();
  }

  private updateInterrupt(): void {
    this.interrupt.set(this.bank.isSet(FEDACSTAT.FSM_DONE) && this.bank.isSet(FLASH.FSM_ST_MACHINE.FSM_INT_EN));
  }

  private runEfuseInstruction(): void {
    const instruction = this.bank.get(EFUSE.INSTRUCTION);
    if (instruction === 0) return;
    this.block.warnOnce(
      instruction === EFUSE.INSTRUCTION.named.DUMPWORD
        ? 'the contents of the efuses are not modelled: every row reads as 0'
        : `efuse instruction ${hex(instruction, 2)} is not modelled: it does nothing`,
    );
    this.bank.setWord(FLASH.DATALOWER, 0);
    this.bank.setWord(EFUSEERROR, EFUSEERROR.DONE.mask);
  }
}

function sectorBit(address: number): number {
  return 1 << Math.floor(address / SECTOR_SIZE);
}
