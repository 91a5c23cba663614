import type { Chip } from '../chip/chip.js';
import { Emitter } from '../support/emitter.js';
import { ChipLayout } from './access/chip-layout.js';
import { CoreControl } from './access/core-control.js';
import { CoreRegisters } from './access/core-registers.js';
import { TargetMemory } from './access/target-memory.js';
import { Breakpoints } from './control/breakpoints.js';
import { Claims } from './control/claims.js';
import { Hooks } from './control/hooks.js';
import { LiveControl } from './control/live-control.js';
import type { AddressRange } from './control/motion.js';
import type { RunControl } from './control/run-control.js';
import { Watchpoints } from './control/watchpoints.js';
import { Crashes } from './faults/crashes.js';
import { Firmware } from './firmware.js';
import { Swo } from './lines/swo.js';
import { Rtt } from './rtt/rtt.js';
import type { Runnable } from './runner.js';
import type { Host } from './semihosting/host.js';
import { HostIo } from './semihosting/host-io.js';
import { Semihosting } from './semihosting/semihosting.js';
import type { Stop } from './stop.js';
import { TiRuntime } from './ti-runtime/ti-runtime.js';

export interface ProbeOptions {
  readonly host: Host;
  /** Refuse breakpoints and watchpoints that the FPB and the DWT have no comparator for. */
  readonly hardwareLimits?: boolean;
}

/**
 * A debugger's hold on one chip. `resume` and `step` only set the core going; it moves in calls of `run`, until
 * `stopped` says why it has halted. Begin with `powerOn` or `halt`.
 */
export class Probe implements Runnable {
  readonly layout: ChipLayout;
  readonly core: CoreControl;
  readonly registers: CoreRegisters;
  readonly memory: TargetMemory;
  readonly breakpoints: Breakpoints;
  readonly watchpoints: Watchpoints;
  readonly hooks: Hooks;
  readonly hostIo: HostIo;
  readonly semihosting: Semihosting;
  readonly tiRuntime: TiRuntime;
  readonly firmware: Firmware;
  readonly swo: Swo;
  readonly rtt: Rtt;
  readonly crashes: Crashes;
  readonly stopped = new Emitter<[stop: Stop]>();
  readonly disturbed = new Emitter();

  /** Undefined while the target runs. */
  stop: Stop | undefined;
  private readonly live: LiveControl;
  /** Set while the chip is in its recorded past. There the probe only looks: a write would end that history. */
  private past: RunControl | undefined;
  private readonly sendPowerOn: (payload: null) => void;
  private debuggers = 0;

  constructor(
    readonly chip: Chip,
    { host, hardwareLimits = false }: ProbeOptions,
  ) {
    const { core: ports, sim } = chip;
    this.layout = new ChipLayout(chip);
    this.core = new CoreControl(ports);
    this.registers = new CoreRegisters(ports, this.core, sim.inputs);
    this.memory = new TargetMemory(ports);
    this.breakpoints = new Breakpoints(ports, new Claims(sim, 'FPB'), hardwareLimits);
    this.watchpoints = new Watchpoints(ports, new Claims(sim, 'DWT'), hardwareLimits);
    this.hooks = new Hooks(chip);
    this.hostIo = new HostIo(chip, host);
    this.semihosting = new Semihosting(chip, this.registers, this.memory, this.hostIo);
    this.firmware = new Firmware(chip, this.memory);
    this.crashes = new Crashes(this);
    this.tiRuntime = new TiRuntime(this);
    this.swo = new Swo(chip);
    this.rtt = new Rtt(chip, this.firmware);
    this.stopped.on(() => this.rtt.targetStopped());
    this.live = new LiveControl(this);
    this.sendPowerOn = sim.inputs.define<null>('power on', () => chip.powerOn());

    const { emulatorPort } = ports;
    emulatorPort.breakpointFilter = (address) => this.control.stopsAtBreakpoint(address);
    emulatorPort.watchpointFilter = (hit) => this.control.stopsAtWatchpoint(hit);
    emulatorPort.bkptFilter = (immediate) => this.control.stopsAtBkpt(immediate);
    // All that comes of a hook is an input, so the past has it in its journal.
    emulatorPort.hookFilter = (address) => !this.past && this.live.callHook(address);
    emulatorPort.faulted.on((fault) => this.past ?? this.live.noteFault(fault));
    sim.inputs.arriving.on(() => this.disturbed.emit());
  }

  get running(): boolean {
    // Someone else, with a write to DHCSR, can set the core going too.
    return this.stop === undefined || !(this.past || this.core.halted);
  }

  get attached(): boolean {
    return this.debuggers > 0;
  }

  get now(): number {
    return this.control.now;
  }

  get frozen(): boolean {
    return this.control.frozen;
  }

  get nextEvent(): number {
    return this.control.nextEvent;
  }

  /**
   * Turns on halting debug, until the returned function is called. With no one attached only semihosting halts the core:
   * a BKPT faults and a lockup resets the chip, as on a board that is left alone.
   */
  attach(): () => void {
    this.debuggers++;
    if (!this.past) this.core.enable();
    return () => {
      if (--this.debuggers === 0 && !this.past) this.live.letGo();
    };
  }

  /**
   * Another debugger, such as one on the JTAG port, has taken to halting and resuming the core. Until this probe next
   * sets it going, a halt is left for that one to deal with, a semihosting call included.
   */
  standAside(): void {
    this.live.standAside();
  }

  /** The other debugger has gone. A semihosting call that it left unanswered is made again. */
  stepBackIn(): void {
    this.live.stepBackIn();
  }

  halt(): void {
    if (this.running) this.control.halt();
  }

  resume(): void {
    if (!this.running) this.control.resume();
  }

  /** One instruction, or as many as it takes to leave `range`. */
  step(range?: AddressRange): void {
    this.control.step(range);
  }

  /** As the reset pin does. The core is left halted at the reset handler. */
  reset(): void {
    this.chip.power.pinReset();
    this.core.halt();
    this.finish({ kind: 'reset' });
  }

  /** Turns the chip on, which leaves it halted at the reset handler. */
  powerOn(): void {
    this.sendPowerOn(null);
    this.takeOver({ kind: 'reset' });
  }

  /** Leaves the chip to its recorded past, until `takeOver`. */
  handOver(past: RunControl): void {
    this.past = past;
    this.breakpoints.leaveChip();
    this.watchpoints.leaveChip();
  }

  /** Takes hold of a chip whose debug units are not as this probe left them. It stops as given, or stays as it was. */
  takeOver(stop?: Stop): void {
    this.past = undefined;
    this.live.forget();
    this.core.halt();
    this.breakpoints.reprogram();
    this.watchpoints.reprogram();
    if (stop) return this.finish(stop);
    if (this.stop) return;
    this.stop = { kind: 'interrupted' };
    this.resume();
  }

  /** The move is over. */
  finish(stop: Stop): void {
    this.live.endMove();
    this.stop = stop;
    this.stopped.emit(stop);
  }

  /** The console may now have the input that the firmware waits for. */
  nudge(): void {
    this.live.retryConsole();
    this.disturbed.emit();
  }

  run(limit: number): void {
    this.control.run(limit);
  }

  /** Makes `run` return at the present time. */
  pause(): void {
    this.chip.sim.pause();
  }

  private get control(): RunControl {
    return this.past ?? this.live;
  }
}
