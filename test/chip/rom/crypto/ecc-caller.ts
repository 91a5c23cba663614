import { createECDH, generateKeyPairSync } from 'node:crypto';
import { CryptoCaller, fromHex } from './caller.js';

export const [SCALAR_MUL_OK, SIGN_OK, VALID, INVALID] = [0x99, 0x32, 0xa5, 0x5a];

/** Where driverlib's ECC_initialize puts its pointers, and what in ROM they point at. */
export const PINNED = { p: 0x20004f48, n: 0x20004f4c, a: 0x20004f50, b: 0x20004fa8, gx: 0x20004fa0, gy: 0x20004fa4 };
export const IN_ROM = { p: 0x10018b0c, n: 0x10018b30, a: 0x10018b54, b: 0x10018b78, gx: 0x10018b9c, gy: 0x10018bc0 };
export const WINDOW_SIZE = 0x20004f40;
const WORK_ZONE = 0x20004f44;

export const integer = (bytes: Buffer | string) =>
  BigInt(`0x${(typeof bytes === 'string' ? fromHex(bytes) : bytes).toString('hex')}`);

export const bigEndian = (value: bigint, length: number) => fromHex(value.toString(16).padStart(2 * length, '0'));

/** A curve as OpenSSL has it, from the explicit parameters in a key: DER's p, a, b, generator and order, in turn. */
export function curveNamed(name: string) {
  const { publicKey } = generateKeyPairSync('ec', { namedCurve: name, paramEncoding: 'explicit' });
  const [algorithm] = derFields(derFields(publicKey.export({ type: 'spki', format: 'der' }))[0]);
  const [, field, coefficients, generator, order] = derFields(derFields(algorithm)[1]);
  const [a, b] = derFields(coefficients).map(integer);
  const [gx, gy] = coordinates(generator);
  return { p: integer(derFields(field)[1]), n: integer(order), a, b, gx, gy };
}

function derFields(bytes: Buffer): Buffer[] {
  if (bytes.length === 0) return [];
  const start = bytes[1] < 0x80 ? 2 : 2 + bytes[1] - 0x80;
  const end = start + (start === 2 ? bytes[1] : bytes.readUIntBE(2, start - 2));
  return [bytes.subarray(start, end), ...derFields(bytes.subarray(end))];
}

function coordinates(uncompressed: Buffer): bigint[] {
  const middle = (uncompressed.length + 1) / 2;
  return [uncompressed.subarray(1, middle), uncompressed.subarray(middle)].map(integer);
}

/** OpenSSL's multiple of the generator. */
export function publicKeyOf(key: bigint, curve = 'prime256v1'): bigint[] {
  const ecdh = createECDH(curve);
  ecdh.setPrivateKey(bigEndian(key, 66));
  return coordinates(ecdh.getPublicKey());
}

/** An integer that is passed with the curve's count of words, or with another. */
export type Operand = bigint | { value: bigint; words: number };

/** Starts as after ECC_initialize, with a work zone of just the size that docs/rom.md states. */
export class EccCaller extends CryptoCaller {
  private readonly workZones = new Map<number, number>();

  constructor(
    chip?: string,
    private readonly words = 8,
  ) {
    super(chip);
    for (const [name, address] of Object.entries(IN_ROM)) this.write(PINNED[name], address);
    this.write(WINDOW_SIZE, 3);
  }

  pin(parameters: Partial<Record<keyof typeof PINNED, Operand>>): this {
    for (const [name, value] of Object.entries(parameters)) this.write(PINNED[name], this.number(value));
    return this;
  }

  /** Places a count of words, and then the words from the least significant on. */
  number(operand: Operand): number {
    const { value, words } = typeof operand === 'bigint' ? { value: operand, words: this.words } : operand;
    const digits = Array.from({ length: words }, (_, n) => Number(BigInt.asUintN(32, value >> BigInt(32 * n))));
    return this.buffer(Buffer.from(Uint32Array.of(words, ...digits).buffer));
  }

  numberAt(address: number): bigint {
    return this.wordsAt(address + 4, this.read(address));
  }

  wordsAt(address: number, count: number): bigint {
    return integer(this.bytes(address, 4 * count).reverse());
  }

  /** Gives the status, and then the results if the call has written them. */
  compute(entry: 'generateKey' | 'sharedSecret' | 'sign' | 'verify', ...operands: Operand[]): (number | bigint)[] {
    const count = { generateKey: 3, sharedSecret: 2, sign: 2, verify: 0 }[entry];
    const results = Array.from({ length: count }, () => this.buffer(Buffer.alloc(4 + 4 * this.words)));
    this.makeWorkZone(entry === 'verify' ? 17 : 14);
    const status = this.run(entry, ...operands.map((operand) => this.number(operand)), ...results);
    return [status, ...results.filter((result) => this.read(result) !== 0).map((result) => this.numberAt(result))];
  }

  makeWorkZone(integers: number): void {
    if (!this.workZones.has(integers)) this.workZones.set(integers, this.buffer(4 * (21 + integers * this.words)));
    this.write(WORK_ZONE, this.workZones.get(integers));
  }
}
