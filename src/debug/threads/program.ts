import type { Variant } from '../../chip/variants.js';
import type { DataType, Member } from '../../image/data-types.js';
import type { SymbolTable } from '../../image/symbols.js';
import type { AccessSize } from '../../sim/bus.js';
import type { Memory } from '../../sim/memory.js';
import { InputError } from '../../support/input-error.js';
import { ifReadable, type TargetMemory } from '../access/target-memory.js';
import type { Probe } from '../probe.js';

/** The firmware, as a kernel's reader sees it. Symbols are from the ELF files that were loaded, or as gdb told them. */
export class Program {
  readonly memory: TargetMemory;
  private readonly told = new Map<string, number | undefined>();

  constructor(private readonly probe: Probe) {
    this.memory = probe.memory;
  }

  get die(): Variant['die'] {
    return this.probe.chip.variant.die;
  }

  /** Without those that gdb told. */
  get symbols(): SymbolTable {
    return this.probe.firmware.symbols;
  }

  get flash(): Memory {
    return this.probe.chip.memories.flash;
  }

  /** SRAM, and the cache while it serves as RAM. */
  get rams(): Memory[] {
    const { sram, gpram } = this.probe.chip.memories;
    return ifReadable(() => this.memory.read(gpram.base)) === undefined ? [sram] : [sram, gpram];
  }

  tell(symbol: string, address: number | undefined): void {
    this.told.set(symbol, address);
  }

  /** Undefined if the firmware has no such symbol. */
  addressOf(symbol: string): number | undefined {
    return this.symbols.find(symbol)?.address ?? this.told.get(symbol);
  }

  valueOf(symbol: string, size: AccessSize = 4): number | undefined {
    const address = this.addressOf(symbol);
    return address === undefined ? undefined : this.read(address, size);
  }

  /** Without debug information, it is guessed from the symbol's size. */
  typeOf(variable: string): DataType | undefined {
    const image = this.probe.firmware.images.find(({ symbols }) => symbols.find(variable));
    try {
      return image?.variables.locate(variable).type;
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** A member of the structure that a pointer variable points to. */
  memberBehind(pointer: string, name: string): Member | undefined {
    const type = this.typeOf(pointer);
    const target = type?.kind === 'integer' ? type.pointee?.() : undefined;
    return target?.kind === 'struct' ? target.members.find((member) => member.name === name) : undefined;
  }

  /** 0 where there is no memory, which is where a damaged pointer often leads. */
  read(address: number, size: AccessSize = 4): number {
    const memory = this.memoryAt(address, size);
    return memory?.read(address - memory.base, size) ?? 0;
  }

  /** Every place where an object of this size could be, going by the word at the offset `key` in it. */
  search(size: number, key: number, isKey: (word: number) => boolean, memories = this.rams): number[] {
    const found = [];
    for (const memory of memories) {
      for (let offset = 0; offset + size <= memory.size; offset += 4) {
        if (isKey(memory.read(offset + key, 4))) found.push(memory.base + offset);
      }
    }
    return found;
  }

  /** Whether a structure of this size could be there. */
  isInRam(address: number, size: number): boolean {
    return address % 4 === 0 && (this.memoryAt(address, size)?.writable ?? false);
  }

  isInRom(address: number): boolean {
    return this.probe.chip.memories.rom.contains(address);
  }

  /** Whether the ROM, or the file that it came from, has a symbol for the code there. */
  isRomFunction(address: number): boolean {
    return this.probe.chip.rom.symbols.at(address) !== undefined;
  }

  isInMemory(address: number): boolean {
    return this.memoryAt(address, 2) !== undefined;
  }

  /** Whether a word could point to a function. */
  isFunction(pointer: number): boolean {
    return pointer % 2 === 1 && this.isInMemory(pointer - 1);
  }

  private memoryAt(address: number, size: number): Memory | undefined {
    const { sram, flash, rom, gpram } = this.probe.chip.memories;
    if (sram.contains(address, size)) return sram;
    if (flash.contains(address, size)) return flash;
    if (rom.contains(address, size)) return rom;
    return gpram.contains(address, size) ? gpram : undefined;
  }
}
