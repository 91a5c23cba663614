import { REALIGNED } from '../../core/exception-frames.js';
import { CONTROL_SPSEL } from '../../core/registers.js';
import { InputError } from '../../support/input-error.js';
import type { CoreRegisters, RegisterName, RegisterView } from './core-registers.js';
import type { TargetMemory } from './target-memory.js';

export const FRAME: readonly RegisterName[] = ['r0', 'r1', 'r2', 'r3', 'r12', 'lr', 'pc', 'xpsr'];
export const CALLEE_SAVED: readonly RegisterName[] = ['r4', 'r5', 'r6', 'r7', 'r8', 'r9', 'r10', 'r11'];
export const FRAME_BYTES = 4 * FRAME.length;
export const CALLEE_SAVED_BYTES = 4 * CALLEE_SAVED.length;
/** The EXC_RETURN value of a handler that has interrupted a thread on the process stack. */
export const RETURN_TO_PROCESS_STACK = 0xffff_fffd;

/** The registers of code that has been interrupted or switched out, as they will be when it next runs. */
export class StackedRegisters implements RegisterView {
  constructor(
    private readonly parts: { readonly memory: TargetMemory; readonly registers: CoreRegisters },
    private readonly frame: number,
    /** Where r4 to r11 are saved; or their values, if a handler has them somewhere on its own stack. */
    private readonly calleeSaved: number | readonly number[],
  ) {}

  read(name: RegisterName): number {
    const { parts, frame, calleeSaved } = this;
    const address = this.addressOf(name);
    if (address !== undefined) {
      const word = parts.memory.read(address);
      // A new thread's frame may have the Thumb bit in its pc.
      return (word & ~(name === 'xpsr' ? REALIGNED : name === 'pc' ? 1 : 0)) >>> 0;
    }
    if (typeof calleeSaved !== 'number' && CALLEE_SAVED.includes(name)) return calleeSaved[CALLEE_SAVED.indexOf(name)];
    if (name === 'sp' || name === 'psp') return frame + FRAME_BYTES + (this.padding === 0 ? 0 : 4);
    if (name === 'control') return parts.registers.peek(name) | CONTROL_SPSEL;
    return name === 'msp' ? parts.registers.peek(name) : 0;
  }

  write(name: RegisterName, value: number): void {
    const address = this.addressOf(name);
    if (address === undefined) throw new InputError(`${name} can be changed only in the thread that is running`);
    this.parts.memory.write(address, name === 'xpsr' ? (value & ~REALIGNED) | this.padding : value);
  }

  private get padding(): number {
    return this.parts.memory.read(this.frame + 4 * FRAME.indexOf('xpsr')) & REALIGNED;
  }

  private addressOf(name: RegisterName): number | undefined {
    const { frame, calleeSaved } = this;
    if (FRAME.includes(name)) return frame + 4 * FRAME.indexOf(name);
    const saved = typeof calleeSaved === 'number' && CALLEE_SAVED.includes(name);
    return saved ? calleeSaved + 4 * CALLEE_SAVED.indexOf(name) : undefined;
  }
}
