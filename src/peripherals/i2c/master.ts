import { I2C } from '../../registers/blocks/i2c.js';
import type { Block } from '../../sim/block.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import type { Attachment, I2cBus } from './bus.js';
import { Sequencer, type Step } from './sequencer.js';

const { MCR, MCTRL, MRIS, MSA, MSTAT, MDR, MTPR } = I2C;

/** 2 x (SCL_LP + SCL_HP), manual 21.3.2.1. */
const CYCLES_PER_TIMER_STEP = 20;

/** Turns the commands that are written to MCTRL into work on the bus (manual 21.3.5.1). */
export class Master {
  private readonly state: { errors: number; reading: boolean; received: number };
  private readonly sequencer: Sequencer;

  constructor(
    private readonly block: Block,
    private readonly bank: RegisterBank,
    bus: I2cBus,
    attachment: () => Attachment,
    private readonly changed: () => void,
  ) {
    this.state = block.state('master', { errors: 0, reading: false, received: 0 });
    this.sequencer = new Sequencer(block, bus, {
      attachment,
      bitCycles: () => CYCLES_PER_TIMER_STEP * (1 + bank.get(MTPR.TPR)),
      received: (byte) => (this.state.received = byte),
      notAcknowledged: (what) => (this.state.errors |= (what === 'address' ? MSTAT.ADRACK_N : MSTAT.DATACK_N).mask),
      // TI's driver says that the chip does this, and needs DATACK_N too: without it, it ends the transfer twice.
      goesOnWithoutAddress: () => block.sim.revision.has('i2cByteAfterAddressNack'),
      finished: () => this.finish(),
    });
  }

  get status(): number {
    const { busy, holdsBus, shutOut } = this.sequencer;
    const { errors } = this.state;
    const activity = MSTAT.BUSY.place(busy) | MSTAT.IDLE.place(!busy && !holdsBus);
    return activity | MSTAT.BUSBSY.place(holdsBus || shutOut) | errors | MSTAT.ERR.place(errors !== 0);
  }

  get received(): number {
    return this.state.received;
  }

  command(control: number): void {
    const { block, sequencer, state } = this;
    const runs = MCTRL.RUN.isSetIn(control);
    const starts = runs && MCTRL.START.isSetIn(control);
    const continues = sequencer.holdsBus && (runs || MCTRL.STOP.isSetIn(control));
    if (!starts && !continues) return;
    if (!this.bank.isSet(MCR.MFE)) return block.warnOnce(`${block.name} ignores a command: MCR.MFE is not set`);
    if (sequencer.busy) return block.warnOnce(`${block.name} ignores a command that came while MSTAT.BUSY was set`);
    if (sequencer.attachment === undefined) {
      block.warnOnce(`${block.name} has no pins: route I2C_MSSDA and I2C_MSSCL in the IOC`);
    }
    if (sequencer.shutOut) {
      state.errors = MSTAT.ARBLST.mask;
      return this.finish();
    }
    if (runs) state.errors = 0;
    if (starts) state.reading = this.bank.isSet(MSA.RS);
    sequencer.run(this.steps(starts, control));
  }

  private steps(starts: boolean, control: number): Step[] {
    const { reading } = this.state;
    const steps: Step[] = [];
    if (starts) steps.push({ kind: 'start', address: this.bank.get(MSA.SA), read: reading });
    if (MCTRL.RUN.isSetIn(control)) {
      const acknowledge = MCTRL.ACK.isSetIn(control);
      steps.push(reading ? { kind: 'read', acknowledge } : { kind: 'write', byte: this.bank.get(MDR.DATA) });
    }
    if (MCTRL.STOP.isSetIn(control)) steps.push({ kind: 'stop' });
    return steps;
  }

  private finish(): void {
    this.bank.set(MRIS.RIS, true);
    this.changed();
  }
}
