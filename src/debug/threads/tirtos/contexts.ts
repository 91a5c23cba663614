import { BANKED_SP, BASEPRI, CONTROL, CONTROL_SPSEL, LR, PC, SP, THUMB } from '../../../core/registers.js';
import { REGISTER_NAMES } from '../../access/core-registers.js';
import { CALLEE_SAVED, CALLEE_SAVED_BYTES, FRAME_BYTES } from '../../access/stacked-registers.js';
import type { CoreState } from '../core-state.js';
import type { Program } from '../program.js';
import type { Stack } from '../stacks.js';
import { DryCore } from '../unwind/dry-core.js';
import { Unwinder } from '../unwind/unwinder.js';
import { TASK, TaskMode } from './layout.js';
import type { Task } from './tasks.js';

const CALLEE_SAVED_NUMBERS = CALLEE_SAVED.map((name) => REGISTER_NAMES.indexOf(name));
/** What a switch leaves on a task's stack, upwards from the saved stack pointer. */
const SWITCH_FRAME = [...CALLEE_SAVED_NUMBERS, PC];
/** How far to look for the end of an interrupt: through the scheduler's few short functions, or through any handlers. */
const SCHEDULER = { frames: 6, instructions: 300 };
const HANDLERS = { frames: 64, instructions: 4000 };
/** How many words of the system stack are searched for a way out of a function that never returns. */
const MOST_SEARCHED = 256;

export interface Context {
  readonly registers: DryCore;
  /** Why the task is not running, if not of its own accord. */
  readonly note?: 'not started' | 'preempted';
}

/**
 * Finds the registers of the code that a task was running.
 *
 * TI-RTOS switches tasks in Thread mode, in a function. After an interrupt it calls that function on the interrupted
 * task's stack, beneath the exception frame, and runs Swis on the main stack in Thread mode too. No debugger can unwind
 * that, and the frames in between differ from one build of the kernel to the next. So this follows their returns.
 */
export class Contexts {
  private readonly unwinder: Unwinder;

  constructor(
    private readonly program: Program,
    private readonly core: CoreState,
    private readonly systemStack: Stack,
  ) {
    this.unwinder = new Unwinder(program);
  }

  /** Undefined if its stack pointer is damaged. */
  switchedOut(task: Task): Context | undefined {
    const { program } = this;
    const sp = program.read(task.address + TASK.context);
    if (!program.isInRam(sp, 4 * SWITCH_FRAME.length)) return undefined;
    const saved = new DryCore(program);
    saved.r[THUMB] = 1;
    saved.r[CONTROL] = CONTROL_SPSEL;
    saved.r[BANKED_SP] = this.core.registers.peek('msp');
    saved.r[SP] = sp;
    saved.pop(SWITCH_FRAME);

    if (!this.unwinder.isReturnAddress(saved.r[PC] | 1)) {
      const entry = this.atEntry(task, saved);
      return entry ? { registers: entry, note: 'not started' } : { registers: saved };
    }
    const preempted = task.mode === TaskMode.Blocked ? undefined : this.beneathScheduler(saved);
    return preempted ? { registers: preempted, note: 'preempted' } : { registers: this.outOfNamelessRom(saved) };
  }

  /** Of the task whose stack is the process stack. Undefined while the core runs that task's own code. */
  interrupted(task: Task, isSchedulerLocked: boolean): DryCore | undefined {
    const live = DryCore.of(this.program, this.core.registers);
    if (this.core.onProcessStack) {
      const mayBeInKernel = isSchedulerLocked || live.r[BASEPRI] !== 0 || live.isPendSvDue;
      return mayBeInKernel ? this.beneathScheduler(live) : undefined;
    }
    const found = this.beneathFault(live, task) ?? this.beneathHandlers(live) ?? this.beneathEndlessCode(live);
    return found && (this.beneathScheduler(found) ?? found);
  }

  /** TI's POSIX layer puts a thread's routine in `fxn` once the task is made, but it still starts in the stub. */
  private atEntry({ address }: Task, saved: DryCore): DryCore | undefined {
    const [fxn, arg0, arg1] = [TASK.fxn, TASK.arg0, TASK.arg1].map((field) => this.program.read(address + field));
    const isStub = (core: DryCore): boolean => arg0 === fxn && core.read('r0') === arg0 && core.read('r1') === arg1;
    return this.unwinder.runTo(saved, (core, entry) => entry === fxn || isStub(core), SCHEDULER.instructions);
  }

  /** The interrupted code, if `start` is on its way to the end of an interrupt. The scheduler can be interrupted too. */
  private beneathScheduler(start: DryCore): DryCore | undefined {
    let found: DryCore | undefined;
    let core: DryCore | undefined = start;
    for (let frames = 0, all = 0; core && frames < SCHEDULER.frames && all < HANDLERS.frames; frames++, all++) {
      core = this.unwinder.caller(core, SCHEDULER.instructions);
      if (core?.registers.onProcessStack && core.frame !== (found ?? start).frame) [found, frames] = [core, 0];
    }
    return found;
  }

  /** The first function on the process stack that the Hwis and Swis return to. */
  private beneathHandlers(start: DryCore): DryCore | undefined {
    let core: DryCore | undefined = start;
    for (let frames = 0; core && frames < HANDLERS.frames; frames++) {
      core = this.unwinder.caller(core, HANDLERS.instructions);
      if (core?.registers.onProcessStack) return core;
    }
    return undefined;
  }

  /** A fault's handler never returns, nor does a Hwi or Swi that aborts. Its r4 to r11 may then be beyond recovery. */
  private beneathEndlessCode(live: DryCore): DryCore | undefined {
    const found = this.fromReturnAddress(live) ?? this.frameAtPsp(live);
    const interrupted = found && (this.beneathScheduler(found) ?? found);
    const noted = interrupted?.frame === undefined ? undefined : this.core.calleeSavedOf(interrupted.frame);
    noted?.forEach((value, n) => interrupted?.set(CALLEE_SAVED_NUMBERS[n], value));
    return interrupted;
  }

  /** TI's handler for faults moves to the task's stack and pushes r4 to r11 there, which leaves no way to return. */
  private beneathFault(live: DryCore, { stack }: Task): DryCore | undefined {
    const depth = this.core.psp - live.sp;
    const { base, size } = this.systemStack;
    const hasMoved = depth >= 0 && depth < stack.size && (live.sp < base || live.sp > base + size);
    return hasMoved ? this.frameAtPsp(live, depth >= CALLEE_SAVED_BYTES) : undefined;
  }

  private frameAtPsp(live: DryCore, withCalleeSaved = false): DryCore | undefined {
    if (!live.registers.inHandlerMode || !this.program.isInRam(this.core.psp, FRAME_BYTES)) return undefined;
    const core = live.clone();
    core.registers.selectStack(true);
    if (withCalleeSaved) {
      core.r[SP] -= CALLEE_SAVED_BYTES;
      core.pop(CALLEE_SAVED_NUMBERS);
    }
    core.returnFromException();
    return core.registers.inHandlerMode ? undefined : core;
  }

  /** Takes each word on the main stack for a return address, until one leads to the task. */
  private fromReturnAddress(live: DryCore): DryCore | undefined {
    for (let n = 0; n < MOST_SEARCHED; n++) {
      if (!this.unwinder.isReturnAddress(this.program.read(live.sp + 4 * n))) continue;
      const core = live.clone();
      core.r[SP] += 4 * n;
      core.pop([PC]);
      core.set(LR, 0);
      const found = this.beneathHandlers(core);
      if (found) return found;
    }
    return undefined;
  }

  /** gdb cannot unwind a dump of the ROM that has no symbols, so it is shown the function that called the kernel. */
  private outOfNamelessRom(start: DryCore): DryCore {
    const { program } = this;
    const isNameless = ({ registers: { pc } }: DryCore): boolean => program.isInRom(pc) && !program.isRomFunction(pc);
    let core = start;
    for (let frames = 0; isNameless(core) && frames < SCHEDULER.frames; frames++) {
      core = this.unwinder.caller(core, SCHEDULER.instructions) ?? core;
    }
    return core;
  }
}
