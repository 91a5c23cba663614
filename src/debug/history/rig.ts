import type { BoardOptions } from '../../board/board.js';
import type { Link } from '../../board/network/medium.js';
import type { Probe } from '../probe.js';

/** How a board was built, as far as that decides what it does and a saved file cannot change it. */
export type Setup = Pick<BoardOptions, 'variant' | 'board' | 'seed' | 'node' | 'strictBoot'>;

export interface RigBoard {
  /** In a network. */
  readonly name?: string;
  readonly probe: Probe;
  readonly setup: Setup;
}

/** What is saved and goes back in time as one: a board, or all the boards of a network in their order. */
export interface Rig {
  readonly boards: readonly RigBoard[];
  /** What the `Network` was built with. A board on its own has none. */
  readonly usualLink?: Link | null;
}
