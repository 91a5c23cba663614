import { type Image, parseImage } from '../../image/image.js';
import { type DriverlibLayout, ROM } from './layout.js';

const REVISION_ADDRESSES = [0x1000_0044, 0x1000_0180];

/** One ELF file, in base64, serves every die: it is padded to the length of TI's code, and given the die's revision. */
export function driverlibImage(elfFile: string, { end, revision }: DriverlibLayout): Image {
  const image = parseImage('driverlib', Buffer.from(elfFile, 'base64'));
  const bytes = Buffer.alloc(end - ROM.start);
  bytes.set(image.segments[0].bytes);
  for (const address of REVISION_ADDRESSES) bytes.writeUInt32LE(revision, address - ROM.start);
  return { ...image, segments: [{ address: ROM.start, bytes }] };
}
