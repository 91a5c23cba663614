import type { CortexM3 } from '../../core/cortex-m3.js';
import { GATE_OFFSETS, type Prcm } from '../../peripherals/prcm.js';
import { PRCM } from '../../registers/blocks/prcm.js';
import type { InstanceName } from '../../registers/instances.js';
import type { Block } from '../../sim/block.js';
import type { Backplane } from '../backplane.js';
import { Domain, type Member } from './domain.js';
import type { Gate } from './supplies.js';

const { PDCTL0, PDCTL1, PDSTAT0, PDSTAT1, SECDMACLKGDS } = PRCM;

/** What the voltage domain as a whole is given. */
type McuSupply = 'clocked' | 'unclocked' | 'off';

/** The power domains and clock gates of the MCU voltage domain (manual 6.3 and 6.5.2). */
export class McuPower {
  private readonly core: CortexM3;
  private readonly watchdog: Block | undefined;
  private readonly vims: Domain;
  private readonly rfCore: Domain;
  private readonly serial: Domain;
  private readonly periph: Domain;
  private readonly domains: readonly Domain[];

  constructor(
    backplane: Backplane,
    private readonly prcm: Prcm,
  ) {
    const isOpen = (gate: Gate): boolean => (prcm.loadedWord(gate.offset + this.gateOffset) & gate.mask) !== 0;
    this.core = backplane.core;
    this.watchdog = backplane.blocks.get('WDT');
    this.vims = new Domain('VIMS', backplane);
    this.rfCore = new Domain('RFCORE', backplane, (gate) => (prcm.loadedWord(gate.offset) & gate.mask) !== 0);
    this.serial = new Domain('SERIAL', backplane, isOpen);
    this.periph = new Domain('PERIPH', backplane, isOpen);
    this.domains = [this.rfCore, this.serial, this.periph, this.vims, new Domain('MCU_AON', backplane)];

    this.guard(this.rfCore, 'RFC_ON');
    this.guard(this.serial, 'SERIAL_ON');
    this.guard(this.periph, 'PERIPH_ON');
    // RIOT's driver, which works on boards, writes to I2C0 before it opens the clock gate.
    dropUnclockedWrites(this.serial, 'I2C0');
    prcm.radioResetRequested.on(() => this.rfCore.reset());
    prcm.moduleResetRequested.on(({ offset }, bits) => {
      const named = ({ gate }: Member): boolean => gate?.offset === offset && (gate.mask & bits) !== 0;
      for (const domain of this.domains) domain.reset(named);
    });
  }

  get vimsPowered(): boolean {
    return this.vims.powered;
  }

  /** The CPU's domain is off: the chip is idle, or in a deeper mode (manual 6.6.3). */
  get cpuOff(): boolean {
    return this.core.sleepMode === 'deep sleep' && !this.prcm.registers.isSet(PDCTL1.CPU_ON);
  }

  /** The conditions hold under which VDCTL has effect (manual 6.8.2.4.4). */
  get atRest(): boolean {
    return this.cpuOff && !this.prcm.registers.isSet(PDCTL1.VIMS_MODE) && !this.busWanted;
  }

  /** Follows the requests in the PRCM, and the mode of the CPU. */
  update(supply: McuSupply): void {
    const { registers } = this.prcm;
    const { cpuOff } = this;
    const busOn = !cpuOff || this.busWanted;
    const vimsOn = !cpuOff || (busOn && registers.isSet(PDCTL1.VIMS_MODE));
    apply(this.rfCore, this.radioWanted, supply);
    apply(this.serial, registers.isSet(PDCTL0.SERIAL_ON), supply);
    apply(this.periph, registers.isSet(PDCTL0.PERIPH_ON), supply);
    apply(this.vims, vimsOn, supply);
    // The rest of MCU_AON counts no time, and passes wake-up events on without a clock.
    this.watchdog?.setClocked(supply === 'clocked');

    registers.set(PDSTAT0.RFC_ON, this.rfCore.powered);
    registers.set(PDSTAT0.SERIAL_ON, this.serial.powered);
    registers.set(PDSTAT0.PERIPH_ON, this.periph.powered);
    registers.set(PDSTAT1.RFC_ON, this.rfCore.powered);
    registers.set(PDSTAT1.VIMS_MODE, this.vims.powered);
    registers.set(PDSTAT1.BUS_ON, busOn);
    registers.set(PDSTAT1.CPU_ON, !cpuOff);
  }

  reset(): void {
    for (const domain of this.domains) domain.reset();
  }

  private get gateOffset(): number {
    const { sleepMode } = this.core;
    if (sleepMode === 'awake') return GATE_OFFSETS.run;
    return sleepMode === 'sleep' ? GATE_OFFSETS.sleep : GATE_OFFSETS.deepSleep;
  }

  private get radioWanted(): boolean {
    return this.prcm.registers.isSet(PDCTL0.RFC_ON) || this.prcm.registers.isSet(PDCTL1.RFC_ON);
  }

  /** By a master other than the CPU, in deep sleep. The RF core counts as one for as long as it is on. */
  private get busWanted(): boolean {
    const masters = SECDMACLKGDS.DMA_CLK_EN.mask | SECDMACLKGDS.CRYPTO_CLK_EN.mask;
    return (this.prcm.loadedWord(SECDMACLKGDS.offset) & masters) !== 0 || this.radioWanted;
  }

  private guard(domain: Domain, control: string): void {
    for (const { block, gate } of domain.members) {
      block.obstacle = () => (block.clocked ? undefined : this.explain(block, domain, control, gate));
    }
  }

  private explain({ name }: Block, domain: Domain, control: string, gate: Gate | undefined): string {
    if (!domain.powered || gate === undefined) {
      return `${name} has no power: turn on the ${domain.name} domain with PRCM.PDCTL0.${control}`;
    }
    const { sleepMode } = this.core;
    if (sleepMode === 'awake' || domain === this.rfCore) {
      return `${name} has no clock: set ${gate.name}, then write PRCM.CLKLOADCTL.LOAD`;
    }
    const gateForMode = gate.name.replace('CLKGR', sleepMode === 'sleep' ? 'CLKGS' : 'CLKGDS');
    return `${name} has no clock while the CPU is in ${sleepMode}: set ${gateForMode}, then write PRCM.CLKLOADCTL.LOAD`;
  }
}

/** While the block has power but no clock, a write to it is lost with a warning. A read is still a bus fault. */
function dropUnclockedWrites(domain: Domain, name: InstanceName): void {
  const block = domain.members.find((member) => member.block.name === name)?.block;
  if (block === undefined) throw new Error(`${name} is not in the ${domain.name} domain`);
  block.dropsWrite = () => {
    if (domain.powered) block.warnOnce(`a write is lost, as ${block.obstacle()}`);
    return domain.powered;
  };
}

function apply(domain: Domain, wanted: boolean, supply: McuSupply): void {
  if (wanted && supply !== 'off') domain.turnOn(supply === 'clocked');
  else domain.turnOff();
}
