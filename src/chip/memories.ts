import { ERASED_BYTE } from '../peripherals/flash/cells.js';
import { Memory } from '../sim/memory.js';
import type { Simulation } from '../sim/simulation.js';
import { BUILT_IN_ROM } from './rom/layout.js';
import type { Variant } from './variants.js';

export const SRAM_BASE = 0x2000_0000;

/** The memories that the core runs code from. */
export interface Memories {
  readonly flash: Memory;
  /** It has gaps: see `filled`. */
  readonly rom: Memory;
  /** The cache, which is RAM while it is turned off. */
  readonly gpram: Memory;
  readonly sram: Memory;
}

/** Where flash appears a second time. */
export const FLASH_ALIAS = 0xa000_0000;
const GPRAM_SIZE = 0x2000;

export function createMemories(sim: Simulation, variant: Variant): Memories {
  const create = (name: string, base: number, size: number, writable: boolean): Memory =>
    new Memory(name, base, sim.arena.bytes(size), writable);
  const memories = {
    flash: create('flash', 0x0000_0000, variant.flashSize, false),
    rom: create('ROM', BUILT_IN_ROM.start, BUILT_IN_ROM.end - BUILT_IN_ROM.start, false),
    gpram: create('GPRAM', 0x1100_0000, GPRAM_SIZE, true),
    sram: create('SRAM', SRAM_BASE, variant.sramSize, true),
  };
  memories.flash.fill(ERASED_BYTE);
  for (const { name, bytes } of [memories.flash, memories.gpram, memories.sram]) sim.state.declare(name, { bytes });
  return memories;
}
