import { Condition } from '../../../src/core/conditions.js';
import { decode } from '../../../src/core/decode/decode.js';
import { isDirectJump } from '../../../src/core/decode/instruction.js';
import { isComputedBranch, isReturn, writtenBy } from '../../../src/core/translator/effects.js';
import type { Image } from '../../../src/image/image.js';
import { lowestBit } from '../../../src/support/bits.js';

/** Those of `registers` that some path from `start` writes. A call through a pointer may write any. */
export function changedBy({ segments }: Image, start: number, registers: number[]): number[] {
  const fetch = (at: number) => {
    const { address, bytes } = segments.findLast(({ address }) => address <= at);
    return bytes[at - address] | (bytes[at - address + 1] << 8);
  };
  let written = 0;
  const starts = new Set(registers.length > 0 ? [start] : []);
  for (let address of starts) {
    for (let leftInItBlock = 0, goesOn = true; goesOn;) {
      const i = decode(address, fetch);
      if (isComputedBranch(i) && !isReturn(i)) return registers;
      written |= writtenBy(i, false);
      if (isDirectJump(i) || i.op === 'bl') starts.add(i.imm >>> 0);
      const leaves = isReturn(i) || (i.op === 'b' && i.condition === Condition.AL);
      goesOn = !leaves || leftInItBlock > 0;
      leftInItBlock = i.op === 'it' ? 4 - lowestBit(i.imm) : leftInItBlock - 1;
      address += i.size;
    }
  }
  return registers.filter((number) => written & (1 << number));
}
