import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Board } from '../../src/board/board.js';
import { DIE_NAMES, findVariant } from '../../src/chip/variants.js';
import { readArchive, writeArchive } from '../../src/debug/history/file/files.js';
import { restoreSnapshot, takeSnapshot } from '../../src/debug/history/snapshot.js';
import { RomFiles } from '../../src/debug/rom/rom-files.js';
import { startNetwork } from '../../src/index.js';
import { runCli, startAsOpenOcd } from '../support/cli.js';
import { buildFirmware, samplePath } from '../support/firmware.js';
import { rigOf } from '../support/history.js';
import { startProbe } from '../support/probe.js';
import { RspClient } from '../support/rsp.js';
import { scratchFolder, temporaryFolder } from '../support/scratch.js';
import { buildTiRtosFirmware, CHIP_OF } from '../support/tirtos.js';

const ENTRY = 'ti_sysbios_knl_Task_sleep__E';
const ENTRY_ADDRESS = 0x1001_b000;

/** Where each kernel starts, the word that applications check, and what TI's file has there. */
const KERNELS = {
  CC26x0: { folder: 'cc26xx/golden/CC26xx', start: 0x1001_a000, at: 0x1001_ca98, word: 0x2028_4770, answer: 26 },
  CC13x0: { folder: 'cc13xx/golden/CC13xx', start: 0x1001_a000, at: 0x1001_ca94, word: 0x2028_4770, answer: 13 },
  CC26x0R2: { folder: 'cc26xx/r2/golden/CC26xx', start: 0x1001_9b00, at: 0x1001_9b00, word: 0x796e_7242, answer: 2 },
};

/** In the shape of TI's file: a whole application, with a section in ROM. Its one entry gives `answer`. */
function buildKernel({ start, at, word, answer }) {
  const pieces = [
    [at, `.word ${word}`],
    [ENTRY_ADDRESS, `FUNCTION ${ENTRY}; movs r0, #${answer}; bx lr`],
  ].sort(([a], [b]) => Number(a) - Number(b));
  const code = pieces.map(([address, text]) => `.org ${Number(address) - start}; ${text}`).join('; ');
  return buildFirmware({
    asm: `FUNCTION main; ldr r0, =${ENTRY}; bx r0; .pool; .section .kernel, "ax"; ${code}`,
    flags: [`-Wl,--section-start=.kernel=0x${start.toString(16)}`],
  });
}

function copy(from: string, to: string) {
  fs.mkdirSync(dirname(to), { recursive: true });
  fs.copyFileSync(from, to);
}

const TI = scratchFolder();
const SIMPLELINK = join(TI, 'simplelink_cc13x0_sdk_4_20_02_07');
const TIRTOS = join(TI, 'tirtos_cc13xx_cc26xx_2_21_01_08');
const CORTEXM = [join(SIMPLELINK, 'kernel/tirtos'), join(TIRTOS, 'products/bios_6_46_01_38')].map((root) =>
  join(root, 'packages/ti/sysbios/rom/cortexm'),
);
const fileOf = (die) => join(CORTEXM[0], KERNELS[die].folder, 'rtos_rom.xem3');
const REBUILT = join(CORTEXM[1], 'cc26xx/CC26xx/rtos_rom.xem3');
for (const root of CORTEXM) {
  for (const kernel of Object.values(KERNELS)) copy(buildKernel(kernel), join(root, kernel.folder, 'rtos_rom.xem3'));
}
copy(buildKernel({ ...KERNELS.CC26x0, word: 0, answer: 99 }), REBUILT);

const CALLER = buildFirmware({ c: `int main(void) { return ((int (*)(void))${ENTRY_ADDRESS + 1})(); }` });
const PRINTER = buildFirmware({
  c: `#include "board.h"
    int main(void) { uart_init(); uart_print_decimal(((int (*)(void))${ENTRY_ADDRESS + 1})()); uart_print("\\n"); uart_flush(); }`,
});

const chipWith = (die, ...specs) =>
  new Board({ variant: findVariant(CHIP_OF[die]), romFiles: new RomFiles(specs) }).chip;
const answerOf = ({ sim }) => sim.bus.read(ENTRY_ADDRESS, 1);

describe("TI's kernel", () => {
  test.each(DIE_NAMES)("is found for the %s from any folder on the way, and is never another build's", (die) => {
    for (const root of CORTEXM) {
      for (let path = join(root, KERNELS[die].folder, 'rtos_rom.xem3'); path !== dirname(TI); path = dirname(path)) {
        const [{ segments }] = new RomFiles([path]).imagesFor(die);
        expect(segments[0].bytes[ENTRY_ADDRESS - KERNELS[die].start], path).toBe(KERNELS[die].answer);
      }
    }
  });

  test("has the revision word that the CC13x0's applications check, as the chip does", () => {
    expect(chipWith('CC13x0', SIMPLELINK).sim.bus.read(0x1001_ca94, 4)).toBe(0x2039_4770);
    expect(chipWith('CC26x0', SIMPLELINK).sim.bus.read(0x1001_ca98, 4)).toBe(0x2028_4770);
  });

  test('brings nothing from outside the ROM, and leaves nothing of our kernel', () => {
    const { rom, sim, memories } = chipWith('CC26x0', TIRTOS);
    expect(memories.flash.bytes.every((byte) => byte === 0xff)).toBe(true);
    expect(['main', 'Task_sleep'].map((name) => rom.symbols.find(name))).toEqual([undefined, undefined]);
    expect(rom.contents.kernelEntry(ENTRY)).toBe(ENTRY_ADDRESS);
    expect(rom.contents.images.map(({ name }) => name.replace(/.*rtos/, 'rtos'))).toEqual([
      'rtos_rom.xem3',
      'driverlib',
      'crypto',
    ]);
    for (const address of [0x1001_cb00, 0x1001_cc00]) expect(() => sim.bus.peek(address, 4)).toThrow();
  });

  test('may be a copy in any folder, name no processor, or be a raw dump', () => {
    const folder = temporaryFolder();
    const file = fs.readFileSync(fileOf('CC26x0R2'));
    file.writeUInt16LE(0, 18);
    fs.writeFileSync(join(folder, 'rtos_rom.xem3'), file);
    fs.symlinkSync(folder, join(folder, 'kernel'));
    expect(answerOf(chipWith('CC26x0R2', folder))).toBe(2);

    fs.writeFileSync(join(folder, 'dump.bin'), chipWith('CC13x0', TI).rom.contents.supplied[0].segments[0].bytes);
    const { contents } = chipWith('CC13x0', `${join(folder, 'dump.bin')}@0x1001a000`).rom;
    expect(contents.kernelEntry(ENTRY)).toBe(0x1001_a9d8);
  });

  test('of several, the one for the die is taken', () => {
    for (const die of DIE_NAMES) expect(answerOf(chipWith(die, ...DIE_NAMES.map(fileOf)))).toBe(KERNELS[die].answer);
  });

  test.each([
    ['firmware', samplePath('hello'), /has data at 0x00000000.*not firmware/],
    ["another die's kernel", fileOf('CC13x0'), /kernel of the CC13x0, and the chip is a CC26x0; name your chip/],
    ['a kernel that is not golden', REBUILT, /that no chip has/],
    ['a folder with none for the die', join(CORTEXM[0], 'cc13xx'), /no TI-RTOS kernel for the CC26x0 /],
    ['a folder that is not there', join(TI, 'absent'), /no such file or folder/],
  ])('%s is refused', (_, path, reason) => {
    expect(() => chipWith('CC26x0', path)).toThrow(reason);
  });
});

describe("an SDK's folder serves", () => {
  test('run, and its recording replays with no SDK', async () => {
    const recording = join(temporaryFolder(), 'a.recording');
    expect((await runCli(['run', CALLER, '--chip', 'cc1310', '--rom', TIRTOS, '--record', recording])).status).toBe(13);
    expect(await runCli(['run', '--replay', recording])).toMatchObject({ status: 13, stderr: '' });
  });

  test('a topology and a scenario with mixed chips', async () => {
    const folder = temporaryFolder();
    const boards = { a: { image: PRINTER }, b: { image: PRINTER, chip: 'cc1350' } };
    const steps = [
      { 'expect-output': '26', on: 'a' },
      { 'expect-output': '13', on: 'b' },
    ];
    fs.writeFileSync(join(folder, 'net.json'), JSON.stringify({ boards }));
    fs.writeFileSync(join(folder, 'a.yaml'), JSON.stringify({ boards, rom: TI, tests: [{ name: 'each', steps }] }));
    expect((await runCli(['net', 'net.json', '--rom', TI], { cwd: folder })).stdout).toBe('[a] 26\n[b] 13\n');
    const { status, output } = await runCli(['test', 'a.yaml'], { cwd: folder });
    expect(status, output).toBe(0);
  });

  test('the library', () => {
    const { boards } = startNetwork({ a: CALLER, b: { image: CALLER, chip: 'cc2640r2' } }, { rom: SIMPLELINK });
    expect([boards.a, boards.b].map((board) => board.readMemory(ENTRY_ADDRESS, 1)[0])).toEqual([26, 2]);
  });

  test('cc26sim-openocd', async () => {
    const server = startAsOpenOcd(['-c', 'gdb_port 0', '-f', 'board/ti_cc13x0_launchpad.cfg', '--rom', SIMPLELINK]);
    const [, port] = await server.waitFor(/port (\d+) for gdb/);
    expect((await RspClient.toPort(Number(port)).word(ENTRY_ADDRESS)) & 0xff).toBe(13);
  });
});

describe('a saved file', () => {
  const saved = (rig) => {
    const path = join(temporaryFolder(), 'a.snapshot');
    writeArchive(path, takeSnapshot(rig));
    return readArchive(path);
  };

  test("puts its ROM in a running chip, be that ours or the user's, with the symbols", () => {
    const theirs = startProbe(CALLER, { romImages: new RomFiles([TI]).imagesFor('CC26x0') });
    const { probe, chip } = startProbe(CALLER);
    const [ours, withTheirs] = [saved(rigOf(probe)), saved(rigOf(theirs.probe))];
    const before = chip.rom.contents;
    let changes = 0;
    chip.rom.changed.on(() => changes++);
    const look = () => [
      changes,
      probe.firmware.symbols.find('Task_sleep') !== undefined,
      chip.sim.describeCode(ENTRY_ADDRESS) === ENTRY,
    ];

    restoreSnapshot(rigOf(probe), ours);
    expect(look()).toEqual([0, true, false]);
    restoreSnapshot(rigOf(probe), withTheirs);
    expect([...look(), answerOf(chip)]).toEqual([1, false, true, 26]);
    restoreSnapshot(rigOf(probe), ours);
    expect(look()).toEqual([2, true, false]);
    expect(chip.rom.contents.hasSameBytes(before)).toBe(true);
  });

  test('of a network has the ROM of each die once', () => {
    const boards = ['cc2650', 'cc2650', 'cc1310'].map((chip, node) => ({
      name: `board ${node}`,
      setup: {},
      probe: startProbe(CALLER, { variant: findVariant(chip), node }).probe,
    }));
    const [a, b, c] = saved({ boards, usualLink: null }).boards.map(({ rom }) => rom.builtIn[1]);
    expect([a === b, a === c]).toEqual([true, false]);
  });

  test('of revision 1 has no kernel, and a TI-RTOS image that is loaded after it is told why', () => {
    const elf = buildTiRtosFirmware({ c: 'int main(void) { return 0; }' });
    const { probe, warnings } = startProbe(elf);
    const images = probe.firmware.images;
    restoreSnapshot(rigOf(probe), readArchive(join(import.meta.dirname, 'history/released/version-1.snapshot')));
    probe.firmware.load(images);
    const reason = /TI-RTOS kernel in ROM.*file of an earlier cc26sim, whose ROM had none; start afresh/;
    expect(warnings).toEqual([expect.stringMatching(reason)]);
    expect(() => probe.chip.sim.bus.read(ENTRY_ADDRESS, 2)).toThrow(reason);
  });
});
