import { toSeconds } from '../../sim/time.js';
import { InputError } from '../../support/input-error.js';
import type { Snapshot } from './api.js';
import type { Target } from './target.js';
import type { Timeline } from './timeline.js';

/** Takes note of how something is now, and gives the function that makes it so again. */
export type Keeper = () => () => void;

/** The snapshots of one board, or of one network. Beside the chips, they hold what the script has seen of them. */
export class Snapshots {
  readonly keepers: Keeper[];
  private readonly taken = new WeakMap<Snapshot, (() => void)[]>();

  constructor(private readonly timeline: Timeline) {
    this.keepers = timeline.targets.map((target) => () => keep(target));
  }

  take(): Snapshot {
    this.timeline.checkIsFree();
    const snapshot = Object.freeze({ time: toSeconds(this.timeline.now) });
    this.taken.set(
      snapshot,
      this.keepers.map((keep) => keep()),
    );
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    this.timeline.checkIsFree();
    const parts = this.taken.get(snapshot);
    if (!parts) throw new InputError('that snapshot was not taken of this board or its network');
    for (const restore of parts) restore();
  }
}

/** Output that is on its way counts as printed, since the halt of a restore will show it too. */
function keep({ chip, probe, transcript }: Target): () => void {
  chip.uart.flush();
  probe.rtt.flush();
  const [state, stop, output] = [chip.sim.state.save(), probe.stop, transcript.save()];
  // A gdb that the script serves can load a file of another revision, with another ROM.
  const [revision, rom] = [chip.sim.revision.number, chip.rom.contents];
  return () => {
    chip.sim.revision.number = revision;
    chip.rom.install(rom);
    chip.sim.state.replace(state);
    probe.takeOver(stop ?? { kind: 'interrupted' });
    transcript.restore(output);
  };
}
