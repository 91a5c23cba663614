import type { Variant } from '../../../chip/variants.js';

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

const DIES: readonly Variant['die'][] = ['CC26x0', 'CC13x0', 'CC26x0R2'];
/** Where the kernel in ROM needs an application's linker to put things, on each of those dies or on all. */
const PINNED: Readonly<Record<string, number | readonly (number | undefined)[]>> = {
  [stateOf('Task')]: 0x2000_0100,
  [stateOf('Hwi')]: 0x2000_0144,
  [stateOf('Clock')]: 0x2000_0178,
  [stateOf('Swi')]: 0x2000_01c8,
  [descriptorOf('Hwi')]: [0x2d0, 0x11d0, 0x1070],
  [descriptorOf('GateMutex')]: [0x310, 0x1210, 0x10b0],
  [descriptorOf('HeapMem')]: [0x350, 0x1250, 0x10f0],
  [descriptorOf('Clock')]: [0x370, 0x1270, 0x1110],
  [descriptorOf('Event')]: [undefined, undefined, 0x1130],
  [descriptorOf('Mailbox')]: [0x390, 0x1290, 0x1150],
  [descriptorOf('Semaphore')]: [0x3d0, 0x12d0, 0x1190],
  [descriptorOf('Swi')]: [0x3f0, 0x12f0, 0x11b0],
  [descriptorOf('Task')]: [0x410, 0x1310, 0x11d0],
  [countOf('Hwi')]: [0x494, 0x1394, 0x1208],
  [tablePointerOf('Hwi')]: [0x498, 0x1398, 0x120c],
  [countOf('HeapMem')]: [0x4bc, 0x13bc, 0x1230],
  [tablePointerOf('HeapMem')]: [0x4c0, 0x13c0, 0x1234],
  [countOf('Mailbox')]: [0x4cc, 0x13cc, 0x1240],
  [tablePointerOf('Mailbox')]: [0x4d0, 0x13d0, 0x1244],
  [countOf('Swi')]: [0x4dc, 0x13e0, 0x125c],
  [tablePointerOf('Swi')]: [0x4e0, 0x13e4, 0x1260],
  [countOf('Task')]: [0x4e8, 0x13ec, 0x1268],
  [tablePointerOf('Task')]: [0x4ec, 0x13f0, 0x126c],
  [FILLS_STACKS]: [0x50e, 0x1412, 0x128c],
  [TICK_MODE]: [0x510, 0x1414, 0x128e],
  [DEFAULT_HEAP]: [0x548, 0x144c, 0x12bc],
};

export const TI_RTOS_SYMBOLS = [
  ...Object.keys(PINNED),
  ...(Object.keys(MODULES) as Module[]).flatMap((module) => [descriptorOf(module), tableOf(module), countOf(module)]),
  TICK_PERIOD,
];

export function pinnedAddress(symbol: string, die: Variant['die']): number | undefined {
  const pinned = PINNED[symbol] as (typeof PINNED)[string] | undefined;
  return typeof pinned === 'number' ? pinned : pinned?.[DIES.indexOf(die)];
}
