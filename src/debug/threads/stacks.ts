import type { Program } from './program.js';

/** A stack that grows down to `base`, and what the kernel filled it with. */
export interface Stack {
  readonly base: number;
  readonly size: number;
  /** The word that is at an address until the stack has reached it. Undefined if the stack was not filled. */
  readonly fill?: (address: number) => number;
}

/** For a kernel that fills stacks only if it is configured to: a stack was filled if any word of it still is. */
export function withFillIfAny(program: Program, stack: Stack): Stack {
  const { base, size, fill } = stack;
  const end = program.isInRam(base, size) ? base + size : base;
  for (let at = base; at < end; at += 4) if (program.read(at) === fill?.(at)) return stack;
  return { base, size };
}

/** The bytes at the base that still have their filling. Undefined if there is no telling. */
export function unusedBytes(program: Program, { base, size, fill }: Stack): number | undefined {
  if (!fill || !program.isInRam(base & ~3, size)) return undefined;
  const fillAt = (address: number): number => (fill(address & ~3) >>> (8 * (address % 4))) & 0xff;
  let unused = 0;
  while (unused < size && program.read(base + unused, 1) === fillAt(base + unused)) unused++;
  // A word that is partly the filling has been written all the same.
  return Math.max(unused - ((base + unused) % 4), 0);
}

/** Such as "320 of 512". A stack whose last word has been written is taken to have overflowed, as kernels take it. */
export function describePeak(program: Program, stack: Stack, sp = Infinity): string {
  const unused = unusedBytes(program, stack);
  if (unused === 0 || sp < stack.base) return `OVERFLOW of ${stack.size}`;
  return `${unused === undefined ? '?' : stack.size - unused} of ${stack.size}`;
}
