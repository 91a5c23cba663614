import { writeCallFrames } from '../../image/dwarf/call-frames.js';
import { DebugInfo } from '../../image/dwarf/info.js';
import { refersToUnitsWithoutLanguage, withLanguages } from '../../image/dwarf/languages.js';
import { symbolTableWithout, withFunctions } from '../../image/elf-symbols.js';
import { withSections } from '../../image/elf-writer.js';
import type { Elf } from '../../image/elf.js';
import type { Image } from '../../image/image.js';
import { labelsWithinFunctions, mendedFrames, statedFrames, withSizes } from './functions.js';

/**
 * A copy of an ELF file that gdb 13 would abort on, or undefined for any other. It loads the same bytes. Such files come
 * from TI's compiler, which misleads any gdb in two more ways, and the copy is rid of those too:
 *
 * - Its call frame information has sp and lr undefined (up to version 16), goes wrong after an early return (5.1), and
 *   is absent for assembly code and for libraries built without it. So it is worked out from the code where it can be.
 * - Its symbol table lists each branch label as a function.
 */
export function mendForGdb(image: Image): Buffer | undefined {
  const { elf } = image;
  if (!elf) return undefined;
  const debugInfo = new DebugInfo(elf);
  if (!refersToUnitsWithoutLanguage(debugInfo)) return undefined;

  const { info, abbrev } = withLanguages(debugInfo);
  const isLabel = labelsWithinFunctions(image);
  const functions = withSizes(image.symbols.all.filter((symbol) => !isLabel(symbol)));
  const { frames, functions: added } = mendedFrames(functions, statedFrames(elf), (address) => codeAt(elf, address));
  let symbols = symbolTableWithout(elf, (symbol) => symbol.binding === 'local' && isLabel(symbol));
  for (const symbol of added) {
    symbols &&= withFunctions(symbols, [symbol], { binding: 'global', section: sectionAt(elf, symbol.address) });
  }
  return withSections(elf, {
    '.debug_info': info,
    '.debug_abbrev': abbrev,
    '.debug_frame': writeCallFrames(frames),
    ...(symbols && { '.symtab': symbols.entries, '.strtab': symbols.names }),
  });
}

function codeAt(elf: Elf, address: number): Uint8Array {
  const index = sectionAt(elf, address);
  return index < 0 ? new Uint8Array() : elf.sections[index].bytes.subarray(address - elf.sections[index].address);
}

/** By where the code runs, which need not be where it is loaded. */
function sectionAt({ sections }: Elf, place: number): number {
  return sections.findIndex(
    ({ allocated, address, bytes }) => allocated && address <= place && place < address + bytes.length,
  );
}
