import { decode } from '../../core/decode/decode.js';
import { type Instruction, NONE } from '../../core/decode/instruction.js';
import { isCall, isReturn } from '../../core/translator/effects.js';
import type { Memory } from '../../sim/memory.js';

/** A request: the data's length in 32 bits, the command, its parameters, the data. A reply has no command. */
export const REQUEST = { command: 4, parameters: 5, data: 13 };
export const REPLY = { parameters: 4, data: 12 };
export const BUFFER_SIZE = 288;

const NOP = 0xbf00;
/** In bytes, ahead of the NOP. */
const LONGEST_FUNCTION = 64;
/** Width and offset of the stores that fill in a request, in their order. */
const STORES = [`4@0`, `1@${REQUEST.command}`, `1@${REQUEST.parameters}`, `1@${REQUEST.data}`].join();

/** Where a program waits for the debugger, and where it has put its request. */
export interface CioSite {
  readonly address: number;
  readonly buffer: number;
}

/**
 * Finds `C$$IO$$` without symbols, by the function that it ends. That calls nothing, loads one literal, which is the
 * buffer's address, stores the four parts of a request and nothing else, and has a NOP just before its return.
 */
export function recogniseCioSites(flash: Memory): CioSite[] {
  const fetch = (address: number): number => (flash.contains(address, 2) ? flash.read(address, 2) : 0);
  const at = (address: number): Instruction => decode(address, fetch);
  return flash.findHalfwords(NOP).flatMap((address) => {
    const literal = isReturn(at(address + 2)) ? literalOfRequest(address, at) : undefined;
    return literal !== undefined && flash.contains(literal, 4) ? { address, buffer: flash.read(literal, 4) } : [];
  });
}

/** Code cannot be decoded backwards, so each literal's load is tried as the start. */
function literalOfRequest(end: number, at: (address: number) => Instruction): number | undefined {
  for (let start = end - 2; start >= Math.max(0, end - LONGEST_FUNCTION); start -= 2) {
    const first = at(start);
    if (loadsLiteral(first) && fillsRequest(start + first.size, end, at)) return first.imm;
  }
  return undefined;
}

function fillsRequest(start: number, end: number, at: (address: number) => Instruction): boolean {
  const stores: string[] = [];
  let address = start;
  while (address < end) {
    const i = at(address);
    // With two NOPs, either could be the one that has the label.
    if (isCall(i) || isNop(i) || isReturn(i) || loadsLiteral(i)) return false;
    if (i.op === 'store') stores.push(`${i.width}@${i.imm}`);
    address += i.size;
  }
  return address === end && stores.join() === STORES;
}

function isNop({ op, rd, rm }: Instruction): boolean {
  return op === 'nop' || (op === 'mov' && rd === rm);
}

function loadsLiteral({ op, rn, width }: Instruction): boolean {
  return op === 'load' && rn === NONE && width === 4;
}
