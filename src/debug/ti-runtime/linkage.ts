import type { Chip } from '../../chip/chip.js';
import { pinnedAddress } from '../ti-addresses.js';

/** The symbols that are looked for. */
export const RUNTIME_SYMBOLS = [
  'C$$IO$$',
  '__CIOBUF_',
  '_CIOBUF_',
  'C$$EXIT',
  'main',
  'exit',
  'abort',
  '_abort_msg',
  '__assert_func',
  'xdc_runtime_SysMin_putch__E',
  'xdc_runtime_SysMin_flush__E',
  'xdc_runtime_SysMin_output__I',
  'xdc_runtime_SysMin_outputFunc__C',
  'xdc_runtime_SysCallback_putch__E',
  'xdc_runtime_SysCallback_putchFxn__C',
  'xdc_runtime_SysCallback_defaultPutch',
  'xdc_runtime_Error_policyMin__E',
  'xdc_runtime_Error_policyDefault__E',
  'xdc_runtime_Error_policySpin__E',
  'xdc_runtime_Error_raiseX__E',
  'xdc_runtime_System_abort__E',
  'xdc_runtime_System_abortSpin__E',
  'xdc_runtime_System_exit__E',
  'xdc_runtime_System_exitSpin__E',
  'ti_sysbios_family_arm_m3_Hwi_excHandler__I',
  'ti_sysbios_family_arm_m3_Hwi_excHandlerFunc__C',
  'ti_sysbios_family_arm_m3_Hwi_E_alreadyDefined__C',
  'ti_sysbios_family_arm_m3_Hwi_E_hwiLimitExceeded__C',
  'ti_sysbios_heaps_HeapMem_E_memory__C',
  'xdc_runtime_Assert_E_assertFailed__C',
  'xdc_runtime_Error_E_memory__C',
  'xdc_runtime_Text_charTab__C',
  'xdc_runtime_Text_isLoaded__C',
  'ti_sysbios_knl_Task_Module__state__V',
  'ti_sysbios_BIOS_Module__state__V',
] as const;
export type RuntimeSymbol = (typeof RUNTIME_SYMBOLS)[number];

/** Where one program has the parts of TI's libraries. Addresses are without the Thumb bit. */
export type Linkage = (symbol: RuntimeSymbol) => number | undefined;

/** It needs no symbols, so it serves hex files too. */
export function romLinkage({ rom, variant }: Chip): Linkage {
  return (symbol) => pinnedAddress(symbol, variant.die) ?? rom.contents.kernelEntry(symbol);
}
