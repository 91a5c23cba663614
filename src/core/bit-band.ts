import { CPU_SCS } from '../registers/blocks/cpu-scs.js';
import { INSTANCES } from '../registers/instances.js';
import { type AccessSize, type Bus, BusError, type Device } from '../sim/bus.js';
import type { Simulation } from '../sim/simulation.js';
import { hex } from '../support/hex.js';

const ALIAS_OFFSET = 0x0200_0000;
const ALIAS_SIZE = 0x0200_0000;
const SYSTEM_SPACE = 0xe000_0000;
const ACTLR_ADDRESS = INSTANCES.CPU_SCS.base + CPU_SCS.ACTLR.offset;

/** Gives each bit of the first megabyte of SRAM, and of the peripherals, a word of its own. */
export function mapBitBands(sim: Simulation): void {
  const { bus } = sim;
  for (const [name, base] of [
    ['SRAM bit-band alias', 0x2000_0000],
    ['peripheral bit-band alias', 0x4000_0000],
  ] as const) {
    bus.map({ name, base: base + ALIAS_OFFSET, size: ALIAS_SIZE, device: bitBand(bus, base) });
  }
  bus.map({ name: 'no bit-band alias', base: SYSTEM_SPACE + ALIAS_OFFSET, size: ALIAS_SIZE, device: absentAlias(sim) });
}

/**
 * The system space has no alias, but driverlib's CPU_WriteBufferDisable and Enable store to where ACTLR's would be. TI's
 * 15.4 examples call the first, so the chip must ignore such a store.
 */
function absentAlias(sim: Simulation): Device {
  const fault = (offset: number): never => {
    throw new BusError(`nothing is mapped at ${hex(SYSTEM_SPACE + ALIAS_OFFSET + offset)}`);
  };
  return {
    read: fault,
    peek: fault,
    write(offset) {
      if (!sim.revision.has('systemBitBandIgnored')) fault(offset);
      const meant = SYSTEM_SPACE + ((offset >>> 5) & -4);
      if (meant !== ACTLR_ADDRESS) sim.warnOnce(`a write is lost, as ${hex(meant)} has no bit-band alias`);
    },
  };
}

/** The access behind the alias has the size of the access to it. A write reads first, as on silicon. */
function bitBand(bus: Bus, base: number): Device {
  const address = (offset: number, size: AccessSize): number => base + ((offset >>> 5) & -size);
  const bit = (offset: number, size: AccessSize): number => (offset >>> 2) & (8 * size - 1);
  return {
    read: (offset, size) => (bus.read(address(offset, size), size) >>> bit(offset, size)) & 1,
    peek: (offset, size) => (bus.peek(address(offset, size), size) >>> bit(offset, size)) & 1,
    write(offset, value, size) {
      const others = bus.read(address(offset, size), size) & ~(1 << bit(offset, size));
      bus.write(address(offset, size), others | ((value & 1) << bit(offset, size)), size);
    },
  };
}
