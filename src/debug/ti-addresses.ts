import type { Die } from '../chip/variants.js';

const COLUMNS: Record<Die, number> = { CC26x0: 0, CC13x0: 1, CC26x0R2: 2 };

/**
 * Where the kernel in ROM needs an application's linker to put things, on each die or on all. These are the rows of the
 * kernel's addresses.txt that a debugger reads, which it can then do without symbols.
 */
const PINNED: Readonly<Partial<Record<string, number | readonly (number | undefined)[]>>> = {
  ti_sysbios_knl_Task_Module__state__V: 0x2000_0100,
  ti_sysbios_family_arm_m3_Hwi_Module__state__V: 0x2000_0144,
  ti_sysbios_knl_Clock_Module__state__V: 0x2000_0178,
  ti_sysbios_knl_Swi_Module__state__V: 0x2000_01c8,
  ti_sysbios_family_arm_m3_Hwi_Object__DESC__C: [0x2d0, 0x11d0, 0x1070],
  ti_sysbios_gates_GateMutex_Object__DESC__C: [0x310, 0x1210, 0x10b0],
  ti_sysbios_heaps_HeapMem_Object__DESC__C: [0x350, 0x1250, 0x10f0],
  ti_sysbios_knl_Clock_Object__DESC__C: [0x370, 0x1270, 0x1110],
  ti_sysbios_knl_Event_Object__DESC__C: [undefined, undefined, 0x1130],
  ti_sysbios_knl_Mailbox_Object__DESC__C: [0x390, 0x1290, 0x1150],
  ti_sysbios_knl_Semaphore_Object__DESC__C: [0x3d0, 0x12d0, 0x1190],
  ti_sysbios_knl_Swi_Object__DESC__C: [0x3f0, 0x12f0, 0x11b0],
  ti_sysbios_knl_Task_Object__DESC__C: [0x410, 0x1310, 0x11d0],
  ti_sysbios_family_arm_m3_Hwi_Object__count__C: [0x494, 0x1394, 0x1208],
  ti_sysbios_family_arm_m3_Hwi_Object__table__C: [0x498, 0x1398, 0x120c],
  ti_sysbios_heaps_HeapMem_Object__count__C: [0x4bc, 0x13bc, 0x1230],
  ti_sysbios_heaps_HeapMem_Object__table__C: [0x4c0, 0x13c0, 0x1234],
  ti_sysbios_knl_Mailbox_Object__count__C: [0x4cc, 0x13cc, 0x1240],
  ti_sysbios_knl_Mailbox_Object__table__C: [0x4d0, 0x13d0, 0x1244],
  ti_sysbios_knl_Swi_Object__count__C: [0x4dc, 0x13e0, 0x125c],
  ti_sysbios_knl_Swi_Object__table__C: [0x4e0, 0x13e4, 0x1260],
  ti_sysbios_knl_Task_Object__count__C: [0x4e8, 0x13ec, 0x1268],
  ti_sysbios_knl_Task_Object__table__C: [0x4ec, 0x13f0, 0x126c],
  ti_sysbios_knl_Task_initStackFlag__C: [0x50e, 0x1412, 0x128c],
  ti_sysbios_knl_Clock_tickMode__C: [0x510, 0x1414, 0x128e],
  xdc_runtime_Memory_defaultHeapInstance__C: [0x548, 0x144c, 0x12bc],
  ti_sysbios_family_arm_m3_Hwi_excHandlerFunc__C: [0x4a0, 0x13a0, 0x1214],
  ti_sysbios_family_arm_m3_Hwi_E_alreadyDefined__C: [0x488, 0x1388, 0x11fc],
  ti_sysbios_family_arm_m3_Hwi_E_hwiLimitExceeded__C: [0x48c, 0x138c, 0x1200],
  ti_sysbios_heaps_HeapMem_E_memory__C: [0x4b4, 0x13b4, 0x1228],
  xdc_runtime_Assert_E_assertFailed__C: [0x524, 0x1428, 0x12a0],
  xdc_runtime_Error_E_memory__C: [0x528, 0x142c, 0x12a4],
  xdc_runtime_Text_charTab__C: [0x574, 0x1478, 0x12e8],
  xdc_runtime_Text_isLoaded__C: [0x58a, 0x148e, 0x12fe],
  ti_sysbios_BIOS_Module__state__V: 0x2000_01a4,
};

export const PINNED_SYMBOLS = Object.keys(PINNED);

export function pinnedAddress(symbol: string, die: Die): number | undefined {
  const pinned = PINNED[symbol];
  return typeof pinned === 'number' ? pinned : pinned?.[COLUMNS[die]];
}
