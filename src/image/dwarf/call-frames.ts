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

/** A common information entry (DWARF 5, section 6.4.1). */
interface Cie {
  /** Its caller was interrupted, and so is at the very address given, on any stack. */
  readonly isSignalFrame: boolean;
  readonly codeAlignment: number;
  readonly dataAlignment: number;
  readonly returnRegister: number;
  readonly instructions: readonly number[];
}

/** A frame description entry. */
export interface CallFrame extends CodeRange {
  readonly cie: Cie;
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
const CIE_VERSION = 1;
/** Each frame reads its CIE, so a damaged length must not make that the whole section. */
const LONGEST_CIE = 256;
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

const PLAIN_CIE: Cie = {
  isSignalFrame: false,
  codeAlignment: 1,
  dataAlignment: -1,
  returnRegister: LR,
  instructions: [],
};

/** The entries of .debug_frame that can be read. */
export function readCallFrames(section: Buffer): CallFrame[] {
  const frames: CallFrame[] = [];
  for (const { body } of new Cursor(section).units()) {
    try {
      const cieOffset = body.unsigned(WORD);
      if (cieOffset === CIE_ID) continue;
      const address = body.unsigned(WORD);
      const end = address + body.unsigned(WORD);
      frames.push({
        address,
        end,
        cie: readCie(new Cursor(section, cieOffset)),
        instructions: body.bytes(body.remaining),
      });
    } catch (error) {
      if (!(error instanceof UnreadableDwarf)) throw error;
    }
  }
  return frames;
}

function readCie(section: Cursor): Cie {
  const body = section.take(section.unsigned(WORD));
  if (body.unsigned(WORD) !== CIE_ID || body.remaining > LONGEST_CIE) throw new UnreadableDwarf('a frame has no CIE');
  const version = body.byte();
  const augmentation = body.string();
  if (augmentation !== '' && augmentation !== 'S') throw new UnreadableDwarf(`augmentation ${augmentation} is unknown`);
  // The sizes of an address and of a segment selector.
  if (version >= 4) body.bytes(2);
  const header = { codeAlignment: body.uleb(), dataAlignment: body.sleb(), returnRegister: body.byte() };
  const instructions = body.bytes(body.remaining);
  // By this TI's compiler meant only that a call may change sp, lr and r7. To gdb it says that there is no caller.
  const losesStack = instructions.includes(Buffer.of(CFA.undefined, SP));
  return { isSignalFrame: augmentation === 'S', ...header, instructions: losesStack ? [] : [...instructions] };
}

/** A .debug_frame section. What a CIE leaves unsaid is as the procedure call standard has it. */
export function writeCallFrames(frames: readonly CallFrame[]): Buffer {
  const entries: Uint8Array[] = [];
  const cieOffsets = new Map<string, number>();
  let size = 0;
  const append = (entry: Uint8Array): number => {
    entries.push(entry);
    size += entry.length;
    return size - entry.length;
  };
  for (const { address, end, cie, instructions } of frames) {
    const key = JSON.stringify(cie);
    const cieOffset = cieOffsets.get(key) ?? append(writeCie(cie));
    cieOffsets.set(key, cieOffset);
    append(withLength(word(cieOffset), word(address), word(end - address), instructions));
  }
  return Buffer.concat(entries);
}

function writeCie({ isSignalFrame, codeAlignment, dataAlignment, returnRegister, instructions }: Cie): Uint8Array {
  const augmentation = Buffer.from(isSignalFrame ? 'S\0' : '\0');
  const header = [...uleb(codeAlignment), ...sleb(dataAlignment), returnRegister];
  return withLength(word(CIE_ID), [CIE_VERSION], augmentation, header, AT_ENTRY, instructions);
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
  return { ...range, cie: PLAIN_CIE, instructions: Uint8Array.from(instructions) };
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
