import { exceptionNumberIn } from '../../core/registers.js';
import type { PlainObject } from '../../sim/state.js';
import { Emitter } from '../../support/emitter.js';
import type { Probe } from '../probe.js';

/** How far below a call's own frame its callees' may lie. Further off is another task's stack. */
const DEEPEST_CALLEE = 1024;

/** Where a call came from, as seen at the function's first instruction. */
type Frame = { returnAddress: number; sp: number; exception: number };

/**
 * Follows a function of the firmware from its entry until it returns, with a note of what it was called for. That is
 * kept with the chip's state and changed by inputs, so it holds in a snapshot and in the past.
 */
export class OpenCall<Note extends PlainObject> {
  readonly changed = new Emitter();
  /** Just as the function has returned, with its result in r0. */
  readonly returning = new Emitter();
  private readonly state: Frame & Note & { isOpen: boolean };
  private readonly send: (changes: PlainObject) => void;

  /** `name` is in users' snapshots and recordings. */
  constructor(
    name: string,
    blank: Note,
    private readonly probe: Probe,
  ) {
    const { sim, power } = probe.chip;
    const state = (this.state = { ...blank, isOpen: false, returnAddress: 0, sp: 0, exception: 0 });
    const section = sim.state.declare<PlainObject>(name, state);
    this.send = sim.inputs.define<PlainObject>(name, (changes) => {
      section.load(changes);
      this.changed.emit();
    });
    sim.state.restored.on(() => this.changed.emit());
    power.didReset.on(() => {
      section.reset();
      this.changed.emit();
    });
    const setHooks = probe.hooks.group();
    const call = (): void => this.noticeReturn();
    this.changed.on(() => setHooks(state.isOpen ? [{ address: state.returnAddress, call }] : []));
  }

  /** Undefined unless the function has been entered and has yet to return. */
  get note(): Note | undefined {
    return this.state.isOpen ? this.state : undefined;
  }

  /** As `note`, if the core is in the function or in one that it has called, rather than in a handler or another task. */
  get noteIfCurrent(): Note | undefined {
    const { sp, exception } = this.frame;
    const depth = this.state.sp - sp;
    return exception === this.state.exception && depth >= 0 && depth < DEEPEST_CALLEE ? this.note : undefined;
  }

  /** Whether the function has jumped to the one that the core is entering, rather than called it. */
  get isTailCalling(): boolean {
    const { returnAddress, sp } = this.frame;
    return returnAddress === this.state.returnAddress && sp === this.state.sp;
  }

  /** For a hook on the function's first instruction. */
  enter(note: Note): void {
    this.send({ ...note, ...this.frame, isOpen: true });
  }

  forget(): void {
    if (this.state.isOpen) this.send({});
  }

  private get frame(): Frame {
    const { registers } = this.probe;
    return {
      returnAddress: (registers.peek('lr') & ~1) >>> 0,
      sp: registers.peek('sp'),
      exception: exceptionNumberIn(registers.peek('xpsr')),
    };
  }

  private noticeReturn(): void {
    if (this.probe.registers.peek('sp') !== this.state.sp) return;
    this.returning.emit();
    this.forget();
  }
}
