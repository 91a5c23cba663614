import { Condition } from '../../core/conditions.js';
import { decode } from '../../core/decode/decode.js';
import { type Instruction, isDirectJump, NONE } from '../../core/decode/instruction.js';
import { LR, PC, SP } from '../../core/registers.js';
import { Special } from '../../core/special-registers.js';
import { isCall, isComputedBranch, isReturn, isStore, members, writtenBy } from '../../core/translator/effects.js';
import { type CallFrame, callFrameOf, EMPTY_FRAME, type FrameLayout } from '../../image/dwarf/call-frames.js';
import type { Segment } from '../../image/segments.js';
import { countBits, lowestBit } from '../../support/bits.js';

/** r4 to r11, and lr. */
const PRESERVED = 0x4ff0;

export interface AnalysedFrame extends CallFrame {
  /** False if the stack pointer is computed, where the frame then has no caller, or if paths meet at different depths. */
  readonly isCertain: boolean;
  /** What the function calls, or leaves for. */
  readonly callees: readonly number[];
}

/** Works out a function's call frame information from its instructions, by following every path from its first byte. */
export function analyseFrame(code: Segment): AnalysedFrame {
  return new FrameAnalysis(code).run();
}

class FrameAnalysis {
  private reached: number;
  private isCertain = true;
  private readonly callees: number[] = [];
  private readonly layouts = new Map<number, FrameLayout>();
  private readonly pending: [number, FrameLayout][] = [];
  /** A call that does not return may have these right behind it. */
  private readonly literals = new Set<number>();
  private readonly bytes: Buffer;
  private readonly start: number;

  constructor({ address, bytes }: Segment) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.start = address;
    this.reached = address;
    this.pending.push([address, EMPTY_FRAME]);
  }

  run(): AnalysedFrame {
    for (const [address, layout] of this.pending) if (!this.follow(address, layout)) this.isCertain = false;
    const { start, reached, isCertain, callees } = this;
    const inOrder = [...this.layouts].sort(([a], [b]) => a - b);
    return { ...callFrameOf({ address: start, end: reached }, inOrder), isCertain, callees };
  }

  /** Up to the end of a path, or to where it joins another. False if it loses track of the stack. */
  private follow(address: number, layout: FrameLayout): boolean {
    let leftInItBlock = 0;
    while (this.holds(address, 2) && !this.literals.has(address)) {
      const known = this.layouts.get(address);
      if (known) return known.depth === layout.depth;
      const i = decode(address, (place) => this.read(place, 2));
      this.layouts.set(address, layout);
      address += i.size;
      this.reached = Math.max(this.reached, address);
      const isConditional = leftInItBlock > 0 || i.condition !== Condition.AL || i.op === 'cbz' || i.op === 'cbnz';
      leftInItBlock = i.op === 'it' ? 4 - lowestBit(i.imm) : leftInItBlock - 1;

      const isTailCall = i.op === 'b' && layout.depth === 0 && !this.holds(i.imm >>> 0, 2);
      if (i.op === 'bl' || isTailCall) this.callees.push(i.imm >>> 0);
      if ((i.op === 'load' || i.op === 'loadDual') && i.rn === NONE) this.literals.add(i.imm >>> 0);
      if (isDirectJump(i) || (isComputedBranch(i) && !isCall(i)) || i.op === 'undefined') {
        for (const target of this.targetsOf(i)) this.pending.push([target, layout]);
        if (isConditional) continue;
        return true;
      }
      const next = layoutAfter(i, layout);
      if (!next || (isConditional && next.depth !== layout.depth)) {
        this.layouts.set(address - i.size, { ...layout, isOutermost: true });
        return false;
      }
      layout = next;
    }
    return true;
  }

  private *targetsOf(i: Instruction): Generator<number> {
    if (isDirectJump(i)) yield i.imm >>> 0;
    else if (i.op === 'tableBranch') yield* this.tableAfter(i);
    else if (isComputedBranch(i) && !isReturn(i)) yield* this.addressesWithin();
  }

  /** The table of a TBB or TBH ends where its first case begins. */
  private *tableAfter({ address, size, width, rn }: Instruction): Generator<number> {
    const table = (address >>> 0) + size;
    for (let entry = table, end = Infinity; rn === PC && entry < end && this.holds(entry, width); entry += width) {
      const target = table + 2 * this.read(entry, width);
      // An odd number of bytes is padded.
      if (target <= entry) return;
      end = Math.min(end, target);
      yield target;
    }
  }

  /** Any other switch has a table of whole addresses among the function's code. */
  private *addressesWithin(): Generator<number> {
    for (let entry = this.start + (this.start & 2); this.holds(entry, 4); entry += 4) {
      const target = this.read(entry, 4) - 1;
      if (target % 2 === 0 && target > this.start && this.holds(target, 2)) yield target;
    }
  }

  private holds(address: number, size: number): boolean {
    return address >= this.start && address + size <= this.start + this.bytes.length;
  }

  private read(address: number, size: number): number {
    return this.holds(address, size) ? this.bytes.readUIntLE(address - this.start, size) : 0;
  }
}

function layoutAfter(i: Instruction, before: FrameLayout): FrameLayout | undefined {
  // The kernel changes stacks so, to run Swis. The caller is then on the other one, in the task's own thread.
  if (i.op === 'msr' && i.imm === Special.CONTROL) return { ...before, isOutermost: true };
  const written = writtenBy(i, false);
  if (written & (1 << SP)) return withStackMoved(i, before);
  return written & (1 << LR) && !before.saved.has(LR) ? { ...before, isOutermost: true } : before;
}

function withStackMoved(i: Instruction, before: FrameLayout): FrameLayout | undefined {
  const growth = growthOfStack(i);
  if (growth === undefined || before.depth + growth < 0) return undefined;
  const depth = before.depth + growth;
  const saved = new Map([...before.saved].filter(([, offset]) => offset <= depth));
  if (isStore(i) && !i.postIndexed) {
    const pushed = i.op === 'storeMultiple' ? members(i.list) : [i.rd, i.ra].filter((register) => register !== NONE);
    for (const [index, register] of pushed.entries()) {
      if (PRESERVED & (1 << register) && !saved.has(register)) saved.set(register, depth - 4 * index);
    }
  }
  return { ...before, depth, saved };
}

function growthOfStack({ op, rn, rm, imm, list, writeback }: Instruction): number | undefined {
  if (rn !== SP || rm !== NONE) return undefined;
  if (op === 'sub') return imm;
  if (op === 'add') return -imm;
  if (!writeback) return undefined;
  // The offset of a list that goes upwards is 0.
  return list !== 0 && imm === 0 ? -4 * countBits(list) : -imm;
}
