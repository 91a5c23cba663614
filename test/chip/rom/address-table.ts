import { hex } from '../../../src/support/hex.js';

export const DIES = ['CC26x0', 'CC13x0', 'CC26x0R2'] as const;
export type Die = (typeof DIES)[number];

/** A line of an entries.txt or addresses.txt, for one die. */
export interface Row {
  address: number;
  /** TI's. */
  name: string;
  /** Our function or constant. */
  own: string;
  /** `own` lies at the address itself, and not a branch to it. */
  inPlace: boolean;
}

/** The rows that a die has, by address. A line has an address or "-" for each die, TI's name, and ours. */
export function parseTable(text: string, die: Die): Row[] {
  const lines = text.split('\n').filter((line) => /^[^#\s]/.test(line));
  return lines
    .map((line) => line.split(/\s+/))
    .filter((columns) => columns[DIES.indexOf(die)] !== '-')
    .map((columns) => {
      const [name, own] = columns.slice(DIES.length);
      const address = parseInt(columns[DIES.indexOf(die)], 16);
      return { address, name, own: own.replace('=', ''), inPlace: own.startsWith('=') };
    })
    .sort((a, b) => a.address - b.address);
}

/** Several of TI's names may share an address. */
function byAddress(rows: Row[]): Row[][] {
  const addresses = [...new Set(rows.map(({ address }) => address))];
  return addresses.map((address) => {
    const aliases = rows.filter((row) => row.address === address);
    if (aliases.some(({ own }) => own !== aliases[0].own)) throw new Error(`${hex(address)} has two meanings`);
    return aliases;
  });
}

/** Assembly for the entries that are branches. */
export function branchesFor(rows: Row[]): string {
  const branches = byAddress(rows.filter(({ inPlace }) => !inPlace)).map((aliases) => [
    `.section .entry.${hex(aliases[0].address)}, "ax"`,
    ...aliases.map(({ name }) => `.global ${name}; .type ${name}, %function; .size ${name}, 4; ${name}:`),
    `.cfi_startproc; b.w ${aliases[0].own}; .cfi_endproc`,
  ]);
  return ['.syntax unified; .thumb; .cfi_sections .debug_frame', ...branches.flat(), ''].join('\n');
}

/** Linker script that puts each entry at its address. With `filled`, undefined instructions lie between them. */
export function placementOf(rows: Row[], filled: boolean): string {
  const start = rows[0].address;
  const entries = byAddress(rows).map(([{ address, own, inPlace }]) => {
    const contents = `KEEP(*(${inPlace ? `.text.${own} .rodata.${own}` : `.entry.${hex(address)}`}))`;
    return filled ? `. = ${address - start}; ${contents}` : `.entry.${hex(address)} ${address} : { ${contents} }`;
  });
  const sections = filled ? [`.entries ${start} : {`, ...entries, '} = 0xdede'] : entries;
  const names = rows
    .filter(({ inPlace }) => inPlace)
    .map(
      ({ address, name, own }) => `${name} = ${own}; . = ASSERT((${own} & ~1) == ${address}, "${own} is misplaced");`,
    );
  return [...sections, ...names, ''].join('\n');
}

/** Linker script that gives our names to addresses outside the ROM. */
export function symbolsFor(rows: Row[]): string {
  return rows.map(({ address, own }) => `${own} = ${hex(address)};\n`).join('');
}
