import type { Chip } from '../../chip/chip.js';
import type { Variant } from '../../chip/variants.js';

type ByDie = readonly [cc26x0: number, cc13x0: number, cc26x0r2: number];
const COLUMNS: Record<Variant['die'], number> = { CC26x0: 0, CC13x0: 1, CC26x0R2: 2 };

/** The symbols that are looked for, each with the address on each die of the data that the kernel in ROM pins. */
// prettier-ignore
const SYMBOLS = {
  'C$$IO$$': null,
  __CIOBUF_: null,
  _CIOBUF_: null,
  C$$EXIT: null,
  main: null,
  exit: null,
  abort: null,
  _abort_msg: null,
  __assert_func: null,
  xdc_runtime_SysMin_putch__E: null,
  xdc_runtime_SysMin_flush__E: null,
  xdc_runtime_SysMin_output__I: null,
  xdc_runtime_SysMin_outputFunc__C: null,
  xdc_runtime_SysCallback_putch__E: null,
  xdc_runtime_SysCallback_putchFxn__C: null,
  xdc_runtime_SysCallback_defaultPutch: null,
  xdc_runtime_Error_policyMin__E: null,
  xdc_runtime_Error_policyDefault__E: null,
  xdc_runtime_Error_policySpin__E: null,
  xdc_runtime_Error_raiseX__E: null,
  xdc_runtime_System_abort__E: null,
  xdc_runtime_System_abortSpin__E: null,
  xdc_runtime_System_exit__E: null,
  xdc_runtime_System_exitSpin__E: null,
  ti_sysbios_family_arm_m3_Hwi_excHandler__I: null,
  ti_sysbios_family_arm_m3_Hwi_excHandlerFunc__C:      [0x04a0, 0x13a0, 0x1214],
  ti_sysbios_family_arm_m3_Hwi_E_alreadyDefined__C:    [0x0488, 0x1388, 0x11fc],
  ti_sysbios_family_arm_m3_Hwi_E_hwiLimitExceeded__C:  [0x048c, 0x138c, 0x1200],
  ti_sysbios_heaps_HeapMem_E_memory__C:                [0x04b4, 0x13b4, 0x1228],
  xdc_runtime_Assert_E_assertFailed__C:                [0x0524, 0x1428, 0x12a0],
  xdc_runtime_Error_E_memory__C:                       [0x0528, 0x142c, 0x12a4],
  xdc_runtime_Text_charTab__C:                         [0x0574, 0x1478, 0x12e8],
  xdc_runtime_Text_isLoaded__C:                        [0x058a, 0x148e, 0x12fe],
  ti_sysbios_knl_Task_Module__state__V:                [0x2000_0100, 0x2000_0100, 0x2000_0100],
  ti_sysbios_BIOS_Module__state__V:                    [0x2000_01a4, 0x2000_01a4, 0x2000_01a4],
} satisfies Record<string, ByDie | null>;

export type RuntimeSymbol = keyof typeof SYMBOLS;
export const RUNTIME_SYMBOLS = Object.keys(SYMBOLS) as RuntimeSymbol[];

/** Where one program has the parts of TI's libraries. Addresses are without the Thumb bit. */
export type Linkage = (symbol: RuntimeSymbol) => number | undefined;

/** It needs no symbols, so it serves hex files too. */
export function romLinkage({ rom, variant }: Chip): Linkage {
  return (symbol) => SYMBOLS[symbol]?.[COLUMNS[variant.die]] ?? rom.contents.kernelEntry(symbol);
}
