import type { Memory } from '../../sim/memory.js';
import { holds, type Span } from './layout.js';

/**
 * The code addresses within a span of ROM that flash refers to, without the Thumb bit. The ROM is out of a branch's
 * reach, so each call has its target in a word. That needs no symbols, but a chance match is possible.
 */
export function referencesTo(span: Span, flash: Memory): Set<number> {
  const targets = new Set<number>();
  for (let offset = 0; offset < flash.size; offset += 4) {
    const word = flash.read(offset, 4);
    if (word % 2 === 1 && holds(span, word)) targets.add(word - 1);
  }
  return targets;
}
