import { dirname } from 'node:path';
import { InputError } from '../../support/input-error.js';
import type { RunOptions } from '../library/api.js';
import { type Program, readProgram, romFilesOf, Target } from '../library/target.js';
import { Stage } from './stage.js';
import type { BoardPlan, TestPlan } from './test-plan.js';

/** Tests of one firmware mostly follow each other, and its debug information can be large. */
const PROGRAMS_KEPT = 8;

/** A board's images or options cannot be used. */
export class BoardError extends InputError {
  constructor(
    readonly line: number,
    { message }: InputError,
  ) {
    super(message);
  }
}

/**
 * Gives each test its boards, just powered on. To build a chip takes far longer than a short test, so one that is set
 * up like the last gets the same chips, with all their state put back.
 */
export class Stages {
  private readonly programs = new Map<string, Program>();
  private last: { setup: string; stage: Stage } | undefined;

  /** `built` hears of each new stage, before any test uses it. */
  constructor(
    private readonly options: Pick<RunOptions, 'engine' | 'seed'>,
    private readonly built: (stage: Stage) => void,
  ) {}

  /** Throws `BoardError`. */
  fresh(plan: TestPlan): Stage {
    const { file, boards, network, seed, within } = plan;
    const setup = JSON.stringify([
      dirname(file),
      boards.map((board) => ({ ...board, line: 0 })),
      network,
      seed,
      within,
    ]);
    if (this.last?.setup === setup) {
      this.last.stage.rewind();
      return this.last.stage;
    }
    this.last?.stage.closeFiles();
    this.last = undefined;
    const stage = new Stage(
      boards.map((board, node) => this.build(plan, board, node)),
      plan,
    );
    this.last = { setup, stage };
    this.built(stage);
    return stage;
  }

  private build(plan: TestPlan, board: BoardPlan, node: number): Target {
    const { engine, seed = plan.seed } = this.options;
    try {
      return new Target(this.programOf(board), { ...board, node, engine, seed, folder: dirname(plan.file) });
    } catch (error) {
      throw error instanceof InputError ? new BoardError(board.line, error) : error;
    }
  }

  private programOf({ images, rom }: BoardPlan): Program {
    const { programs } = this;
    const key = JSON.stringify([images, rom]);
    const program = programs.get(key) ?? readProgram(images, romFilesOf(rom));
    programs.set(key, program);
    for (const oldest of [...programs.keys()].slice(0, -PROGRAMS_KEPT)) programs.delete(oldest);
    return program;
  }
}
