import { stringAt } from '../strings.js';
import { type Cursor, UnreadableDwarf } from './cursor.js';
import type { DebugSections } from './sections.js';

/** A string by its place in the unit's part of .debug_str_offsets, which the unit may name only later. */
export interface StringIndex {
  stringIndex: number;
}

/** Likewise for .debug_addr and .debug_rnglists. An address is told from a constant, which may be an offset from one. */
type Place = { address: number } | { addressIndex: number } | { rangeListIndex: number };

/** A reference to another entry is that entry's offset in .debug_info. */
export type FormValue = number | string | Buffer | StringIndex | Place | undefined;

export interface FormContext {
  sections: DebugSections;
  /** Where the unit begins, which its references count from. */
  offset: number;
}

type FormReader = (cursor: Cursor, unit: FormContext) => FormValue;

/** Those that are looked for or written, and not only read. */
export const FORM = { data4: 0x06, block1: 0x0a, refAddr: 0x10, refUdata: 0x15 } as const;
/** Its value is in the abbreviation, not in the entry. */
export const DW_FORM_IMPLICIT_CONST = 0x21;
const DW_FORM_INDIRECT = 0x16;

function skipping(cursor: Cursor, length: number): undefined {
  cursor.bytes(length);
  return undefined;
}

/** How each DW_FORM is stored, in 32-bit DWARF for a 32-bit target (DWARF 5, section 7.5.6). */
const FORMS: Readonly<Record<number, FormReader | undefined>> = {
  0x01: (cursor) => ({ address: cursor.unsigned(4) }), // addr
  0x03: (cursor) => cursor.bytes(cursor.unsigned(2)), // block2
  0x04: (cursor) => cursor.bytes(cursor.unsigned(4)), // block4
  0x05: (cursor) => cursor.unsigned(2), // data2
  0x06: (cursor) => cursor.unsigned(4), // data4
  0x07: (cursor) => cursor.unsigned(8), // data8
  0x08: (cursor) => cursor.string(), // string
  0x09: (cursor) => cursor.bytes(cursor.uleb()), // block
  0x0a: (cursor) => cursor.bytes(cursor.byte()), // block1
  0x0b: (cursor) => cursor.byte(), // data1
  0x0c: (cursor) => cursor.byte(), // flag
  0x0d: (cursor) => cursor.sleb(), // sdata
  0x0e: (cursor, { sections }) => stringAt(sections.str, cursor.unsigned(4)), // strp
  0x0f: (cursor) => cursor.uleb(), // udata
  0x10: (cursor) => cursor.unsigned(4), // ref_addr
  0x11: (cursor, { offset }) => offset + cursor.byte(), // ref1
  0x12: (cursor, { offset }) => offset + cursor.unsigned(2), // ref2
  0x13: (cursor, { offset }) => offset + cursor.unsigned(4), // ref4
  0x14: (cursor, { offset }) => offset + cursor.unsigned(8), // ref8
  0x15: (cursor, { offset }) => offset + cursor.uleb(), // ref_udata
  0x17: (cursor) => cursor.unsigned(4), // sec_offset
  0x18: (cursor) => cursor.bytes(cursor.uleb()), // exprloc
  0x19: () => 1, // flag_present
  0x1a: (cursor) => ({ stringIndex: cursor.uleb() }), // strx
  0x1b: (cursor) => ({ addressIndex: cursor.uleb() }), // addrx
  0x1c: (cursor) => skipping(cursor, 4), // ref_sup4
  0x1d: (cursor) => skipping(cursor, 4), // strp_sup
  0x1e: (cursor) => cursor.bytes(16), // data16
  0x1f: (cursor, { sections }) => stringAt(sections.line_str, cursor.unsigned(4)), // line_strp
  0x20: (cursor) => skipping(cursor, 8), // ref_sig8
  0x22: (cursor) => cursor.uleb(), // loclistx
  0x23: (cursor) => ({ rangeListIndex: cursor.uleb() }), // rnglistx
  0x24: (cursor) => skipping(cursor, 8), // ref_sup8
  0x25: (cursor) => ({ stringIndex: cursor.unsigned(1) }), // strx1
  0x26: (cursor) => ({ stringIndex: cursor.unsigned(2) }), // strx2
  0x27: (cursor) => ({ stringIndex: cursor.unsigned(3) }), // strx3
  0x28: (cursor) => ({ stringIndex: cursor.unsigned(4) }), // strx4
  0x29: (cursor) => ({ addressIndex: cursor.unsigned(1) }), // addrx1
  0x2a: (cursor) => ({ addressIndex: cursor.unsigned(2) }), // addrx2
  0x2b: (cursor) => ({ addressIndex: cursor.unsigned(3) }), // addrx3
  0x2c: (cursor) => ({ addressIndex: cursor.unsigned(4) }), // addrx4
};

export function readForm(form: number, cursor: Cursor, unit: FormContext): FormValue {
  const read = FORMS[form === DW_FORM_INDIRECT ? cursor.uleb() : form];
  if (!read) throw new UnreadableDwarf(`form ${form} is unknown`);
  return read(cursor, unit);
}
