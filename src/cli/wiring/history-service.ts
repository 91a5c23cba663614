import type { Archive } from '../../debug/history/archive.js';
import { History } from '../../debug/history/history.js';
import type { Rig } from '../../debug/history/rig.js';
import { restoreSnapshot } from '../../debug/history/snapshot.js';
import type { Runnable } from '../../debug/runner.js';
import { toSeconds } from '../../sim/time.js';
import { InputError } from '../../support/input-error.js';
import type { Log } from '../../support/log.js';
import { formatDuration } from '../../support/units.js';
import { type HistoryArguments, namesFile } from '../options/history.js';
import type { Lifetime } from './lifetime.js';
import type { StationOptions } from './station.js';

type Files = typeof import('../../debug/history/file/files.js');

/** History, snapshots and recordings, as the command line asks for them. It serves one board or a network. */
export class HistoryService {
  rig: Rig = { boards: [] };
  kept: History | undefined;

  private constructor(
    private readonly options: HistoryArguments,
    private readonly isDebugged: boolean,
    private readonly log: Log,
    private readonly files: Files | undefined,
    /** What `--snapshot` or `--replay` names. */
    readonly archive: Archive | undefined,
  ) {}

  /** With a debugger, history is kept unasked, and a recording opens at its end. Throws `InputError`. */
  static async open(options: HistoryArguments, isDebugged: boolean, log: Log): Promise<HistoryService> {
    const { history, snapshot, record, replay } = options;
    if (history === 'off' && (record ?? replay) !== undefined) {
      throw new InputError('--record and --replay need history; leave out "--history off"');
    }
    const files = namesFile(options) ? await import('../../debug/history/file/files.js') : undefined;
    const path = snapshot ?? replay;
    const archive = path === undefined ? undefined : files?.readArchive(path);
    if (replay !== undefined && archive?.kind === 'snapshot') {
      throw new InputError(`${replay} is a snapshot, not a recording; give it to --snapshot`);
    }
    return new HistoryService(options, isDebugged, log, files, archive);
  }

  /** In seconds, and one cycle more, in which firmware that ended the run can end it again. */
  get replayTime(): number | undefined {
    const moments = this.options.replay === undefined || this.isDebugged ? undefined : this.archive?.moments;
    if (!moments) return undefined;
    const [first, last] = [moments[0], moments[moments.length - 1]].map((moment) => moment.map(({ time }) => time));
    return toSeconds(Math.max(...last) - Math.min(...first) + 1);
  }

  /**
   * Builds a board as the file has it, but for the ROM, which comes with the state. A chip that the user has named
   * stands, and the file is refused if it differs.
   */
  withSetup<Options extends StationOptions>(options: Options, board = 0): Options {
    const { variant: chip, board: launchpad, ...setup } = this.archive?.boards.at(board)?.setup ?? {};
    if (!chip) return options;
    const isNamed = options.board !== undefined || (options.chip !== undefined && options.chip.name !== chip.name);
    return { ...options, ...setup, rom: undefined, ...(isNamed ? {} : { chip, board: launchpad }) };
  }

  /** Puts the boards as the file has them, and starts to record. Gives what the `Runner` is to run. */
  attach(rig: Rig, target: Runnable): Runnable {
    const { archive, options, isDebugged, log } = this;
    const { history: limit, record, replay } = options;
    this.rig = rig;
    if (archive && replay === undefined) restoreSnapshot(rig, archive);
    if (limit === 'off' || !(isDebugged || (record ?? replay) !== undefined)) return target;
    const history = (this.kept = new History(rig, target, limit));
    history.noticed.on((message) => log.warn(message));
    if (archive && replay !== undefined) {
      history.open(archive);
      if (!isDebugged) history.rerun();
    }
    return history;
  }

  /** Call it before the stations connect, so that they close in the present. */
  connect({ closing }: Lifetime): void {
    const { kept: history, files, log } = this;
    const { record } = this.options;
    if (!history) return;
    closing.on(() => history.close());
    if (record === undefined || !files) return;
    // A file that cannot be written is better found now than after the run.
    const save = (): number => {
      const recording = history.recording();
      files.writeArchive(record, recording);
      return recording.moments[0][0].time;
    };
    const start = save();
    closing.on(() => {
      const kept = save();
      if (kept > start) log.warn(`${record} has the run only from ${formatDuration(toSeconds(kept))} on`);
    });
  }
}
