import { Cursor, UnreadableDwarf } from './cursor.js';
import { sleb, uleb, withLength, word } from './encode.js';
import type { CodeRange } from './ranges.js';

/** Where a function has its caller's registers, at one of its instructions. */
export interface FrameLayout {
  /** The bytes that it has put on the stack. */
  readonly depth: number;
  /** By register, how far below the caller's stack pointer it is saved. */
  readonly saved: ReadonlyMap<number, number>;
  /** It has overwritten lr without saving it, so it has no caller that could be found. */
  readonly isOutermost: boolean;
}

/** A frame description entry (DWARF 5, section 6.4.1), with the units that its instructions count in. */
export interface CallFrame extends CodeRange {
  readonly codeAlignment: number;
  readonly dataAlignment: number;
  readonly instructions: Uint8Array;
}

const CFA = {
  advanceLoc4: 0x04,
  undefined: 0x07,
  sameValue: 0x08,
  defCfa: 0x0c,
  defCfaOffset: 0x0e,
  advanceLoc: 0x40,
  offset: 0x80,
} as const;
const LONGEST_SHORT_ADVANCE = 0x3f;
const CIE_ID = 0xffff_ffff;
const WORD = 4;
const [SP, LR] = [13, 14];
const CALLER_SAVED = [0, 1, 2, 3, 12];
const CALLEE_SAVED = [4, 5, 6, 7, 8, 9, 10, 11];

/** What Arm's procedure call standard says of a function's first instruction. */
const AT_ENTRY = [
  [CFA.defCfa, SP, 0],
  CALLER_SAVED.map((register) => [CFA.undefined, register]),
  [...CALLEE_SAVED, LR].map((register) => [CFA.sameValue, register]),
].flat(2);

export const EMPTY_FRAME: FrameLayout = { depth: 0, saved: new Map(), isOutermost: false };

/** The entries of .debug_frame that can be read. The rules that their CIEs begin with are left behind. */
export function readCallFrames(section: Buffer): CallFrame[] {
  const frames: CallFrame[] = [];
  for (const { body } of new Cursor(section).units()) {
    try {
      const cie = body.unsigned(WORD);
      if (cie === CIE_ID) continue;
      const address = body.unsigned(WORD);
      const end = address + body.unsigned(WORD);
      frames.push({
        address,
        end,
        ...readAlignments(new Cursor(section, cie)),
        instructions: body.bytes(body.remaining),
      });
    } catch (error) {
      if (!(error instanceof UnreadableDwarf)) throw error;
    }
  }
  return frames;
}

function readAlignments(cie: Cursor): Pick<CallFrame, 'codeAlignment' | 'dataAlignment'> {
  cie.unsigned(WORD);
  if (cie.unsigned(WORD) !== CIE_ID) throw new UnreadableDwarf('a frame has no CIE');
  const version = cie.byte();
  if (cie.string() !== '') throw new UnreadableDwarf('a CIE has an augmentation');
  // The sizes of an address and of a segment selector.
  if (version >= 4) cie.bytes(2);
  return { codeAlignment: cie.uleb(), dataAlignment: cie.sleb() };
}

/** A .debug_frame section in which every function begins as the procedure call standard has it. */
export function writeCallFrames(frames: readonly CallFrame[]): Buffer {
  const entries: Uint8Array[] = [];
  const cies = new Map<string, number>();
  let size = 0;
  const append = (entry: Uint8Array): number => {
    entries.push(entry);
    size += entry.length;
    return size - entry.length;
  };
  for (const { address, end, codeAlignment, dataAlignment, instructions } of frames) {
    const header = [1, 0, ...uleb(codeAlignment), ...sleb(dataAlignment), LR];
    const cie = cies.get(header.join()) ?? append(withLength(word(CIE_ID), header, AT_ENTRY));
    cies.set(header.join(), cie);
    append(withLength(word(cie), word(address), word(end - address), instructions));
  }
  return Buffer.concat(entries);
}

/** Each layout holds from its address up to the next one's. They are in order. */
export function callFrameOf(range: CodeRange, layouts: Iterable<[number, FrameLayout]>): CallFrame {
  const instructions: number[] = [];
  let location = range.address;
  let previous = EMPTY_FRAME;
  for (const [address, layout] of layouts) {
    const changes = changesBetween(previous, layout);
    if (changes.length === 0) continue;
    instructions.push(...advance(address - location), ...changes);
    location = address;
    previous = layout;
  }
  return { ...range, codeAlignment: 1, dataAlignment: -1, instructions: Uint8Array.from(instructions) };
}

function advance(distance: number): number[] {
  return distance <= LONGEST_SHORT_ADVANCE ? [CFA.advanceLoc | distance] : [CFA.advanceLoc4, ...word(distance)];
}

function changesBetween(before: FrameLayout, after: FrameLayout): number[] {
  const changes = after.depth === before.depth ? [] : [CFA.defCfaOffset, ...uleb(after.depth)];
  for (const register of [...CALLEE_SAVED, LR]) {
    const rule = ruleFor(register, after);
    if (rule.join() !== ruleFor(register, before).join()) changes.push(...rule);
  }
  return changes;
}

function ruleFor(register: number, { saved, isOutermost }: FrameLayout): number[] {
  if (register === LR && isOutermost) return [CFA.undefined, LR];
  const offset = saved.get(register);
  return offset === undefined ? [CFA.sameValue, register] : [CFA.offset | register, ...uleb(offset)];
}
