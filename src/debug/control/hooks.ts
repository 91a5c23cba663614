import type { Chip } from '../../chip/chip.js';
import type { Stop } from '../stop.js';

/** So many bytes of flash tell whether the code at a hook is still the code that it was put on. */
const FINGERPRINT = 8;

/** Without one, the instruction runs. `waiting`: it does not, for want of console input. */
export type HookOutcome = Stop | 'waiting' | undefined;

export interface Hook {
  readonly address: number;
  /** Called while the core is at work: it may peek, and send inputs, which take effect after the instruction. */
  readonly call: () => HookOutcome | void;
}

interface Placed extends Hook {
  readonly code: Uint8Array;
}

/**
 * The probe's own work at places in the firmware. Unlike a breakpoint a hook takes no comparator and no halt, so it acts
 * alike with any debugger or none, and in the middle of a step.
 */
export class Hooks {
  private readonly groups: Placed[][] = [];
  private byAddress = new Map<number, Placed[]>();

  constructor(private readonly chip: Chip) {}

  /** Gives a function that replaces the hooks of a new group. At one address, only the earliest group's is called. */
  group(): (hooks: readonly Hook[]) => void {
    const index = this.groups.push([]) - 1;
    return (hooks) => {
      if (hooks.length === 0 && this.groups[index].length === 0) return;
      this.groups[index] = hooks.map((hook) => ({ ...hook, code: this.codeAt(hook.address).slice() }));
      this.listInEmulator();
    };
  }

  /** Firmware can replace itself, as in an update over the air, and its hooks then lapse. */
  call(address: number): HookOutcome {
    if (!this.chip.sim.revision.has('hooks')) return undefined;
    const hook = this.byAddress.get(address)?.find(({ code }) => Buffer.compare(code, this.codeAt(address)) === 0);
    return hook?.call() ?? undefined;
  }

  /** Empty outside flash. */
  private codeAt(address: number): Uint8Array {
    return this.chip.memories.flash.bytes.subarray(address, address + FINGERPRINT);
  }

  private listInEmulator(): void {
    this.byAddress = new Map();
    for (const hook of this.groups.flat()) {
      this.byAddress.set(hook.address, [...(this.byAddress.get(hook.address) ?? []), hook]);
    }
    this.chip.core.emulatorPort.setHooks([...this.byAddress.keys()]);
  }
}
