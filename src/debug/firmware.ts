import type { Chip } from '../chip/chip.js';
import type { RomContents } from '../chip/rom/contents.js';
import { Exception } from '../core/exception-numbers.js';
import type { Image, Segment } from '../image/image.js';
import { SymbolTable } from '../image/symbols.js';
import { Emitter } from '../support/emitter.js';
import type { TargetMemory } from './access/target-memory.js';

/** Puts firmware in the chip, and keeps the names of what is there. Neither way of loading resets the chip. */
export class Firmware {
  images: readonly Image[] = [];
  /** Of the images, and then of the ROM. */
  symbols: SymbolTable;
  /** Flash has been loaded or restored, and `images` are what is now there. */
  readonly changed = new Emitter();
  private readonly warned = new Set<string>();

  constructor(
    private readonly chip: Chip,
    private readonly memory: TargetMemory,
  ) {
    this.symbols = chip.rom.symbols;
    chip.sim.describeCode = (address) => this.symbols.describe(address);
    chip.rom.changed.on(() => this.remember(this.images));
  }

  get rom(): RomContents {
    return this.chip.rom.contents;
  }

  /** What the vector table that the chip boots from has for the reset handler. */
  get resetVector(): number {
    return this.memory.read((this.chip.ccfg.vectorTable ?? 0) + 4 * Exception.Reset);
  }

  /** Throws `InputError`, and changes nothing, if they do not fit. */
  load(images: readonly Image[]): void {
    this.chip.flash.load(images);
    this.chip.rom.warnOfMissingCode(images);
    this.remember([...images, ...this.stillInFlash()]);
  }

  /** The sectors that a range touches. Throws `InputError` unless it is in flash. */
  erase(address: number, length: number): void {
    this.chip.flash.erase(address, length);
  }

  /** Replaces whole sectors with contents that come without symbols. */
  program(sectors: Segment[]): void {
    for (const { address, bytes } of sectors) {
      this.erase(address, bytes.length);
      this.chip.flash.program(address, bytes);
    }
    this.remember(this.stillInFlash());
  }

  /** For when flash has been restored, with these images in it. */
  recognise(images: readonly Image[]): void {
    this.remember(images.length > 0 ? images : this.stillInFlash());
  }

  /** The source line of the code at an address, with the file's name alone. */
  lineAt(address: number): { file: string; line: number } | undefined {
    const row = this.images.flatMap(({ lines }) => lines.at(address) ?? []).at(0);
    if (!row) this.warnOfUnreadTables();
    return row && { file: row.file.slice(row.file.lastIndexOf('/') + 1), line: row.line };
  }

  /** Debug information is read when it is first needed, and only then does it matter that some cannot be. */
  warnOfUnreadTables(): void {
    for (const warning of this.images.flatMap((image) => image.unread())) {
      if (!this.warned.has(warning)) this.chip.sim.log.warn(warning);
      this.warned.add(warning);
    }
  }

  /** The names in an image that has been overwritten would mislead. */
  private stillInFlash(): Image[] {
    const { flash } = this.chip.memories;
    // Loaders differ in what they put between sections.
    const survives = (byte: number, address: number): boolean => [byte, 0xff].includes(flash.bytes[address] ?? byte);
    const isIntact = ({ address, bytes }: Segment): boolean =>
      bytes.every((byte, index) => survives(byte, address + index));
    return this.images.filter(({ segments }) => segments.every(isIntact));
  }

  private remember(images: readonly Image[]): void {
    this.images = [...new Set(images)];
    this.symbols = SymbolTable.merge([...this.images.map(({ symbols }) => symbols), this.chip.rom.symbols]);
    this.changed.emit();
  }
}
