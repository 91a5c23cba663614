import { LR, PC } from '../../../core/registers.js';
import type { Probe } from '../../probe.js';
import { Program } from '../program.js';
import { DryCore } from './dry-core.js';
import { Unwinder } from './unwinder.js';

const INSTRUCTIONS = 2000;

/**
 * The return addresses of a call that has yet to return, innermost first and without the Thumb bit. `atEntry` is r0 to
 * r15 as they were at the function's first instruction. They end at a caller that never returns.
 */
export function callersOf(atEntry: readonly number[], probe: Probe, most: number): number[] {
  const program = new Program(probe);
  const unwinder = new Unwinder(program);
  const start = DryCore.of(program, probe.registers);
  atEntry.slice(0, PC).forEach((value, register) => start.set(register, value));
  if (!unwinder.isReturnAddress(start.read('lr'))) return [];
  start.set(PC, start.r[LR] & ~1);
  start.set(LR, 0);
  const callers = [];
  for (
    let core: DryCore | undefined = start;
    core && callers.length < most;
    core = unwinder.caller(core, INSTRUCTIONS)
  ) {
    callers.push(core.registers.pc);
  }
  return callers;
}
