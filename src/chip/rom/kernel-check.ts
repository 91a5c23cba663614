import { type AccessSize, Impasse } from '../../sim/bus.js';
import type { Simulation } from '../../sim/simulation.js';
import { hex } from '../../support/hex.js';
import type { Memories } from '../memories.js';
import { type Die, DIE_NAMES, describeWrongDie, type Variant } from '../variants.js';
import { builtInKernel } from './built-in.js';
import { DIES, holds, ROM, type Span } from './layout.js';
import { referencesTo } from './references.js';

const ANY_KERNEL: Span = { start: Math.min(...DIE_NAMES.map((die) => DIES[die].kernel.start)), end: ROM.end };

// An application refers to 70 of its kernel's entries or more, and a quarter of those are by chance another die's too.
const FEWEST_REFERENCES = 20;
const LEAST_SHARE = 0.9;

/**
 * Stops a TI-RTOS application that is about to use a kernel other than the one that it was linked against. It would
 * otherwise spin in a revision check or, if it has none or calls the kernel first, run wild.
 */
export class KernelCheck {
  /** Until flash changes. */
  private verdict: { readonly die: Die | undefined } | undefined;

  constructor(
    private readonly sim: Simulation,
    private readonly variant: Variant,
    private readonly memories: Memories,
  ) {
    for (const changed of [memories.flash.changed, sim.state.restored]) changed.on(() => (this.verdict = undefined));
  }

  /** The die whose kernel the code in flash calls, if any. */
  get linkedFor(): Die | undefined {
    return (this.verdict ??= { die: this.findDie() }).die;
  }

  /** Throws `Impasse`. */
  beforeRead(address: number, size: AccessSize): void {
    if (!holds(ANY_KERNEL, address) || !this.sim.revision.has('kernelInRom')) return;
    const { linkedFor, variant } = this;
    if (linkedFor === undefined) return;
    if (linkedFor !== variant.die) {
      throw new Impasse(`the firmware uses another die's TI-RTOS kernel: ${describeWrongDie(variant, [linkedFor])}`);
    }
    if (address === DIES[linkedFor].kernel.revisionAddress && size === 4) this.checkRevision();
  }

  private checkRevision(): void {
    const { rom } = this.memories;
    const { revisionAddress, revision } = DIES[this.variant.die].kernel;
    const word = rom.read(revisionAddress - rom.base, 4);
    if (word === revision || !rom.isFilled(revisionAddress, 4)) return;
    throw new Impasse(
      `the firmware checks the revision of the TI-RTOS kernel, and finds ${hex(word)} in place of ${hex(revision)}: ` +
        `what --rom gave is not the ${this.variant.name}'s kernel; give an SDK's folder, or leave out --rom`,
    );
  }

  private findDie(): Die | undefined {
    const targets = [...referencesTo(ANY_KERNEL, this.memories.flash)];
    if (targets.length < FEWEST_REFERENCES) return undefined;
    const fits = (die: Die): boolean => {
      const { symbols } = builtInKernel(die);
      const entries = targets.filter((target) => symbols.at(target)?.address === target);
      return entries.length >= LEAST_SHARE * targets.length;
    };
    return [this.variant.die, ...DIE_NAMES].find(fits);
  }
}
