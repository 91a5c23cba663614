import type { RomContents } from '../../chip/rom/contents.js';
import { ROM } from '../../chip/rom/layout.js';
import { writeCallFrames } from '../../image/dwarf/call-frames.js';
import type { FunctionSymbol } from '../../image/elf-symbols.js';
import { symbolFile } from '../../image/elf-writer.js';
import type { Image } from '../../image/image.js';
import { nameInSource } from '../ti-names.js';
import { functionsInRom } from './rom-functions.js';

/** As TI names what firmware may call: `PRCMDeepSleep`, `uDMAChannelModeGet`, `Task_sleep`, `ti_sysbios_knl_Task_create`. */
const PUBLIC_NAME = /^(u?[A-Z]|ti_|xdc_)/;

/**
 * The ROM as an ELF file that gdb can take for a shared library: the names of its functions, and their frames. It has no
 * source lines, so `step` passes over a call.
 *
 * gdb sets a breakpoint at everything of the given name. So a helper such as memcpy, and any function that the firmware
 * has one of its own for, is called ROM_name.
 */
export function romLibrary(rom: RomContents, firmware: readonly Image[]): Buffer {
  const { functions, frames, bytes } = functionsInRom(rom);
  const taken = namesDefinedIn(firmware);
  const symbols = [...functions, ...shortNamesFor(functions)].map(({ name, address, size }) => ({
    name: PUBLIC_NAME.test(name) && !taken.has(name) ? name : `ROM_${name}`,
    address,
    size,
  }));
  return symbolFile({ address: ROM.start, bytes }, symbols, writeCallFrames(frames));
}

function namesDefinedIn(images: readonly Image[]): Set<string> {
  const defined = images.flatMap(({ symbols }) => symbols.all).filter(({ absolute }) => !absolute);
  return new Set(defined.flatMap(({ name }) => [name, nameInSource(name) ?? name]));
}

/** So that `break Task_sleep` works with TI's kernel too. They have no size, which makes gdb show the other name. */
function shortNamesFor(functions: readonly FunctionSymbol[]): FunctionSymbol[] {
  const names = new Set(functions.map(({ name }) => name));
  return functions
    .map(({ name, address }) => ({ name: nameInSource(name) ?? name, address, size: 0 }))
    .filter(({ name }) => !names.has(name));
}
