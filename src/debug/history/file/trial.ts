import { runInNewContext } from 'node:vm';
import { Board } from '../../../board/board.js';
import type { Chip } from '../../../chip/chip.js';
import type { Input } from '../../../sim/inputs.js';
import { fromMicroseconds } from '../../../sim/time.js';
import { InputError } from '../../../support/input-error.js';
import { CoreControl } from '../../access/core-control.js';
import type { Archive, Mark } from '../archive.js';
import { fitState } from '../shapes.js';
import { damaged } from './container.js';

const TRIAL_RUN = fromMicroseconds(200);
const INPUTS_AT_ONCE = 1000;
/** For each of those, which take a few milliseconds. */
const PATIENCE_MS = 10_000;

/**
 * A file can have the right form and checksum, and yet hold what no chip could come to. So its states and inputs are
 * first given to a spare chip. Throws `InputError` if that breaks or hangs.
 */
export function tryOut({ revision, boards, moments }: Archive): void {
  const spares = new Map<string, Chip>();
  boards.forEach(({ setup, rom, journal }, board) => {
    const key = `${setup.variant?.name} ${setup.board}`;
    const chip = spares.get(key) ?? new Board({ ...setup, engine: 'interpreter' }).chip;
    spares.set(key, chip);
    chip.chipIdCheck.ignore();
    chip.sim.revision.number = revision;
    chip.rom.install(rom);
    for (const moment of moments) guard(() => tryState(chip, moment[board]));
    for (let n = 0; n < journal.length; n += INPUTS_AT_ONCE) {
      guard(() => journal.slice(n, n + INPUTS_AT_ONCE).forEach((input) => tryInput(chip, input)));
    }
  });
}

function tryState({ sim, core }: Chip, { time, state }: Mark): void {
  sim.state.restore(fitState(state, sim.state.initial, new WeakMap()));
  // The events of a board whose firmware has exited are left behind by the network's time.
  const eventsAreAhead = sim.scheduler.nextDue >= (core.halted ? 0 : time);
  if (sim.clock.now !== time || !eventsAreAhead) throw damaged('its times are out of order');
  new CoreControl(core).resume();
  sim.run(time + TRIAL_RUN);
  if (!Number.isSafeInteger(sim.clock.now)) throw damaged('its times are not whole cycles');
}

/** Out of its place an input may well fail, and a replay survives that. It is tried only for a hang. */
function tryInput({ sim }: Chip, input: Input): void {
  try {
    sim.inputs.replay(input);
  } catch {
    return;
  }
}

function guard(action: () => void): void {
  try {
    runInNewContext('action()', { action }, { timeout: PATIENCE_MS });
  } catch (error) {
    throw error instanceof InputError ? error : damaged('it holds a state that no chip can be in');
  }
}
