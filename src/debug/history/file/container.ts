import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { InputError } from '../../../support/input-error.js';
import { formatSize } from '../../../support/units.js';
import type { Archive } from '../archive.js';

/**
 * It goes up only when an older cc26sim would misread a file. New sections, members and model revisions leave it alone.
 * A reader of version 1 would ignore the revision and the ROM.
 */
const FORMAT_VERSION = 2;
export const MAGIC = 'cc26sim ';
const HEADER = /^cc26sim (snapshot|recording) (\d{1,9}) ([^\n]*)\n/;
const LONGEST_HEADER = 256;

/** Of the text, and of the lists, objects and commas in it: a parser's memory goes by those. */
export const LARGEST_CONTENTS = 400 * 1024 * 1024;
const MOST_CONTAINERS = 8_000_000;
const MOST_COMMAS = 32_000_000;

/** A line that says what the file is and has the SHA-256 of the rest, which is the text under gzip. */
export function pack(kind: Archive['kind'], text: string): Buffer {
  const contents = Buffer.from(text);
  checkLimits(contents);
  const body = gzipSync(contents);
  return Buffer.concat([Buffer.from(`${MAGIC}${kind} ${FORMAT_VERSION} ${digest(body)}\n`), body]);
}

/** Throws `InputError` with the reason. */
export function unpack(file: Buffer): { kind: Archive['kind']; text: string } {
  const [header, kind, version, checksum] = HEADER.exec(file.toString('latin1', 0, LONGEST_HEADER)) ?? [];
  if (header === undefined) throw new InputError('it is not a snapshot or a recording of cc26sim');
  if (Number(version) > FORMAT_VERSION) {
    throw new InputError(
      `it has format version ${version}, and this cc26sim reads up to ${FORMAT_VERSION}; upgrade cc26sim`,
    );
  }
  const body = file.subarray(header.length);
  if (Number(version) < 1 || checksum !== digest(body)) {
    throw damaged('its checksum does not match, so it was cut short or changed; copy it again, as a binary file');
  }
  const contents = expand(body);
  checkLimits(contents);
  return { kind: kind as Archive['kind'], text: contents.toString() };
}

export function damaged(how: string): InputError {
  return new InputError(`it is damaged: ${how}`);
}

function expand(body: Buffer): Buffer {
  try {
    return gunzipSync(body, { maxOutputLength: LARGEST_CONTENTS });
  } catch (error) {
    throw error instanceof RangeError ? tooLarge() : damaged('its contents cannot be unpacked');
  }
}

function checkLimits(contents: Buffer): void {
  const counts = new Uint32Array(256);
  for (let index = 0; index < contents.length; index++) counts[contents[index]]++;
  const count = (character: string): number => counts[character.charCodeAt(0)];
  const fits = count('[') + count('{') <= MOST_CONTAINERS && count(',') <= MOST_COMMAS;
  if (!fits || contents.length > LARGEST_CONTENTS) throw tooLarge();
}

export function tooLarge(): InputError {
  return new InputError(
    `it holds more than the limit of ${formatSize(LARGEST_CONTENTS)} or ${MOST_CONTAINERS} objects; record with a smaller --history`,
  );
}

function digest(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}
