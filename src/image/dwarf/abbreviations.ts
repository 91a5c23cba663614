import { Cursor, UnreadableDwarf } from './cursor.js';
import { sleb, uleb } from './encode.js';
import { DW_FORM_IMPLICIT_CONST } from './forms.js';

/** The shape that entries of .debug_info share: which attributes they have, in which forms. */
export interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: { name: number; form: number; constant?: number }[];
}

export type AbbreviationTable = ReadonlyMap<number, Abbreviation>;

/** Attributes can take no bytes in an entry, so their number is what bounds the work of reading one. */
const MAX_ATTRIBUTES = 64;

/** The tables of .debug_abbrev, each read once however many units use it. */
export class Abbreviations {
  private readonly tables = new Map<number, AbbreviationTable>();
  /** Sound tables do not overlap. Damaged offsets could have the section read over and over. */
  private bytesLeft: number;

  constructor(private readonly section: Buffer) {
    this.bytesLeft = 4 * section.length;
  }

  tableAt(offset: number): AbbreviationTable {
    let table = this.tables.get(offset);
    if (!table) this.tables.set(offset, (table = this.readTable(offset)));
    return table;
  }

  private readTable(offset: number): AbbreviationTable {
    if (this.bytesLeft <= 0) throw new UnreadableDwarf('abbreviation tables overlap');
    const cursor = new Cursor(this.section, offset);
    const table = new Map<number, Abbreviation>();
    try {
      for (let code; cursor.remaining > 0 && (code = cursor.uleb()) !== 0;) table.set(code, readAbbreviation(cursor));
      return table;
    } finally {
      this.bytesLeft -= cursor.offset - offset;
    }
  }
}

function readAbbreviation(cursor: Cursor): Abbreviation {
  const abbreviation: Abbreviation = { tag: cursor.uleb(), hasChildren: cursor.byte() !== 0, attributes: [] };
  while (abbreviation.attributes.length <= MAX_ATTRIBUTES) {
    const [name, form] = [cursor.uleb(), cursor.uleb()];
    if (name === 0 && form === 0) return abbreviation;
    abbreviation.attributes.push({ name, form, constant: form === DW_FORM_IMPLICIT_CONST ? cursor.sleb() : undefined });
  }
  throw new UnreadableDwarf('an abbreviation has too many attributes');
}

export function writeAbbreviations(table: AbbreviationTable): Uint8Array {
  const entries = [...table].map(([code, { tag, hasChildren, attributes }]) => [
    [uleb(code), uleb(tag), Number(hasChildren)],
    attributes.map(({ name, form, constant }) => [
      uleb(name),
      uleb(form),
      constant === undefined ? [] : sleb(constant),
    ]),
    [0, 0],
  ]);
  return Uint8Array.from([...entries.flat(4), 0]);
}
