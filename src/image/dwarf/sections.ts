import { createRequire } from 'node:module';
import type * as Zlib from 'node:zlib';
import type { Elf } from '../elf.js';
import { UnreadableDwarf } from './cursor.js';

type SectionName =
  'abbrev' | 'addr' | 'info' | 'line' | 'line_str' | 'loc' | 'ranges' | 'rnglists' | 'str' | 'str_offsets';

/** The contents of `.debug_NAME`; empty where the file has none that can be read. */
export type DebugSections = Readonly<Record<SectionName, Buffer>>;

const COMPRESSION_HEADER_SIZE = 12;
const MAX_INFLATED_BYTES = 128 * 1024 * 1024;

export function debugSections(
  { sections }: Elf,
  ifReadable: (read: () => Buffer) => Buffer | undefined,
): DebugSections {
  const contents = (name: SectionName): Buffer => {
    const section = sections.find((candidate) => candidate.name === `.debug_${name}`);
    return (section?.compressed ? ifReadable(() => inflate(section.bytes)) : section?.bytes) ?? Buffer.alloc(0);
  };
  return {
    abbrev: contents('abbrev'),
    addr: contents('addr'),
    info: contents('info'),
    line: contents('line'),
    line_str: contents('line_str'),
    loc: contents('loc'),
    ranges: contents('ranges'),
    rnglists: contents('rnglists'),
    str: contents('str'),
    str_offsets: contents('str_offsets'),
  };
}

/** A section as `-gz` leaves it. That is rare, so zlib is not loaded until then. */
function inflate(section: Buffer): Buffer {
  const zlib = createRequire(import.meta.url)('node:zlib') as typeof Zlib;
  try {
    return zlib.inflateSync(section.subarray(COMPRESSION_HEADER_SIZE), { maxOutputLength: MAX_INFLATED_BYTES });
  } catch {
    throw new UnreadableDwarf('a compressed section cannot be unpacked');
  }
}
