import { RFC_PWR } from '../../registers/blocks/rfc-pwr.js';
import type { Block } from '../../sim/block.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import type { Signal } from '../../sim/signal.js';
import { fromMicroseconds } from '../../sim/time.js';
import type { Timer } from '../../sim/timer.js';
import { bleCommands } from './ble/commands.js';
import { controlCommands } from './common/control.js';
import { flowCommands } from './common/flow.js';
import { queueCommands } from './common/queues.js';
import { setupCommands } from './common/setup.js';
import { testCommands } from './common/test-modes.js';
import { type RealTimeClock, timerCommands } from './common/timer.js';
import { ieeeCommands } from './ieee/commands.js';
import { proprietaryCommands } from './proprietary/commands.js';
import { RadioCpu, type Surroundings } from './radio-cpu.js';
import { GPI_SOURCES } from './radio-timer.js';

const { PWMCLKEN } = RFC_PWR;

const BOOT_TIME = fromMicroseconds(40);
/** From a write to CMDR until the answer is in CMDSTA. */
const DOORBELL_TIME = fromMicroseconds(5);
/** Drivers ring before they start the radio CPU's clock, so only a longer wait is worth a warning. */
const PATIENCE = fromMicroseconds(10_000);

const PROTOCOL_COMMANDS = { ble: bleCommands, ieee: ieeeCommands, proprietary: proprietaryCommands };

export interface RadioActivity {
  readonly receiving: Signal;
  readonly transmitting: Signal;
}

/** RFC_PWR, and the radio CPU that it starts: once that has a clock and has booted, it answers the doorbell. */
export class RfCore {
  private readonly cpu: RadioCpu;
  private readonly bank: RegisterBank;
  private readonly state: { booted: boolean };
  private readonly bootTimer: Timer;
  private readonly doorbellTimer: Timer;
  private readonly patienceTimer: Timer;

  constructor(block: Block, surroundings: Surroundings, rtc: RealTimeClock) {
    const { doorbell, capabilities } = surroundings;
    const cpu = (this.cpu = new RadioCpu(block.sim.block('radio CPU'), surroundings));
    for (const commands of [controlCommands, flowCommands, queueCommands, setupCommands, testCommands]) {
      cpu.learn(commands(cpu));
    }
    cpu.learn(timerCommands(cpu, rtc));
    for (const protocol of capabilities.protocols) cpu.learn(PROTOCOL_COMMANDS[protocol](cpu));

    this.bank = block.registers(RFC_PWR, { PWMCLKEN: { value: () => this.clocks, onWrite: () => this.proceed() } });
    this.state = block.state('boot', { booted: false });
    this.bootTimer = block.timer('booting', () => this.boot());
    this.doorbellTimer = block.timer('answering', () => doorbell.answer(cpu.execute(doorbell.command)));
    this.patienceTimer = block.timer('waiting for a clock', () => {
      block.warnOnce('a radio command waits for the radio CPU: set CPE and CPERAM in RFC_PWR.PWMCLKEN');
    });
    doorbell.rung.on(() => this.onRing());
    block.didReset.on(() => cpu.block.reset());
  }

  get activity(): RadioActivity {
    return { receiving: this.cpu.receiver.active, transmitting: this.cpu.transmitter.active };
  }

  /** RFC_GPI0 or RFC_GPI1. */
  setInput(line: number, level: boolean): void {
    this.cpu.rat.inputChanged(GPI_SOURCES[line], level);
    for (const trigger of this.cpu.triggers) trigger.inputChanged(GPI_SOURCES[line], level);
  }

  /** Once it has booted, the radio CPU switches the timer's clock. TI's driver reads that bit to learn if it runs. */
  private get clocks(): number {
    const written = this.bank.word(PWMCLKEN);
    if (!this.state.booted || !this.cpu.block.sim.revision.has('radioTimerClockShown')) return written;
    return (written & ~PWMCLKEN.RAT.mask) | PWMCLKEN.RAT.place(this.cpu.rat.running);
  }

  private get hasClock(): boolean {
    return this.bank.isSet(PWMCLKEN.CPE) && this.bank.isSet(PWMCLKEN.CPERAM);
  }

  private onRing(): void {
    if (this.hasClock) this.proceed();
    else this.patienceTimer.after(PATIENCE);
  }

  private boot(): void {
    this.state.booted = true;
    this.cpu.doorbell.announceBoot();
    this.proceed();
  }

  private proceed(): void {
    if (!this.hasClock || this.bootTimer.pending || this.doorbellTimer.pending) return;
    this.patienceTimer.cancel();
    if (!this.state.booted) this.bootTimer.after(BOOT_TIME);
    else if (this.cpu.doorbell.command !== 0) this.doorbellTimer.after(DOORBELL_TIME);
  }
}
