import { Condition } from '../../core/conditions.js';
import { decode } from '../../core/decode/decode.js';
import { isCall, isComputedBranch, type RegisterSet, writtenBy } from '../../core/translator/effects.js';
import { AT, OP, TAG } from '../../image/dwarf/constants.js';
import type { DebugInfoEditor } from '../../image/dwarf/editor.js';
import type { Entry, Unit } from '../../image/dwarf/info.js';
import { type CodeRange, rangesOf } from '../../image/dwarf/ranges.js';

const CORE_REGISTERS = 16;

/**
 * TI's compiler describes a parameter twice: where it arrives, and as a variable where it is kept. gdb always shows the
 * variable, though optimised code may fill that only after the place where a breakpoint on the function stops. So the
 * variable is said to be where the parameter arrives until then.
 */
export function mendParameters(unit: Unit, editor: DebugInfoEditor, codeAt: (address: number) => Uint8Array): void {
  if (!unit.root.has(AT.lowPc)) return;
  for (const subprogram of unit.root.children().filter(({ tag }) => tag === TAG.subprogram)) {
    const [range] = rangesOf(subprogram);
    const children = range ? subprogram.children() : [];
    for (const parameter of children.filter(({ tag }) => tag === TAG.formalParameter)) {
      const name = parameter.string(AT.name);
      const twins = children.filter((child) => child.tag === TAG.variable && child.string(AT.name) === name);
      // Of several, some belong to inner blocks.
      if (twins.length !== 1) continue;
      const [arrival, home] = [locationOf(parameter), locationOf(twins[0])];
      if (!arrival || !home || registerIn(home) === 0 || registerIn(home) === registerIn(arrival)) continue;
      const moved = firstChange(range, codeAt(range.address), registerIn(arrival) | registerIn(home));
      editor.setLocations(twins[0], parameter, [
        { address: range.address, end: moved, expression: arrival },
        { address: moved, end: range.end, expression: home },
      ]);
    }
  }
}

function locationOf(entry: Entry): Uint8Array | undefined {
  const expression = entry.expression(AT.location);
  return expression?.bytes(expression.remaining);
}

/** Empty for a place in memory. */
function registerIn(expression: Uint8Array): RegisterSet {
  const register = expression[0] - OP.reg0;
  return expression.length === 1 && register >= 0 && register < CORE_REGISTERS ? 1 << register : 0;
}

/** The end of the first instruction that writes one of the registers, or past which the code does not simply run on. */
function firstChange({ address: start, end }: CodeRange, code: Uint8Array, registers: RegisterSet): number {
  const halfwordAt = (address: number): number => code[address - start] | (code[address - start + 1] << 8);
  let address = start;
  while (address < Math.min(end, start + code.length)) {
    const i = decode(address, halfwordAt);
    // A caller is looked up by the last byte of its call, when the registers of the arguments are gone.
    if (isCall(i)) return address + 1;
    address += i.size;
    if (writtenBy(i, false) & registers || isComputedBranch(i) || (i.op === 'b' && i.condition === Condition.AL)) break;
  }
  return address;
}
