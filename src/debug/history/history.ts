import { toSeconds } from '../../sim/time.js';
import { Emitter } from '../../support/emitter.js';
import { formatDuration } from '../../support/units.js';
import type { Probe } from '../probe.js';
import type { Runnable } from '../runner.js';
import type { Archive } from './archive.js';
import type { Arrival } from './forwards.js';
import { Moves } from './moves.js';
import { Playback } from './playback.js';
import { Recorder } from './recorder.js';
import type { Rig } from './rig.js';
import { adoptModels, fitMoments } from './snapshot.js';
import { Visit } from './visit.js';

const ASTRAY =
  'the replay did not end as the recorded run did: it had devices that are not here, or another version of cc26sim made it';

/**
 * A rig that records as it runs, and can be moved about in what it has recorded. A `Runner` runs it in the present. In
 * the past it moves by itself, as fast as it can, and its probes report the stops as they do live ones.
 */
export class History implements Runnable {
  readonly recorder: Recorder;
  readonly disturbed: Emitter;
  /** A sentence for the user. */
  readonly noticed = new Emitter<[message: string]>();
  /** Whether a step in the past goes into a handler that interrupts the code, rather than over it. */
  entersHandlers = false;

  private readonly playbacks: readonly Playback[];
  private readonly moves: Moves;
  /** Set while the rig is in the past. */
  private visit: Visit | undefined;
  private isBusy = false;

  /** `target` is the one probe, or the network. `limit` is in bytes. */
  constructor(
    readonly rig: Rig,
    private readonly target: Runnable,
    limit?: number,
  ) {
    this.recorder = new Recorder(rig, limit);
    this.disturbed = target.disturbed;
    this.playbacks = rig.boards.map(({ probe }, board) => {
      const { inputs, state } = probe.chip.sim;
      inputs.intruding.on(() => this.isBusy || this.branch());
      state.replaced.on(() => this.endReplay());
      return new Playback(probe, this.recorder.journals[board]);
    });
    this.moves = new Moves(
      {
        leavePresent: () => this.leavePresent(),
        catchUp: (arrival) => this.catchUp(arrival),
        work: (run) => this.work(run),
        entersHandlers: () => this.entersHandlers,
      },
      this.recorder,
      target,
      this.playbacks,
    );
  }

  get now(): number {
    return this.target.now;
  }

  get frozen(): boolean {
    return this.visit ? !this.visit.isRerun : this.target.frozen;
  }

  get nextEvent(): number {
    return this.rerunIsOver ? this.now : this.target.nextEvent;
  }

  /** The times at which history starts and ends, for one board. */
  spanOf(probe: Probe): { start: number; end: number } {
    const board = this.rig.boards.findIndex((each) => each.probe === probe);
    const end = this.visit?.present ?? this.recorder.checkpoint();
    return { start: this.recorder.checkpoints.first[board].time, end: end[board].time };
  }

  run(limit: number): void {
    this.work(() => this.recorder.during(() => this.target.run(limit)));
    if (this.rerunIsOver) this.catchUp();
  }

  continueBackwards(probe: Probe): void {
    this.moves.continueBackwards(probe);
  }

  stepBackwards(probe: Probe): void {
    this.moves.stepBackwards(probe);
  }

  /** To the first instruction boundary at or after `time`, past all breakpoints. */
  goTo(probe: Probe, time: number): Promise<void> {
    return this.moves.goTo(probe, time);
  }

  /** All of history, also what lies ahead of the rig. */
  recording(): Archive {
    return this.recorder.recording(this.visit?.present);
  }

  /** Takes a recording for its history, and stops at its end. Throws `InputError` if it is for another rig. */
  open(recording: Archive): void {
    const moments = fitMoments(this.rig, recording, recording.moments);
    adoptModels(this.rig, recording);
    this.recorder.adopt(recording, moments);
    this.rig.boards.forEach(({ probe }, board) => {
      probe.firmware.recognise(recording.boards[board].images);
      probe.takeOver({ kind: 'interrupted' });
    });
  }

  /** Goes to the start, from where the `Runner` takes the rig through history again, with its output, and on. */
  rerun(): void {
    this.leavePresent().rerun();
  }

  /** Without a word to anyone: for when the session is over, and its files are to hold the end of the run. */
  close(): void {
    if (this.visit?.isRerun === false) this.visit.restorePresent();
    this.endReplay();
  }

  private get rerunIsOver(): boolean {
    return this.visit?.isRerun === true && this.visit.isAtEnd;
  }

  /** What is sent meanwhile comes from a listener to the past, not from the user. */
  private work<T>(run: () => T): T {
    this.isBusy = true;
    try {
      return run();
    } finally {
      this.isBusy = false;
    }
  }

  private leavePresent(): Visit {
    if (this.visit) return this.visit;
    this.visit = new Visit(this.recorder, this.playbacks);
    for (const playback of this.playbacks) playback.probe.handOver(this.moves.controlOf(playback));
    return this.visit;
  }

  /** Returns to the present, and lets the rig run live. */
  private catchUp(arrival?: Arrival): void {
    const { visit } = this;
    if (!visit) return;
    if (visit.isAstray) this.noticed.emit(ASTRAY);
    visit.restorePresent();
    this.goLive(arrival);
  }

  /** Something is about to be changed in the past. */
  private branch(): void {
    this.moves.haltSearch();
    const lost = this.visit?.future ?? 0;
    this.recorder.dropFuture();
    for (const { probe } of this.playbacks) {
      if (probe.stop?.kind === 'exit' && !probe.core.halted) probe.stop = undefined;
    }
    if (lost > 0) {
      this.noticed.emit(
        `the past was changed, so the ${formatDuration(toSeconds(lost))} of history after it is dropped`,
      );
    }
    this.goLive();
  }

  private goLive(arrival?: Arrival): void {
    this.endReplay();
    for (const { probe } of this.playbacks) if (probe !== arrival?.probe) probe.takeOver();
    arrival?.probe.takeOver(arrival.stop);
    for (const { probe } of this.playbacks) probe.chip.sim.inputs.reopened.emit();
  }

  private endReplay(): void {
    this.moves.forget();
    this.visit?.end();
    this.visit = undefined;
  }
}
