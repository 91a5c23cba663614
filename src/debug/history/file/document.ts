import * as z from 'zod';
import { findVariant } from '../../../chip/variants.js';
import type { Input } from '../../../sim/inputs.js';
import { checkRevision, FIRST_REVISION } from '../../../sim/revision.js';
import type { PlainData, PlainObject, SavedState } from '../../../sim/state.js';
import { type Archive, type ArchivedBoard, hasReached, type Moment } from '../archive.js';
import { isRecord } from '../shapes.js';
import { damaged } from './container.js';
import { BOARD_ROM, ImageReader, ImageWriter, SHARED_IMAGES } from './images.js';

/** A journal looks each up in a list. A board has a few dozen. */
const MOST_FORMS = 1000;

const whole = z.int().min(0);
const name = z.string().max(4096);

type Entry = [time: number, kind: string, payload: PlainData];
const isEntry = (entry: unknown): boolean =>
  Array.isArray(entry) && entry.length === 3 && Number.isSafeInteger(entry[0]) && typeof entry[1] === 'string';

const BOARD = z.object({
  name: name.optional(),
  chip: name,
  board: name.optional(),
  seed: z.int(),
  node: whole.max(0xffff).optional(),
  strictBoot: z.boolean().optional(),
  rom: BOARD_ROM,
  /** Numbers in `elfFiles`. */
  images: z.array(whole).max(64),
  journal: z.custom<Entry[]>((journal) => Array.isArray(journal) && journal.every(isEntry)),
});

/** Each moment has only the sections that differ from the one before. */
const MARK = z.object({
  time: whole,
  inputs: whole,
  state: z.custom<SavedState>((state) => isRecord(state) && Object.values(state).every(isRecord)),
});

const REVISION = z.object({ revision: z.int().min(FIRST_REVISION).default(FIRST_REVISION) });

const DOCUMENT = REVISION.extend({
  boards: z.array(BOARD).min(1).max(500),
  usualLink: z.object({ rssi: z.number(), loss: z.number() }).nullish(),
  ...SHARED_IMAGES.shape,
  moments: z.array(z.array(MARK)).min(1).max(64),
});

type Document = z.infer<typeof DOCUMENT>;

/** An archive as its file has it. */
export function toDocument({ revision, boards, usualLink, moments }: Archive): Document {
  const writer = new ImageWriter();
  const describe = ({ name, setup, rom, images, journal }: ArchivedBoard): Document['boards'][number] => ({
    name,
    chip: setup.variant?.name ?? '',
    board: setup.board,
    seed: setup.seed ?? 0,
    node: setup.node,
    strictBoot: setup.strictBoot,
    images: images.flatMap((image) => writer.addElfFile(image) ?? []),
    rom: writer.addRom(rom),
    journal: journal.map(({ time, kind, payload }) => [time, kind, payload]),
  });
  const changes = moments.map((moment, n) =>
    moment.map((mark, board) => ({ ...mark, state: changesIn(mark.state, moments[n - 1]?.[board].state) })),
  );
  return { revision, boards: boards.map(describe), usualLink, ...writer.shared, moments: changes };
}

/** Throws `InputError` unless it has the form of one. */
export function fromDocument(kind: Archive['kind'], contents: PlainData): Archive {
  // First, since a later revision may have chips and members that would pass for damage.
  checkRevision(REVISION.safeParse(contents).data?.revision ?? FIRST_REVISION);
  const parsed = DOCUMENT.safeParse(contents);
  if (!parsed.success) throw damaged(`"${parsed.error.issues[0].path.join('.')}" is missing or wrong`);
  const { revision, usualLink } = parsed.data;
  const reader = new ImageReader(parsed.data);
  const boards = parsed.data.boards.map(({ name, chip, rom, journal, images, ...setup }) => {
    const variant = findVariant(chip);
    return {
      name,
      setup: { ...setup, variant },
      rom: reader.romOf(variant.die, rom),
      images: images.flatMap((number) => reader.elfFiles.at(number) ?? []),
      journal: journal.map(([time, kind, payload]) => ({ time, kind, payload })),
    };
  });
  const moments: Moment[] = [];
  for (const marks of parsed.data.moments) {
    if (marks.length !== boards.length) throw damaged('it does not have a state for each board');
    moments.push(marks.map((mark, n) => ({ ...mark, state: { ...moments.at(-1)?.[n].state, ...mark.state } })));
  }
  if (boards.some(({ journal }) => countForms(journal) > MOST_FORMS)) throw damaged('it has too many kinds of input');
  if (!isInOrder(moments, boards)) throw damaged('its times are out of order');
  return { kind, revision, boards, usualLink, moments };
}

function changesIn(state: SavedState, previous: SavedState | undefined): Record<string, PlainObject> {
  return Object.fromEntries(Object.entries(state).filter(([name, section]) => section !== previous?.[name]));
}

function countForms(journal: readonly Input[]): number {
  const forms = new Set<string>();
  for (const { kind, payload } of journal)
    forms.add(isRecord(payload) ? `${kind} ${Object.keys(payload).join()}` : kind);
  return forms.size;
}

function isInOrder(moments: readonly Moment[], boards: readonly ArchivedBoard[]): boolean {
  const [first, last] = [moments[0], moments[moments.length - 1]];
  const isSorted = (journal: readonly Input[]): boolean =>
    journal.every(({ time }, n) => n === 0 || time >= journal[n - 1].time);
  const fits = (journal: readonly Input[], { time, inputs }: Moment[number]): boolean =>
    (journal[inputs - 1]?.time ?? 0) <= time && time <= (journal[inputs]?.time ?? time);
  return (
    moments.every((moment) => hasReached(moment, first) && hasReached(last, moment)) &&
    boards.every(
      ({ journal }, n) =>
        first[n].inputs === 0 &&
        last[n].inputs === journal.length &&
        isSorted(journal) &&
        moments.every((moment) => moment[n].inputs <= journal.length && fits(journal, moment[n])),
    )
  );
}
