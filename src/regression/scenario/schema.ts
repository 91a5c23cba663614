import * as z from 'zod';
import { BOARDS } from '../../board/launchpads.js';
import { BOARD_FIELDS, boardsOf, checkNames, LINK_FIELDS } from '../../board/network/topology.js';
import { VARIANTS } from '../../chip/variants.js';
import { DURATION, FLAG, INTEGER, oneOrMore, STEP, TEXT } from './step-schema.js';

const MOST_TESTS = 10_000;
const MOST_STEPS = 10_000;

const STEPS = z.array(STEP).max(MOST_STEPS);

/** A test's own go before the file's. */
const SETTINGS = {
  firmware: oneOrMore(TEXT).optional().describe('ELF, Intel HEX or binary files, from the folder of this file'),
  chip: BOARD_FIELDS.chip.meta({ description: 'As --chip takes it', examples: VARIANTS.map(({ name }) => name) }),
  board: BOARD_FIELDS.board.meta({ description: 'A LaunchPad', examples: BOARDS.map(({ name }) => name) }),
  rom: oneOrMore(TEXT).optional().describe("An SDK's folder, for TI's own kernel, or files of ROM contents"),
  'strict-boot': FLAG.optional().describe('Do not start an image that has no CCFG'),
  itm: FLAG.optional().describe("Add the text on the ITM's port 0 to the output"),
  rtt: FLAG.optional().describe("Add RTT's channel 0 to the output, and type on it"),
  seed: INTEGER.optional().describe('Where all randomness comes from'),
  within: DURATION.optional().describe('The limit of each step that names none; 10s by default'),
};

const TEST = z.strictObject({ name: TEXT, ...SETTINGS, steps: STEPS.min(1) });

export const SCENARIO = z
  .strictObject({
    version: z.literal(1, 'must be 1; a later format needs a later cc26sim').optional(),
    ...SETTINGS,
    boards: boardsOf(z.strictObject(BOARD_FIELDS)).optional().describe('A network: its boards, by name'),
    ...LINK_FIELDS,
    setup: STEPS.optional().describe('Steps that every test begins with'),
    tests: z.array(TEST).min(1).max(MOST_TESTS),
  })
  .superRefine(checkNames)
  .superRefine(({ firmware, boards, tests }, context) => {
    const complain = (path: PropertyKey[], message: string): void =>
      context.addIssue({ code: 'custom', path, message });
    const names = new Set<string>();
    for (const [index, { name, firmware: images = firmware }] of tests.entries()) {
      if (names.has(name)) complain(['tests', index, 'name'], `an earlier test is named ${JSON.stringify(name)} too`);
      names.add(name);
      if (images && boards) return complain(['boards'], 'give "firmware" for one board or "boards" for a network');
      if (!images && !boards) return complain(['tests', index], 'there is nothing to run; add "firmware: app.elf"');
    }
  });

/** For editors. */
export function jsonSchema(): object {
  return { title: 'cc26sim scenario', ...z.toJSONSchema(SCENARIO, { io: 'input', target: 'draft-7' }) };
}
