import { type AbbreviationTable, writeAbbreviations } from './abbreviations.js';
import { AT, TAG } from './constants.js';
import { DW_FORM_IMPLICIT_CONST } from './forms.js';
import type { DebugInfo, Unit } from './info.js';

const DW_FORM_REF_ADDR = 0x10;
const DW_LANG_C = 2;
/** A constant that lies in the abbreviation takes no room in the entry, so no offset in .debug_info changes. */
const IN_C = { name: AT.language, form: DW_FORM_IMPLICIT_CONST, constant: DW_LANG_C };

/**
 * gdb 13 takes a unit without DW_AT_language to be of a "minimal" language while it makes its index, and of the language
 * of the unit that refers to it when it follows a reference there. It then asserts that the two are the same. TI's
 * compiler keeps its base types in such units.
 */
export function refersToUnitsWithoutLanguage({ units }: DebugInfo): boolean {
  const refersOutside = ({ abbreviations }: Unit): boolean =>
    [...abbreviations.values()].some(({ attributes }) => attributes.some(({ form }) => form === DW_FORM_REF_ADDR));
  return units.some(lacksLanguage) && units.some(refersOutside);
}

/** .debug_info and .debug_abbrev, with C as the language of each unit that names none. */
export function withLanguages({ units, sections }: DebugInfo): { info: Buffer; abbrev: Buffer } {
  const info = Buffer.from(sections.info);
  const tables: Uint8Array[] = [sections.abbrev];
  const offsets = new Map<AbbreviationTable, number>();
  let size = sections.abbrev.length;
  for (const unit of units.filter(lacksLanguage)) {
    let offset = offsets.get(unit.abbreviations);
    if (offset === undefined) {
      const table = writeAbbreviations(withLanguage(unit.abbreviations));
      offset = size;
      offsets.set(unit.abbreviations, offset);
      tables.push(table);
      size += table.length;
    }
    info.writeUInt32LE(offset, unit.offset + (unit.version < 5 ? 6 : 8));
  }
  return { info, abbrev: Buffer.concat(tables) };
}

function lacksLanguage({ root }: Unit): boolean {
  return root.tag === TAG.compileUnit && !root.has(AT.language);
}

function withLanguage(table: AbbreviationTable): AbbreviationTable {
  const mended = new Map(table);
  for (const [code, abbreviation] of table) {
    const { tag, attributes } = abbreviation;
    if (tag !== TAG.compileUnit || attributes.some(({ name }) => name === AT.language)) continue;
    mended.set(code, { ...abbreviation, attributes: [...attributes, IN_C] });
  }
  return mended;
}
