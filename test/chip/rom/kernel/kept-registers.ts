import type { Chip } from '../../../../src/chip/chip.js';
import { LR, SP } from '../../../../src/core/registers.js';
import type { Row } from '../address-table.js';

/** Follows each call of an entry that keeps scratch registers to its return. `lost` gets what was changed. */
export function watchKeptRegisters({ core }: Chip, entries: Row[]): { returned: Set<string>; lost: Set<string> } {
  const { words } = core.registers;
  const keeping = new Map(entries.filter(({ keeps }) => keeps.length > 0).map((entry) => [entry.address, entry]));
  const hooks = new Set(keeping.keys());
  const open = new Map<string, { entry: Row; before: Int32Array }>();
  const [returned, lost] = [new Set<string>(), new Set<string>()];

  core.emulatorPort.hookFilter = (address) => {
    const call = open.get(`${address} ${words[SP]}`);
    if (call) {
      open.delete(`${address} ${words[SP]}`);
      returned.add(call.entry.name);
      for (const n of call.entry.keeps) if (words[n] !== call.before[n]) lost.add(`${call.entry.name} r${n}`);
    }
    const entry = keeping.get(address);
    if (entry) {
      const back = (words[LR] & ~1) >>> 0;
      open.set(`${back} ${words[SP]}`, { entry, before: words.slice() });
      if (!hooks.has(back)) core.emulatorPort.setHooks([...hooks.add(back)]);
    }
    return false;
  };
  core.emulatorPort.setHooks([...hooks]);
  return { returned, lost };
}
