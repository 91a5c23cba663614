import { MOST_THREADS } from './kernel.js';
import type { Program } from './program.js';

export const CONTIKI_SYMBOLS = ['process_list'];
/** By the value of `state`. */
const STATES = ['exited', 'waiting', 'running'];
/** From the pointer to its function, which follows `next` and, unless names are left out, `name`. */
const FROM_THREAD = { line: 4, state: 6, needsPoll: 7, size: 8 };

/** Contiki-NG's processes share one stack, so all there is to each is the line where it will go on. */
export interface Process {
  readonly address: number;
  readonly name: string | undefined;
  readonly state: string;
  readonly needsPoll: boolean;
  /** The address of its function. */
  readonly thread: number;
  /** Where it last gave way; 0 before it has. */
  readonly line: number;
}

/** Undefined if the firmware is not Contiki-NG. */
export function contikiProcesses(program: Program): Process[] | undefined {
  const { memory } = program;
  const list = program.addressOf('process_list');
  if (list === undefined) return undefined;
  const addresses = new Set<number>();
  let address = memory.read(list);
  while (program.isInRam(address, 4 + FROM_THREAD.size) && !addresses.has(address) && addresses.size < MOST_THREADS) {
    addresses.add(address);
    address = memory.read(address);
  }
  const named = [...addresses].every((each) => hasName(program, each));
  return [...addresses].map((each) => readProcess(program, each, named));
}

function readProcess({ memory }: Program, address: number, named: boolean): Process {
  const thread = address + (named ? 8 : 4);
  const state = memory.read(thread + FROM_THREAD.state, 1);
  return {
    address,
    name: named ? memory.readName(memory.read(address + 4)) : undefined,
    state: STATES.at(state) ?? `state ${state}`,
    needsPoll: memory.read(thread + FROM_THREAD.needsPoll, 1) !== 0,
    thread: (memory.read(thread) & ~1) >>> 0,
    line: memory.read(thread + FROM_THREAD.line, 2),
  };
}

/** With a name, the third word is a Thumb function, and a state and a flag follow it. */
function hasName(program: Program, address: number): boolean {
  const { memory } = program;
  const thread = address + 8;
  if (!program.isInRam(thread, FROM_THREAD.size)) return false;
  const [state, needsPoll] = memory.readBytes(thread + FROM_THREAD.state, 2);
  return memory.read(thread) % 2 === 1 && state < STATES.length && needsPoll <= 1;
}
