import type { RomContents } from '../../chip/rom/contents.js';
import { holds, ROM, ROM_WINDOW, spanOf } from '../../chip/rom/layout.js';
import type { Image } from '../../image/image.js';
import {
  analysedFrames,
  type Code,
  filledIn,
  labelsWithinFunctions,
  mendedFrames,
  statedFrames,
  withSizes,
} from './functions.js';
import { functionsInDump } from './rom-dump.js';

type Located = { readonly address: number };

/** Those of the user's images, and ours where none of those lies over them. `bytes` are from the start of ROM. */
export function functionsInRom(rom: RomContents): Code & { bytes: Buffer } {
  const bytes = Buffer.alloc(ROM_WINDOW.end - ROM.start);
  for (const segment of rom.segments) bytes.set(segment.bytes, segment.address - ROM.start);
  const parts = rom.images.map((image, index) =>
    index < rom.supplied.length ? ofSupplied(image, rom, bytes) : ofBuiltIn(image, rom, bytes),
  );
  const functions = parts.flatMap((part) => part.functions);
  return { functions, frames: parts.flatMap((part) => part.frames), bytes };
}

/** Our call frame information says where backtraces end, so it goes before what the code shows. */
function ofBuiltIn({ symbols, elf }: Image, { supplied }: RomContents, bytes: Buffer): Code {
  const isInUse = ({ address }: Located): boolean =>
    holds(ROM_WINDOW, address) && !supplied.some((image) => fills(image, address));
  const functions = withSizes(symbols.all).filter(isInUse);
  const stated = (elf ? statedFrames(elf) : []).filter(isInUse).sort((a, b) => a.address - b.address);
  const described = new Set(stated.map(({ address }) => address));
  const others = functions.filter(({ address }) => !described.has(address));
  return { functions, frames: filledIn(stated, analysedFrames(others, codeIn(bytes))) };
}

/** Such a file may come from TI's compiler, so it is treated as one that needs mending. */
function ofSupplied(image: Image, { die }: RomContents, bytes: Buffer): Code {
  const isInImage = ({ address }: Located): boolean => fills(image, address);
  const isLabel = labelsWithinFunctions(image);
  const named = withSizes(image.symbols.all.filter((symbol) => !isLabel(symbol))).filter(isInImage);
  const functions = named.length > 0 ? named : functionsInDump({ die, bytes, has: (address) => fills(image, address) });
  const stated = (image.elf ? statedFrames(image.elf) : []).filter(isInImage);
  const mended = mendedFrames(functions, stated, codeIn(bytes));
  return { functions: [...functions, ...mended.functions], frames: mended.frames };
}

function fills({ segments }: Image, address: number): boolean {
  return holds(ROM, address) && segments.some((segment) => holds(spanOf(segment), address));
}

function codeIn(bytes: Buffer): (address: number) => Uint8Array {
  return (address) => bytes.subarray(address - ROM.start);
}
