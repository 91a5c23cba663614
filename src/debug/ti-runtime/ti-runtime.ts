import type { Image } from '../../image/image.js';
import type { Probe } from '../probe.js';
import { Cio } from './cio.js';
import { Endings } from './endings.js';
import { type Linkage, romLinkage } from './linkage.js';
import { SystemPrintf } from './system-printf.js';

/** What programs that are built on TI's C library or on TI-RTOS expect of a debugger: a console, files, and an end. */
export class TiRuntime {
  readonly endings: Endings;
  private readonly parts: readonly { hook(programs: readonly Linkage[]): void }[];
  private readonly told = new Map<string, number | undefined>();

  constructor(private readonly probe: Probe) {
    this.endings = new Endings(probe);
    this.parts = [new Cio(probe), new SystemPrintf(probe), this.endings];
    probe.firmware.changed.on(() => this.hook());
    this.hook();
  }

  /** gdb has the symbols of what it loads, and of what was given as a hex file. */
  tell(symbol: string, address: number | undefined): void {
    if (this.told.get(symbol) === address) return;
    this.told.set(symbol, address);
    this.hook();
  }

  private hook(): void {
    const { firmware, chip } = this.probe;
    const images = firmware.images.filter(({ symbols }) => symbols.all.length > 0);
    const ofImages = images.map(
      (image): Linkage =>
        (symbol) =>
          withoutThumbBit(image.symbols.find(symbol)?.address),
    );
    // gdb may already have the next build, which is not in flash until it is loaded.
    const ofGdb: Linkage = (symbol) => {
      const address = withoutThumbBit(this.told.get(symbol));
      return address !== undefined && images.some((image) => holds(image, address)) ? undefined : address;
    };
    for (const part of this.parts) part.hook([romLinkage(chip), ...ofImages, ofGdb]);
  }
}

function withoutThumbBit(address: number | undefined): number | undefined {
  return address === undefined ? undefined : address - (address % 2);
}

function holds({ segments }: Image, place: number): boolean {
  return segments.some(({ address, bytes }) => place >= address && place < address + bytes.length);
}
