import { type Bus, BusError } from '../sim/bus.js';
import type { Memory } from '../sim/memory.js';
import type { Simulation } from '../sim/simulation.js';
import { Emitter } from '../support/emitter.js';
import type { Fpb } from './debug/fpb.js';
import { decode } from './decode/decode.js';
import type { Instruction } from './decode/instruction.js';
import { Fault } from './fault.js';

/** The memories that code usually runs from. They lie in the arena. */
export interface CodeMemories {
  readonly flash: Memory;
  readonly rom: Memory;
  readonly gpram: Memory;
  readonly sram: Memory;
}

export const NO_SLOT = -1;
const PAGE_BITS = 9;
const PAGE_SLOTS = 1 << PAGE_BITS;

/**
 * Decoded instructions, by address. Whatever changes code, or a debugger's interest in it, comes down to `drop`; code
 * from anywhere else, or remapped by the FPB, is decoded each time it runs.
 */
export class CodeCache {
  /** The instruction at this address is no longer what was decoded. */
  readonly dropped = new Emitter<[address: number]>();
  readonly added = new Emitter<[Instruction]>();
  /** Each halfword of the code memories has a slot: a number below this. */
  readonly slotCount: number;
  /** Whether any instruction in SRAM has been decoded, so that a store there may change code. */
  reachesSram = false;
  /** Whether an instruction that is being decoded is to be marked, or counted. */
  isMarked: (address: number) => boolean = () => false;
  isCounted: (address: number) => boolean = () => false;

  private readonly areas: readonly { memory: Memory; firstSlot: number }[];
  private readonly pages: ((Instruction | undefined)[] | undefined)[];
  private readonly flashSize: number;
  private readonly bus: Bus;
  /** Loading an image and the ROM then costs nothing here. */
  private isEmpty = true;

  constructor(
    sim: Simulation,
    private readonly memories: CodeMemories,
    private readonly fpb: Fpb,
  ) {
    let slots = 0;
    this.areas = [memories.flash, memories.sram, memories.rom, memories.gpram].map((memory) => {
      memory.changed.on((address, length) => this.drop(address, length));
      slots += memory.size / 2;
      return { memory, firstSlot: slots - memory.size / 2 };
    });
    this.slotCount = slots;
    this.pages = new Array<undefined>(Math.ceil(slots / PAGE_SLOTS)).fill(undefined);
    this.flashSize = memories.flash.size;
    this.bus = sim.bus;
    sim.state.restored.on(() => this.dropWhere((i) => !this.isCurrent(i)));
  }

  /** Flash starts at address 0 and comes first, so its slots are its halfwords' numbers. */
  slotOf(address: number): number {
    if (address >>> 0 < this.flashSize) return address >> 1;
    for (const { memory, firstSlot } of this.areas) {
      if (memory.contains(address)) return firstSlot + ((address - memory.base) >> 1);
    }
    return NO_SLOT;
  }

  /** Throws a `Fault` if there is no code to be had there. */
  fetch(address: number): Instruction {
    return this.cached(address) ?? this.load(address >>> 0);
  }

  /** Decodes ahead of execution, where that can do no harm. */
  prefetch(address: number): Instruction | undefined {
    const { flash, rom, sram } = this.memories;
    if (this.fpb.codeRemaps.size === 0 && [flash, rom, sram].some((memory) => memory.isFilled(address, 4))) {
      this.fetch(address);
    }
    return this.cached(address);
  }

  cached(address: number): Instruction | undefined {
    const slot = this.slotOf(address);
    return slot === NO_SLOT ? undefined : this.pages[slot >> PAGE_BITS]?.[slot & (PAGE_SLOTS - 1)];
  }

  /** Forgets every instruction with a byte in the range. */
  drop(address: number, length: number): void {
    if (this.isEmpty) return;
    for (let at = (address & ~1) - 2; at < address + length; at += 2) {
      const i = this.cached(at);
      if (i !== undefined && at + i.size > address) this.forget(i);
    }
  }

  dropWhere(test: (i: Instruction) => boolean): void {
    for (const page of this.pages) {
      for (const i of page ?? []) if (i !== undefined && test(i)) this.forget(i);
    }
  }

  private forget(i: Instruction): void {
    this.put(i.address, undefined);
    this.dropped.emit(i.address);
  }

  private put(address: number, i: Instruction | undefined): void {
    const slot = this.slotOf(address);
    const page = (this.pages[slot >> PAGE_BITS] ??= new Array<undefined>(PAGE_SLOTS).fill(undefined));
    page[slot & (PAGE_SLOTS - 1)] = i;
  }

  private load(address: number): Instruction {
    const i = decode(address, (at) => this.fetchHalfword(at));
    i.marked = i.op === 'bkpt' || this.isMarked(address);
    i.counted = this.isCounted(address);
    const last = address + i.size - 2;
    const remapped = this.fpb.remapCode(address) !== address || this.fpb.remapCode(last) !== last;
    if (!remapped && this.memoryOf(i) !== undefined) {
      this.put(address, i);
      this.isEmpty = false;
      this.reachesSram ||= this.memories.sram.contains(address);
      this.added.emit(i);
    }
    return i;
  }

  private fetchHalfword(address: number): number {
    if (neverExecutes(address)) throw new Fault('IACCVIOL', address);
    try {
      return this.bus.read(this.fpb.remapCode(address), 2);
    } catch (error) {
      throw error instanceof BusError ? new Fault('IBUSERR', address, error.message) : error;
    }
  }

  private memoryOf({ address, size }: Instruction): Memory | undefined {
    return this.areas.find(({ memory }) => memory.contains(address, size))?.memory;
  }

  private isCurrent(i: Instruction): boolean {
    const memory = this.memoryOf(i);
    return memory !== undefined && (memory.read(i.address - memory.base, i.size) | 0) === i.encoding;
  }
}

/** The Peripheral, Device and System regions of the Cortex-M3's memory map. */
function neverExecutes(address: number): boolean {
  return (address >= 0x4000_0000 && address < 0x6000_0000) || address >= 0xa000_0000;
}
