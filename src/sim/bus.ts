import { hex } from '../support/hex.js';

export type AccessSize = 1 | 2 | 4;

/** Something that answers on the bus. Values are unsigned; offsets count from the start of its mapping. */
export interface Device {
  /** One that changes anything must call `Clock.noteVolatileRead`, as a register bank does for `onRead`. */
  read(offset: number, size: AccessSize): number;
  write(offset: number, value: number, size: AccessSize): void;
  /** What `read` would give, without its side effects. */
  peek(offset: number, size: AccessSize): number;
}

/** The access got an error response, and had no effect. The message is a sentence for the user, without the pc. */
export class BusError extends Error {
  override readonly name = 'BusError';
}

/** The emulation cannot go on from this access, for a reason that is not the firmware's fault. It had no effect. */
export class Impasse extends Error {
  override readonly name = 'Impasse';
}

export interface Mapping {
  readonly name: string;
  readonly base: number;
  readonly size: number;
  readonly device: Device;
  /** Why the device does not answer just now, if it does not. A peek gets through regardless. */
  readonly obstacle?: () => string | undefined;
  /** Asked of a write that meets the obstacle: whether it is lost instead of getting an error response. */
  readonly dropsWrite?: (offset: number) => boolean;
}

const RECENT_SLOTS = 256;

/** The address space, as every bus master sees it. Addresses are unsigned, and aligned unless they are in memory. */
export class Bus {
  private readonly mappings: Required<Mapping>[] = [];
  private readonly recent = new Array<Required<Mapping> | undefined>(RECENT_SLOTS).fill(undefined);

  /** Where mappings overlap, the later one answers. */
  map({ name, base, size, device, obstacle = noObstacle, dropsWrite = never }: Mapping): void {
    this.mappings.unshift({ name, base, size, device, obstacle, dropsWrite });
    this.recent.fill(undefined);
  }

  /** Makes `size` bytes at `base` another way to reach those at `target`. */
  alias(name: string, base: number, size: number, target: number): void {
    const device: Device = {
      read: (offset, width) => this.read(target + offset, width),
      write: (offset, value, width) => this.write(target + offset, value, width),
      peek: (offset, width) => this.peek(target + offset, width),
    };
    this.map({ name, base, size, device });
  }

  /** In address order. */
  get layout(): readonly Mapping[] {
    return this.mappings.toSorted((a, b) => a.base - b.base);
  }

  read(address: number, size: AccessSize): number {
    const mapping = this.find(address, size);
    const obstacle = mapping.obstacle();
    if (obstacle !== undefined) throw new BusError(obstacle);
    return mapping.device.read(address - mapping.base, size);
  }

  write(address: number, value: number, size: AccessSize): void {
    const mapping = this.find(address, size);
    const obstacle = mapping.obstacle();
    if (obstacle === undefined) mapping.device.write(address - mapping.base, value >>> 0, size);
    else if (!mapping.dropsWrite(address - mapping.base)) throw new BusError(obstacle);
  }

  peek(address: number, size: AccessSize): number {
    const { device, base } = this.find(address, size);
    return device.peek(address - base, size);
  }

  readBytes(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = this.read(address + i, 1);
    return bytes;
  }

  writeBytes(address: number, bytes: ArrayLike<number>): void {
    for (let i = 0; i < bytes.length; i++) this.write(address + i, bytes[i], 1);
  }

  private find(address: number, size: AccessSize): Required<Mapping> {
    const slot = ((address >>> 12) ^ (address >>> 23)) & (RECENT_SLOTS - 1);
    const recent = this.recent[slot];
    if (recent !== undefined && covers(recent, address, size)) return recent;
    const found = this.mappings.find((mapping) => covers(mapping, address, size));
    if (found === undefined) throw new BusError(`nothing is mapped at ${hex(address)}`);
    if (!this.isOverlaid(found)) this.recent[slot] = found;
    return found;
  }

  private isOverlaid(mapping: Required<Mapping>): boolean {
    const later = this.mappings.slice(0, this.mappings.indexOf(mapping));
    return later.some(({ base, size }) => base < mapping.base + mapping.size && mapping.base < base + size);
  }
}

function covers({ base, size }: Mapping, address: number, length: number): boolean {
  return address >= base && address + length <= base + size;
}

function never(): boolean {
  return false;
}

function noObstacle(): undefined {
  return undefined;
}
