import { conditionPassed } from '../../core/conditions.js';
import { decode } from '../../core/decode/decode.js';
import { type Instruction, NONE } from '../../core/decode/instruction.js';
import { REGISTER_WORDS, Registers } from '../../core/registers.js';
import { ifReadable, type TargetMemory } from '../access/target-memory.js';
import type { Witness } from '../faults/explanation.js';

/** The upper bytes of the 16-bit branches: one for each condition, and the one that is always taken. */
const BRANCHES = [...Array.from({ length: 14 }, (_, condition) => 0xd0 + condition), 0xe7];
/** Their lower bytes, to go to the branch itself and to the instruction before it. */
const OFFSETS = [0xfe, 0xfd];
const COMPARISONS = ['sub', 'add', 'and', 'eor'];

/** Where a spin could be. Some are data, or halves of other instructions, where the core never comes. */
export function possibleSpins({ chip, memory }: Witness): number[] {
  const encodings = BRANCHES.flatMap((branch) => OFFSETS.map((offset) => (branch << 8) | offset));
  const branches = encodings.flatMap((encoding) => chip.memories.flash.findHalfwords(encoding));
  return branches.filter((address) => idleLoopAt(address, memory));
}

/** Whether the core is at the branch of a loop that it will never leave: what compilers make of `for (;;);` and the like. */
export function isSpinning({ memory, registers }: Witness): boolean {
  const branch = idleLoopAt(registers.peek('pc'), memory);
  const flags = new Registers(new Int32Array(REGISTER_WORDS));
  flags.xpsr = registers.peek('xpsr');
  return branch !== undefined && conditionPassed(branch.condition, flags.words);
}

/** The branch there, if it closes a loop whose every turn is the same. */
function idleLoopAt(address: number, memory: TargetMemory): Instruction | undefined {
  const at = (start: number): Instruction | undefined =>
    ifReadable(() => decode(start, (half) => memory.read(half, 2)));
  const branch = at(address);
  if (branch?.op !== 'b') return undefined;
  return branch.imm === address || (branch.imm === address - 2 && changesNothing(at(address - 2))) ? branch : undefined;
}

function changesNothing(i: Instruction | undefined): boolean {
  return i?.op === 'nop' || i?.op === 'wfi' || (i?.rd === NONE && COMPARISONS.includes(i.op));
}
