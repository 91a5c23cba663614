import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { fuzzSeeds } from '../../../support/fuzz.js';
import { CHIPS, CryptoCaller, fromHex, seededBytes } from './caller.js';

const SUCCESS = 0x77;
const MEMORY_BYTES = 104;

function hashInPieces(rom: CryptoCaller, pieces: Uint8Array[], afterStart = (_memory: number) => {}) {
  const [memory, digest] = [rom.buffer(MEMORY_BYTES), rom.buffer(33) + 1];
  const placed = new Map([...new Set(pieces)].map((piece) => [piece, rom.buffer(piece)]));
  expect(rom.run('sha256Initialize', memory)).toBe(SUCCESS);
  afterStart(memory);
  for (const piece of pieces) expect(rom.run('sha256Execute', memory, placed.get(piece), piece.length)).toBe(SUCCESS);
  expect(rom.run('sha256Output', memory, digest)).toBe(SUCCESS);
  return rom.bytes(digest, 32).toString('hex');
}

describe.each(CHIPS)('on the %s', (chip) => {
  // FIPS 180-2, appendices B.1 and B.2, and the empty message of CAVP's SHA256ShortMsg.rsp.
  test.each([
    ['abc', 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad'],
    [
      'abcdbcdecdefdefgefghfghighijhijkijkljklmklmnlmnomnopnopq',
      '248d6a61d20638b8e5c026930c3e6039a33ce45964ff2167f6ecedd419db06c1',
    ],
    ['', 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855'],
  ])('"%s" has its published digest, in one call or three', (message, expected) => {
    const rom = new CryptoCaller(chip);
    const [text, digest] = [Buffer.from(message), rom.buffer(32)];
    expect(rom.run('sha256RunFull', rom.buffer(MEMORY_BYTES), digest, rom.buffer(text), text.length)).toBe(SUCCESS);
    expect(rom.bytes(digest, 32)).toEqual(fromHex(expected));
    expect(hashInPieces(rom, [text])).toBe(expected);
  });
});

test('a million letters have the digest of FIPS 180-2, appendix B.3', () => {
  const pieces = Array(250).fill(Buffer.alloc(4000, 'a'));
  expect(hashInPieces(new CryptoCaller(), pieces)).toBe(
    'cdc76e5c9914fb9281a1c7e284d73e67f1809a48a497200e046d39ccc7112cd0',
  );
});

test('every length up to two blocks agrees with OpenSSL, with the digest written over the message', () => {
  const rom = new CryptoCaller();
  const [memory, text] = [rom.buffer(MEMORY_BYTES), rom.buffer(129)];
  for (let length = 0; length <= 129; length++) {
    const message = seededBytes(length, length);
    rom.chip.sim.bus.writeBytes(text, message);
    rom.run('sha256RunFull', memory, text, text, length);
    expect(rom.bytes(text, 32), `${length} bytes`).toEqual(createHash('sha256').update(message).digest());
  }
});

test.each(fuzzSeeds(3))('pieces of any size agree with OpenSSL (seed %i)', (seed) => {
  const pieces = [...seededBytes(seed, 16)].map((size, index) => seededBytes([seed, index], size % 100));
  const expected = createHash('sha256').update(Buffer.concat(pieces)).digest('hex');
  expect(hashInPieces(new CryptoCaller(), pieces)).toBe(expected);
});

test('firmware that sets the state after the start gets SHA-224', () => {
  const rom = new CryptoCaller();
  // FIPS 180-4, section 5.3.2.
  const state = fromHex('c1059ed8 367cd507 3070dd17 f70e5939 ffc00b31 68581511 64f98fa7 befa4fa4').swap32();
  const digest = hashInPieces(rom, [Buffer.from('abc')], (memory) => rom.chip.sim.bus.writeBytes(memory, state));
  expect(digest.slice(0, 56)).toBe(createHash('sha224').update('abc').digest('hex'));
});
