import { PINNED_SYMBOLS } from '../../ti-addresses.js';

/** The modules that have objects to show: how their symbols begin. */
export const MODULES = {
  Task: 'ti_sysbios_knl_Task',
  Swi: 'ti_sysbios_knl_Swi',
  Hwi: 'ti_sysbios_family_arm_m3_Hwi',
  Clock: 'ti_sysbios_knl_Clock',
  Semaphore: 'ti_sysbios_knl_Semaphore',
  Event: 'ti_sysbios_knl_Event',
  Mailbox: 'ti_sysbios_knl_Mailbox',
  GateMutex: 'ti_sysbios_gates_GateMutex',
  GateMutexPri: 'ti_sysbios_gates_GateMutexPri',
  HeapMem: 'ti_sysbios_heaps_HeapMem',
} as const;
export type Module = keyof typeof MODULES;

export const stateOf = (module: Module): string => `${MODULES[module]}_Module__state__V`;
export const descriptorOf = (module: Module): string => `${MODULES[module]}_Object__DESC__C`;
/** The static objects. */
export const tableOf = (module: Module): string => `${MODULES[module]}_Object__table__V`;
export const tablePointerOf = (module: Module): string => `${MODULES[module]}_Object__table__C`;
export const countOf = (module: Module): string => `${MODULES[module]}_Object__count__C`;
export const DEFAULT_HEAP = 'xdc_runtime_Memory_defaultHeapInstance__C';
export const FILLS_STACKS = `${MODULES.Task}_initStackFlag__C`;
export const TICK_MODE = `${MODULES.Clock}_tickMode__C`;
export const TICK_PERIOD = `${MODULES.Clock}_tickPeriod__C`;

export const TI_RTOS_SYMBOLS = [
  ...PINNED_SYMBOLS,
  ...(Object.keys(MODULES) as Module[]).flatMap((module) => [descriptorOf(module), tableOf(module), countOf(module)]),
  TICK_PERIOD,
];
