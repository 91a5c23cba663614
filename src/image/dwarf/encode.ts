import { type Bytes, concat, littleEndian } from '../../support/bytes.js';

export function uleb(value: number): number[] {
  return value < 0x80 ? [value] : [(value % 0x80) | 0x80, ...uleb(Math.floor(value / 0x80))];
}

export function sleb(value: number): number[] {
  const rest = Math.floor(value / 0x80);
  const low = value - rest * 0x80;
  return value >= -0x40 && value < 0x40 ? [low] : [low | 0x80, ...sleb(rest)];
}

export function word(value: number): Uint8Array {
  return littleEndian(value, 4);
}

/** The parts after their length, padded with zeros to whole words. */
export function withLength(...parts: Bytes[]): Uint8Array {
  const body = concat(...parts);
  const padding = new Uint8Array(-body.length & 3);
  return concat(word(body.length + padding.length), body, padding);
}
