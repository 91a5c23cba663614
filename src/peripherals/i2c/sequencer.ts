import type { Block } from '../../sim/block.js';
import type { Timer } from '../../sim/timer.js';
import { type Attachment, type I2cBus, RELEASED, type SlaveNode } from './bus.js';

export type Step =
  | { kind: 'start'; address: number; read: boolean }
  | { kind: 'write'; byte: number }
  | { kind: 'read'; acknowledge: boolean }
  | { kind: 'stop' };

/** Periods of SCL. A byte has an acknowledge bit, and a start has the address after it. */
const BITS = { start: 10, write: 9, read: 9, stop: 1 };

interface Controller {
  attachment(): Attachment;
  bitCycles(): number;
  received(byte: number): void;
  /** The rest of the steps are dropped, but for a stop, unless `goesOnWithoutAddress` says otherwise. */
  notAcknowledged(what: 'address' | 'data'): void;
  goesOnWithoutAddress?(): boolean;
  finished?(): void;
}

/** A master's work on the bus. Each step waits while a slave stretches the clock, and acts at its last bit. */
export class Sequencer {
  private readonly state: { steps: Step[]; holdsBus: boolean };
  private readonly stepEnd: Timer;

  constructor(
    block: Block,
    private readonly bus: I2cBus,
    private readonly controller: Controller,
  ) {
    this.state = block.state('sequencer', { steps: [] as Step[], holdsBus: false });
    this.stepEnd = block.timer('step', () => this.finishStep());
    bus.masters.push(this);
    bus.freed.on(() => this.proceed());
    block.didReset.on(() => bus.freed.emit());
  }

  get attachment(): Attachment {
    return this.controller.attachment();
  }

  get holdsBus(): boolean {
    return this.state.holdsBus;
  }

  get busy(): boolean {
    return this.state.steps.length > 0;
  }

  /** Someone else has the bus. Steps that are given now will wait for it. */
  get shutOut(): boolean {
    return !this.holdsBus && this.bus.isBusy(this.attachment);
  }

  run(steps: Step[]): void {
    this.state.steps = steps;
    this.proceed();
  }

  private get slaves(): SlaveNode[] {
    return this.bus.slavesOn(this.attachment);
  }

  private proceed(): void {
    if (!this.busy || this.stepEnd.pending || this.shutOut || this.slaves.some((slave) => slave.stretching)) return;
    this.state.holdsBus = true;
    this.stepEnd.after(BITS[this.state.steps[0].kind] * this.controller.bitCycles());
  }

  private finishStep(): void {
    const { state } = this;
    const [step] = state.steps;
    const acknowledged = this.perform(step);
    state.steps.shift();
    if (!acknowledged) {
      const goesOn = step.kind === 'start' && this.controller.goesOnWithoutAddress?.();
      if (!goesOn) state.steps = state.steps.filter(({ kind }) => kind === 'stop');
      this.controller.notAcknowledged(step.kind === 'start' ? 'address' : 'data');
    }
    if (!this.busy) this.controller.finished?.();
    this.bus.freed.emit();
  }

  private perform(step: Step): boolean {
    const { slaves } = this;
    switch (step.kind) {
      case 'start':
        return slaves.map((slave) => slave.start(step.address, step.read)).includes(true);
      case 'write':
        return slaves.map((slave) => slave.write(step.byte)).includes(true);
      case 'read':
        this.controller.received(slaves.reduce((byte, slave) => byte & slave.read(step.acknowledge), RELEASED));
        return true;
      case 'stop':
        for (const slave of slaves) slave.stop();
        this.state.holdsBus = false;
        return true;
    }
  }
}
