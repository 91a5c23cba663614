import { threadsOf } from '../handler-switch.js';
import type { KernelReader } from '../kernel.js';
import { RiotScheduler, SCHEDULER_SYMBOLS } from './scheduler.js';
import { VIEW_SYMBOLS, viewsOf } from './views.js';

export const RIOT: KernelReader = {
  symbols: [...SCHEDULER_SYMBOLS, ...VIEW_SYMBOLS],
  isIn: (program) =>
    ['sched_threads', 'sched_active_thread'].every((symbol) => program.addressOf(symbol) !== undefined),
  read(program, core) {
    const scheduler = new RiotScheduler(program);
    return {
      name: 'RIOT',
      threads: () => threadsOf(scheduler, program, core),
      views: () => viewsOf(scheduler.tasks(), program),
    };
  },
};
