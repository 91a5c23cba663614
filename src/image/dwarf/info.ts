import type { Elf } from '../elf.js';
import { lastAtOrBefore } from '../sorted.js';
import { stringAt } from '../strings.js';
import { Abbreviations, type AbbreviationTable } from './abbreviations.js';
import { AT } from './constants.js';
import { Cursor, UnreadableDwarf, UnsupportedDwarf } from './cursor.js';
import { type FormContext, type FormValue, readForm } from './forms.js';
import { type DebugSections, debugSections } from './sections.js';
import { UNSUPPORTED, unsupportedSections } from './unsupported.js';

const DW_UT_COMPILE = 1;
const DW_UT_TYPE = 2;
const DW_UT_PARTIAL = 3;
const DW_UT_SKELETON = 4;
const WORD = 4;
const MAX_UNITS = 100_000;

/** What one source file left in .debug_info, or with TI's and IAR's compilers often one function. */
export class Unit implements FormContext {
  /** The entry that describes the unit itself. */
  readonly root: Entry;
  readonly version: number;
  readonly abbreviations: AbbreviationTable;
  private readonly end: number;

  constructor(
    readonly sections: DebugSections,
    readonly offset: number,
    body: Cursor,
    abbreviations: Abbreviations,
  ) {
    this.end = body.end;
    this.version = body.unsigned(2);
    this.abbreviations = abbreviations.tableAt(readUnitHeader(body, this.version));
    this.root = this.entryAt(body.offset);
  }

  entryAt(offset: number): Entry {
    const entry = this.readEntry(new Cursor(this.sections.info, offset, this.end));
    if (!entry) throw new UnreadableDwarf('a reference leads to no entry');
    return entry;
  }

  /** All that is nested in an entry, in order. Its children are at depth 0. */
  *within(parent: Entry): Generator<{ entry: Entry; depth: number }> {
    const cursor = new Cursor(this.sections.info, parent.end, this.end);
    for (let depth = parent.hasChildren ? 0 : -1; depth >= 0 && cursor.remaining > 0;) {
      const entry = this.readEntry(cursor);
      if (entry) yield { entry, depth };
      depth += entry ? Number(entry.hasChildren) : -1;
    }
  }

  indexedString(index: number): string {
    return stringAt(this.sections.str, this.tableWord(this.sections.str_offsets, AT.strOffsetsBase, index));
  }

  indexedAddress(index: number): number {
    return this.tableWord(this.sections.addr, AT.addrBase, index);
  }

  indexedRangeList(index: number): number {
    return (this.root.number(AT.rnglistsBase) ?? 0) + this.tableWord(this.sections.rnglists, AT.rnglistsBase, index);
  }

  private tableWord(section: Buffer, base: number, index: number): number {
    return new Cursor(section, Math.max(0, this.root.number(base) ?? 0) + WORD * index).unsigned(WORD);
  }

  /** Undefined for the zero that closes a list of children. */
  private readEntry(cursor: Cursor): Entry | undefined {
    const { offset } = cursor;
    const code = cursor.uleb();
    if (code === 0) return undefined;
    const abbreviation = this.abbreviations.get(code);
    if (!abbreviation) throw new UnreadableDwarf(`abbreviation ${code} is missing`);
    const values = new Map<number, FormValue>();
    for (const { name, form, constant } of abbreviation.attributes) {
      values.set(name, constant ?? readForm(form, cursor, this));
    }
    return new Entry(this, abbreviation.tag, abbreviation.hasChildren, offset, cursor.offset, values);
  }
}

/** Gives the offset of the unit's abbreviations. */
function readUnitHeader(body: Cursor, version: number): number {
  if (version < 2 || version > 5) throw new UnreadableDwarf(`version ${version} is unknown`);
  const kind = version === 5 ? body.byte() : DW_UT_COMPILE;
  if (kind === DW_UT_TYPE) throw new UnsupportedDwarf(UNSUPPORTED.typeUnits);
  if (kind === DW_UT_SKELETON) throw new UnsupportedDwarf(UNSUPPORTED.split);
  if (kind !== DW_UT_COMPILE && kind !== DW_UT_PARTIAL) throw new UnreadableDwarf(`unit type ${kind} is unknown`);
  // The size of an address, which is always a word, moved ahead of the offset in version 5.
  if (version === 5) body.byte();
  const abbreviationOffset = body.unsigned(WORD);
  if (version < 5) body.byte();
  return abbreviationOffset;
}

/** A debugging information entry. Each getter gives undefined if the attribute is absent or of another kind. */
export class Entry {
  constructor(
    readonly unit: Unit,
    readonly tag: number,
    readonly hasChildren: boolean,
    readonly offset: number,
    /** The offset just past its attributes. */
    readonly end: number,
    private readonly values: ReadonlyMap<number, FormValue>,
  ) {}

  has(attribute: number): boolean {
    return this.values.has(attribute);
  }

  number(attribute: number): number | undefined {
    const value = this.values.get(attribute);
    return typeof value === 'number' ? value : undefined;
  }

  string(attribute: number): string | undefined {
    const value = this.values.get(attribute);
    if (typeof value === 'object' && 'stringIndex' in value) return this.unit.indexedString(value.stringIndex);
    return typeof value === 'string' ? value : undefined;
  }

  address(attribute: number): number | undefined {
    const value = this.values.get(attribute);
    if (typeof value !== 'object') return undefined;
    if ('addressIndex' in value) return this.unit.indexedAddress(value.addressIndex);
    return 'address' in value ? value.address : undefined;
  }

  /** As an offset in its section. */
  rangeList(attribute: number): number | undefined {
    const value = this.values.get(attribute);
    if (typeof value === 'object' && 'rangeListIndex' in value) return this.unit.indexedRangeList(value.rangeListIndex);
    return this.number(attribute);
  }

  expression(attribute: number): Cursor | undefined {
    const value = this.values.get(attribute);
    return Buffer.isBuffer(value) ? new Cursor(value) : undefined;
  }

  children(): Entry[] {
    const children: Entry[] = [];
    for (const { entry, depth } of this.unit.within(this)) if (depth === 0) children.push(entry);
    return children;
  }
}

/** The units of .debug_info that can be read. Their entries are parsed only when they are visited. */
export class DebugInfo {
  readonly units: Unit[] = [];
  readonly sections: DebugSections;
  /** Why the first part that has been passed over could not be read. */
  obstacle: string | undefined;
  private readonly starts: { address: number }[];

  constructor(elf: Elf) {
    const sections = (this.sections = debugSections(elf, (read) => this.ifReadable(read)));
    this.obstacle = unsupportedSections(elf) ?? this.obstacle;
    const abbreviations = new Abbreviations(sections.abbrev);
    let count = 0;
    for (const { offset, body } of new Cursor(sections.info).units()) {
      if (++count > MAX_UNITS) break;
      const unit = this.ifReadable(() => new Unit(sections, offset, body, abbreviations));
      if (unit?.root.has(AT.gnuDwoName)) this.obstacle ??= UNSUPPORTED.split;
      if (unit) this.units.push(unit);
    }
    this.starts = this.units.map(({ offset }) => ({ address: offset }));
  }

  /** What `read` gives, or undefined if the debug information lets it down. The rest of the file may still be sound. */
  ifReadable<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof UnreadableDwarf)) throw error;
      this.obstacle ??=
        error instanceof UnsupportedDwarf ? error.message : `it is damaged, or over a limit (${error.message})`;
      return undefined;
    }
  }

  /** Follows a reference, which may lead into another unit. */
  entryAt(offset: number | undefined): Entry {
    const index = lastAtOrBefore(this.starts, offset ?? -1);
    if (offset === undefined || index < 0) throw new UnreadableDwarf('a reference leads nowhere');
    return this.units[index].entryAt(offset);
  }
}
