import type { AccessSize } from '../../../sim/bus.js';
import { pinnedAddress } from '../../ti-addresses.js';
import type { Program } from '../program.js';
import { type Stack, withFillIfAny } from '../stacks.js';
import { DESCRIPTOR, HWI_MODULE, LINK, STACK_FILL, TASK } from './layout.js';
import { findBySignature } from './signatures.js';
import { countOf, descriptorOf, type Module, stateOf, tableOf, tablePointerOf } from './symbols.js';

/** More than fit in the chip's RAM. */
export const MOST_OBJECTS = 1024;

/** An object is in a table that the configuration made, on the heap, or wherever the application put it, if that is known. */
export type Origin = 'static' | 'created' | 'constructed' | undefined;

/** The links that follow one in its ring. It is not closed if it is damaged, or if that link has been taken out. */
export interface Ring {
  readonly links: readonly number[];
  readonly closed: boolean;
}

/** Whether flash has the table that the kernel in ROM works from. That needs no symbols. */
export function usesKernelInRom(program: Program): boolean {
  const descriptor = pinnedAddress(descriptorOf('Task'), program.die) ?? 0;
  return (
    program.read(descriptor + DESCRIPTOR.objectSize) === LINK.size + TASK.size &&
    program.isInRam(program.read(descriptor + DESCRIPTOR.created), LINK.size)
  );
}

/** A kernel may be built without tasks. */
export function hasKernelSymbols(program: Program): boolean {
  return [stateOf('Task'), stateOf('Swi')].some((symbol) => program.addressOf(symbol) !== undefined);
}

/** The kernel's variables, queues and lists of objects. */
export class KernelData {
  readonly inRom: boolean;
  private readonly bySignature: ReadonlyMap<string, number>;

  constructor(readonly program: Program) {
    this.inRom = usesKernelInRom(program);
    this.bySignature = this.inRom || hasKernelSymbols(program) ? new Map() : findBySignature(program);
  }

  /** That of `main`, Hwis and Swis. */
  get systemStack(): Stack {
    const [base, size] = [HWI_MODULE.stackBase, HWI_MODULE.stackSize].map((field) => this.state('Hwi', field));
    return withFillIfAny(this.program, { base, size, fill: () => STACK_FILL });
  }

  addressOf(symbol: string): number | undefined {
    return (
      this.program.addressOf(symbol) ??
      (this.inRom ? pinnedAddress(symbol, this.program.die) : this.bySignature.get(symbol))
    );
  }

  valueOf(symbol: string, size: AccessSize = 4): number | undefined {
    const address = this.addressOf(symbol);
    return address === undefined ? undefined : this.program.read(address, size);
  }

  /** A field of a module's state; 0 if the kernel was built without the module. */
  state(module: Module, offset: number, size: AccessSize = 4): number {
    const address = this.addressOf(stateOf(module));
    return address === undefined ? 0 : this.program.read(address + offset, size);
  }

  /** A field of a module's descriptor, or 0. */
  descriptor(module: Module, offset: number): number {
    const address = this.addressOf(descriptorOf(module));
    return address === undefined ? 0 : this.program.read(address + offset);
  }

  ring(start: number): Ring {
    const { program } = this;
    if (!program.isInRam(start, LINK.size)) return { links: [], closed: false };
    const links = new Set<number>();
    let link = program.read(start + LINK.next);
    while (link !== start && program.isInRam(link, LINK.size) && !links.has(link) && links.size < MOST_OBJECTS) {
      links.add(link);
      link = program.read(link + LINK.next);
    }
    return { links: [...links], closed: link === start };
  }

  /** That of an object that is not listed. Without symbols, the table of static ones may be unknown. */
  unlistedOrigin(module: Module): Origin {
    const isKnown = this.program.symbols.find(stateOf('Clock')) ?? this.addressOf(countOf(module));
    return isKnown === undefined ? undefined : 'constructed';
  }

  /** The static and the created objects of a module. The kernel keeps no list of those that were constructed. */
  listed(module: Module, size: number): Map<number, Origin> {
    const objects = new Map<number, Origin>();
    const table = this.addressOf(tableOf(module)) ?? this.valueOf(tablePointerOf(module)) ?? 0;
    const count = this.valueOf(countOf(module)) ?? (this.program.symbols.find(tableOf(module))?.size ?? 0) / size;
    for (let n = 0; n < Math.min(count, MOST_OBJECTS); n++) objects.set(table + n * size, 'static');
    for (const link of this.ring(this.descriptor(module, DESCRIPTOR.created)).links) {
      objects.set(link + LINK.size, 'created');
    }
    return new Map([...objects].filter(([address]) => this.program.isInRam(address, size)));
  }
}
