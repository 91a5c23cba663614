import type { Chip, ChipOptions } from '../../../src/chip/chip.js';
import { findVariant } from '../../../src/chip/variants.js';
import { type InstanceName, INSTANCES } from '../../../src/registers/instances.js';
import { fromSeconds } from '../../../src/sim/time.js';
import { runFor, startChip } from '../../support/chip.js';
import { buildFirmware } from '../../support/firmware.js';
import { HAPI, slotOf } from './entries.js';

const OWN_TABLE = 99;
/** In place of a table: the index is the function's address. */
export const AT_ADDRESS = 100;
const [LOAD, STORE] = [0, 1];

/** Calls whichever entry the mailbox names, as driverlib's macros do. A table of its own reaches registers. */
const CALLER = `
  #include <stdint.h>
  typedef uint64_t (*entry)();
  volatile struct { uint32_t busy, table, index, arguments[10], low, high; } mailbox;
  static uint64_t load(volatile uint32_t *address) { return *address; }
  static uint64_t store(volatile uint32_t *address, uint32_t value) { return *address = value; }
  static const entry own[] = { load, store };
  static const entry *tableOf(uint32_t n) {
    return n == ${OWN_TABLE} ? own : n == ${HAPI} ? (entry *)0x10000048 : ((entry **)0x10000180)[n];
  }

  int main(void) {
    __asm__ volatile("cpsid i");
    for (;;) {
      mailbox.busy = 0;
      while (!mailbox.busy) {}
      entry function = mailbox.table == ${AT_ADDRESS} ? (entry)mailbox.index : tableOf(mailbox.table)[mailbox.index];
      volatile uint32_t *a = mailbox.arguments;
      uint64_t result = function(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9]);
      mailbox.low = result;
      mailbox.high = result >> 32;
    }
  }`;

const RESULT_OFFSET = 4 * 13;
const BUFFERS = 0x2000_2000;
const PATIENCE = fromSeconds(2);

export const PERIPHERAL = {
  GPT1: 0x1,
  SSI0: 0x100,
  SSI1: 0x101,
  UART0: 0x200,
  I2C0: 0x300,
  CRYPTO: 0x400,
  TRNG: 0x401,
  UDMA0: 0x408,
  GPIO: 0x500,
};

/** An address, from `BLOCK.REGISTER`. */
export function addressOf(register: string | number): number {
  if (typeof register === 'number') return register;
  const [block, name] = register.split('.');
  const { base, registers } = INSTANCES[block as InstanceName];
  return base + registers[name].offset;
}

/** Its stack keeps clear of the top of SRAM, where the ROM's elliptic curve entries have their variables. */
const FIRMWARE = buildFirmware({ c: CALLER, part: { flashSize: 128 * 1024, sramSize: 16 * 1024 } });

/** A chip whose firmware calls the ROM on a test's behalf, with interrupts masked. */
export class RomCaller {
  readonly chip: Chip;
  readonly warnings: string[];
  private readonly mailbox: number;
  private nextBuffer = BUFFERS;

  constructor(part = 'cc2650', options: ChipOptions = {}) {
    const { chip, image, warnings } = startChip(FIRMWARE, { variant: findVariant(part), ...options });
    [this.chip, this.warnings] = [chip, warnings];
    this.mailbox = image.symbols.find('mailbox')!.address;
    this.restart();
  }

  restart(): void {
    this.chip.powerOn();
    this.runFor(0.0001);
  }

  runFor(seconds: number): void {
    runFor(this.chip, fromSeconds(seconds));
  }

  /** Starts a call and leaves it to `finish`. */
  begin(entry: string | [number, number], ...args: (number | boolean)[]): void {
    const slot = typeof entry === 'string' ? slotOf(entry) : entry;
    const words = Uint32Array.from([1, ...slot, ...args.map(Number)]);
    this.chip.sim.bus.writeBytes(this.mailbox, new Uint8Array(words.buffer));
  }

  get busy(): boolean {
    return this.chip.sim.bus.read(this.mailbox, 4) !== 0;
  }

  finish(): number {
    const { sim } = this.chip;
    for (let slice = 200; this.busy; slice *= 2) {
      if (slice <= PATIENCE && runFor(this.chip, slice) !== 'halted') continue;
      const { pc, emulatorPort } = this.chip.core;
      throw new Error(emulatorPort.impasse ?? `stuck at ${sim.describeCode(pc)}: ${this.warnings}`);
    }
    return sim.bus.read(this.mailbox + RESULT_OFFSET, 4);
  }

  call(entry: string | [number, number], ...args: (number | boolean)[]): number {
    this.begin(entry, ...args);
    return this.finish();
  }

  /** The upper word of the last call's result. */
  get high(): number {
    return this.chip.sim.bus.read(this.mailbox + RESULT_OFFSET + 4, 4);
  }

  read(register: string | number): number {
    return this.call([OWN_TABLE, LOAD], addressOf(register));
  }

  write(register: string | number, value: number): void {
    this.call([OWN_TABLE, STORE], addressOf(register), value);
  }

  /** Puts data in SRAM, and gives its address. */
  place(data: ArrayBufferView): number {
    const address = this.nextBuffer;
    this.chip.sim.bus.writeBytes(address, new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
    this.nextBuffer += (data.byteLength + 3) & ~3;
    return address;
  }

  bytes(address: number, length: number): Buffer {
    return Buffer.from(this.chip.sim.bus.readBytes(address, length));
  }

  /** Powers and clocks peripherals. */
  enable(...peripherals: number[]): this {
    this.call('PRCMPowerDomainOn', 0x6);
    for (const peripheral of peripherals) this.call('PRCMPeripheralRunEnable', peripheral);
    this.write('PRCM.CLKLOADCTL', 1);
    return this;
  }

  /** Wakes the AUX domain and clocks all its modules. */
  enableAux(): this {
    this.call('AONWUCAuxWakeupEvent', 1);
    this.runFor(0.001);
    this.call('AUXWUCClockEnable', 0xff);
    return this;
  }
}
