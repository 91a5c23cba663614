import type { Image } from '../../image/image.js';
import type { ImageSymbol } from '../../image/symbols.js';
import type { Simulation } from '../../sim/simulation.js';
import type { Memories } from '../memories.js';
import type { Die } from '../variants.js';
import { DIES, holds, ROM, type Span } from './layout.js';
import { referencesTo } from './references.js';

interface Library extends Span {
  readonly name: string;
}

const BLUETOOTH = 'Bluetooth LE';
const ZIGBEE = 'Zigbee (IEEE 802.15.4 MAC)';

/** The code between these and the kernel is common to both. */
const OLDER_LIBRARIES: readonly Library[] = [
  { name: BLUETOOTH, start: 0x1000_5000, end: 0x1000_e000 },
  { name: ZIGBEE, start: 0x1000_e000, end: 0x1001_4c00 },
];

const LIBRARIES: Record<Die, readonly Library[]> = {
  CC26x0: OLDER_LIBRARIES,
  CC13x0: OLDER_LIBRARIES,
  CC26x0R2: [{ name: BLUETOOTH, start: DIES.CC26x0R2.driverlib.end, end: DIES.CC26x0R2.kernel.start }],
};

const KERNEL_NAME = /^(ti_sysbios|xdc_runtime)_/;

/** Linkers also define absolute symbols for the bounds of memories, which are round. Code in ROM has the Thumb bit. */
const isCodeElsewhere = ({ absolute, kind, address }: ImageSymbol): boolean =>
  absolute && (kind === 'function' || address % 2 === 1);

/** Puts into words what firmware needs of the ROM that is not there. */
export class MissingCode {
  constructor(
    private readonly sim: Simulation,
    private readonly memories: Memories,
    private readonly die: Die,
  ) {}

  explainAccess(address: number): string {
    const place = ` (${this.sim.describeCode(address)})`;
    return `the firmware needs ${this.isInKernel(address) ? this.kernel(place) : this.library([address], place)}`;
  }

  explainAbsentEntry(name: string): string {
    return (
      `the firmware calls the ROM function ${name}, which the built-in ROM lacks; ` +
      "give --rom TI's rom/driverlib.elf for the chip, or a dump of your own chip's ROM"
    );
  }

  /** Tells by its symbols whether an image was linked against code that is not there. */
  warnOfSymbols({ name, symbols }: Image): void {
    const missing = symbols.all.filter(
      (symbol) => isCodeElsewhere(symbol) && holds(ROM, symbol.address) && !this.memories.rom.isFilled(symbol.address),
    );
    const warn = (what: string): void => this.sim.log.warn(`${name} is linked against ${what}`);
    // A kernel that starts further down is that of another die, which has its own advice.
    const inLibraries = missing.filter(({ name, address }) => !this.isInKernel(address) && !KERNEL_NAME.test(name));
    if (missing.some(({ address }) => this.isInKernel(address))) warn(this.kernel());
    if (inLibraries.length > 0) warn(this.library(inLibraries.map(({ address }) => address)));
  }

  private isInKernel(address: number): boolean {
    return holds(DIES[this.die].kernel, address);
  }

  private kernel(place = ''): string {
    const cause = this.sim.revision.has('kernelInRom')
      ? 'of which --rom gave only a part; give all of it, or leave it to the built-in one'
      : 'but this run goes on from a file of an earlier cc26sim, whose ROM had none; start afresh, without that file';
    return `the TI-RTOS kernel in ROM${place}, ${cause}`;
  }

  private library(addresses: readonly number[], place = ''): string {
    const names = this.librariesOf(addresses);
    const which = names.length > 0 ? names.join(' and ') : `${BLUETOOTH} or ${ZIGBEE}`;
    return (
      `TI's ${which} library in ROM${place}, which TI licenses for its own devices only, so cc26sim has no ` +
      'replacement; use a stack that is all in flash, or see docs/rom.md on --rom'
    );
  }

  /** The common code does not tell, but what else flash calls may. */
  private librariesOf(addresses: readonly number[]): string[] {
    const libraries = LIBRARIES[this.die];
    const used = libraries.filter((library) => addresses.some((address) => holds(library, address)));
    if (used.length > 0) return used.map(({ name }) => name);
    const counts = libraries.map((library) => referencesTo(library, this.memories.flash).size);
    const most = Math.max(...counts, 1);
    return libraries.filter((_, n) => counts[n] === most).map(({ name }) => name);
  }
}
