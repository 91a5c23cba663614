import type { Image } from '../../image/image.js';
import { type ImageSymbol, SymbolTable } from '../../image/symbols.js';
import { type AccessSize, BusError, type Device, Impasse } from '../../sim/bus.js';
import type { Simulation } from '../../sim/simulation.js';
import { hex } from '../../support/hex.js';
import type { Variant } from '../variants.js';
import type { RomContents } from './contents.js';
import { ABSENT_ENTRIES, DIES, holds, ROM } from './layout.js';

const REMEDY = "give a dump of your own chip's ROM with --rom FILE";

/** Linkers also define absolute symbols for the bounds of memories, which are round. Code in ROM has the Thumb bit. */
const isCodeElsewhere = ({ absolute, kind, address }: ImageSymbol): boolean =>
  absolute && (kind === 'function' || address % 2 === 1);

/** The ROM as the bus sees it. Where it has no contents, a read stops the emulation and says what is missing. */
export class Rom implements Device {
  /** The functions of our ROM and of the user's images. */
  readonly symbols: SymbolTable;

  constructor(
    private readonly sim: Simulation,
    private readonly variant: Variant,
    private readonly contents: RomContents,
  ) {
    const ours = new SymbolTable(() =>
      contents.driverlib.symbols.all.filter(
        ({ kind, address }) => kind === 'function' && !contents.isSupplied(address),
      ),
    );
    this.symbols = SymbolTable.merge([...contents.images.map(({ symbols }) => symbols), ours]);
  }

  read(offset: number, size: AccessSize): number {
    const address = ROM.start + offset;
    if (this.has(address, size)) return this.contents.bytes.readUIntLE(offset, size);
    if (holds(ROM, address)) {
      const place = this.sim.describeCode(address);
      throw new Impasse(`the firmware needs ${this.partAt(address)} (${place}), which cannot be shipped; ${REMEDY}`);
    }
    const entry = holds(ABSENT_ENTRIES, address) ? this.symbols.at(address) : undefined;
    if (entry === undefined) throw new BusError(`nothing is mapped at ${hex(address)}`);
    throw new Impasse(`the firmware calls the ROM function ${entry.name}, which the built-in ROM lacks; ${REMEDY}`);
  }

  peek(offset: number, size: AccessSize): number {
    if (this.has(ROM.start + offset, size)) return this.read(offset, size);
    throw new BusError(`the contents of ROM at ${hex(ROM.start + offset)} are not known`);
  }

  write(offset: number): void {
    throw new BusError(`${hex(ROM.start + offset)} is in ROM, which a store cannot write`);
  }

  /** Tells by their symbols which images were linked against code that is not there. */
  warnOfMissingCode(images: readonly Image[]): void {
    for (const { name, symbols } of images) {
      const missing = symbols.all.filter(
        (symbol) => isCodeElsewhere(symbol) && holds(ROM, symbol.address) && !this.contents.has(symbol.address),
      );
      if (missing.length === 0) continue;
      const parts = [...new Set(missing.map(({ address }) => this.partAt(address)))].sort().join(' and ');
      this.sim.log.warn(`${name} is linked against ${parts}, which cannot be shipped; to run it, ${REMEDY}`);
    }
  }

  private has(address: number, size: number): boolean {
    return this.contents.has(address) && this.contents.has(address + size - 1);
  }

  private partAt(address: number): string {
    const inKernel = address >= DIES[this.variant.die].kernelStart;
    return inKernel ? 'the TI-RTOS kernel in ROM' : "TI's protocol stack libraries in ROM";
  }
}
