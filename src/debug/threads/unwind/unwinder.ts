import { Condition, conditionPassed } from '../../../core/conditions.js';
import { decode } from '../../../core/decode/decode.js';
import type { Instruction } from '../../../core/decode/instruction.js';
import { returnAddress } from '../../../core/interpreter/control.js';
import { BASEPRI, ITSTATE, LR, PC, SP, THUMB } from '../../../core/registers.js';
import { Special } from '../../../core/special-registers.js';
import { RETURN_TO_PROCESS_STACK } from '../../access/stacked-registers.js';
import type { Program } from '../program.js';
import type { DryCore } from './dry-core.js';

const LOWEST_EXC_RETURN = 0xffff_fff1;
const MOST_CASES = 256;
/** The values of the flags N, Z, C and V together. */
const FLAG_VALUES = Array.from({ length: 16 }, (_, flags) => flags << 28);

/**
 * Finds a function's caller by running the rest of the function on a copy of the registers, with its calls skipped.
 * That needs neither symbols nor call frame information, which a ROM, a hex file and a kernel's assembly code all lack.
 *
 * Skipped calls leave wrong values, so the run may take a path that the chip will not. That does no harm: every path to
 * a return restores the same stack pointer and callee-saved registers. Where a path loops or leads nowhere, the run goes
 * back to a branch and takes it the other way. Code that changes stacks or modes tests only what it saved itself, so
 * there the first path is the true one.
 */
export class Unwinder {
  private readonly decoded = new Map<number, Instruction>();

  constructor(private readonly program: Program) {}

  /** The registers after the return, which may be from an exception. Undefined if so many instructions find none. */
  caller(start: DryCore, instructions: number): DryCore | undefined {
    const paths = [start.clone()];
    if (start.isPendSvDue && start.r[BASEPRI] === 0)
      return this.takePendSv(paths[0]) === 'returned' ? paths[0] : undefined;
    const seen = new Set<string>();
    for (let core = paths.pop(); core && seen.size < instructions; core = paths.pop()) {
      while (seen.size < instructions && this.program.isInMemory(core.registers.pc)) {
        const instruction = this.instructionAt(core.registers.pc);
        const passes = conditionPassed(core.conditionOf(instruction), core.r);
        const place = `${instruction.address} ${core.sp} ${core.r[ITSTATE] !== 0 && passes}`;
        if (seen.has(place)) break;
        seen.add(place);
        const outcome = this.step(core, instruction, paths);
        if (outcome === 'returned') return core;
        if (outcome === 'dead end') break;
      }
    }
    return undefined;
  }

  /** The registers on entry to the first function that the code at `start` calls or jumps to, of those that are wanted. */
  runTo(
    start: DryCore,
    isWanted: (core: DryCore, entry: number) => boolean,
    instructions: number,
  ): DryCore | undefined {
    const core = start.clone();
    for (let n = 0; n < instructions && this.program.isInMemory(core.registers.pc); n++) {
      const instruction = this.instructionAt(core.registers.pc);
      if (isUndefined(instruction)) break;
      const called = instruction.op === 'blx' ? core.r[instruction.rm] >>> 0 : undefined;
      core.execute(instruction);
      const entry = called ?? core.exchangedTo;
      if (entry === undefined || !isWanted(core, entry)) continue;
      if (called !== undefined) core.set(LR, returnAddress(instruction));
      return withPc(core, entry & ~1);
    }
    return undefined;
  }

  /** Whether a word points just past a call. */
  isReturnAddress(word: number): boolean {
    if (!this.program.isFunction(word)) return false;
    return this.instructionAt(word - 5).op === 'bl' || this.instructionAt(word - 3).op === 'blx';
  }

  /** Adds the ways that were not taken to `paths`. */
  private step(core: DryCore, i: Instruction, paths: DryCore[]): 'returned' | 'dead end' | 'going on' {
    if (isUndefined(i)) return 'dead end';
    const others = this.targetsOf(i);
    core.execute(i);
    for (const target of others) if (target !== core.r[PC]) paths.push(withPc(core, target));
    if (i.op === 'it') paths.push(...withConditionReversed(core, i));

    const unmasks = i.op === 'msr' && i.imm === Special.BASEPRI;
    if (unmasks && core.isPendSvDue) return this.takePendSv(core);

    const target = core.exchangedTo;
    if (target === undefined) return 'going on';
    if (this.returnsTo(core, target)) return 'returned';
    if (i.rn === SP || i.rm === LR) return 'dead end';
    // A tail call through a pointer returns for us, should the pointer be one of the wrong values.
    if (this.isReturnAddress(core.r[LR] >>> 0) && !this.program.isFunction(target)) {
      core.set(PC, core.r[LR] & ~1);
      return 'returned';
    }
    return this.program.isFunction(target) ? 'going on' : 'dead end';
  }

  private returnsTo(core: DryCore, target: number): boolean {
    if (target < LOWEST_EXC_RETURN || !core.registers.inHandlerMode) return this.isReturnAddress(target);
    core.registers.selectStack(target === RETURN_TO_PROCESS_STACK);
    core.returnFromException();
    return true;
  }

  /** TI-RTOS ends an interrupt by pending PendSV, whose handler drops its own frame and returns through the one above. */
  private takePendSv(core: DryCore): 'returned' | 'dead end' {
    core.clearPendSv();
    core.returnFromException();
    return core.r[THUMB] === 1 && this.program.isInMemory(core.registers.pc) ? 'returned' : 'dead end';
  }

  /** Where a conditional branch or a `switch` can go. */
  private targetsOf(i: Instruction): number[] {
    const next = i.address + i.size;
    if (i.op === 'cbz' || i.op === 'cbnz' || (i.op === 'b' && i.condition < Condition.AL)) return [next, i.imm];
    if (i.op !== 'tableBranch') return [];
    // The table follows the instruction, and ends where the first of its cases begins.
    const cases: number[] = [];
    for (let at = next; cases.length < MOST_CASES && cases.every((each) => at < each); at += i.width) {
      cases.push(next + 2 * this.program.read(at, i.width));
    }
    return [...new Set(cases)].filter((each) => each > next);
  }

  private instructionAt(address: number): Instruction {
    const instruction = this.decoded.get(address) ?? decode(address, (at) => this.program.read(at, 2));
    this.decoded.set(address, instruction);
    return instruction;
  }
}

function isUndefined({ op }: Instruction): boolean {
  return op === 'undefined' || op === 'coprocessor';
}

function withPc(core: DryCore, pc: number): DryCore {
  const copy = core.clone();
  copy.set(PC, pc);
  return copy;
}

function withConditionReversed(core: DryCore, it: Instruction): DryCore[] {
  const condition = core.conditionOf(it);
  const passed = conditionPassed(condition, core.r);
  const copy = core.clone();
  for (const flags of FLAG_VALUES) {
    copy.registers.apsr = flags;
    if (conditionPassed(condition, copy.r) !== passed) return [copy];
  }
  return [];
}
