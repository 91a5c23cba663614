import { advanceIt, conditionPassed, itCondition } from '../../../core/conditions.js';
import { type Instruction, NONE, setsFlags } from '../../../core/decode/instruction.js';
import { REALIGNED } from '../../../core/exception-frames.js';
import type { Execution, System } from '../../../core/interpreter/execution.js';
import { SEMANTICS } from '../../../core/interpreter/interpreter.js';
import {
  BANKED_SP,
  BASEPRI,
  CONTROL,
  IPSR,
  ITSTATE,
  LR,
  PC,
  REGISTER_WORDS,
  Registers,
  SP,
} from '../../../core/registers.js';
import { Special } from '../../../core/special-registers.js';
import { CPU_SCS } from '../../../registers/blocks/cpu-scs.js';
import { INSTANCES } from '../../../registers/instances.js';
import { forEachBit } from '../../../support/bits.js';
import { InputError } from '../../../support/input-error.js';
import {
  type CoreRegisters,
  REGISTER_NAMES,
  type RegisterName,
  type RegisterView,
} from '../../access/core-registers.js';
import { FRAME, FRAME_BYTES } from '../../access/stacked-registers.js';
import type { Program } from '../program.js';
import { DryMemory } from './dry-memory.js';

const ICSR_ADDRESS = INSTANCES.CPU_SCS.base + CPU_SCS.ICSR.offset;
/** Follows r0 to r15 among the names, and among the homes. */
const XPSR = 16;
const nothing = (): void => undefined;

/**
 * A copy of a thread's registers that can run instructions without touching the chip. It knows from where in memory each
 * register was loaded, which is where a debugger's write to it must go.
 */
export class DryCore implements Execution, RegisterView {
  readonly r = new Int32Array(REGISTER_WORDS);
  readonly registers = new Registers(this.r);
  readonly system: System = {
    readSpecial: (register) => this.r[this.indexOfSpecial(register)] ?? 0,
    writeSpecial: (register, value) => this.writeSpecial(register, value),
    trapsDivisionByZero: () => false,
    waitForInterrupt: nothing,
    waitForEvent: nothing,
    sendEvent: nothing,
    callSupervisor: nothing,
  };
  setsFlags = false;
  extraCycles = 0;
  /** Where the last instruction went, with its low bit, if it was a branch that may be a return. */
  exchangedTo: number | undefined;
  /** The last exception frame that it has returned through. */
  frame: number | undefined;
  private homes: (number | undefined)[] = [];
  private nextPc = 0;

  constructor(
    private readonly program: Program,
    readonly data = new DryMemory(program),
  ) {}

  /** A copy of the chip's core, which need not be halted. */
  static of(program: Program, registers: CoreRegisters): DryCore {
    const copy = new DryCore(program);
    for (let n = 0; n <= PC; n++) copy.r[n] = registers.peek(REGISTER_NAMES[n]);
    copy.registers.xpsr = registers.peek('xpsr');
    copy.r[BASEPRI] = registers.peek('basepri');
    copy.r[CONTROL] = registers.peek('control');
    copy.r[BANKED_SP] = registers.peek(copy.registers.onProcessStack ? 'msp' : 'psp');
    copy.data.store(ICSR_ADDRESS, program.memory.read(ICSR_ADDRESS), 4);
    return copy;
  }

  get sp(): number {
    return this.r[SP] >>> 0;
  }

  /** Whether nothing but BASEPRI holds PendSV off. */
  get isPendSvDue(): boolean {
    return !this.registers.inHandlerMode && CPU_SCS.ICSR.PENDSVSET.isSetIn(this.data.load(ICSR_ADDRESS, 4));
  }

  clearPendSv(): void {
    this.data.store(ICSR_ADDRESS, 0, 4);
  }

  /** Such as `instruction`'s own, or that of its IT block. */
  conditionOf(instruction: Instruction): number {
    return this.r[ITSTATE] === 0 ? instruction.condition : itCondition(this.r[ITSTATE]);
  }

  clone(): DryCore {
    const copy = new DryCore(this.program, this.data.clone());
    copy.r.set(this.r);
    copy.homes = [...this.homes];
    copy.frame = this.frame;
    return copy;
  }

  /** A call is taken to come back at once, and so is a switch to another thread's stack. `i` must be defined. */
  execute(i: Instruction): void {
    const { r } = this;
    const passed = conditionPassed(this.conditionOf(i), r);
    this.setsFlags = setsFlags(i, r[ITSTATE] !== 0);
    this.exchangedTo = undefined;
    this.nextPc = i.address + i.size;
    r[ITSTATE] = advanceIt(r[ITSTATE]);
    if (passed && (i.op === 'bl' || i.op === 'blx')) this.set(LR, 0);
    else if (passed && !(i.op === 'load' && i.rd === SP)) this.perform(i);
    r[PC] = this.nextPc & ~1;
  }

  branch(target: number): void {
    this.nextPc = target;
  }

  branchExchange(target: number): void {
    this.nextPc = target;
    this.exchangedTo = target >>> 0;
  }

  set(register: number, value: number): void {
    this.r[register] = value;
    this.homes[register] = undefined;
  }

  pop(registers: readonly number[]): void {
    const { r, data } = this;
    for (const register of registers) {
      const value = data.load(r[SP], 4);
      this.homes[register] = data.homeOf(this.sp);
      if (register === XPSR) this.registers.xpsr = value;
      else r[register] = register === PC ? value & ~1 : value;
      r[SP] += 4;
    }
  }

  /** Through the frame that the stack pointer in use is at. */
  returnFromException(): void {
    this.frame = this.sp;
    this.pop(FRAME.map((name) => REGISTER_NAMES.indexOf(name)));
    if (this.data.load(this.frame + FRAME_BYTES - 4, 4) & REALIGNED) this.r[SP] += 4;
  }

  read(name: RegisterName): number {
    if (name === 'xpsr') return this.registers.xpsr >>> 0;
    const special = { msp: Special.MSP, psp: Special.PSP, basepri: Special.BASEPRI, control: Special.CONTROL };
    const index = REGISTER_NAMES.indexOf(name);
    if (index <= PC) return this.r[index] >>> 0;
    return name === 'primask' || name === 'faultmask' ? 0 : this.system.readSpecial(special[name as 'msp']) >>> 0;
  }

  write(name: RegisterName, value: number): void {
    const home = this.homes[REGISTER_NAMES.indexOf(name)];
    if (home === undefined) throw new InputError(`${name} can be changed only in the thread that is running`);
    // These bits belong to the saved word, not to the register.
    const kept = name === 'xpsr' ? REALIGNED : name === 'pc' ? 1 : 0;
    this.program.memory.write(home, (value & ~kept) | (this.program.read(home) & kept));
  }

  private perform(i: Instruction): void {
    const { data, homes } = this;
    data.accessed.length = 0;
    SEMANTICS[i.op](this, i);
    const moved = i.op.endsWith('Multiple') ? [] : [i.rd, i.ra].filter((register) => register !== NONE);
    if (moved.length === 0 && i.op.endsWith('Multiple')) forEachBit(i.list, (register) => moved.push(register));
    for (const [n, register] of moved.entries()) {
      const address = data.accessed.at(n);
      if (i.op.startsWith('store')) data.noteHome(address, homes[register]);
      else homes[register] = address === undefined ? undefined : data.homeOf(address);
    }
  }

  private indexOfSpecial(register: number): number {
    if (register === Special.MSP || register === Special.PSP)
      return this.registers.indexOfStack(register === Special.PSP);
    if (register === Special.CONTROL) return CONTROL;
    if (register === Special.BASEPRI) return BASEPRI;
    return register < Special.MSP ? IPSR : NONE;
  }

  private writeSpecial(register: number, value: number): void {
    if (register === Special.CONTROL) this.registers.setControl(value);
    else if (register >= Special.MSP) this.r[this.indexOfSpecial(register)] = value;
  }
}
