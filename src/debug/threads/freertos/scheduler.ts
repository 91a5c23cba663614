import { CALLEE_SAVED_BYTES } from '../../access/stacked-registers.js';
import type { Scheduler, Task } from '../handler-switch.js';
import type { Program } from '../program.js';
import { Lists } from './lists.js';

export const DELAYED_LISTS = ['xDelayedTaskList1', 'xDelayedTaskList2'];
/** The lists besides the ready lists, and the state of the tasks in each. A task that is in two has the later's. */
const STATES = {
  ...Object.fromEntries(DELAYED_LISTS.map((list) => [list, 'Blocked'])),
  xSuspendedTaskList: 'Suspended',
  xPendingReadyList: 'Ready',
  xTasksWaitingTermination: 'Deleted',
};
const MOST_PRIORITIES = 256;
const WAITING_FOR_NOTIFICATION = 1;

export const SCHEDULER_SYMBOLS = [
  ...['pxCurrentTCB', 'pxReadyTasksLists', 'uxTopUsedPriority', 'xSchedulerRunning'],
  ...Object.keys(STATES),
];

export interface FreeRtosTask extends Task {
  /** The first word of `state`. */
  readonly status: string;
  readonly priority: number;
}

export class FreeRtosScheduler implements Scheduler {
  readonly lists: Lists;
  private readonly readyLists: number;

  constructor(private readonly program: Program) {
    this.readyLists = program.addressOf('pxReadyTasksLists') ?? 0;
    this.lists = new Lists(program, this.readyLists);
  }

  get current(): number {
    return this.program.valueOf('xSchedulerRunning') === 0 ? 0 : (this.program.valueOf('pxCurrentTCB') ?? 0);
  }

  tasks(): FreeRtosTask[] {
    const { program, current, lists } = this;
    const states = new Map(this.readyTasks().map((task) => [task, 'Ready']));
    for (const [list, state] of Object.entries(STATES)) {
      for (const task of lists.ownersIn(program.addressOf(list))) {
        // A task that is blocked with no time-out is kept with the suspended ones.
        const waits = state === 'Suspended' && (this.eventListOf(task) !== 0 || this.waitsForNotification(task));
        states.set(task, waits ? 'Blocked' : state);
      }
    }
    // It is in no list while the kernel moves it from one to another.
    const isTask = program.isInRam(current, lists.layout.task.name);
    if (isTask && (states.get(current) ?? 'Ready') === 'Ready') states.set(current, 'Running');
    return [...states].sort(([a], [b]) => a - b).map(([task, state]) => this.task(task, state));
  }

  /** FreeRTOS saves a task before it picks the next. */
  interrupted(tasks: readonly Task[]): Task | undefined {
    return tasks.find(({ id }) => id === this.current);
  }

  /** The list of the queue or event group that a task waits for, or 0. */
  eventListOf(task: number): number {
    const { layout } = this.lists;
    return this.program.read(task + layout.task.eventItem + layout.item.container);
  }

  waitsForNotification(task: number): boolean {
    const { program } = this;
    const notifications = program.memberBehind('pxCurrentTCB', 'ucNotifyState');
    if (notifications === undefined) return false;
    const states = program.memory.readAvailable(task + notifications.offset, notifications.type.size);
    return states.includes(WAITING_FOR_NOTIFICATION);
  }

  private task(id: number, status: string): FreeRtosTask {
    const { program } = this;
    const { task } = this.lists.layout;
    const [sp, priority] = [task.topOfStack, task.priority].map((field) => program.read(id + field));
    return {
      id,
      name: program.memory.readName(id + task.name) ?? 'unnamed',
      status,
      priority,
      state: `${status}, priority ${priority}`,
      saved: { calleeSaved: sp, frame: sp + CALLEE_SAVED_BYTES },
    };
  }

  /** Without uxTopUsedPriority, the array is taken to end where the next thing is not a ready list. */
  private readyTasks(): number[] {
    const { program, readyLists, lists } = this;
    const top = program.valueOf('uxTopUsedPriority');
    const others = Object.keys(STATES).map((list) => program.addressOf(list));
    const tasks = [];
    for (let priority = 0; priority <= Math.min(top ?? Infinity, MOST_PRIORITIES); priority++) {
      const list = readyLists + priority * lists.layout.list.size;
      if (!lists.isList(list) || others.includes(list)) break;
      const belongs = (task: number): boolean => program.read(task + lists.layout.task.priority) === priority;
      tasks.push(...lists.ownersIn(list).filter((task) => top !== undefined || belongs(task)));
    }
    return tasks;
  }
}
