import { writeCallFrames } from '../../image/dwarf/call-frames.js';
import { AT, TAG } from '../../image/dwarf/constants.js';
import { DebugInfoEditor } from '../../image/dwarf/editor.js';
import { FORM } from '../../image/dwarf/forms.js';
import { DebugInfo, type Unit } from '../../image/dwarf/info.js';
import { symbolTableWithout, withFunctions } from '../../image/elf-symbols.js';
import { withSections } from '../../image/elf-writer.js';
import type { Elf } from '../../image/elf.js';
import type { Image } from '../../image/image.js';
import { labelsWithinFunctions, mendedFrames, statedFrames, withSizes } from './functions.js';
import { mendParameters } from './parameters.js';

const DW_LANG_C = 2;

/**
 * A copy of an ELF file that gdb 13 would abort on, or undefined for any other. It loads the same bytes. Such files come
 * from TI's compiler, which misleads any gdb in three more ways, and the copy is rid of those too:
 *
 * - Its call frame information has sp and lr undefined (up to version 16), goes wrong after an early return (5.1), and
 *   is absent for assembly code and for libraries built without it. So it is worked out from the code where it can be.
 * - It has parameters in registers that they have yet to be moved to.
 * - Its symbol table lists each branch label as a function.
 */
export function mendForGdb(image: Image): Buffer | undefined {
  const { elf } = image;
  if (!elf) return undefined;
  const debugInfo = new DebugInfo(elf);
  if (!abortsGdb(debugInfo)) return undefined;

  const isLabel = labelsWithinFunctions(image);
  const functions = withSizes(image.symbols.all.filter((symbol) => !isLabel(symbol)));
  const { frames, functions: added } = mendedFrames(functions, statedFrames(elf), (address) => codeAt(elf, address));
  let symbols = symbolTableWithout(elf, (symbol) => symbol.binding === 'local' && isLabel(symbol));
  for (const symbol of added) {
    const section = sectionAt(elf, symbol.address);
    if (symbols && section > 0) symbols = withFunctions(symbols, [symbol], { binding: 'global', section });
  }
  return withSections(elf, {
    ...mendEntries(elf, debugInfo),
    // Older compilers give this index a version that gdb warns of. It does as well without.
    '.debug_aranges': Buffer.alloc(0),
    '.debug_frame': writeCallFrames(frames),
    ...(symbols && { '.symtab': symbols.entries, '.strtab': symbols.names }),
  });
}

/**
 * gdb 13 takes a unit without DW_AT_language to be of a "minimal" language while it makes its index, and of the language
 * of the unit that refers to it when it follows a reference there. It then asserts that the two are the same. TI's
 * compiler keeps its base types in such units.
 */
function abortsGdb({ units }: DebugInfo): boolean {
  const refersOutside = ({ abbreviations }: Unit): boolean =>
    [...abbreviations.values()].some(({ attributes }) => attributes.some(({ form }) => form === FORM.refAddr));
  return units.some(lacksLanguage) && units.some(refersOutside);
}

function lacksLanguage({ root }: Unit): boolean {
  return root.tag === TAG.compileUnit && !root.has(AT.language);
}

function mendEntries(elf: Elf, info: DebugInfo): Record<string, Buffer> {
  const editor = new DebugInfoEditor(info);
  for (const unit of info.units) {
    if (lacksLanguage(unit)) editor.addLanguage(unit, DW_LANG_C);
    info.ifReadable(() => mendParameters(unit, editor, (address) => codeAt(elf, address)));
  }
  return editor.finish();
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
