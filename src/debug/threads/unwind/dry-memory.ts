import type { Data } from '../../../core/interpreter/execution.js';
import type { AccessSize } from '../../../sim/bus.js';
import type { Program } from '../program.js';

interface StoredWord {
  readonly value: number;
  /** Where in the chip's memory the value came from. */
  readonly home?: number;
}

/** The chip's memory under the words that a dry run has stored. Narrower stores save no register, and are dropped. */
export class DryMemory implements Data {
  readonly burst = new Int32Array(16);
  /** The words that were loaded or stored, in order. */
  readonly accessed: number[] = [];

  constructor(
    private readonly program: Program,
    private readonly stored = new Map<number, StoredWord>(),
  ) {}

  clone(): DryMemory {
    return new DryMemory(this.program, new Map(this.stored));
  }

  homeOf(address: number): number | undefined {
    if (this.stored.has(address)) return this.stored.get(address)?.home;
    return this.program.isInRam(address, 4) ? address : undefined;
  }

  noteHome(address: number | undefined, home: number | undefined): void {
    if (address !== undefined) this.stored.set(address, { value: this.wordAt(address), home });
  }

  aligned(address: number): number {
    return address;
  }

  load(address: number, size: AccessSize): number {
    if (size !== 4) return this.program.read(address >>> 0, size);
    this.accessed.push(address >>> 0);
    return this.wordAt(address >>> 0);
  }

  store(address: number, value: number, size: AccessSize): void {
    if (size !== 4) return;
    this.accessed.push(address >>> 0);
    this.stored.set(address >>> 0, { value });
  }

  loadWords(address: number, count: number): Int32Array {
    for (let n = 0; n < count; n++) this.burst[n] = this.load(address + 4 * n, 4);
    return this.burst;
  }

  storeWords(address: number, count: number): void {
    for (let n = 0; n < count; n++) this.store(address + 4 * n, this.burst[n], 4);
  }

  private wordAt(address: number): number {
    return this.stored.get(address)?.value ?? this.program.read(address);
  }
}
