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
  /** Registers that a call must leave as they were, beyond those of the calling convention. */
  keeps: number[];
}

/** The rows that a die has, by address. A line has an address or "-" for each die, TI's name, ours, and `keeps`. */
export function parseTable(text: string, die: Die): Row[] {
  const lines = text.split('\n').filter((line) => /^[^#\s]/.test(line));
  return lines
    .map((line) => line.split(/\s+/))
    .filter((columns) => columns[DIES.indexOf(die)] !== '-')
    .map((columns) => {
      const [name, own, kept = ''] = columns.slice(DIES.length);
      const address = parseInt(columns[DIES.indexOf(die)], 16);
      const keeps = (kept.match(/\d+/g) ?? []).map(Number);
      return { address, name, own: own.replace('=', ''), inPlace: own.startsWith('='), keeps };
    })
    .sort((a, b) => a.address - b.address);
}

/** Several of TI's names may share an address. If one says that our function lies there, it does for all. */
function byAddress(rows: Row[]): Row[][] {
  const addresses = [...new Set(rows.map(({ address }) => address))];
  return addresses.map((address) => {
    const aliases = rows.filter((row) => row.address === address);
    if (aliases.some(({ own }) => own !== aliases[0].own)) throw new Error(`${hex(address)} has two meanings`);
    return aliases.map((row) => ({ ...row, inPlace: aliases.some(({ inPlace }) => inPlace) }));
  });
}

const beginFunction = (name: string) => `.global ${name}; .type ${name}, %function; ${name}:`;

/** A function that calls `own` with some registers saved. It cannot pass on arguments that are on the stack. */
function wrapper(name: string, own: string, registers: number[]): string[] {
  const list = registers.map((number) => `r${number}`);
  const size = 4 * (list.length + 1);
  return [
    `.section .text.${name}, "ax"; ${beginFunction(name)}`,
    `.cfi_startproc; push {${list}, lr}; .cfi_def_cfa_offset ${size}; .cfi_offset lr, -4`,
    `bl ${own}; pop {${list}, pc}; .cfi_endproc; .size ${name}, . - ${name}`,
  ];
}

/** Assembly for the entries that are branches. `toSave` gives the registers that an entry's function must not lose. */
export function branchesFor(rows: Row[], toSave = (_: Row): number[] => []): string {
  const wrappers = new Map<string, string[]>();
  const branches = byAddress(rows)
    .filter(([{ inPlace }]) => !inPlace)
    .flatMap((aliases) => {
      const [{ address, own }] = aliases;
      const saved = toSave(aliases[0]);
      const target = saved.length > 0 ? `${own}_saving_r${saved.join('_r')}` : own;
      if (target !== own) wrappers.set(target, wrapper(target, own, saved));
      const names = aliases.map(({ name }) => name).filter((name) => name !== own);
      return [
        `.section .entry.${hex(address)}, "ax"`,
        ...names.map((name) => `.size ${name}, 4; ${beginFunction(name)}`),
        `.cfi_startproc; b.w ${target}; .cfi_endproc`,
      ];
    });
  const preamble = '.syntax unified; .thumb; .cfi_sections .debug_frame';
  return [preamble, ...branches, ...[...wrappers.values()].flat(), ''].join('\n');
}

/** Linker script that puts each entry at its address. With `filled`, undefined instructions lie between them. */
export function placementOf(rows: Row[], filled: boolean): string {
  const start = rows[0].address;
  const entries = byAddress(rows).map(([{ address, own, inPlace }]) => {
    const contents = `KEEP(*(${inPlace ? `.text.${own} .rodata.${own}` : `.entry.${hex(address)}`}))`;
    return filled ? `. = ${address - start}; ${contents}` : `.entry.${hex(address)} ${address} : { ${contents} }`;
  });
  const sections = filled ? [`.entries ${start} : {`, ...entries, '} = 0xdede'] : entries;
  const names = byAddress(rows)
    .flat()
    .filter(({ inPlace }) => inPlace)
    .map(({ address, name, own }) => `${name} = ${own}; ASSERT((${own} & ~1) == ${address}, "${own} is misplaced")`);
  return [...sections, ...names, ''].join('\n');
}

/** Linker script that gives our names to addresses outside the ROM. */
export function symbolsFor(rows: Row[]): string {
  return rows.map(({ address, own }) => `${own} = ${hex(address)};\n`).join('');
}
