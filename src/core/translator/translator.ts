import type { Simulation } from '../../sim/simulation.js';
import { type CodeCache, NO_SLOT } from '../code-cache.js';
import type { Instruction } from '../decode/instruction.js';
import type { ExecutionCounts } from '../execution-counts.js';
import type { Nvic } from '../nvic.js';
import type { Registers } from '../registers.js';
import { FLAG_WORDS } from './emit/flags.js';
import { GuardMap } from './guards.js';
import type { Assumptions } from './layout.js';
import { profileOf } from './profile.js';
import { RegionFinder, type RegionLimits } from './region.js';
import { SteadyReads } from './steady-reads.js';
import { survey, type Watchers } from './survey.js';
import { type Translation, Translations } from './translations.js';

export interface Policy extends RegionLimits {
  /** The cycles interpreted from an address on, after which a region starts there. */
  readonly heat: number;
  /** The cycles interpreted after avoidable exits, for each of its instructions, after which a region is made again. */
  readonly waste: number;
  /** Whether regions take in code that has never run. */
  readonly speculates: boolean;
}

/** Translating a region costs about as much as interpreting this many cycles. */
export const WHEN_HOT: Policy = { heat: 25_000, waste: 200, steps: 800, inlined: 50, speculates: false };
export const AT_ONCE: Policy = { heat: 0, waste: 0, steps: 60, inlined: 12, speculates: true };

/** The share of the way to being hot that a function is given when a region calls it. */
const CALLEE_HEAT = 0.9;

/** What any region costs to make, counted in instructions. */
const OVERHEAD = 30;
/** A function's region takes in the one for its loop, if that is no larger. Otherwise each call pays for a jump between them. */
const SMALL_REGION = 100;

export interface TranslatorParts extends Watchers {
  readonly sim: Simulation;
  readonly registers: Registers;
  readonly nvic: Nvic;
  readonly code: CodeCache;
  readonly counts: ExecutionCounts;
}

/** Decides what is translated, and drops translations when what they were made from changes. */
export class Translator {
  readonly translations: Translations;
  /** Holds the number of the exit that translated code took, or 0. */
  readonly exitTaken: Int32Array;
  readonly steadyReads: SteadyReads;
  private readonly entries: Uint16Array;
  private readonly guards: GuardMap;
  /** Each halfword of SRAM that has been decoded. */
  private readonly sramCode = new Set<number>();
  private assumptions: Assumptions | undefined;
  private surveyed = false;
  private literalsChecked = true;

  constructor(
    private readonly parts: TranslatorParts,
    private readonly policy: Policy,
    interpret: () => void,
  ) {
    const { sim, code, memories, registers, nvic } = parts;
    const { arena, clock } = sim;
    const entries = arena.bytes(2 * code.slotCount);
    this.entries = new Uint16Array(entries.buffer, entries.byteOffset, code.slotCount);
    this.exitTaken = arena.words(1);
    this.steadyReads = new SteadyReads(arena);
    this.guards = new GuardMap(memories.sram, arena.bytes(memories.sram.size));
    const layout = {
      memories,
      code,
      counts: parts.counts,
      registers: registers.words.byteOffset,
      flags: arena.words(FLAG_WORDS).byteOffset,
      pending: nvic.pending.words.byteOffset,
      enabled: nvic.enabled.words.byteOffset,
      budget: clock.budget.byteOffset,
      exit: this.exitTaken.byteOffset,
      entries: entries.byteOffset,
      steadyReads: this.steadyReads.words.byteOffset,
      guards: this.guards.bytes.byteOffset,
    };
    this.translations = new Translations(arena, layout, this.entries, interpret);

    // Ending the budget makes a region that is running leave, before it can use what has changed.
    code.dropped.on((address) => {
      if (this.translations.dropContaining(address)) clock.interrupt();
    });
    memories.rom.changed.on(() => this.reconfigure());
    code.added.on((i) => this.guardCode(i));
    for (const changed of [memories.flash.changed, memories.rom.changed, sim.state.restored]) {
      changed.on(() => {
        this.literalsChecked = false;
        clock.interrupt();
      });
    }
  }

  /** What is watched, or how accesses are checked, may have changed. */
  reconfigure(): void {
    this.surveyed = false;
  }

  /** The table index of the region that can be entered at the address, or 0. */
  entryAt(address: number): number {
    if (!this.surveyed || !this.literalsChecked) this.catchUp();
    const slot = this.parts.code.slotOf(address);
    return slot === NO_SLOT ? 0 : this.entries[slot];
  }

  /** Notes work done in the interpreter from an address on. */
  warm(address: number, cycles: number): void {
    const i = this.parts.code.cached(address);
    if (i !== undefined) profileOf(i).heat += cycles;
  }

  /** Says whether there is a region at the address now. */
  translateIfHot(address: number): boolean {
    const i = this.known(address);
    return (
      i !== undefined &&
      profileOf(i).heat >= this.policy.heat &&
      this.translate(i, profileOf(i).isCallee ? SMALL_REGION : 0)
    );
  }

  /** Notes the cost of an exit that the profile has since learnt about. Each new attempt is put off twice as long. */
  missed(translation: Translation, cycles: number): void {
    const { first, instructions } = translation;
    const profile = profileOf(first);
    translation.waste += cycles;
    if (translation.waste < this.policy.waste * (instructions.length + OVERHEAD) * 2 ** profile.remade) return;
    if (!this.translations.drop(translation)) return;
    profile.remade++;
    this.translate(first, Infinity);
  }

  /** The region ends where another can be entered, unless that has so few instructions that it `absorbs` it. */
  private translate(first: Instruction, absorbs: number): boolean {
    const isTaken = (address: number): boolean => (this.translations.at(address)?.instructions.length ?? 0) > absorbs;
    const region = new RegionFinder((at) => this.known(at), isTaken, this.policy).find(first.address);
    profileOf(first).heat = 0;
    if (region.length === 0 || region[0].kind === 'exit') return false;
    this.translations.add(region, this.catchUp());
    for (const { kind, i } of region) {
      // Each call to a function with no region unwinds all the regions that led to it, so let those follow soon.
      if (kind === 'call' && i.op === 'bl') this.warm(i.imm, CALLEE_HEAT * this.policy.heat);
    }
    return true;
  }

  private known(address: number): Instruction | undefined {
    const { code } = this.parts;
    return code.cached(address) ?? (this.policy.speculates ? code.prefetch(address) : undefined);
  }

  private catchUp(): Assumptions {
    if (!this.literalsChecked) this.translations.dropWithChangedLiterals();
    if (!this.surveyed || this.assumptions === undefined) {
      const assumptions = survey(this.parts, this.sramCode, this.guards);
      if (JSON.stringify(assumptions) !== JSON.stringify(this.assumptions)) this.translations.clear();
      this.assumptions = assumptions;
    }
    this.surveyed = this.literalsChecked = true;
    return this.assumptions;
  }

  private guardCode({ address, size }: Instruction): void {
    if (!this.parts.memories.sram.contains(address)) return;
    this.sramCode.add(address).add(address + size - 2);
    if (!this.guards.guarded.write) this.reconfigure();
    this.guards.guard('write', address, size);
  }
}
