import { hex } from '../../support/hex.js';
import type { Probe } from '../probe.js';
import { describeTask } from './origin.js';
import type { RaisedError } from './raised-error.js';

/** Release builds leave out the errors' text, so the kernel's own errors are put in words here. */
export interface KnownError {
  readonly meaning: (error: RaisedError, probe: Probe) => string;
  readonly cause: string;
}

const OUT_OF_MEMORY: KnownError = {
  meaning: ({ second }) => `out of memory: the heap has no free block of ${second} bytes`,
  cause: 'the heap is too small (BIOS.heapSize, or HEAPSIZE in the linker file), or memory is never freed',
};
const SMALL_STACK = "the task's stackSize is too small for its locals and calls; System_printf and printf need much";

const KNOWN_ERRORS: Partial<Record<string, KnownError>> = {
  HeapMem_E_memory: OUT_OF_MEMORY,
  Error_E_memory: OUT_OF_MEMORY,
  Assert_E_assertFailed: {
    meaning: () => 'an assertion failed',
    cause: 'a function was given a bad argument, or called where it may not be, such as a wait in a Swi or a Hwi',
  },
  Hwi_E_alreadyDefined: {
    meaning: ({ first }) => `interrupt ${first} already has a Hwi`,
    cause: 'two Hwis have one number: a driver and the application both use the peripheral, or one was not destructed',
  },
  Hwi_E_hwiLimitExceeded: {
    meaning: () => 'there is no room for another Hwi',
    cause: 'more Hwis are made than Hwi.dispatchTableSize allows',
  },
  Hwi_E_stackOverflow: {
    meaning: () => 'the stack of Hwis and Swis has overflowed',
    cause: 'the system stack (Program.stack, or STACKSIZE in the linker file) is too small',
  },
  Task_E_stackOverflow: {
    meaning: ({ first }, probe) => `${describeTask(first, probe)} has overflowed its stack`,
    cause: SMALL_STACK,
  },
  Task_E_spOutOfBounds: {
    meaning: ({ first, second }, probe) =>
      `${describeTask(first, probe)} has its sp outside its stack, at ${hex(second)}`,
    cause: SMALL_STACK,
  },
  Task_E_deleteNotAllowed: {
    meaning: ({ first }, probe) => `${describeTask(first, probe)} may not be deleted`,
    cause: 'the task has ended, and Task.deleteTerminatedTasks leaves it to the idle task to delete',
  },
};

/** A compiler that sees the whole program folds the ids' constants away. Then only the function that raises one tells. */
const ERRORS_BY_RAISER: Partial<Record<string, string>> = {
  ti_sysbios_knl_Task_checkStacks__E: 'Task_E_stackOverflow',
  ti_sysbios_hal_Hwi_checkStack: 'Hwi_E_stackOverflow',
  ti_sysbios_heaps_HeapMem_alloc__E: 'HeapMem_E_memory',
  xdc_runtime_Assert_raise__I: 'Assert_E_assertFailed',
};

export function knownError(name: string | undefined, raiser = ''): KnownError | undefined {
  return KNOWN_ERRORS[name ?? ERRORS_BY_RAISER[raiser] ?? ''];
}
