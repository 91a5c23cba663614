import type { PlainObject, SavedState } from '../../sim/state.js';
import { InputError, prefixingErrors } from '../../support/input-error.js';
import type { Probe } from '../probe.js';
import { type Archive, type ArchivedBoard, archiveOf, type Moment } from './archive.js';
import type { Rig, RigBoard } from './rig.js';
import { fitState } from './shapes.js';

/** Call it between two calls of `run`. It changes nothing. */
export function takeSnapshot(rig: Rig): Archive {
  const moment = rig.boards.map(({ probe }) => {
    const { clock, state } = probe.chip.sim;
    return { time: clock.now, inputs: 0, state: state.save() };
  });
  return archiveOf(rig, 'snapshot', [moment]);
}

/**
 * Puts every board as a snapshot has it, or as a recording leaves it. Each keeps its breakpoints, and is left halted
 * unless it `runsOn`. A `Recorder` starts afresh. Throws `InputError`, and changes nothing, if it is for another rig.
 */
export function restoreSnapshot(rig: Rig, archive: Archive, runsOn = (_: Probe) => false): void {
  const [moment] = fitMoments(rig, archive, archive.moments.slice(-1));
  const stops = rig.boards.map(({ probe }) => (runsOn(probe) ? undefined : ({ kind: 'interrupted' } as const)));
  adoptModels(rig, archive);
  rig.boards.forEach(({ probe }, board) => probe.chip.sim.state.replace(moment[board].state));
  rig.boards.forEach(({ probe }, board) => {
    probe.firmware.recognise(archive.boards[board].images);
    probe.takeOver(stops[board]);
  });
}

/** Makes the chips those that a file was saved from. Call it just before their states are put in place. */
export function adoptModels({ boards }: Rig, archive: Archive): void {
  boards.forEach(({ probe: { chip } }, board) => {
    chip.sim.revision.number = archive.revision;
    chip.rom.install(archive.boards[board].rom);
  });
}

/** The moments as these boards keep their state. Throws `InputError` if they are for others. */
export function fitMoments({ boards, usualLink }: Rig, archive: Archive, moments: readonly Moment[]): Moment[] {
  return prefixingErrors(`cannot load ${archive.path ?? `the ${archive.kind}`}: `, () => {
    if ((archive.usualLink === undefined) !== (usualLink === undefined)) {
      const [what, command] = usualLink === undefined ? ['a network', 'net'] : ['one board', 'serve'];
      throw new InputError(`it is of ${what}; give it to "cc26sim ${command}"`);
    }
    if (archive.boards.length !== boards.length) {
      throw new InputError(`its number of boards is ${archive.boards.length}, not ${boards.length}`);
    }
    boards.forEach((board, n) => checkSetup(board, archive.boards[n]));
    boards.forEach(({ probe }, n) => warnOfMissingDevices(probe, moments[0][n].state));
    const fitted = new WeakMap<object, PlainObject>();
    return moments.map((moment) =>
      moment.map((mark, n) => ({
        ...mark,
        state: fitState(mark.state, boards[n].probe.chip.sim.state.initial, fitted),
      })),
    );
  });
}

function checkSetup({ name, probe: { chip }, setup }: RigBoard, saved: ArchivedBoard): void {
  const subject = name === undefined ? 'it' : `its board "${saved.name}"`;
  const { variant, board, seed } = saved.setup;
  if (variant?.name !== chip.variant.name) {
    throw new InputError(
      `${subject} is for a ${variant?.name}, not a ${chip.variant.name}; use --chip ${variant?.name}`,
    );
  }
  if (board?.toLowerCase() !== setup.board?.toLowerCase()) {
    const fix = board === undefined ? 'leave out --board' : `use --board ${board}`;
    throw new InputError(`${subject} is for a ${board ?? 'bare chip'}, not a ${setup.board ?? 'bare chip'}; ${fix}`);
  }
  if (seed !== chip.sim.seed) chip.sim.warnOnce(`this state was saved with --seed ${seed}, not ${chip.sim.seed}`);
}

/** A device that a script has attached is code, which no file carries. */
function warnOfMissingDevices({ chip: { sim } }: Probe, saved: SavedState): void {
  const { initial } = sim.state;
  for (const section of Object.keys(saved)) {
    const [, device] = /^board\/(.*)\/clock$/.exec(section) ?? [];
    if (device === undefined || section in initial) continue;
    sim.warnOnce(
      `the board had a device, ${JSON.stringify(device)}, that is not here: what depends on it will run differently`,
    );
  }
}
