import { ROM } from '../../chip/rom/layout.js';
import { hex } from '../../support/hex.js';
import { type Feature, UNSUPPORTED } from '../feature.js';
import type { Fields } from '../fields.js';
import { escapeBinary, PACKET_SIZE } from '../framing.js';

/** The protocol's own numbers. */
const ERRNO = { ENOENT: 2, EBADF: 9, EMFILE: 24, EROFS: 30 };
const O_RDONLY = 0;
const STAT = { mode: 8, size: 28, length: 64 };
const READABLE_FILE = 0o100444;

const MOST_OPEN_FILES = 16;

const succeed = (result: number): string => `F${result.toString(16)}`;
const fail = (errno: number): string => `F-1,${errno.toString(16)}`;
const give = (data: Buffer): string => `${succeed(data.length)};${escapeBinary(data.toString('latin1'))}`;

/** The library list, and as much of Host I/O as gdb needs to read what is in it. No file of the host's is served. */
export const libraryPackets: Feature = ({ libraries }) => {
  const openFiles = new Map<number, Buffer>();
  let lastDescriptor = 0;

  function open(fields: Fields): string {
    const file = libraries.fileNamed(Buffer.from(fields.word(), 'hex').toString());
    if (fields.number() !== O_RDONLY) return fail(ERRNO.EROFS);
    if (!file) return fail(ERRNO.ENOENT);
    if (openFiles.size >= MOST_OPEN_FILES) return fail(ERRNO.EMFILE);
    openFiles.set(++lastDescriptor, file);
    return succeed(lastDescriptor);
  }

  function use(operation: 'pread' | 'fstat' | 'close', fields: Fields): string {
    const descriptor = fields.number();
    const file = openFiles.get(descriptor);
    if (!file) return fail(ERRNO.EBADF);
    if (operation === 'fstat') return give(statusOf(file));
    if (operation === 'pread') {
      const count = Math.min(fields.number(), PACKET_SIZE);
      return give(file.subarray(fields.number()).subarray(0, count));
    }
    openFiles.delete(descriptor);
    return succeed(0);
  }

  return {
    documents: {
      // With "target:" in the name itself, gdb asks for the file whatever its sysroot is.
      libraries: () =>
        `<library-list><library name="target:${libraries.list().name}">` +
        `<segment address="${hex(ROM.start)}"/></library></library-list>`,
    },
    packets: {
      vFile(fields) {
        const operation = fields.word();
        if (operation === 'open') return open(fields);
        return operation === 'pread' || operation === 'fstat' || operation === 'close'
          ? use(operation, fields)
          : UNSUPPORTED;
      },
    },
  };
};

function statusOf(file: Buffer): Buffer {
  const status = Buffer.alloc(STAT.length);
  status.writeUInt32BE(READABLE_FILE, STAT.mode);
  status.writeBigUInt64BE(BigInt(file.length), STAT.size);
  return status;
}
