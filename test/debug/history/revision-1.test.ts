// Files of model revision 1 must do for ever what they did then. Each .txt file in revision-1/ holds what the build that
// made them (see make.sh there) answered to this very test. Only that build may write them again:
//   REVISION_1_CLI=path/to/its/bin/cc26sim.js npx vitest run revision-1
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { CLI } from '../../support/cli.js';
import { runGdb } from '../../support/gdb.js';
import { startProcess } from '../../support/processes.js';
import { RspClient, wordOf } from '../../support/rsp.js';
import { temporaryFolder } from '../../support/scratch.js';

const FOLDER = fileURLToPath(new URL('revision-1', import.meta.url));
const { REVISION_1_CLI } = process.env;

/** Addresses in the ROM of revision 1. */
const FLASH_PROGRAM = 0x1000_1734;
const DEEP_SLEEP = 0x1000_2288;
const OWN_ROM = 0x1001_0000;
/** In radio.elf. */
const ON_FRAME = 0x01b4;

/** Of flash, the one sector that is written. */
const MEMORIES = { flash: [0x1_0000, 0x1000], ROM: [0x1000_0000, 0x5000], SRAM: [0x2000_0000, 0x5000] };
const LARGEST_READ = 0x1000;

function expectAsThen(name: string, text: string) {
  const path = join(FOLDER, `${name}.txt`);
  if (REVISION_1_CLI) writeFileSync(path, text);
  expect(text).toBe(readFileSync(path, 'utf8'));
}

function start(args: string[], cwd = FOLDER) {
  const cli = startProcess(process.execPath, [REVISION_1_CLI ?? CLI, ...args], { cwd });
  cli.child.stdin.end();
  return cli;
}

async function serve(args: string[], cwd?: string) {
  const cli = start([...args, '--port', '0', '--speed', 'max'], cwd);
  const [, port] = await cli.waitFor(/Listening on port (\d+) for gdb/);
  return { ...cli, port: Number(port) };
}

/** A client that notes the time, the registers and a digest of each memory after every move. */
function observe(port: number) {
  const client = RspClient.toPort(port);
  const digest = async ([base, size]: number[]) => {
    const hash = createHash('sha256');
    for (let at = base; at < base + size; at += LARGEST_READ) {
      hash.update(await client.ask(`m${at.toString(16)},${LARGEST_READ.toString(16)}`));
    }
    return hash.digest('hex').slice(0, 16);
  };
  const observer = {
    notes: '',
    async note(move: string) {
      const [, time] = /now is (\S+)/.exec((await client.monitor('history')).text);
      const registers = (await client.ask('g')).match(/.{8}/g).map((digits) => wordOf(digits).toString(16));
      observer.notes += `${move}: ${time}\n  ${registers.join(' ')}\n `;
      for (const [name, span] of Object.entries(MEMORIES)) observer.notes += ` ${name} ${await digest(span)}`;
      observer.notes += '\n';
    },
    async monitor(command: string) {
      expect(await client.monitor(command)).toMatchObject({ ok: true });
      await observer.note(command.replace(/ \S*\/.*/, ''));
    },
    async move(packet: string, times: number) {
      for (let n = 0; n < times; n++) await client.ask(packet);
      await observer.note(`${packet} ${times} times`);
    },
    async moveTo(address: number, packet: string) {
      await client.ask(`Z1,${address.toString(16)},2`);
      await client.ask(packet);
      await client.ask(`z1,${address.toString(16)},2`);
      await observer.note(`${packet} to ${address.toString(16)}`);
    },
  };
  return observer;
}

/** Steps and runs on, then back over that and as far again, and forwards once more. */
async function travel(observer: ReturnType<typeof observe>, stops: number[]) {
  await observer.move('?', 1);
  await observer.move('s', 5);
  for (const address of stops) await observer.moveTo(address, 'c');
  await observer.move('bs', 5);
  for (const address of [...stops, ...stops]) await observer.moveTo(address, 'bc');
  await observer.monitor('history goto start');
  for (const address of stops) await observer.moveTo(address, 'c');
  await observer.monitor('history goto end');
  return observer.notes;
}

const FILES = [
  { file: 'rounds.recording', stops: [FLASH_PROGRAM, OWN_ROM + 8, DEEP_SLEEP], runOn: '1s' },
  { file: 'flash-write.snapshot', stops: [DEEP_SLEEP, OWN_ROM + 8, FLASH_PROGRAM], runOn: '1s' },
  { file: 'standby.recording', stops: [DEEP_SLEEP, DEEP_SLEEP], runOn: '2s' },
  { file: 'standby.snapshot', stops: [DEEP_SLEEP, DEEP_SLEEP], runOn: '2s' },
  { file: 'network.recording', stops: [ON_FRAME], runOn: '1s' },
  { file: 'network.snapshot', stops: [ON_FRAME], runOn: '1s' },
];

describe.each(['jit', 'interpreter'])('under the %s', (engine) => {
  test.each(FILES)('$file replays, reverses and runs on as it did', async ({ file, stops, runOn }) => {
    const [run, server] = file.startsWith('network') ? ['net', 'net'] : ['run', 'serve'];
    const isRecording = file.endsWith('.recording');
    const open = [isRecording ? '--replay' : '--snapshot', file, '--engine', engine];
    const { stdout, stderr, status } = await start([run, ...open, '--for', runOn]).ended;
    const served = await serve([server, ...open]);
    const notes = await travel(observe(served.port), stops);
    expectAsThen(file, `${stdout}exit status ${status}\n\n${notes}`);
    expect(stderr + served.seen.stderr).not.toContain('did not end as the recorded run did');
  });
});

test('a running server takes on the revision and the ROM of a file, and so does a file that it saves', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'old.snapshot'), readFileSync(join(FOLDER, 'standby.snapshot')));
  const first = observe((await serve(['serve', '--board', 'cc2650-launchpad'], folder)).port);
  await first.monitor('snapshot load old.snapshot');
  await first.moveTo(DEEP_SLEEP, 'c');
  await first.monitor('history save again.recording');
  const { stdout, status } = await start(['run', '--replay', 'again.recording', '--for', '2s'], folder).ended;
  expectAsThen('saved-again', `${first.notes}\n${stdout}exit status ${status}\n`);
});

test('real gdb goes back from a sleep in ROM to a flash write', async () => {
  const { port } = await serve(['serve', '--replay', 'rounds.recording']);
  const show = ['printf "at %x from %x, r1 %x; %x\\n", $pc, $lr, $r1, *(int *) 0x10040', 'monitor history'];
  const moves = ['reverse-continue', 'reverse-stepi 3', 'reverse-continue', 'continue', 'continue'];
  const commands = [`break *${FLASH_PROGRAM}`, ...moves.flatMap((move) => [move, ...show])];
  const output = await runGdb(port, '--quiet', commands);
  expectAsThen('gdb', `${output.match(/^at [\da-f]+ from .*|now is .*/gm).join('\n')}\n`);
});
