import { concat, littleEndian, when } from '../../support/bytes.js';
import { type Abbreviation, writeAbbreviations } from './abbreviations.js';
import { AT, TAG } from './constants.js';
import { uleb, word } from './encode.js';
import { DW_FORM_IMPLICIT_CONST, FORM } from './forms.js';
import type { DebugInfo, Entry, Unit } from './info.js';
import { BASE_SELECTION, type CodeRange } from './ranges.js';

/** Where a variable is while the pc is in a range, as a DWARF expression. */
export interface Location extends CodeRange {
  readonly expression: Uint8Array;
}

/** No toolchain has a meaning for it. */
const DW_AT_HI_USER = 0x3fff;
const LONGEST_PADDING = 0xff;
const VARIABLE_WITH_LIST: Abbreviation = {
  tag: TAG.variable,
  hasChildren: false,
  attributes: [
    { name: AT.location, form: FORM.data4 },
    { name: AT.type, form: FORM.refAddr },
    { name: AT.abstractOrigin, form: FORM.refUdata },
  ],
};
const PADDED_VARIABLE: Abbreviation = {
  ...VARIABLE_WITH_LIST,
  attributes: [...VARIABLE_WITH_LIST.attributes, { name: DW_AT_HI_USER, form: FORM.block1 }],
};

/** Changes entries of .debug_info where they lie, so that no reference to one need change. */
export class DebugInfoEditor {
  private readonly info: Buffer;
  private readonly abbreviations = new Map<Unit, Map<number, Abbreviation>>();
  private readonly locationLists: Uint8Array[];
  private locationListsSize: number;

  constructor(private readonly original: DebugInfo) {
    this.info = Buffer.from(original.sections.info);
    this.locationLists = [original.sections.loc];
    this.locationListsSize = original.sections.loc.length;
  }

  /** For a unit that names none. The value goes in the abbreviation, where it takes no room from the entry. */
  addLanguage(unit: Unit, language: number): void {
    const table = this.abbreviationsOf(unit);
    const added = { name: AT.language, form: DW_FORM_IMPLICIT_CONST, constant: language };
    for (const [code, abbreviation] of table) {
      const { tag, attributes } = abbreviation;
      if (tag !== TAG.compileUnit || attributes.some(({ name }) => name === AT.language)) continue;
      table.set(code, { ...abbreviation, attributes: [...attributes, added] });
    }
  }

  /** To make room, the variable takes its name from `twin`. It stays as it is if that is not enough. */
  setLocations(variable: Entry, twin: Entry, locations: readonly Location[]): void {
    const { unit } = variable;
    const type = variable.number(AT.type);
    if (unit.version > 3 || variable.hasChildren || type === undefined) return;
    const values = concat(word(this.locationListsSize), word(type), uleb(twin.offset - unit.offset));
    const spare = variable.end - variable.offset - 1 - values.length;
    const code = this.codeFor(unit, spare > 0 ? PADDED_VARIABLE : VARIABLE_WITH_LIST);
    if (spare < 0 || spare > LONGEST_PADDING || uleb(code).length > 1) return;
    this.info.set(concat([code], values, when(spare > 0, [spare - 1])), variable.offset);

    const items = locations.map(({ address, end, expression }) =>
      concat(word(address), word(end), littleEndian(expression.length, 2), expression),
    );
    const list = concat(word(BASE_SELECTION), word(0), ...items, word(0), word(0));
    this.locationLists.push(list);
    this.locationListsSize += list.length;
  }

  /** The sections that have changed, by name. */
  finish(): Record<string, Buffer> {
    const tables: Uint8Array[] = [this.original.sections.abbrev];
    let size = tables[0].length;
    for (const [unit, abbreviations] of this.abbreviations) {
      const table = writeAbbreviations(abbreviations);
      this.info.writeUInt32LE(size, unit.offset + (unit.version < 5 ? 6 : 8));
      tables.push(table);
      size += table.length;
    }
    const lists = this.locationLists.length > 1 && { '.debug_loc': Buffer.concat(this.locationLists) };
    return { '.debug_info': this.info, '.debug_abbrev': Buffer.concat(tables), ...lists };
  }

  private codeFor(unit: Unit, abbreviation: Abbreviation): number {
    const table = this.abbreviationsOf(unit);
    let code = 1;
    while (table.has(code) && table.get(code) !== abbreviation) code++;
    table.set(code, abbreviation);
    return code;
  }

  /** Units may share a table, so one that is changed gets its own. */
  private abbreviationsOf(unit: Unit): Map<number, Abbreviation> {
    const table = this.abbreviations.get(unit) ?? new Map(unit.abbreviations);
    this.abbreviations.set(unit, table);
    return table;
  }
}
