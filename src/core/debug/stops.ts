import { CPU_SCS } from '../../registers/blocks/cpu-scs.js';
import type { Simulation } from '../../sim/simulation.js';
import type { CodeCache } from '../code-cache.js';
import type { Instruction } from '../decode/instruction.js';
import { Fault } from '../fault.js';
import type { CoreDebug } from './core-debug.js';
import { type Direction, type Dwt, watches } from './dwt.js';
import type { Fpb } from './fpb.js';
import type { Watchpoint, WatchpointHit } from './ports.js';

const { DFSR } = CPU_SCS;

/** Thrown to abandon an instruction whose access is watched. */
export class WatchpointAhead extends Error {
  constructor(readonly hit: WatchpointHit) {
    super('watchpoint');
  }
}

/** `reason` is the mask of a bit of DFSR; `comparator` is the DWT's that matched. */
interface Halt {
  reason: number;
  comparator: number | null;
}

export interface StopsParts {
  readonly sim: Simulation;
  readonly debug: CoreDebug;
  readonly fpb: Fpb;
  readonly dwt: Dwt;
  readonly code: CodeCache;
}

/** Decides whether the core stops ahead of an instruction: for BKPT, the FPB, or what the emulator port has set. */
export class Stops {
  breakpoints: ReadonlySet<number> = new Set();
  hooks: ReadonlySet<number> = new Set();
  watchpoints: readonly Watchpoint[] = [];
  breakpointFilter: (address: number) => boolean = () => true;
  hookFilter: (address: number) => boolean = () => false;
  watchpointFilter: (hit: WatchpointHit) => boolean = () => true;
  bkptFilter: (immediate: number) => boolean = () => this.parts.debug.haltingEnabled;
  watchpointHit: WatchpointHit | undefined;
  impasse: string | undefined;
  /** The address of an instruction that may run once regardless. */
  passAt: number | undefined;
  /** That instruction is the one in progress. */
  passing = false;
  /** An instruction that a watchpoint abandons is tried again, and its hook has been called by then. */
  private lastHook: { address: number; time: number } | undefined;
  /** What decides on these halts lies outside the chip, so they are inputs: they take effect between instructions. */
  private readonly sendHalt: (halt: Halt) => void;

  constructor(private readonly parts: StopsParts) {
    parts.code.isMarked = (address) => this.isBreakpoint(address) || this.hooks.has(address);
    this.sendHalt = parts.sim.inputs.define<Halt>('halt', ({ reason, comparator }) => {
      if (comparator !== null) parts.dwt.noteMatch(comparator);
      parts.debug.halt(DFSR.fields.find(({ mask }) => mask === reason) ?? DFSR.HALTED);
    });
    parts.debug.resumed.on(() => (this.watchpointHit = this.impasse = undefined));
    parts.sim.state.restored.on(() => (this.watchpointHit = this.impasse = this.passAt = this.lastHook = undefined));
  }

  /**
   * A mark outlives its breakpoint until execution next comes to it. gdb takes all its breakpoints out at every stop and
   * puts them back, and so costs no translated code.
   */
  markBreakpoints(): void {
    const { code, fpb } = this.parts;
    for (const address of [...this.breakpoints, ...this.hooks, ...fpb.breakpoints]) {
      if (code.cached(address)?.marked === false) code.drop(address, 1);
    }
  }

  /** Whether a marked instruction is to run. */
  admits(i: Instruction): boolean {
    const { debug, code } = this.parts;
    const address = i.address >>> 0;
    const isHooked = this.hooks.has(address);
    if (!this.isBreakpoint(address)) {
      if (i.op !== 'bkpt' && !isHooked) code.drop(address, 1);
    } else if (!this.passing) {
      if (!debug.haltingEnabled && !this.breakpoints.has(address)) return this.breakWithoutDebugger();
      if (this.breakpointFilter(address)) return this.haltAtBreakpoint();
    }
    if (isHooked && !this.passesHook(address)) return false;
    if (i.op !== 'bkpt') return true;
    return this.bkptFilter(i.imm) ? this.haltAtBreakpoint() : this.breakWithoutDebugger();
  }

  /** Throws if a watchpoint stands in the way of the access, unless it cannot be abandoned. */
  beforeAccess(address: number, length: number, direction: Direction, inevitable = false): void {
    if (this.passing && !inevitable) return;
    for (const watchpoint of this.watchpoints) {
      if (!watches(watchpoint, address, length, direction)) continue;
      if (watchpoint.comparator !== undefined && !this.parts.dwt.isWatching(watchpoint.comparator)) continue;
      const hit = { watchpoint, address: Math.max(address, watchpoint.address) };
      this.parts.sim.clock.noteVolatileRead();
      if (!this.watchpointFilter(hit)) continue;
      if (inevitable) return this.haltForWatchpoint(hit);
      throw new WatchpointAhead(hit);
    }
  }

  haltForWatchpoint(hit: WatchpointHit): void {
    this.watchpointHit = hit;
    this.sendHalt({ reason: DFSR.DWTTRAP.mask, comparator: hit.watchpoint.comparator ?? null });
  }

  haltForImpasse(message: string): void {
    this.impasse = message;
    this.sendHalt({ reason: DFSR.EXTERNAL.mask, comparator: null });
  }

  private isBreakpoint(address: number): boolean {
    return this.breakpoints.has(address) || this.parts.fpb.breakpoints.includes(address);
  }

  private passesHook(address: number): boolean {
    const { sim } = this.parts;
    const time = sim.clock.now;
    if (this.lastHook?.address === address && this.lastHook.time === time) return true;
    if (this.hookFilter(address)) {
      sim.pause();
      return false;
    }
    this.lastHook = { address, time };
    return true;
  }

  private haltAtBreakpoint(): false {
    this.sendHalt({ reason: DFSR.BKPT.mask, comparator: null });
    return false;
  }

  private breakWithoutDebugger(): false {
    const { debug } = this.parts;
    if (debug.monitorEvent(DFSR.BKPT)) return false;
    debug.note(DFSR.BKPT);
    throw new Fault('DEBUGEVT');
  }
}
