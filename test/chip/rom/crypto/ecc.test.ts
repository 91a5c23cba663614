import { createHash, createPublicKey, verify } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { fuzzSeeds } from '../../../support/fuzz.js';
import { CHIPS, seededBytes } from './caller.js';
import {
  bigEndian,
  curveNamed,
  EccCaller,
  IN_ROM,
  integer,
  INVALID,
  publicKeyOf,
  SCALAR_MUL_OK,
  SIGN_OK,
  VALID,
  WINDOW_SIZE,
} from './ecc-caller.js';

const P256 = curveNamed('prime256v1');
const { p, n, gx, gy } = P256;

const digestOf = (message: string, hash = 'sha256') => integer(createHash(hash).update(message).digest());

/** RFC 5903, section 8.1. */
const EXCHANGE = {
  i: integer('C88F01F5 10D9AC3F 70A292DA A2316DE5 44E9AAB8 AFE84049 C62A9C57 862D1433'),
  gi: [
    integer('DAD0B653 94221CF9 B051E1FE CA5787D0 98DFE637 FC90B9EF 945D0C37 72581180'),
    integer('5271A046 1CDB8252 D61F1C45 6FA3E59A B1F45B33 ACCF5F58 389E0577 B8990BB3'),
  ],
  gr: [
    integer('D12DFB52 89C8D4F8 1208B702 70398C34 2296970A 0BCCB74C 736FC755 4494BF63'),
    integer('56FBF3CA 366CC23E 8157854C 13C58D6A AC23F046 ADA30F83 53E74F33 039872AB'),
  ],
  gir: [
    integer('D6840F6B 42F6EDAF D13116E0 E1256520 2FEF8E9E CE7DCE03 812464D0 4B9442DE'),
    integer('522BDE0A F0D8585B 8DEF9C18 3B5AE38F 50235206 A8674ECB 5D98EDB2 0EB153A2'),
  ],
};

/** RFC 6979, appendix A.2.5, with SHA-256 and the message "sample". */
const SAMPLE = {
  key: integer('C9AFA9D845BA75166B5C215767B1D6934E50C3DB36E89B127B8A622B120F6721'),
  x: integer('60FED4BA255A9D31C961EB74C6356D68C049B8923B61FA6CE669622E60F29FB6'),
  y: integer('7903FE1008B8BC99A41AE9E95628BC64F2F1B20C2D7E9F5177A3C294D4462299'),
  digest: digestOf('sample'),
  k: integer('A6E3C57DD01ABE90086538398355DD4C3B17AA873382B0F24D6129493D8AAD60'),
  r: integer('EFD48B2AACB6A8FD1140DD9CD45E81D69D2C877B56AAF991C34D0EA84EAF3716'),
  s: integer('F7CB1C942D657C41D436C7A1B6E29F65F3E900DBB9AFF4064DC4AB2F843ACDA8'),
};

describe.each(CHIPS)('on the %s', (chip) => {
  test('the constants in ROM are those of P-256', () => {
    const rom = new EccCaller(chip);
    for (const [name, address] of Object.entries(IN_ROM)) expect(rom.numberAt(address), name).toBe(P256[name]);
  });

  test('a key pair and a shared secret are those of RFC 5903', () => {
    const rom = new EccCaller(chip);
    const { i, gi, gr, gir } = EXCHANGE;
    expect(rom.compute('generateKey', i)).toEqual([SCALAR_MUL_OK, i, ...gi]);
    expect(rom.compute('sharedSecret', i, ...gr)).toEqual([SCALAR_MUL_OK, ...gir]);
  });

  test('a signature is that of RFC 6979, and is valid', () => {
    const rom = new EccCaller(chip);
    const { key, x, y, digest, k, r, s } = SAMPLE;
    expect(rom.compute('sign', key, digest, k)).toEqual([SIGN_OK, r, s]);
    expect(rom.compute('verify', x, y, digest, r, s)).toEqual([VALID]);
  });
});

describe.each([
  { name: 'prime256v1', jwk: 'P-256', words: 8, hash: 'sha256', seeds: fuzzSeeds(2) },
  // Its coefficient a is 0, and not -3.
  { name: 'secp256k1', jwk: 'secp256k1', words: 8, hash: 'sha256', seeds: [1] },
  { name: 'secp384r1', jwk: 'P-384', words: 12, hash: 'sha384', seeds: [1] },
])('$name, pinned by the caller', ({ name, jwk, words, hash, seeds }) => {
  const curve = curveNamed(name);

  test.each(seeds)('agrees with OpenSSL (seed %i)', (seed) => {
    const rom = new EccCaller('cc2650', words).pin(curve);
    const [key, other, nonce] = [1, 2, 3].map((index) => integer(seededBytes([seed, index], 4 * words)) % curve.n);
    const publicKey = publicKeyOf(key, name);
    const secret = publicKeyOf((key * other) % curve.n, name);
    expect(rom.compute('sharedSecret', other, ...publicKey)).toEqual([SCALAR_MUL_OK, ...secret]);

    const digest = digestOf(`${seed}`, hash);
    const signature = rom.compute('sign', key, digest, nonce).slice(1) as bigint[];
    const [x, y] = publicKey.map((value) => bigEndian(value, 4 * words).toString('base64url'));
    const verifier = createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: jwk, x, y } });
    const bytes = Buffer.concat(signature.map((value) => bigEndian(value, 4 * words)));
    expect(verify(hash, Buffer.from(`${seed}`), { key: verifier, dsaEncoding: 'ieee-p1363' }, bytes)).toBe(true);
    expect(rom.compute('verify', ...publicKey, digest, ...signature)).toEqual([VALID]);
  });
});

test.each([
  ['secp224r1', 7], // The low word of its prime is 1.
  ['brainpoolP160r1', 5],
  ['secp112r2', 4], // The top word of its prime is half empty.
])('a key pair on %s agrees with OpenSSL', (name, words) => {
  const curve = curveNamed(name);
  const key = integer(seededBytes(name, 32)) % curve.n;
  const rom = new EccCaller('cc2650', words).pin(curve);
  expect(rom.compute('generateKey', key)).toEqual([SCALAR_MUL_OK, key, ...publicKeyOf(key, name)]);
});

test('operands may be shorter than the curve, and results may overwrite them', () => {
  const rom = new EccCaller();
  const [x, y] = [rom.number(gx), rom.number(gy)];
  rom.makeWorkZone(14);
  expect(rom.run('sharedSecret', rom.number({ value: 5n, words: 1 }), x, y, x, y)).toBe(SCALAR_MUL_OK);
  expect([rom.numberAt(x), rom.numberAt(y)]).toEqual(publicKeyOf(5n));
});

test.each([
  ['1', 1n, [gx, gy]],
  ['n - 1', n - 1n, [gx, p - gy]],
  ['n + 2, whose last step adds a point to itself', n + 2n, publicKeyOf(2n)],
  ['0, which gives zeros', 0n, [0n, 0n]],
  ['n, which gives zeros', n, [0n, 0n]],
])('a private key may be %s', (_, key, expected) => {
  expect(new EccCaller().compute('generateKey', key)).toEqual([SCALAR_MUL_OK, key, ...expected]);
});

test('a point off the curve is multiplied on the curve that it does lie on', () => {
  const coefficientB = (x, y) => (((y * y - x * x * x + 3n * x) % p) + p) % p;
  const [status, x, y] = new EccCaller().compute('sharedSecret', 1000n, gx, gy + 1n);
  expect(status).toBe(SCALAR_MUL_OK);
  expect(x).not.toBe(gx);
  expect(coefficientB(x, y)).toBe(coefficientB(gx, gy + 1n));
});

describe('a signature', () => {
  const verdict = (changes) => {
    const { x, y, digest, r, s } = { ...SAMPLE, ...changes };
    return new EccCaller().compute('verify', x, y, digest, r, s)[0];
  };
  const { key, y, k, r, s } = SAMPLE;

  test.each([
    ['another digest', { digest: digestOf('test') }],
    ['another r', { r: r ^ 1n }],
    ['another s', { s: s ^ (1n << 200n) }],
    ['another key', { y: p - y }],
    ['a key off the curve', { y: y + 1n }],
    ['r and s of 0', { r: 0n, s: 0n }],
    ['an s of 0', { s: 0n }],
    ['an r of n', { r: n }],
    ['a sum at infinity', { digest: n - ((r * key) % n) }],
  ])('is invalid with %s', (_, changes) => {
    expect(verdict(changes)).toBe(INVALID);
  });

  test('is invalid with n added to s', () => {
    // This digest makes s 1.
    const digest = (k + n - ((r * key) % n)) % n;
    expect([verdict({ digest, s: 1n }), verdict({ digest, s: n + 1n })]).toEqual([VALID, INVALID]);
  });

  test('takes its digest modulo n', () => {
    // With a key and a nonce of 1, r is the generator's x, and s is that plus the digest.
    expect(new EccCaller().compute('sign', 1n, n + 7n, 1n)).toEqual([SIGN_OK, gx, gx + 7n]);
    expect(verdict({ x: gx, y: gy, digest: n + 7n, r: gx, s: gx + 7n })).toBe(VALID);
  });
});

describe("a mistake gets driverlib's status for it, and no result:", () => {
  const ofLength = (words: number, value = 1n) => ({ value, words });

  test.each([
    { entry: 'generateKey', empty: [0x53], overlong: [0x35] },
    { entry: 'sharedSecret', empty: [0x53, 0xc3, 0x56], overlong: [0x35, 0x3c, 0x65] },
    { entry: 'sign', empty: [0x52, 0x72, 0x53], overlong: [0x25, 0x27, 0x35] },
    { entry: 'verify', empty: [0xc3, 0x56, 0x72, 0x12, 0x21], overlong: [0x3c, 0x65, 0x27, 0x11, 0x22] },
  ] as const)('an empty or overlong operand of $entry', ({ entry, empty, overlong }) => {
    const rom = new EccCaller();
    const operands = Array(empty.length).fill(1n);
    for (const index of operands.keys()) {
      expect(rom.compute(entry, ...operands.with(index, ofLength(0)))).toEqual([empty[index]]);
      expect(rom.compute(entry, ...operands.with(index, ofLength(9)))).toEqual([overlong[index]]);
    }
  });

  test.each([
    ['an empty prime', { p: ofLength(0) }, 0x08],
    ['an overlong prime', { p: ofLength(256) }, 0xd2],
    ['an even prime', { p: p - 1n }, 0xdc],
    ['a prime with a top word of 0', { p: ofLength(9, p) }, 0x30],
    ['an empty order', { n: ofLength(0) }, 0x6c],
    ['an order longer than the prime', { n: ofLength(9) }, 0xc6],
    ['an overlong order', { n: ofLength(256) }, 0x28],
    ['an even order', { n: n - 1n }, 0x82],
    ['an order with a top word of 0', { n: 1n }, 0x23],
    ['an empty coefficient', { a: ofLength(0) }, 0xc5],
    ['an overlong coefficient', { a: ofLength(9) }, 0x5c],
    ['an empty generator', { gx: ofLength(0) }, 0xc3],
  ])('%s', (_, parameters, status) => {
    expect(new EccCaller().pin(parameters).compute('sign', 1n, 1n, 1n)).toEqual([status]);
  });

  test('a window outside 2 to 5', () => {
    const rom = new EccCaller();
    const statuses = [1, 2, 5, 6].map((size) => {
      rom.write(WINDOW_SIZE, size);
      return rom.compute('generateKey', 1n)[0];
    });
    expect(statuses).toEqual([0x66, SCALAR_MUL_OK, SCALAR_MUL_OK, 0x66]);
  });
});

describe("the steps with which the CC13x0's driverlib validates keys", () => {
  const R = 1n << 256n;

  /** Gives the result, in the ten words that driverlib has for it, and what the entry returns. */
  function step(rom: EccCaller, entry: 'zSub' | 'mAdd' | 'mMult', x: bigint, y: bigint) {
    const [result, ...operands] = [0n, x, y].map((value) => rom.number({ value, words: 10 }) + 4);
    const returned = rom.run(entry, result, ...operands);
    return { value: rom.wordsAt(result, 10), returned };
  }

  test('import and compare integers', () => {
    const rom = new EccCaller('cc1310');
    const copy = rom.buffer(Buffer.alloc(40));
    rom.run('zSet', rom.run('importLength', IN_ROM.p));
    rom.run('importData', copy, IN_ROM.n);
    expect(rom.wordsAt(copy, 10)).toBe(n);
    expect(step(rom, 'zSub', n - 1n, n)).toEqual({ value: R - 1n, returned: 1 });
    expect(step(rom, 'zSub', n, n)).toEqual({ value: 0n, returned: 0 });
    expect(step(rom, 'zSub', p, n)).toEqual({ value: p - n, returned: 0 });
  });

  test.each(['p', 'n'])("add, and take Montgomery's product, modulo %s", (name) => {
    const rom = new EccCaller('cc1310');
    const [modulus, copy] = [P256[name], rom.buffer(Buffer.alloc(40))];
    rom.run('mSet', copy, rom.run('importModulus', copy, IN_ROM[name]));
    const values = [0n, 1n, modulus - 1n, gx, gy];
    for (const x of values) {
      for (const y of values.slice(1, 4)) {
        expect(step(rom, 'mAdd', x, y).value).toBe((x + y) % modulus);
        expect(step(rom, 'mMult', (x * R) % modulus, y).value).toBe((x * y) % modulus);
      }
    }
  });
});
