import { IOC } from '../../registers/blocks/ioc.js';
import type { Block } from '../../sim/block.js';
import type { Behaviour, RegisterBank } from '../../sim/register-bank.js';
import { Emitter } from '../../support/emitter.js';

/** The fields that every IOCFGn has. */
export const IOCFG = IOC.IOCFG0;
export const PORT_ID = IOCFG.PORT_ID.named;

const { DIOCNT, ...CONFIGURATIONS } = IOC;

/** The MCU's side of the I/O controller (manual 11.11.3): what the firmware asks of each DIO. */
export class Ioc {
  readonly configured = new Emitter<[dio: number]>();
  private readonly registers = Object.values(CONFIGURATIONS);
  private readonly bank: RegisterBank;

  constructor(block: Block, dioCount: number) {
    const behaviours = Object.keys(CONFIGURATIONS).map((name, dio): [string, Behaviour] => [
      name,
      { onWrite: () => this.configured.emit(dio) },
    ]);
    this.bank = block.registers(IOC, {
      ...Object.fromEntries(behaviours),
      DIOCNT: { value: () => (block.sim.revision.has('dioCountInIoc') ? DIOCNT.CNT.place(dioCount) : 0) },
    });
    block.didReset.on(() => this.registers.forEach((_register, dio) => this.configured.emit(dio)));
  }

  configOf(dio: number): number {
    return this.bank.word(this.registers[dio]);
  }
}
