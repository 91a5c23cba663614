import type { FaultReport } from '../../core/fault.js';
import { CPU_SCS } from '../../registers/blocks/cpu-scs.js';
import { describeLockup, lockupStop } from '../faults/lockup.js';
import type { Probe } from '../probe.js';
import { type Stop, watchpointStop } from '../stop.js';
import { type AddressRange, freeRun, type Motion, RangeStep, singleStep } from './motion.js';
import type { RunControl } from './run-control.js';

const { DFSR } = CPU_SCS;

/** Sets a probe's core going in the present, and finds out why it has halted. */
export class LiveControl implements RunControl {
  private motion: Motion;
  private awaitingConsole = false;
  /** Another debugger has the core. */
  private aside = false;
  private stoppedAt = 0;
  /** Where and when the core set off, if a breakpoint there is not to stop it. */
  private departure: { pc: number; time: number } | undefined;
  /** Whose breakpoints halted the core, if any did. */
  private haltedFor: object[] | undefined;
  /** The stop that a hook has asked for. */
  private hookStop: Stop | undefined;
  private lockup: FaultReport | undefined;
  private lockupReported = false;

  constructor(private readonly probe: Probe) {
    this.motion = freeRun(probe.core);
    probe.chip.power.didReset.on(() => (this.lockupReported = false));
  }

  get now(): number {
    return this.probe.chip.sim.clock.now;
  }

  get frozen(): boolean {
    return this.awaitingConsole || !this.probe.running;
  }

  get nextEvent(): number {
    const { core, sim } = this.probe.chip;
    return core.idle && !core.halted ? sim.scheduler.nextDue : this.now;
  }

  halt(): void {
    this.probe.core.halt();
    this.probe.finish({ kind: 'interrupted' });
  }

  resume(): void {
    const { core, stop, attached } = this.probe;
    this.setOff(freeRun(core), stop?.kind === 'breakpoint');
    if (!attached && !core.halted) core.disable();
  }

  step(range?: AddressRange): void {
    const { probe } = this;
    if (probe.running) probe.core.halt();
    this.setOff(range ? new RangeStep(probe, range) : singleStep(probe.core), true);
  }

  run(limit: number): void {
    const { probe } = this;
    if (this.frozen) return;
    probe.stop = undefined;
    const end = probe.chip.sim.run(limit);
    const stop = this.stopAtLockup() ?? this.stopAtHook() ?? (end === 'halted' ? this.diagnose() : undefined);
    if (stop) probe.finish(stop);
  }

  /** Says whether the core is to go no further for now. Firmware that another debugger has is never stopped. */
  callHook(address: number): boolean {
    const outcome = this.probe.hooks.call(address);
    if (outcome === 'waiting') this.awaitingConsole = true;
    else if (outcome && this.aside) this.probe.tiRuntime.endings.letSpin();
    else this.hookStop = outcome;
    return this.awaitingConsole || this.hookStop !== undefined;
  }

  stopsAtBreakpoint(address: number): boolean {
    if (address === this.departure?.pc && this.now === this.departure.time) return false;
    const owners = this.probe.breakpoints.ownersHalting(address);
    if (owners?.length === 0) return false;
    this.haltedFor = owners ?? [];
    return true;
  }

  stopsAtWatchpoint(): boolean {
    return true;
  }

  stopsAtBkpt(immediate: number): boolean {
    const { probe } = this;
    return this.aside ? probe.core.enabled : probe.attached || probe.semihosting.isCall(immediate);
  }

  standAside(): void {
    this.aside = true;
    this.awaitingConsole = false;
  }

  stepBackIn(): void {
    if (!this.aside) return;
    this.aside = false;
    const { core, attached, memory, registers, semihosting } = this.probe;
    if (!core.halted || attached) return;
    const immediate = memory.bkptAt(registers.peek('pc'));
    if (immediate !== undefined && semihosting.isCall(immediate)) this.setOff(freeRun(core), false);
  }

  /** The last debugger has gone. A core that is running goes on as if there had been none. */
  letGo(): void {
    const { core } = this.probe;
    if (core.halted || this.aside) return;
    this.changeMotion(freeRun(core));
    core.disable();
  }

  /** What was known of the core no longer holds, since the chip has been put in another state. */
  forget(): void {
    this.lockup = this.haltedFor = undefined;
    this.lockupReported = false;
  }

  endMove(): void {
    this.changeMotion(freeRun(this.probe.core));
    this.awaitingConsole = false;
    this.stoppedAt = this.probe.registers.peek('pc');
  }

  retryConsole(): void {
    this.awaitingConsole = false;
  }

  noteFault(fault: FaultReport): void {
    const { chip, attached } = this.probe;
    if (fault.outcome !== 'lockup' || this.aside || this.lockupReported) return;
    if (!attached) return chip.sim.warnOnce(`${describeLockup(fault, chip)}; the chip resets`);
    this.lockup = fault;
    chip.sim.pause();
  }

  private setOff(motion: Motion, passBreakpoint: boolean): void {
    const { probe } = this;
    const { stop, registers } = probe;
    const pc = registers.peek('pc');
    const unmoved = pc === this.stoppedAt;
    probe.stop = this.haltedFor = undefined;
    this.awaitingConsole = this.aside = false;
    this.changeMotion(motion);
    this.departure = unmoved && passBreakpoint ? { pc, time: this.now } : undefined;
    if (unmoved && stop?.kind === 'watchpoint') probe.chip.core.emulatorPort.passOnce();
    if (unmoved && stop?.kind === 'abort') probe.tiRuntime.endings.letSpin();
    const skipping = unmoved && stop?.kind === 'bkpt';
    if (skipping) registers.skipInstruction();
    if (skipping && motion.hasArrived()) return probe.finish({ kind: 'step' });
    motion.setOff();
    probe.disturbed.emit();
  }

  private changeMotion(motion: Motion): void {
    this.probe.breakpoints.removeAll(this.motion);
    this.motion = motion;
  }

  /** Says why the core has halted; or, if the user need not know, deals with it and returns nothing. */
  private diagnose(): Stop | undefined {
    const { chip, core, registers } = this.probe;
    const { impasse, watchpointHit } = chip.core.emulatorPort;
    const { haltedFor, motion } = this;
    this.haltedFor = undefined;
    if (impasse !== undefined) return { kind: 'impasse', message: impasse };
    if (this.aside) return { kind: 'interrupted' };
    if (watchpointHit) return watchpointStop(watchpointHit);
    const { events } = core;
    if (DFSR.DWTTRAP.isSetIn(events)) return { kind: 'DWT match' };
    if (DFSR.VCATCH.isSetIn(events)) return { kind: 'vector catch' };
    if (haltedFor) {
      const owners = haltedFor.filter((owner) => owner !== motion);
      if (haltedFor.length > 0 && owners.length === 0) return this.nextLeg();
      return { kind: 'breakpoint', address: registers.peek('pc'), owners };
    }
    if (DFSR.BKPT.isSetIn(events)) return this.answerBkpt();
    return core.stepping ? this.nextLeg() : { kind: 'interrupted' };
  }

  private nextLeg(): Stop | undefined {
    if (this.motion.hasArrived()) return { kind: 'step' };
    this.motion.setOff();
    return undefined;
  }

  private answerBkpt(): Stop | undefined {
    const { memory, registers, semihosting } = this.probe;
    const address = registers.peek('pc');
    const immediate = memory.bkptAt(address);
    if (immediate === undefined) return this.nextLeg();
    if (!semihosting.isCall(immediate)) return { kind: 'bkpt', address };
    const outcome = semihosting.serve();
    if (outcome === 'done') return this.nextLeg();
    if (outcome !== 'waiting') return { kind: 'exit', status: outcome.exitStatus };
    this.awaitingConsole = true;
    return undefined;
  }

  private stopAtHook(): Stop | undefined {
    const stop = this.hookStop;
    this.hookStop = undefined;
    if (stop) this.probe.core.halt();
    return stop;
  }

  /** Once: if the user goes on, the chip gets to reset itself. */
  private stopAtLockup(): Stop | undefined {
    const fault = this.lockup;
    if (!fault) return undefined;
    this.lockup = undefined;
    this.lockupReported = true;
    this.probe.core.halt();
    return lockupStop(fault, this.probe.chip);
  }
}
