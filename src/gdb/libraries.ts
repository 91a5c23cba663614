import type { RomContents } from '../chip/rom/contents.js';
import type { Probe } from '../debug/probe.js';
import { romLibrary } from '../debug/symbol-files/rom-library.js';

interface Library {
  readonly name: string;
  readonly file: Buffer;
}

/** The one shared library that a client is told of, which is the ROM. */
export class Libraries {
  /** What the client has been given. A snapshot may bring another ROM, which gdb reads only if it has another name. */
  private listed: RomContents | undefined;
  private library: Library | undefined;
  private count = 0;
  private changeIsTold = false;

  constructor(private readonly probe: Probe) {}

  /** The ROM as it is now. */
  list(): Library {
    const { rom, images } = this.probe.firmware;
    if (rom !== this.listed) this.count++;
    this.listed = rom;
    this.changeIsTold = false;
    this.library = { name: this.count === 1 ? 'rom' : `rom-${this.count}`, file: romLibrary(rom, images) };
    return this.library;
  }

  fileNamed(name: string): Buffer | undefined {
    return name === this.library?.name ? this.library.file : undefined;
  }

  /** True once, when the client's list is out of date. */
  takeChange(): boolean {
    if (this.listed === undefined || this.listed === this.probe.firmware.rom || this.changeIsTold) return false;
    this.changeIsTold = true;
    return true;
  }
}
