import type { Backplane } from '../backplane.js';
import type { RomContents } from '../rom/contents.js';
import { ROM_WINDOW } from '../rom/layout.js';
import { Rom } from '../rom/rom.js';

export function wireRom({ sim, variant, memories }: Backplane, contents: RomContents): Rom {
  const rom = new Rom(sim, variant, memories, contents);
  const { name, base } = memories.rom;
  sim.bus.map({ name, base, size: ROM_WINDOW.end - base, device: rom });
  sim.describeCode = (address) => rom.symbols.describe(address);
  return rom;
}
