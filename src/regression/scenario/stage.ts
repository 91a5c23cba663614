import { applyLinks } from '../../board/network/topology.js';
import { InputError } from '../../support/input-error.js';
import type { Board, Snapshot } from '../library/api.js';
import { oneOf } from '../library/arguments.js';
import type { Network } from '../library/network-api.js';
import type { Target } from '../library/target.js';
import { ScriptedBoard } from '../library/scripted-board.js';
import { ScriptedNetwork } from '../library/scripted-network.js';
import { connect } from '../library/start.js';
import { Timeline } from '../library/timeline.js';
import type { TestPlan } from './test-plan.js';

const MOST_SNAPSHOTS = 1000;

/** The board or the network of one test, and what its steps remember. */
export class Stage {
  readonly timeline: Timeline;
  readonly whole: Board | Network;
  /** For when the steps are over: a budget that has measured nothing must not pass. */
  readonly lastChecks: { line: number; run(): void }[] = [];
  private readonly boards: readonly Board[];
  private readonly start: Snapshot;
  private readonly snapshots = new Map<string, Snapshot>();

  constructor(
    readonly targets: readonly Target[],
    { network: plan, within }: TestPlan,
  ) {
    if (plan === undefined) {
      this.timeline = new Timeline(targets, within);
      this.whole = new ScriptedBoard(targets[0], this.timeline);
      this.boards = [this.whole];
    } else {
      const { network, timeline } = connect(targets, plan.usualLink, within);
      applyLinks(network, plan.links);
      const whole = new ScriptedNetwork(network, timeline);
      [this.timeline, this.whole, this.boards] = [timeline, whole, targets.map(({ name = '' }) => whole.boards[name])];
    }
    this.start = this.whole.snapshot();
  }

  /** What the emulator has said in this test. */
  get warnings(): string[] {
    return this.targets.flatMap(({ name, warnings }) => warnings.map((text) => (name ? `${name}: ${text}` : text)));
  }

  /** A plan with a step that needs one has one. */
  get network(): Network {
    return this.whole as Network;
  }

  find(name: string | undefined): { board: Board; target: Target } {
    const names = this.targets.flatMap((target) => target.name ?? []);
    if (name === undefined && names.length > 1) throw new InputError(`say which board, as in "on: ${names[0]}"`);
    if (name !== undefined && names.length === 0) throw new InputError('"on" is for a scenario that has "boards"');
    const index = name === undefined ? 0 : names.indexOf(oneOf('board', name, names));
    return { board: this.boards[index], target: this.targets[index] };
  }

  /** Leaves no trace of the last test. */
  rewind(): void {
    this.closeFiles();
    this.snapshots.clear();
    this.lastChecks.length = 0;
    for (const budget of this.timeline.budgets) budget.lift();
    this.whole.restore(this.start);
    for (const target of this.targets) target.forgetWarnings();
  }

  closeFiles(): void {
    for (const { probe } of this.targets) probe.hostIo.closeFiles();
  }

  takeSnapshot(name: string): void {
    if (this.snapshots.size >= MOST_SNAPSHOTS) throw new InputError(`the limit is ${MOST_SNAPSHOTS} snapshots a test`);
    this.snapshots.set(name, this.whole.snapshot());
  }

  restore(name: string): void {
    if (this.snapshots.size === 0) throw new InputError(`no snapshot has been taken; add a step "snapshot: ${name}"`);
    this.whole.restore(this.snapshots.get(oneOf('snapshot', name, [...this.snapshots.keys()])) as Snapshot);
  }
}
