import type { RegisterView } from '../access/core-registers.js';
import type { CoreState } from './core-state.js';
import type { Program } from './program.js';

/** More than fit in the chip's RAM. A list that is longer is damaged. */
export const MOST_THREADS = 256;

export interface Thread {
  /** The address of its control block. */
  readonly id: number;
  readonly name?: string;
  /** Such as "Blocked, priority 2". */
  readonly state?: string;
  readonly registers: RegisterView;
}

/** One kind of a kernel's objects, for the user to read. */
export interface Table {
  /** All have the same columns. One that is empty in every row is left out. */
  readonly rows: readonly Readonly<Record<string, string | number | undefined>>[];
  /** What does not fit a row. */
  readonly notes?: readonly string[];
}

/** By the name of each section of `monitor rtos`. */
export type Views = Readonly<Record<string, () => Table>>;

/** Reads one kernel's data, which may be half built or damaged. It may keep what it has read until the core moves. */
export interface Kernel {
  readonly name: string;
  /** The one that is on the core comes first. */
  threads(): Thread[];
  views(): Views;
}

export interface KernelReader {
  /** Those to ask gdb for. */
  readonly symbols: readonly string[];
  /** Whether the firmware has this kernel. */
  isIn(program: Program, core: CoreState): boolean;
  /** Undefined if the kernel's data is yet to be initialised. */
  read(program: Program, core: CoreState): Kernel | undefined;
}
