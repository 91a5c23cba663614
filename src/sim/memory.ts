import type { Segment } from '../image/segments.js';
import { lastAtOrBefore } from '../image/sorted.js';
import { Emitter } from '../support/emitter.js';
import { hex } from '../support/hex.js';
import { type AccessSize, BusError, type Device } from './bus.js';

export interface Extent {
  readonly address: number;
  readonly size: number;
}

/** RAM, ROM or a flash array. It can be mapped on the bus as it is. */
export class Memory implements Device {
  /** Every change to the contents passes here, but for a restored state and the core's own stores to plain data. */
  readonly changed = new Emitter<[address: number, length: number]>();
  readonly size: number;
  /** The parts that have contents, in order and apart. That is all of it, unless `fillOnly` has left gaps. */
  filled: readonly Extent[];
  private readonly view: DataView;

  constructor(
    readonly name: string,
    readonly base: number,
    /** For reading. Write through `write` or `modify`, so that code made from the old contents is dropped. */
    readonly bytes: Uint8Array,
    readonly writable: boolean,
  ) {
    this.size = bytes.length;
    this.filled = [{ address: base, size: this.size }];
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  contains(address: number, length = 1): boolean {
    return address >= this.base && address + length <= this.base + this.size;
  }

  /** The offset of each aligned halfword that has this value. */
  findHalfwords(value: number): number[] {
    const halfwords = new Uint16Array(this.bytes.buffer, this.bytes.byteOffset, this.size / 2);
    const offsets = [];
    for (let n = halfwords.indexOf(value); n >= 0; n = halfwords.indexOf(value, n + 1)) offsets.push(2 * n);
    return offsets;
  }

  isFilled(address: number, length = 1): boolean {
    const index = lastAtOrBefore(this.filled, address);
    return index >= 0 && address + length <= this.filled[index].address + this.filled[index].size;
  }

  read(offset: number, size: AccessSize): number {
    if (size === 4) return this.view.getUint32(offset, true);
    return size === 2 ? this.view.getUint16(offset, true) : this.view.getUint8(offset);
  }

  peek(offset: number, size: AccessSize): number {
    return this.read(offset, size);
  }

  write(offset: number, value: number, size: AccessSize): void {
    if (!this.writable) throw new BusError(`${hex(this.base + offset)} is in ${this.name}, which a store cannot write`);
    this.store(offset, value, size);
    this.changed.emit(this.base + offset, size);
  }

  /** A write that no one is told of: only for a caller that knows there is no code here. */
  store(offset: number, value: number, size: AccessSize): void {
    if (size === 4) this.view.setInt32(offset, value, true);
    else if (size === 2) this.view.setInt16(offset, value, true);
    else this.view.setInt8(offset, value);
  }

  /** Changes the contents from behind the bus, as a flash controller or a loader does. */
  modify(offset: number, bytes: Uint8Array): void {
    this.bytes.set(bytes, offset);
    this.changed.emit(this.base + offset, bytes.length);
  }

  fill(value: number, offset = 0, length = this.size - offset): void {
    this.bytes.fill(value, offset, offset + length);
    this.changed.emit(this.base + offset, length);
  }

  /** Replaces all the contents. Where segments overlap, the later one counts. */
  fillOnly(segments: readonly Segment[]): void {
    for (const { address, bytes } of segments) this.bytes.set(bytes, address - this.base);
    this.filled = extentsOf(segments);
    this.changed.emit(this.base, this.size);
  }
}

function extentsOf(segments: readonly Segment[]): Extent[] {
  const extents: { address: number; size: number }[] = [];
  for (const { address, bytes } of segments.toSorted((a, b) => a.address - b.address)) {
    const last = extents.at(-1);
    if (last === undefined || address > last.address + last.size) extents.push({ address, size: bytes.length });
    else last.size = Math.max(last.size, address + bytes.length - last.address);
  }
  return extents;
}
