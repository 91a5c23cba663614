/** The offsets in TI-RTOS's structures. They are the same on every die, for TI's compiler and GCC, in ROM and in flash. */

/** A queue is a ring of these, with its head among them. */
export const LINK = { next: 0, previous: 4, size: 8 };
/** What a module's `Object__DESC__C` has. A created object follows a link in the ring, and `objectSize` counts both. */
export const DESCRIPTOR = { functions: 0, created: 4, objectSize: 20, paramsSize: 28, size: 32 };

// prettier-ignore
export const TASK = {
  priority: 8, context: 16, mode: 20, pendElem: 24, stackSize: 28, stack: 32, fxn: 40, arg0: 44, arg1: 48, readyQ: 64,
  size: 76,
};
export const TASK_MODULE = { locked: 0, curTask: 16, readyQ: 24, inactiveQ: 52, terminatedQ: 60 };
export const TaskMode = { Running: 0, Ready: 1, Blocked: 2, Terminated: 3, Inactive: 4 } as const;
/** What a task that waits has on its stack. The state is there for a semaphore or an event, and the masks for an event. */
export const PEND_ELEM = { task: 8, clock: 12, state: 16, andMask: 24, orMask: 28, size: 16 };
export const PEND_STATE_POSTED = 1;

export const SEMAPHORE = { event: 0, eventId: 4, mode: 8, count: 10, pendQ: 12, size: 20 };
export const SEMAPHORE_MODES = ['counting', 'binary', 'counting, by priority', 'binary, by priority'];
export const EVENT = { posted: 0, pendQ: 4, size: 12 };
export const MAILBOX = {
  msgSize: 4,
  numMsgs: 8,
  numFree: 16,
  dataQ: 24,
  freeQ: 32,
  dataSem: 40,
  freeSem: 60,
  size: 80,
};
export const GATE_MUTEX = { functions: 0, owner: 4, sem: 8, size: 28 };
export const GATE_MUTEX_PRI = { functions: 0, owner: 12, pendQ: 16, size: 24 };

export const CLOCK = { timeout: 8, due: 12, period: 16, active: 20, fxn: 24, arg: 28, size: 32 };
export const CLOCK_MODULE = { ticks: 0, timer: 8, swi: 12, clockQ: 36 };
/** The length of a tick, in 2^-32 s. */
export const TIMER = { period64: 40 };

export const SWI = {
  fxn: 8,
  arg0: 12,
  arg1: 16,
  priority: 20,
  mask: 24,
  posted: 28,
  trigger: 36,
  readyQ: 40,
  size: 48,
};
export const SWI_MODULE = { curSwi: 12, readyQ: 20 };
export const HWI = { arg: 4, fxn: 8, priority: 16, intNum: 18, size: 24 };
export const HWI_MODULE = { stackTop: 16, stackBase: 20, stackSize: 24, dispatchTable: 36 };

export const HEAP_MEM = { functions: 0, buf: 8, firstFree: 12, total: 16, size: 24 };
export const FREE_BLOCK = { next: 0, length: 4, size: 8 };

/** Of tasks, and of Swis: each has a bit in a word. */
export const MOST_PRIORITIES = 32;
export const STACK_FILL = 0xbebe_bebe;
