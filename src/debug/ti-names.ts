const KERNEL_FUNCTION = /^(?:ti_sysbios|xdc_runtime)_(?:[a-z\d]+_)*([A-Z]\w*?)(?:__[A-Z])?$/;
const DRIVERLIB_IN_FLASH = /^NOROM_(\w+)$/;

/** TI's headers make `ti_sysbios_knl_Idle_loop__E` of what a C program calls `Idle_loop`, and `NOROM_X` of `X`. */
export function nameInSource(symbol: string): string | undefined {
  return (KERNEL_FUNCTION.exec(symbol) ?? DRIVERLIB_IN_FLASH.exec(symbol))?.[1];
}
