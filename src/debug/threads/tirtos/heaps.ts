import { type KernelData, MOST_OBJECTS } from './kernel-data.js';
import { DESCRIPTOR, FREE_BLOCK, HEAP_MEM } from './layout.js';
import { DEFAULT_HEAP } from './symbols.js';

export interface Block {
  readonly address: number;
  readonly size: number;
}

export interface Heap {
  readonly address: number;
  readonly buffer: Block;
  readonly free: readonly Block[];
  /** The first block in the list of free ones that cannot be one. */
  readonly damagedAt: number | undefined;
}

/** Those of HeapMem, the kernel's own. */
export function readHeaps(data: KernelData): Heap[] {
  const { program } = data;
  const functions = data.descriptor('HeapMem', DESCRIPTOR.functions);
  const addresses = new Set(data.listed('HeapMem', HEAP_MEM.size).keys());
  const usual = data.valueOf(DEFAULT_HEAP) ?? 0;
  if (program.isInRam(usual, HEAP_MEM.size) && program.read(usual + HEAP_MEM.functions) === functions)
    addresses.add(usual);
  return [...addresses].map((address) => readHeap(data, address));
}

export function holds({ address, size }: Block, inner: number): boolean {
  return inner >= address && inner < address + size;
}

/** Free blocks are listed in the order of their addresses. */
function readHeap({ program }: KernelData, address: number): Heap {
  const buffer = { address: program.read(address + HEAP_MEM.buf), size: program.read(address + HEAP_MEM.total) };
  const free: Block[] = [];
  let lowest = buffer.address;
  let block = program.read(address + HEAP_MEM.firstFree);
  while (block >= lowest && free.length < MOST_OBJECTS) {
    const size = program.read(block + FREE_BLOCK.length);
    if (size < FREE_BLOCK.size || !program.isInRam(block, size) || !holds(buffer, block + size - 1)) break;
    free.push({ address: block, size });
    lowest = block + size;
    block = program.read(block + FREE_BLOCK.next);
  }
  return { address, buffer, free, damagedAt: block === 0 ? undefined : block };
}
