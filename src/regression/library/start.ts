import { GOOD_LINK, type Link } from '../../board/network/medium.js';
import { checkSize, type Network as Nodes } from '../../board/network/network.js';
import { networkOf } from '../../debug/network.js';
import type { Board, BoardOptions, Duration, Images } from './api.js';
import { checkOptions } from './arguments.js';
import type { Network, NetworkBoard, NetworkOptions } from './network-api.js';
import { readProgram, romFilesOf, Target } from './target.js';
import { ScriptedBoard } from './scripted-board.js';
import { ScriptedNetwork } from './scripted-network.js';
import { Timeline } from './timeline.js';

const CHIP_CHOICE = ['chip', 'board', 'rom', 'strictBoot'];
const BOARD_OPTIONS = [...CHIP_CHOICE, 'within', 'seed', 'engine', 'folder', 'itm', 'rtt'];

/** A fresh board, with the firmware in flash and the core at its reset handler. There is nothing to close. */
export function startBoard(firmware: Images, options: BoardOptions = {}): Board {
  checkOptions(options, BOARD_OPTIONS);
  const target = new Target(readProgram(firmware, romFilesOf(options.rom)), options);
  return new ScriptedBoard(target, new Timeline([target], options.within));
}

/** Fresh boards, by name, on one radio medium. Each has its own MAC addresses. */
export function startNetwork<Name extends string>(
  boards: Readonly<Record<Name, Images | NetworkBoard>>,
  options: NetworkOptions = {},
): Network<Name> {
  checkOptions(options, [...BOARD_OPTIONS, 'linked']);
  const entries = Object.entries<Images | NetworkBoard>(boards);
  checkSize(entries.length);
  const sharedRom = romFilesOf(options.rom);
  const targets = entries.map(([name, given], node) => {
    const own = isImages(given) ? { image: given } : given;
    checkOptions(own, ['image', ...CHIP_CHOICE]);
    const { chip, board } = (own.chip ?? own.board) ? own : options;
    const program = readProgram(own.image, own.rom ? romFilesOf(own.rom) : sharedRom);
    return new Target(program, { ...options, ...own, chip, board, name, node });
  });
  const { network, timeline } = connect(targets, options.linked === false ? null : GOOD_LINK, options.within);
  return new ScriptedNetwork(network, timeline);
}

export function connect(
  targets: readonly Target[],
  usualLink: Link | null,
  within?: Duration,
): { network: Nodes; timeline: Timeline } {
  const network = networkOf(targets, usualLink);
  return { network, timeline: new Timeline(targets, within, { network, usualLink }) };
}

function isImages(given: Images | NetworkBoard): given is Images {
  return typeof given !== 'object' || given instanceof URL || Array.isArray(given);
}
