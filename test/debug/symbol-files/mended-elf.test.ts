import * as fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { parse } from 'jsonc-parser';
import { describe, expect, test } from 'vitest';
import { mendForGdb } from '../../../src/debug/symbol-files/mended-elf.js';
import { readImages } from '../../../src/image/files.js';
import { parseImage } from '../../../src/image/image.js';
import { InputError } from '../../../src/support/input-error.js';
import { runCli, startAsOpenOcd, startCli, startServer } from '../../support/cli.js';
import { buildFirmware, samplePath } from '../../support/firmware.js';
import { fuzzRuns } from '../../support/fuzz.js';
import { framesIn, printed, runGdb, startGdb } from '../../support/gdb.js';
import { startMi } from '../../support/mi.js';
import { startProcess } from '../../support/processes.js';
import { temporaryFolder } from '../../support/scratch.js';
import { tools } from '../../support/tools.js';
import { buildLikeTi } from './like-ti.js';

const OFFERED = /Connect with: \S+ (\S+) -ex/;

function project() {
  const cwd = temporaryFolder();
  const build = (originX?: number) => fs.copyFileSync(buildLikeTi(originX), join(cwd, 'app.out'));
  build();
  return { cwd, build, options: { cwd, env: { ...process.env, XDG_CACHE_HOME: join(cwd, 'cache') } } };
}

/** gdb tells that a file has changed by its time in whole seconds. */
function makeOld(path: string) {
  fs.utimesSync(path, 1e9, 1e9);
}

describe('the mended copy', () => {
  test('is read by a gdb that may abort on the file itself', async () => {
    const { cwd } = project();
    const [image] = readImages([join(cwd, 'app.out')]);
    fs.writeFileSync(join(cwd, 'copy.out'), mendForGdb(image));
    const args = ['-nx', '-batch', '-iex', 'maint set internal-error corefile no', '--readnow', '-ex', 'ptype origin'];
    const read = (file: string) => startProcess(tools.gdb, [...args, file], { cwd }).ended;

    expect((await read('copy.out')).output).toMatch(/^type = struct point {\s+int x;\s+int y;\s+}\s*$/);
    expect(readImages([join(cwd, 'copy.out')])[0].segments).toEqual(image.segments);
    const isGdb13 = /^GNU gdb .* 13\./.test((await startGdb(samplePath('hello'), ['show version']).ended).output);
    const lazily = args.filter((each) => each !== '--readnow');
    const original = await startProcess(tools.gdb, [...lazily, 'app.out'], { cwd }).ended;
    expect(original.output).toMatch(isGdb13 ? /internal-error: set_lang/ : /struct point/);
  });

  test("is made of no file of GCC's, nor of itself", () => {
    const lto = buildFirmware({ c: 'int main(void) { return 0; }', flags: ['-flto'] });
    for (const path of [samplePath('hello'), lto]) expect(mendForGdb(readImages([path])[0])).toBeUndefined();
    expect(mendForGdb(parseImage('copy', mendForGdb(readImages([buildLikeTi()])[0])))).toBeUndefined();
  });

  test('of a damaged file loads what that does', () => {
    const file = fs.readFileSync(buildLikeTi());
    const change = fc.noBias(fc.tuple(fc.nat(file.length - 1), fc.nat(255)));
    const property = fc.property(fc.array(change, { maxLength: 30 }), (changes) => {
      const damaged = Buffer.from(file);
      for (const [offset, byte] of changes) damaged[offset] = byte;
      try {
        const image = parseImage('damaged', damaged);
        const copy = mendForGdb(image);
        if (copy) expect(copy.subarray(52, damaged.length).equals(damaged.subarray(52))).toBe(true);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    });
    fc.assert(property, { seed: 2650, numRuns: fuzzRuns(300) });
  });
});

describe('serve', () => {
  test('offers it, and gdb then has lines, variables and every frame', async () => {
    const { cwd, options } = project();
    const server = await startServer(['app.out'], options);
    const [, copy] = await server.waitFor(OFFERED);
    const commands = ['break outer', 'continue', 'break app.c:5', 'continue', 'next', 'stepi', 'info symbol $pc'];
    commands.push('break twice', 'continue');
    const output = await runGdb(server.port, copy, [...commands, 'backtrace', 'up 2', 'info locals', 'print origin']);

    expect(output).toMatch(/^Breakpoint 1, outer \(n=20\) at app\.c:4$[^]*^#2 .* in outer \(n=20\)/m);
    expect(output).toMatch(/^outer \+ 12 in section/m);
    expect(framesIn(output)).toEqual(['twice', 'library', 'outer', 'main', 'outer']);
    expect(output).toMatch(/^kept = 21$/m);
    expect(printed(output)).toEqual(['{x = 3, y = 4}']);
    expect(fs.readFileSync(join(cwd, 'app.out'))).toEqual(fs.readFileSync(buildLikeTi()));
  });

  test('keeps it up to date, so that "load" loads a new build', async () => {
    const { cwd, build, options } = project();
    const server = await startServer(['app.out'], options);
    const [, copy] = await server.waitFor(OFFERED);
    makeOld(copy);
    const gdb = startMi(copy);
    await gdb.send(`target-select remote 127.0.0.1:${server.port}`);
    await gdb.stop();

    fs.truncateSync(join(cwd, 'app.out'), 100);
    build(7);
    await server.waitFor(/app\.out has changed, and so has its copy/);
    await gdb.console('load', 'tbreak main', 'continue');
    await gdb.stop();
    expect(await gdb.value('origin.x')).toBe('7');
  });

  test('finds it a place where there is no cache, and never overwrites the firmware', async () => {
    const { cwd } = project();
    const env = { ...process.env, XDG_CACHE_HOME: join(cwd, 'app.out') };
    const [, copy] = await (await startServer(['app.out'], { cwd, env })).waitFor(OFFERED);
    expect(fs.statSync(copy).size).toBeGreaterThan(fs.statSync(join(cwd, 'app.out')).size);

    fs.symlinkSync('app.out', join(cwd, 'link.out'));
    const refused = await runCli(['serve', '--port', '0', '--mended-elf', 'link.out', 'app.out'], { cwd });
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('would overwrite app.out') });
  });
});

test('net offers it', async () => {
  const [, copy] = await startCli(['net', 'app.out', '--port', '0'], project().options).waitFor(OFFERED);
  expect((await startGdb(copy, ['whatis origin.x']).ended).output).toBe('type = int\n');
});

test("a failed test's command uses it", async () => {
  const { cwd } = project();
  const tests = [{ name: 'fails', steps: [{ 'run-to': 'twice' }, { expect: { symbol: 'origin.y', equals: 5 } }] }];
  fs.writeFileSync(join(cwd, 'app.yaml'), JSON.stringify({ firmware: 'app.out', tests }));
  const [, command] = /^ *debug: +(.*)$/m.exec((await runCli(['test', 'app.yaml'], { cwd })).stdout);
  const { output } = await startProcess(`${command} -nx -batch -ex backtrace`, [], { cwd, shell: true }).ended;
  expect(framesIn(output)).toEqual(['twice', 'library', 'outer', 'main']);
});

describe.each(['openocd', 'external'])('init with the server type %s', (type) => {
  test('gives gdb the copy, which is fresh at the first launch after a build', async () => {
    const { cwd, build } = project();
    await runCli(['init', '--server-type', type], { cwd });
    const text = fs.readFileSync(join(cwd, '.vscode', 'launch.json'), 'utf8').replaceAll('${workspaceFolder}', cwd);
    const [{ executable, serverArgs, gdbTarget }] = parse(text).configurations;
    makeOld(executable);
    build(7);

    // As cortex-debug does, gdb is given the file before the server has started.
    const gdb = startMi(executable);
    await gdb.send(`environment-cd ${cwd}`);
    const server = serverArgs && startAsOpenOcd(['-c', 'gdb_port 0', ...serverArgs], { cwd });
    const target = gdbTarget ?? `127.0.0.1:${(await server.waitFor(/Listening on port (\d+)/))[1]}`;
    await gdb.send(`target-select extended-remote ${target}`);
    await gdb.stop();
    await gdb.send('target-download');
    await gdb.console('monitor reset halt', 'tbreak main', 'continue');
    await gdb.stop();
    expect(await gdb.value('origin.x')).toBe('7');
    expect((await runCli(['init', '--server-type', type], { cwd })).stderr).toContain('already');
  });
});
