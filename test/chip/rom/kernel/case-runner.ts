// The host's side of cases/harness.h.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Chip } from '../../../../src/chip/chip.js';
import { ROM } from '../../../../src/chip/rom/layout.js';
import { findVariant } from '../../../../src/chip/variants.js';
import type { Image } from '../../../../src/image/image.js';
import { fromSeconds } from '../../../../src/sim/time.js';
import { hex } from '../../../../src/support/hex.js';
import { startChip } from '../../../support/chip.js';
import { buildTiRtosFirmware, CHIP_OF } from '../../../support/tirtos.js';
import { type Die, DIES } from '../address-table.js';

export interface Case {
  index: number;
  title: string;
  file: string;
}

const FOLDER = fileURLToPath(new URL('cases', import.meta.url));
const CASE_SIZE = 20;
const REQUEST_BKPT = 1;
const REQUESTS = ['whichCase', 'pass', 'outOfRange', 'note', 'checkNotes', 'willEnd', 'configure'] as const;
const DHCSR = 0xe000_edf0;

/** A case may sleep for hours, but it may not keep the core busy for long. A slice begins where a sleep ends. */
const MOST_SLICES = 200;
const SLICE = fromSeconds(0.002);

function buildCases(die: Die): string {
  // The samples' half has files of the same names, so these go in a folder.
  const files = readdirSync(FOLDER).map((name) => [`cases/${name}`, readFileSync(join(FOLDER, name), 'utf8')]);
  return buildTiRtosFirmware({
    die,
    files: Object.fromEntries(files) as Record<string, string>,
    flags: [...DIES.map((each) => `-D${each.toUpperCase()}=${Number(each === die)}`), '-g0', '-Wall', '-Werror'],
    tasks: {
      tester: { fxn: 'runCase', priority: 3, stackSize: 1536 },
      inactiveTask: { fxn: 'noteFirstArgument', priority: -1, arg0: 'T'.charCodeAt(0) },
    },
    swis: { staticSwi: { fxn: 'noteFirstArgument', arg0: 'S'.charCodeAt(0) } },
    hwis: { staticHwi: { fxn: 'noteArgument', intNum: 49, priority: 0x60, arg: 'H'.charCodeAt(0) } },
    semaphores: { staticSemaphore: {} },
    mailboxes: { staticMailbox: { msgSize: 5, numMsgs: 2 } },
  });
}

/** Runs the cases on one die, each from power-on with the flash as it was built. */
export class CaseRunner {
  readonly chip: Chip;
  readonly image: Image;
  readonly cases: Case[];
  private readonly warnings: string[];
  private failures: string[];
  private notes: string;
  private ending?: { loop: number; notes: string };
  private isFlashChanged = false;

  constructor(die: Die, romImages: readonly Image[]) {
    const started = startChip(buildCases(die), { variant: findVariant(CHIP_OF[die]), romImages });
    ({ chip: this.chip, image: this.image, warnings: this.warnings } = started);
    const { bytes } = this.image.elf.sections.find(({ name }) => name === 'cases');
    this.cases = Array.from({ length: bytes.length / CASE_SIZE }, (_, index) => ({
      index,
      title: this.textAt(bytes.readUInt32LE(index * CASE_SIZE)),
      file: this.textAt(bytes.readUInt32LE(index * CASE_SIZE + 4)),
    }));
    this.chip.core.emulatorPort.bkptFilter = (immediate) => immediate === REQUEST_BKPT;
  }

  /** Gives what went wrong. */
  run({ index }: Case): string[] {
    const { chip } = this;
    if (this.isFlashChanged) chip.flash.load([this.image]);
    chip.powerOn();
    this.isFlashChanged = false;
    this.failures = [];
    this.notes = '';
    this.ending = undefined;
    this.warnings.length = 0;
    this.runToEnd(index);
    return [...new Set(this.failures)];
  }

  private runToEnd(index: number): void {
    const { sim, core } = this.chip;
    let slices = 0;
    while (slices < MOST_SLICES && core.pc !== this.ending?.loop) {
      const start = core.sleepMode === 'awake' ? sim.clock.now : sim.scheduler.nextDue;
      if (start === Infinity) break;
      if (sim.run(start + SLICE) !== 'halted') {
        slices++;
        continue;
      }
      if (sim.bus.peek(core.pc, 2) !== (0xbe00 | REQUEST_BKPT)) break;
      if (this.serve(index) === 'pass') return this.checkEnd(undefined);
      core.registers.words[15] += 2;
      core.debugPort.write(DHCSR, 0xa05f0000 | (core.debugPort.read(DHCSR, 4) & 1), 4);
    }
    this.checkEnd(core.pc);
  }

  private serve(index: number): string {
    const { words } = this.chip.core.registers;
    const [a, b, c, d] = [...words.subarray(0, 4)].map((word) => word >>> 0);
    const request = REQUESTS[words[12]];
    if (request === 'whichCase') words[0] = index;
    if (request === 'note') this.notes += String.fromCharCode(a);
    if (request === 'checkNotes') this.checkNotes(this.textAt(a), this.textAt(b));
    if (request === 'willEnd') this.ending = { loop: a & ~1, notes: this.textAt(b) };
    if (request === 'configure') this.configure(this.textAt(a), [b, c]);
    if (request === 'outOfRange') {
      const show = (value: number) => (value < 0x10000 ? value : hex(value));
      this.failures.push(`${this.textAt(a)} is ${show(b)}, not ${c === d ? show(c) : `${show(c)} to ${show(d)}`}`);
    }
    return request;
  }

  private checkNotes(what: string, expected: string): void {
    if (this.notes !== expected) this.failures.push(`${what} are "${this.notes}", not "${expected}"`);
    this.notes = '';
  }

  /** `pc` is where the core stopped or was stuck, if the case did not return. */
  private checkEnd(pc: number | undefined): void {
    const { ending } = this;
    const place = pc === undefined ? "the case's end" : this.image.symbols.describe(pc);
    const isExpected = ending?.loop === 0 ? pc >= ROM.start : pc === ending?.loop;
    if (!isExpected) this.failures.push(`the run ended at ${place}, with the notes "${this.notes}"`, ...this.warnings);
    else if (ending) this.checkNotes('the last notes', ending.notes);
  }

  private configure(name: string, words: number[]): void {
    const { address, size } = this.image.symbols.find(name);
    this.chip.memories.flash.modify(address, new Uint8Array(Uint32Array.from(words).buffer, 0, size));
    this.isFlashChanged = true;
  }

  private textAt(address: number): string {
    let text = '';
    for (let byte: number; (byte = this.chip.sim.bus.peek(address + text.length, 1)) !== 0;) {
      text += String.fromCharCode(byte);
    }
    return text;
  }
}
