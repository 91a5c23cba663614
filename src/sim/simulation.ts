import { hex } from '../support/hex.js';
import type { Log } from '../support/log.js';
import { Arena } from './arena.js';
import { Block } from './block.js';
import { Bus } from './bus.js';
import { Clock } from './clock.js';
import { Inputs } from './inputs.js';
import { Revision } from './revision.js';
import { Scheduler } from './scheduler.js';
import { StateStore } from './state.js';
import { NEVER } from './time.js';

/** Firmware that has run wild could otherwise make a new one for each address. */
const MOST_WARNINGS = 200;

/** What the run loop needs of the core. */
export interface Processor {
  readonly pc: number;
  /** In Debug state. The whole chip stands still. */
  readonly halted: boolean;
  /** It will do nothing until an event or an input wakes it. */
  readonly idle: boolean;
  /** Does some work, and returns when the clock's budget is used up at the latest. */
  run(): void;
}

/** Why `run` returned. `idle`: there was no limit, and nothing is left that could wake the core. */
export type RunEnd = 'limit' | 'halted' | 'paused' | 'idle';

/** What every block of one chip shares: time, the bus, state and the way in for inputs. */
export class Simulation {
  readonly arena = new Arena();
  readonly state = new StateStore();
  readonly clock = new Clock(this.arena, this.state);
  readonly scheduler = new Scheduler(this.clock);
  readonly inputs = new Inputs(this.clock, this.scheduler);
  readonly bus = new Bus();
  readonly revision = new Revision();
  /** Names a code address in messages. Whoever has symbols replaces it. */
  describeCode: (address: number) => string = hex;

  private processor: Processor | undefined;
  private pauseWanted = false;
  private readonly warned = new Set<string>();

  constructor(
    readonly log: Log,
    readonly seed: number,
  ) {}

  block(name: string): Block {
    return new Block(name, this);
  }

  attach(processor: Processor): void {
    this.processor = processor;
  }

  /** Logs a sentence with the pc, the first time it is said. */
  warnOnce(message: string): void {
    if (this.warned.has(message) || this.warned.size > MOST_WARNINGS) return;
    this.warned.add(message);
    if (this.warned.size > MOST_WARNINGS)
      return this.log.warn(`that makes ${MOST_WARNINGS} warnings: no more are shown`);
    this.log.warn(this.processor ? `${message} (pc ${this.describeCode(this.processor.pc)})` : message);
  }

  forgetWarnings(): void {
    this.warned.clear();
  }

  /** Makes `run` return once the present instruction or event is over. */
  pause(): void {
    this.pauseWanted = true;
    this.clock.interrupt();
  }

  /**
   * Runs to the first instruction boundary at or after `limit`. How a span is cut into calls makes no difference to
   * the chip.
   */
  run(limit: number): RunEnd {
    const { clock, scheduler, inputs, processor } = this;
    if (processor === undefined) throw new Error('no processor is attached');
    this.pauseWanted = false;
    for (;;) {
      if (processor.halted) return 'halted';
      if (this.pauseWanted) return 'paused';
      if (clock.now >= limit) return 'limit';
      const until = Math.min(Math.ceil(limit), scheduler.nextDue);
      const { idle } = processor;
      if (idle && until === NEVER) return 'idle';
      inputs.hold();
      try {
        if (idle) clock.jumpTo(until);
        else this.runProcessor(processor, until);
        scheduler.fireDue();
      } finally {
        inputs.release();
      }
    }
  }

  private runProcessor(processor: Processor, until: number): void {
    this.clock.grant(until);
    if (this.clock.budget[0] > 0) processor.run();
  }
}
