import type { Image } from '../../image/image.js';
import type { SymbolTable } from '../../image/symbols.js';
import { type AccessSize, BusError, type Device, Impasse } from '../../sim/bus.js';
import type { Memory } from '../../sim/memory.js';
import type { Simulation } from '../../sim/simulation.js';
import { Emitter } from '../../support/emitter.js';
import { hex } from '../../support/hex.js';
import type { Memories } from '../memories.js';
import type { Variant } from '../variants.js';
import type { RomContents } from './contents.js';
import { KernelCheck } from './kernel-check.js';
import { holds, ROM } from './layout.js';
import { MissingCode } from './missing-code.js';

/** The ROM as the bus sees it. Where it has no contents, a read stops the emulation and says what is missing. */
export class Rom implements Device {
  /** A saved file has brought other contents. */
  readonly changed = new Emitter();
  readonly kernelCheck: KernelCheck;
  private readonly memory: Memory;
  private readonly missing: MissingCode;

  constructor(
    sim: Simulation,
    variant: Variant,
    memories: Memories,
    private installed: RomContents,
  ) {
    this.memory = memories.rom;
    this.missing = new MissingCode(sim, memories, variant.die);
    this.kernelCheck = new KernelCheck(sim, variant, memories);
    this.memory.fillOnly(installed.segments);
  }

  get contents(): RomContents {
    return this.installed;
  }

  get symbols(): SymbolTable {
    return this.installed.symbols;
  }

  install(contents: RomContents): void {
    if (contents.hasSameBytes(this.installed)) return;
    this.installed = contents;
    this.memory.fillOnly(contents.segments);
    this.changed.emit();
  }

  read(offset: number, size: AccessSize): number {
    const address = ROM.start + offset;
    this.kernelCheck.beforeRead(address, size);
    if (this.memory.isFilled(address, size)) return this.memory.read(offset, size);
    if (holds(ROM, address)) throw new Impasse(this.missing.explainAccess(address));
    const entry = this.symbols.at(address);
    if (entry?.kind !== 'function') throw new BusError(`nothing is mapped at ${hex(address)}`);
    throw new Impasse(this.missing.explainAbsentEntry(entry.name));
  }

  peek(offset: number, size: AccessSize): number {
    if (this.memory.isFilled(ROM.start + offset, size)) return this.memory.read(offset, size);
    throw new BusError(`the contents of ROM at ${hex(ROM.start + offset)} are not known`);
  }

  write(offset: number): void {
    throw new BusError(`${hex(ROM.start + offset)} is in ROM, which a store cannot write`);
  }

  warnOfMissingCode(images: readonly Image[]): void {
    for (const image of images) this.missing.warnOfSymbols(image);
  }
}
