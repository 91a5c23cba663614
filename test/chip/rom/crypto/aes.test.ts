import { createCipheriv } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { fuzzSeeds } from '../../../support/fuzz.js';
import { CHIPS, CryptoCaller, fromHex, seededBytes } from './caller.js';

const [SUCCESS, FAILURE] = [0, -1];

function ecb(rom: CryptoCaller, entry: 'ecbEncrypt' | 'ecbDecrypt', key: Buffer, input: Buffer) {
  const text = rom.buffer(input);
  rom.run(entry, text, input.length, rom.buffer(key));
  return rom.bytes(text, input.length);
}

function ctr(rom: CryptoCaller, entry: 'ctrEncrypt' | 'ctrDecrypt', { key, nonce, iv }, input: Buffer) {
  const text = rom.buffer(input);
  rom.run(entry, text, input.length, rom.buffer(key), rom.buffer(nonce), rom.buffer(iv));
  return rom.bytes(text, input.length);
}

function ccm(rom: CryptoCaller, entry: 'ccmEncrypt' | 'ccmDecrypt', settings, input: Buffer) {
  const { key, nonce, header, tagLength, ciphers = true } = settings;
  const [text, tag] = [rom.buffer(input), rom.buffer(16)];
  const message = [rom.buffer(nonce), text, input.length, rom.buffer(header), header.length];
  const status = rom.run(entry, ciphers, tagLength, ...message, rom.buffer(key), tag, 15 - nonce.length) | 0;
  return { status, text: rom.bytes(text, input.length), tag: rom.bytes(tag, tagLength) };
}

/** RFC 3610, packet vector 1. */
const PACKET = {
  key: fromHex('c0c1c2c3c4c5c6c7c8c9cacbcccdcecf'),
  nonce: fromHex('00000003020100a0a1a2a3a4a5'),
  header: fromHex('0001020304050607'),
  tagLength: 8,
  plain: fromHex('08090a0b0c0d0e0f101112131415161718191a1b1c1d1e'),
  cipher: fromHex('588c979a61c663d2f066d0c2c0f989806d5f6b61dac384'),
  tag: fromHex('17e8d12cfdf926e0'),
};

describe.each(CHIPS)('on the %s', (chip) => {
  test('ECB gives the example of FIPS 197, appendix C.1', () => {
    const rom = new CryptoCaller(chip);
    const key = fromHex('000102030405060708090a0b0c0d0e0f');
    const [plain, cipher] = ['00112233445566778899aabbccddeeff', '69c4e0d86a7b0430d8cdb78070b4c55a'].map(fromHex);
    expect(ecb(rom, 'ecbEncrypt', key, plain)).toEqual(cipher);
    expect(ecb(rom, 'ecbDecrypt', key, cipher)).toEqual(plain);
  });

  test('CTR gives test vector 3 of RFC 3686', () => {
    const rom = new CryptoCaller(chip);
    const [key, nonce, iv] = ['7691be035e5020a8ac6e618529f9a0dc', '00e0017b', '27777f3f4a1786f0'].map(fromHex);
    const plain = Buffer.from(Array.from({ length: 36 }, (_, n) => n));
    const cipher = fromHex('c1cf48a89f2ffdd9cf4652e9efdb72d7 4540a42bde6d7836d59a5ceaaef31053 25b2072f');
    expect(ctr(rom, 'ctrEncrypt', { key, nonce, iv }, plain)).toEqual(cipher);
    expect(ctr(rom, 'ctrDecrypt', { key, nonce, iv }, cipher)).toEqual(plain);
  });

  test('CCM gives packet vector 1 of RFC 3610', () => {
    const rom = new CryptoCaller(chip);
    const { plain, cipher, tag } = PACKET;
    expect(ccm(rom, 'ccmEncrypt', PACKET, plain)).toEqual({ status: SUCCESS, text: cipher, tag });
    const opened = ccm(rom, 'ccmDecrypt', PACKET, Buffer.concat([cipher, tag]));
    expect(opened).toEqual({ status: SUCCESS, text: Buffer.concat([plain, tag]), tag });
  });
});

test('ECB agrees with OpenSSL over many blocks, and leaves a part of one alone', () => {
  const rom = new CryptoCaller();
  const [key, plain] = [seededBytes('key', 16), seededBytes('text', 64 * 16 + 5)];
  const cipher = Buffer.concat([createCipheriv('aes-128-ecb', key, null).update(plain), plain.subarray(-5)]);
  expect(ecb(rom, 'ecbEncrypt', key, plain)).toEqual(cipher);
  expect(ecb(rom, 'ecbDecrypt', key, cipher)).toEqual(plain);
});

test('CTR agrees with OpenSSL past a count of 255', () => {
  const [key, nonce, iv, plain] = [16, 4, 8, 4200].map((length) => seededBytes(length, length));
  const cipher = createCipheriv('aes-128-ctr', key, Buffer.concat([nonce, iv, fromHex('00000001')])).update(plain);
  expect(ctr(new CryptoCaller(), 'ctrEncrypt', { key, nonce, iv }, plain)).toEqual(cipher);
});

function sealedByOpenSsl({ key, nonce, header, tagLength }, plain: Buffer) {
  const cipher = createCipheriv('aes-128-ccm', key, nonce, { authTagLength: tagLength });
  cipher.setAAD(header, { plaintextLength: plain.length });
  const text = Buffer.concat([cipher.update(plain), cipher.final()]);
  return { status: SUCCESS, text, tag: cipher.getAuthTag() };
}

test.each(fuzzSeeds(2))('CCM agrees with OpenSSL around the ends of blocks (seed %i)', (seed) => {
  const rom = new CryptoCaller();
  for (const [index, headerLength] of [0, 1, 13, 14, 15, 30, 300].entries()) {
    const [key, nonce] = [seededBytes([seed, index], 16), seededBytes(seed, 12 + (seed % 2))];
    const settings = { key, nonce, header: seededBytes(index, headerLength), tagLength: 4 + 2 * index };
    const plain = seededBytes(seed, [300, 0, 1, 15, 16, 17, 32][(index + seed) % 7]);
    const sealed = sealedByOpenSsl(settings, plain);
    expect(ccm(rom, 'ccmEncrypt', settings, plain)).toEqual(sealed);
    const opened = ccm(rom, 'ccmDecrypt', settings, Buffer.concat([sealed.text, sealed.tag]));
    expect(opened).toMatchObject({ status: SUCCESS, text: Buffer.concat([plain, sealed.tag]) });
  }
});

test('CCM takes a header so long that its length has six bytes', () => {
  const rom = new CryptoCaller();
  const { key, nonce, tagLength } = PACKET;
  const [flash, length, tag] = [0, 0xff00, rom.buffer(16)];
  rom.run('ccmEncrypt', true, tagLength, rom.buffer(nonce), 0, 0, flash, length, rom.buffer(key), tag, 2);
  const sealed = sealedByOpenSsl({ ...PACKET, header: rom.bytes(flash, length) }, Buffer.alloc(0));
  expect(rom.bytes(tag, tagLength)).toEqual(sealed.tag);
});

test('CCM can authenticate a text that stays plain', () => {
  const rom = new CryptoCaller();
  const { plain, tag } = PACKET;
  const settings = { ...PACKET, ciphers: false };
  expect(ccm(rom, 'ccmEncrypt', settings, plain)).toEqual({ status: SUCCESS, text: plain, tag });
  expect(ccm(rom, 'ccmDecrypt', settings, Buffer.concat([plain, tag])).status).toBe(SUCCESS);
});

test('CCM refuses a changed message, and lengths that it cannot have', () => {
  const rom = new CryptoCaller();
  const sealed = Buffer.concat([PACKET.cipher, PACKET.tag]);
  const changed = (at: number) => Buffer.from(sealed.with(at, sealed.at(at) ^ 1));
  const statuses = [
    ccm(rom, 'ccmDecrypt', PACKET, changed(0)),
    ccm(rom, 'ccmDecrypt', PACKET, changed(-1)),
    ccm(rom, 'ccmDecrypt', { ...PACKET, header: Buffer.alloc(8) }, sealed),
    ccm(rom, 'ccmDecrypt', PACKET, sealed.subarray(0, 7)),
    ccm(rom, 'ccmEncrypt', { ...PACKET, tagLength: 18 }, PACKET.plain),
    ccm(rom, 'ccmEncrypt', { ...PACKET, nonce: Buffer.alloc(14) }, PACKET.plain),
    ccm(rom, 'ccmEncrypt', { ...PACKET, nonce: Buffer.alloc(11) }, PACKET.plain),
  ].map(({ status }) => status);
  expect(statuses).toEqual(Array(7).fill(FAILURE));
});
