import { decode } from '../../core/decode/decode.js';
import type { Instruction } from '../../core/decode/instruction.js';
import { describeException } from '../../core/exception-numbers.js';
import { FAULT_KINDS, type FaultCause, type FaultReport } from '../../core/fault.js';
import { exceptionNumberIn } from '../../core/registers.js';
import { isStore } from '../../core/translator/effects.js';
import { CPU_SCS } from '../../registers/blocks/cpu-scs.js';
import { hex, hexDigits } from '../../support/hex.js';
import { DebugRegisters } from '../access/debug-registers.js';
import { ifReadable } from '../access/target-memory.js';
import type { Probe } from '../probe.js';
import { EXC_RETURNS, likelyCause, type Scene } from './likely-cause.js';

export type Witness = Pick<Probe, 'chip' | 'firmware' | 'memory' | 'registers'>;

/** `ACCESS` stands for the load or store and its address. */
const HAPPENINGS: Record<FaultCause, string> = {
  PRECISERR: 'ACCESS failed',
  UNALIGNED: 'ACCESS is not aligned',
  STKERR: 'the core could not stack its registers to enter a handler',
  UNSTKERR: 'the core could not unstack its registers to leave a handler',
  IACCVIOL: 'the core jumped to where no code may run',
  IBUSERR: 'the core could not fetch an instruction',
  INVSTATE: 'the core jumped to an even address, which asks for Arm state; it has only Thumb',
  UNDEFINSTR: 'the instruction is undefined',
  NOCP: 'the instruction is for a coprocessor, and there is none',
  INVPC: 'a handler returned with an invalid EXC_RETURN or stacked xPSR',
  DIVBYZERO: 'a division by zero',
  VECTTBL: 'the core could not read the vector table',
  DEBUGEVT: 'the core met a breakpoint',
  FORCED: 'an SVC instruction could not be taken',
};

/** A few lines on a fault. The core must still be as the fault left it. */
export function explain(fault: FaultReport, witness: Witness): string[] {
  const { pc, lr, sp } = fault;
  const code = readCode(pc, witness);
  const exception = exceptionNumberIn(witness.registers.peek('xpsr'));
  const encoding = code ? `, instruction ${code.halfwords.map((half) => hexDigits(half, 4)).join(' ')}` : '';
  const within = exception === 0 ? '' : `, in the ${describeException(exception)} handler`;
  const link = lr >= EXC_RETURNS ? hex(lr) : describeCode((lr & ~1) >>> 0, witness, 1);
  const { sram, flash } = witness.chip.memories;
  const scene = { ...fault, sram, flash, opcode: code?.halfwords[0], ...surroundings(fault, exception, witness) };
  return [
    headline(fault, code?.instruction, witness),
    `  at ${describeCode(pc, witness)}${encoding}${within}`,
    `  lr ${link}, sp ${hex(sp)}`,
    `  Likely cause: ${likelyCause(scene)}`,
    ...adviceOnNames(pc, witness),
  ];
}

/** A line of an explanation, if there are no symbols. */
export function adviceOnNames(pc: number, { firmware }: Witness): string[] {
  if (firmware.images.some(({ elf }) => elf)) return [];
  return [`  For names and lines, give cc26sim the ELF file, or ask gdb: info line *${hex(pc)}`];
}

export function headline(fault: FaultReport, i: Instruction | undefined, witness: Witness): string {
  const { cause, outcome, address = 0, reason } = fault;
  const title = { lockup: 'Lockup', HardFault: 'HardFault', handler: describeException(FAULT_KINDS[cause].exception) };
  const kind = i === undefined ? 'an access to' : isStore(i) ? 'a store to' : 'a load from';
  const happening = HAPPENINGS[cause].replace('ACCESS', () => `${kind} ${describeData(address, witness)}`);
  return `${title[outcome]} (${cause}): ${happening}${reason === undefined ? '' : `: ${reason}`}`;
}

function surroundings(
  { pc, lr, address = 0 }: FaultReport,
  exception: number,
  { chip, memory }: Witness,
): Pick<Scene, 'silentBlock' | 'vectorOf'> {
  const mapping = chip.sim.bus.layout.findLast(({ base, size }) => address >= base && address < base + size);
  const vector = new DebugRegisters(chip.core, 'SCS').peek(CPU_SCS.VTOR) + 4 * exception;
  const atVector = lr >= EXC_RETURNS && ifReadable(() => memory.read(vector) >>> 1) === pc >>> 1;
  return {
    silentBlock: mapping?.obstacle?.() === undefined ? undefined : mapping.name,
    vectorOf: atVector ? describeException(exception) : undefined,
  };
}

function readCode(pc: number, { memory }: Witness): { instruction: Instruction; halfwords: number[] } | undefined {
  return ifReadable(() => {
    const fetch = (address: number): number => memory.read(address >>> 0, 2);
    const instruction = decode(pc | 0, fetch);
    return { instruction, halfwords: instruction.size === 2 ? [fetch(pc)] : [fetch(pc), fetch(pc + 2)] };
  });
}

/** For a return address, the line is that of the call, which lies `back` bytes before it. */
export function describeCode(address: number, { firmware }: Witness, back = 0): string {
  const row = firmware.lineAt(address - back);
  const symbol = firmware.symbols.at(address) && firmware.symbols.describe(address);
  const source = row && `${row.file}:${row.line}`;
  return withNames(address, [symbol, source]);
}

function describeData(address: number, { chip, firmware }: Witness): string {
  for (const [block, { base, size, registers }] of Object.entries(chip.backplane.instances)) {
    if (address < base || address >= base + size) continue;
    const register = Object.keys(registers).find((name) => registers[name].offset === ((address - base) & ~3));
    return withNames(address, [register === undefined ? block : `${block}.${register}`]);
  }
  return withNames(address, [firmware.symbols.at(address) && firmware.symbols.describe(address)]);
}

function withNames(address: number, names: (string | undefined)[]): string {
  const known = names.filter((name) => name !== undefined);
  return known.length === 0 ? hex(address) : `${hex(address)} (${known.join(', ')})`;
}
