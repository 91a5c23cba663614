import { threadsOf } from '../handler-switch.js';
import type { KernelReader } from '../kernel.js';
import { FreeRtosScheduler, SCHEDULER_SYMBOLS } from './scheduler.js';
import { VIEW_SYMBOLS, viewsOf } from './views.js';

export const FREERTOS: KernelReader = {
  symbols: [...SCHEDULER_SYMBOLS, ...VIEW_SYMBOLS],
  isIn: (program) => ['pxCurrentTCB', 'pxReadyTasksLists'].every((symbol) => program.addressOf(symbol) !== undefined),
  read(program, core) {
    const scheduler = new FreeRtosScheduler(program);
    return {
      name: 'FreeRTOS',
      threads: () => threadsOf(scheduler, program, core),
      views: () => viewsOf(scheduler, program),
    };
  },
};
