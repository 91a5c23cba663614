import type { Link } from '../../board/network/medium.js';
import type { RomContents } from '../../chip/rom/contents.js';
import type { Image } from '../../image/image.js';
import type { Input } from '../../sim/inputs.js';
import type { SavedState } from '../../sim/state.js';
import type { Rig, Setup } from './rig.js';

/** A place in one chip's history. Several inputs can come at one time, so it counts those that have taken effect. */
export interface Position {
  readonly time: number;
  readonly inputs: number;
}

export interface Mark extends Position {
  readonly state: SavedState;
}

/** Each board of a rig, between two calls of `run`. */
export type Moment = readonly Mark[];

export interface ArchivedBoard {
  readonly name?: string;
  readonly setup: Setup;
  readonly rom: RomContents;
  /** For their symbols. What is in flash is part of the state. */
  readonly images: readonly Image[];
  /** From the first moment to the last. */
  readonly journal: readonly Input[];
}

/** A snapshot, which is one moment; or a recording, which is several and the inputs that lead through them. */
export interface Archive {
  readonly kind: 'snapshot' | 'recording';
  /** The file that it was read from. */
  readonly path?: string;
  readonly boards: readonly ArchivedBoard[];
  readonly usualLink?: Link | null;
  /** Of the models, which all the boards share. */
  readonly revision: number;
  readonly moments: readonly Moment[];
}

export function archiveOf(
  { boards, usualLink }: Rig,
  kind: Archive['kind'],
  moments: readonly Moment[],
  journals: readonly (readonly Input[])[] = [],
): Archive {
  const archived = boards.map(({ name, probe: { chip, firmware }, setup }, board) => ({
    name,
    setup: { ...setup, variant: chip.variant, seed: chip.sim.seed },
    rom: chip.rom.contents,
    images: firmware.images,
    journal: journals[board] ?? [],
  }));
  return { kind, boards: archived, usualLink, revision: boards[0].probe.chip.sim.revision.number, moments };
}

export function isBefore(a: Position, b: Position): boolean {
  return a.time < b.time || (a.time === b.time && a.inputs < b.inputs);
}

export function hasReached(positions: readonly Position[], goals: readonly Position[]): boolean {
  return goals.every((goal, board) => !isBefore(positions[board], goal));
}
