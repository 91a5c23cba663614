import { CPU_SCS } from '../registers/blocks/cpu-scs.js';
import { INSTANCES } from '../registers/instances.js';
import type { Block } from '../sim/block.js';
import type { RegisterBank } from '../sim/register-bank.js';
import type { Processor, Simulation } from '../sim/simulation.js';
import { Emitter } from '../support/emitter.js';
import { mapBitBands } from './bit-band.js';
import { CodeCache, type CodeMemories } from './code-cache.js';
import { DataPort } from './data-port.js';
import { AccessPort } from './debug/access-port.js';
import { CoreDebug } from './debug/core-debug.js';
import { Dwt } from './debug/dwt.js';
import { CoreEmulatorPort } from './debug/emulator-port.js';
import { Fpb } from './debug/fpb.js';
import type { DebugPort, EmulatorPort } from './debug/ports.js';
import { Stops } from './debug/stops.js';
import { ExceptionFrames } from './exception-frames.js';
import { Exception, FIRST_IRQ } from './exception-numbers.js';
import { Exceptions } from './exceptions.js';
import { ExecutionCounts } from './execution-counts.js';
import type { FaultReport } from './fault.js';
import type { System } from './interpreter/execution.js';
import { Interpreter } from './interpreter/interpreter.js';
import { nvicRegisters } from './nvic-registers.js';
import { Nvic } from './nvic.js';
import { REGISTER_WORDS, Registers } from './registers.js';
import { Sleep, type SleepMode } from './sleep.js';
import { SpecialRegisters } from './special-registers.js';
import { SysTick } from './sys-tick.js';
import { systemControlSpace } from './system-control.js';
import { WAKE_UP } from './timings.js';
import { Itm } from './trace/itm.js';
import { Tpiu } from './trace/tpiu.js';
import { Dispatcher } from './translator/dispatcher.js';
import { AT_ONCE, WHEN_HOT } from './translator/translator.js';

const { CCR, DFSR } = CPU_SCS;
/** The blocks on the private peripheral bus that only power-on resets. */
const DEBUG_UNITS = ['CPU_DWT', 'CPU_FPB', 'CPU_ITM', 'CPU_TPIU'] as const;

/** `eager` is the translator with no warm-up, which is slow to start but lets tests reach all of it. */
export type EngineName = 'jit' | 'interpreter' | 'eager';

/** The processor, put together from its parts, and what it does next at each instruction boundary. */
export class CortexM3 implements Processor {
  /** AIRCR.SYSRESETREQ, once the instruction that set it is over. */
  readonly systemResetRequested = new Emitter();
  /** AIRCR.VECTRESET has restarted the core alone, from the vector table at 0. */
  readonly restarted = new Emitter();
  readonly lockedUp: Emitter<[FaultReport]>;
  readonly sleepModeChanged: Emitter<[mode: SleepMode]>;
  /** A debugger has let the core out of a halt. */
  readonly resumed: Emitter;
  /** The serial wire output, and what the ITM's stimulus ports put on it. */
  readonly swo: Tpiu['output'];
  readonly stimulated: Itm['stimulated'];
  readonly debugPort: DebugPort;
  readonly emulatorPort: EmulatorPort;
  readonly registers: Registers;
  /** The blocks that have registers on the private peripheral bus. */
  readonly blocks: Readonly<Record<'CPU_SCS' | (typeof DEBUG_UNITS)[number], Block>>;

  private readonly debugBlock: Block;
  private readonly power: { on: boolean };
  private readonly nvic: Nvic;
  private readonly scs: RegisterBank;
  private readonly sleep: Sleep;
  private readonly debug: CoreDebug;
  private readonly fpb: Fpb;
  private readonly dwt: Dwt;
  private readonly code: CodeCache;
  private readonly stops: Stops;
  private readonly data: DataPort;
  private readonly exceptions: Exceptions;
  private readonly interpreter: Interpreter;
  private readonly dispatcher: Dispatcher | undefined;

  constructor(
    private readonly sim: Simulation,
    memories: CodeMemories,
    engine: EngineName,
  ) {
    const { bus, clock } = sim;
    const reconfigure = (): void => this.reconfigure();
    const disturb = (): void => this.disturb();
    const block = sim.block('CPU_SCS');
    this.blocks = {
      CPU_SCS: block,
      CPU_DWT: sim.block('CPU_DWT'),
      CPU_FPB: sim.block('CPU_FPB'),
      CPU_ITM: sim.block('CPU_ITM'),
      CPU_TPIU: sim.block('CPU_TPIU'),
    };
    this.debugBlock = sim.block('core debug');
    this.power = block.lastingState('power', { on: true });

    // In the arena, so that translated code shares them.
    const { words } = block.state('core registers', { words: sim.arena.words(REGISTER_WORDS) });
    const registers = (this.registers = new Registers(words));
    const nvic = (this.nvic = new Nvic(block, registers));
    const debug = (this.debug = new CoreDebug(this.debugBlock, {
      registers,
      nvic,
      disturb,
      isAsleep: () => this.sleepMode !== 'awake' || !this.power.on,
      inLockup: () => this.exceptions.inLockup,
      demcrChanged: () => {
        itm.settingsChanged();
        this.dwt.settingsChanged();
      },
    }));
    const sysTick = new SysTick(block, () => nvic.setPending(Exception.SysTick, true));
    const scs = (this.scs = systemControlSpace(
      block,
      nvic,
      { reconfigure, resetSystem: () => this.systemResetRequested.emit(), resetCore: () => this.restart() },
      { ...nvicRegisters(nvic, registers), ...sysTick.behaviours, ...debug.behaviours },
    ));
    const sleep = (this.sleep = new Sleep(block, nvic, scs));
    const fpb = (this.fpb = new Fpb(this.blocks.CPU_FPB, reconfigure));
    const isEnabled = (): boolean => debug.traceEnabled;
    const isPrivileged = (): boolean => registers.privileged || debug.accessedByDebugger;
    const tpiu = new Tpiu(this.blocks.CPU_TPIU);
    const itm: Itm = new Itm(this.blocks.CPU_ITM, { tpiu, isEnabled, isPrivileged });
    const dwt = (this.dwt = new Dwt(this.blocks.CPU_DWT, {
      itm,
      reconfigure,
      isEnabled,
      isAsleep: () => sleep.mode !== 'awake',
      samplePc: () => (debug.halted ? 0xffffffff : registers.pc),
      isRefined: (comparator) => this.stops.watchpoints.some((watchpoint) => watchpoint.comparator === comparator),
      watchpointEvent: () => debug.event(DFSR.DWTTRAP),
    }));
    const code = (this.code = new CodeCache(sim, memories, fpb));
    const stops = (this.stops = new Stops({ sim, debug, fpb, dwt, code }));
    const data = (this.data = new DataPort({ bus, memories, registers, scs, nvic, code, fpb, dwt, stops }));
    const frames = new ExceptionFrames(registers, scs, data, bus);
    const mayStep = (): boolean => debug.stepping || stops.passAt !== undefined || this.isObserved();
    const exceptions = (this.exceptions = new Exceptions(block, {
      registers,
      nvic,
      scs,
      frames,
      sleep,
      debug,
      mayStep,
    }));
    const counts = new ExecutionCounts(sim.arena, code);
    const system = this.system();
    this.interpreter = new Interpreter({ registers, clock, code, data, exceptions, stops, counts, system });
    if (engine !== 'interpreter') {
      const parts = { sim, memories, registers, nvic, scs, code, counts, stops, dwt, fpb };
      this.dispatcher = new Dispatcher(parts, this.interpreter, engine === 'eager' ? AT_ONCE : WHEN_HOT);
    }

    this.debugPort = new AccessPort(sim, debug, disturb);
    this.emulatorPort = new CoreEmulatorPort({ bus, registers, exceptions, stops, counts, reconfigure });
    this.swo = tpiu.output;
    this.stimulated = itm.stimulated;
    exceptions.traced.on((step, exception) => dwt.exceptionStepped(step, exception));
    this.resumed = debug.resumed;
    this.lockedUp = exceptions.lockedUp;
    this.sleepModeChanged = sleep.modeChanged;
    this.sleepModeChanged.on(() => this.gateClocks());
    sim.state.restored.on(reconfigure);
    this.mapRegisters();
    sim.attach(this);
  }

  get pc(): number {
    return this.registers.pc;
  }

  get halted(): boolean {
    return this.debug.halted;
  }

  get sleepMode(): SleepMode {
    return this.sleep.mode;
  }

  get idle(): boolean {
    if (!this.power.on) return true;
    if (this.sleep.mode !== 'awake') return !this.sleep.hasReasonToWake;
    return this.exceptions.inLockup && this.exceptions.preempting === Exception.None;
  }

  setInterrupt(irq: number, level: boolean): void {
    this.nvic.setLine(FIRST_IRQ + irq, level);
  }

  setNmi(level: boolean): void {
    this.nvic.setLine(Exception.NMI, level);
  }

  /** Without power the core keeps its state and does nothing, whatever is pending. */
  setPowered(on: boolean): void {
    this.power.on = on;
    this.sim.clock.interrupt();
    this.gateClocks();
  }

  /** Leaves the debug units as they are. Not to be called in the middle of an instruction. */
  reset(vectorTable = 0): void {
    this.sleep.wake();
    this.blocks.CPU_SCS.reset();
    this.exceptions.startFrom(vectorTable);
    this.stops.passAt = undefined;
    this.debug.coreWasReset();
    this.reconfigure();
  }

  resetDebugUnits(): void {
    this.debugBlock.reset();
    for (const unit of DEBUG_UNITS) this.blocks[unit].reset();
    this.reconfigure();
  }

  run(): void {
    const { debug } = this;
    if (this.sleep.mode !== 'awake') {
      this.sleep.wake();
      this.sim.clock.budget[0] -= WAKE_UP;
      return;
    }
    const { stepping } = debug;
    const start = this.sim.clock.now;
    if (stepping || this.isObserved()) this.step(stepping);
    else if (!this.exceptions.takePending() || this.sim.clock.budget[0] > 0)
      (this.dispatcher ?? this.interpreter).run();
    if (this.sim.clock.now !== start) debug.noteProgress();
  }

  private restart(): void {
    this.reset();
    this.restarted.emit();
  }

  private isObserved(): boolean {
    return this.stops.passAt === this.pc || this.dwt.observesInstructions || this.emulatorPort.retired.hasListeners;
  }

  /** One instruction, or the entry to a handler. */
  private step(thenDebugEvent: boolean): void {
    const { debug, exceptions, stops } = this;
    const start = this.sim.clock.now;
    if (!exceptions.takePending()) {
      stops.passing = stops.passAt === this.pc;
      if (stops.passing) stops.passAt = undefined;
      this.dwt.counters.instructionBegins();
      const instruction = this.interpreter.step();
      stops.passing = false;
      if (instruction === undefined && (debug.halted || this.sim.clock.now === start)) return;
      if (instruction !== undefined) {
        this.dwt.counters.instructionEnded(instruction, this.sim.clock.now - start);
        this.dwt.executed(instruction.address >>> 0);
        this.emulatorPort.retired.emit(instruction);
      }
      // An SVC and the entry to its handler are one step.
      if (thenDebugEvent && instruction?.op === 'svc') exceptions.takePending();
    }
    if (thenDebugEvent) debug.event(DFSR.HALTED);
  }

  private disturb(): void {
    this.exceptions.leaveLockup();
    this.sleep.wake();
  }

  /** SysTick, the cycle counter and trace run on through sleep, but not through deep sleep. */
  private gateClocks(): void {
    const clocked = this.power.on && this.sleep.mode !== 'deep sleep';
    const { CPU_SCS, CPU_DWT, CPU_ITM, CPU_TPIU } = this.blocks;
    for (const block of [CPU_SCS, CPU_DWT, CPU_ITM, CPU_TPIU]) block.setClocked(clocked);
    if (this.debug.traceEnabled) this.dwt.counters.followSleep();
  }

  /** Works out again all that follows from the settings of the debug units and of CCR. */
  private reconfigure(): void {
    this.fpb.refresh();
    this.dwt.refresh();
    for (const word of this.fpb.codeRemaps.keys()) this.code.drop(word, 4);
    this.stops.markBreakpoints();
    this.data.reconfigure();
    this.dispatcher?.reconfigure();
    this.sim.clock.interrupt();
  }

  private system(): System {
    const { scs, sleep } = this;
    const special = new SpecialRegisters(this.registers, this.nvic, this.sim.clock);
    return {
      trapsDivisionByZero: () => scs.isSet(CCR.DIV_0_TRP),
      readSpecial: (register) => special.read(register),
      writeSpecial: (register, value) => special.write(register, value),
      waitForInterrupt: () => sleep.wait(false),
      waitForEvent: () => sleep.wait(true),
      sendEvent: () => sleep.sendEvent(),
      callSupervisor: () => this.exceptions.callSupervisor(),
    };
  }

  private mapRegisters(): void {
    const { bus } = this.sim;
    mapBitBands(this.sim);
    for (const [name, { bank }] of Object.entries(this.blocks)) {
      const { base, size } = INSTANCES[name as keyof CortexM3['blocks']];
      if (bank !== undefined) bus.map({ name, base, size, device: bank });
    }
  }
}
