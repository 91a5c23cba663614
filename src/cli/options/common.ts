import { type Command, InvalidArgumentError, Option } from 'commander';
import { BOARDS } from '../../board/launchpads.js';
import { DEFAULT_VARIANT, findVariant, type Variant, VARIANTS } from '../../chip/variants.js';
import type { EngineName } from '../../core/cortex-m3.js';
import { RomFiles } from '../../debug/rom/rom-files.js';
import type { Speed } from '../../debug/runner.js';
import { InputError } from '../../support/input-error.js';
import { didYouMean } from '../../support/nearest.js';
import { parsePattern } from '../../support/text.js';
import { parseDuration, parseInteger, parsePort } from '../../support/units.js';
import { LOG_LEVELS, type LogOptions } from '../log.js';

export type UartRoute =
  | { readonly kind: 'stdio' | 'none' }
  | { readonly kind: 'tcp'; readonly port: number }
  | { readonly kind: 'file'; readonly path: string };

export interface ChipArguments {
  readonly chip?: Variant;
  readonly board?: string;
  readonly engine: EngineName;
  readonly rom?: RomFiles;
  readonly seed: number;
  readonly strictBoot?: boolean;
}

export interface RunArguments {
  readonly uart: UartRoute;
  readonly host: string;
  readonly speed: Speed;
  /** In seconds. */
  readonly for?: number;
  readonly until?: RegExp;
  readonly flash?: string;
}

export type CommonArguments = ChipArguments & RunArguments & LogOptions;

export const IMAGES_HELP = 'ELF, Intel HEX or raw binary files; FILE@ADDRESS places a binary';

/** An option whose value `parse` reads. An `InputError` from it is reported as bad usage. */
export function option<T>(flags: string, help: string, parse: (text: string, previous: T | undefined) => T): Option {
  return new Option(flags, help).argParser((text: string, previous: T | undefined) => {
    try {
      return parse(text, previous);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  });
}

/** An option whose value is one of a few words, in any letter case. */
export function choiceOption(flags: string, help: string, choices: readonly string[]): Option {
  const choose = (text: string): string => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.${didYouMean(text, choices)}`);
  };
  return new Option(flags, help).choices(choices).argParser(choose);
}

export function engineOption(): Option {
  return choiceOption('--engine <name>', 'how code is run', ['jit', 'interpreter']).default('jit');
}

/** An option that may be repeated. */
export function listOption(flags: string, help: string): Option {
  return option<string[]>(flags, help, (text, all = []) => [...all, text]);
}

export function hardwareLimitsOption(): Option {
  return new Option('--hardware-limits', "allow only the chip's six breakpoints and four watchpoints");
}

export function chipOption(): Option {
  const chips = VARIANTS.map(({ name }) => name).join(', ');
  return option('--chip <name>', `${chips} (default: ${DEFAULT_VARIANT.name})`, findVariant);
}

export function boardOption(): Option {
  const boards = BOARDS.map(({ name }) => name).join(', ');
  return new Option('--board <name>', `a LaunchPad, which also picks the chip: ${boards}`);
}

function romOption(): Option {
  const help = "an SDK's folder, for TI's own kernel, or a file of ROM contents; may be repeated";
  return option<RomFiles>('--rom <path>', help, (text, earlier) => new RomFiles([...(earlier?.specs ?? []), text]));
}

export function addChipOptions(command: Command): void {
  command
    .optionsGroup('Chip:')
    .addOption(chipOption())
    .addOption(boardOption())
    .addOption(engineOption())
    .addOption(romOption())
    .addOption(option('--seed <number>', 'where all randomness comes from', parseInteger).default(0))
    .option('--strict-boot', 'as on a real chip, do not start an image that has no CCFG');
}

export function addRunOptions(command: Command, defaultSpeed: Speed): void {
  const uartHelp = 'where UART0 goes, both ways: stdio, tcp:PORT, file:PATH or none';
  command
    .optionsGroup('Running:')
    .option('--flash <file>', 'keep flash in this file, from run to run')
    .addOption(option('--uart <where>', uartHelp, parseUartRoute).default({ kind: 'stdio' }, 'stdio'))
    .addOption(option('--host <address>', 'the address to listen on', parseHost).default('127.0.0.1'))
    .addOption(choiceOption('--speed <pace>', 'how fast time passes', ['realtime', 'max']).default(defaultSpeed))
    .addOption(option('--for <duration>', 'stop after this much emulated time, such as 10s or 1h30m', parseDuration))
    .addOption(option('--until <regex>', "stop when the firmware's output matches", (text) => parsePattern(text, 'm')));
}

export function addLogOptions(command: Command): void {
  command
    .optionsGroup('Messages:')
    .addOption(choiceOption('--log-level <level>', 'the least that is shown', LOG_LEVELS).default('info'))
    .option('--log-json', 'one JSON object a line, for tools');
}

/** Node would take an empty one, as an unset shell variable gives, for every interface. */
export function parseHost(text: string): string {
  if (text.trim() === '') throw new InputError('give an address, such as 127.0.0.1');
  return text;
}

export function parseUartRoute(text: string): UartRoute {
  if (text === 'stdio' || text === 'none') return { kind: text };
  const [, kind, rest] = /^(tcp|file):(.+)$/s.exec(text) ?? [];
  if (kind === 'tcp') return { kind, port: parsePort(rest) };
  if (kind === 'file') return { kind, path: rest };
  throw new InputError('write stdio, tcp:PORT, file:PATH or none');
}
