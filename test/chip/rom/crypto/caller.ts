import { createHash } from 'node:crypto';
import { expect } from 'vitest';
import { AT_ADDRESS, RomCaller } from '../rom-caller.js';

/** One part for each die whose driverlib has rom_crypto.c. */
export const CHIPS = ['cc2650', 'cc1310'];

/** As driverlib's rom_crypto.c has them. */
const ENTRIES = {
  sha256Initialize: 0x10017ffd,
  sha256Execute: 0x10018019,
  sha256Output: 0x10018089,
  sha256RunFull: 0x10018129,
  generateKey: 0x10017dbd,
  sharedSecret: 0x10017ded,
  sign: 0x10017969,
  verify: 0x10017b01,
  importLength: 0x100159a9,
  importModulus: 0x100159ad,
  importData: 0x10015a35,
  zSet: 0x10015bcd,
  zSub: 0x10015d5d,
  mSet: 0x10015a9d,
  mAdd: 0x10016551,
  mMult: 0x10015f81,
  ecbEncrypt: 0x10018a99,
  ecbDecrypt: 0x10018ac5,
  ctrEncrypt: 0x100175ed,
  ctrDecrypt: 0x10017771,
  ccmEncrypt: 0x10018a19,
  ccmDecrypt: 0x10018a35,
};

/** In bytes, as docs/rom.md states it. */
const STACK_LIMIT = 288;
const FENCE = Buffer.alloc(32, 0xfe);

export const fromHex = (text: string) => Buffer.from(text.replace(/\s/g, ''), 'hex');

/** Cut from a longer buffer, since Node's CCM fails on an empty one that has no memory. */
export const seededBytes = (seed: unknown, length: number) =>
  createHash('shake128', { outputLength: length + 1 })
    .update(String(seed))
    .digest()
    .subarray(1);

/** Calls the entries at their addresses, and checks that each keeps within its buffers and its stack. */
export class CryptoCaller extends RomCaller {
  private readonly fences: number[] = [];
  /** Just past what an entry may use. */
  private readonly stackFence: number;

  constructor(chip?: string) {
    super(chip);
    // The firmware's frame is whole only once it has made a call.
    this.read(0);
    this.stackFence = this.chip.core.registers.words[13] - STACK_LIMIT - FENCE.length;
    this.chip.sim.bus.writeBytes(this.stackFence, FENCE);
  }

  /** Puts data in SRAM, just before a fence. Bytes whose count is not a multiple of 4 are then unaligned. */
  buffer(data: Uint8Array | number): number {
    const bytes = typeof data === 'number' ? Buffer.alloc(data, 0xcd) : data;
    const padding = Buffer.alloc(-bytes.length & 3);
    const address = this.place(Buffer.concat([padding, bytes, FENCE])) + padding.length;
    this.fences.push(address + bytes.length);
    return address;
  }

  run(entry: keyof typeof ENTRIES, ...args: (number | boolean)[]): number {
    const result = this.call([AT_ADDRESS, ENTRIES[entry]], ...args);
    const isBroken = (fence: number) => !this.bytes(fence, FENCE.length).equals(FENCE);
    expect(isBroken(this.stackFence), `${entry} takes too much stack`).toBe(false);
    expect(this.fences.filter(isBroken), `${entry} writes past a buffer`).toEqual([]);
    expect(this.warnings).toEqual([]);
    return result;
  }
}
