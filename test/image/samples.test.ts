import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readImages } from '../../src/image/files.js';
import { buildFirmware, ROOT, samplePath, SAMPLES } from '../support/firmware.js';
import { tools } from '../support/tools.js';

const samples = readdirSync(SAMPLES).filter((name) => existsSync(join(SAMPLES, name, 'main.c')));
const filesIn = (folder) => readdirSync(join(SAMPLES, folder)).map((name) => `${folder}/${name}`);

function runOnQemu(elf) {
  const args = ['-M', 'mps2-an385', '-nographic', '-semihosting', '-kernel', elf];
  const { status, stdout, stderr } = spawnSync(tools.qemu, args, { encoding: 'utf8', timeout: 30_000 });
  return { status, output: stdout + stderr };
}

describe.each(samples)('the committed %s.elf', (name) => {
  it('was built from its sources as they stand; if not, run make -C firmware-samples', () => {
    const shared = ['common', ...['radio', 'tirtos'].filter((folder) => name.startsWith(`${folder}-`))].flatMap(
      filesIn,
    );
    const inputs = [...shared, ...filesIn(name).filter((path) => /\.([cSh]|options)$/.test(path))].sort();
    const hash = createHash('sha256');
    for (const path of inputs) hash.update(readFileSync(join(SAMPLES, path)));
    const [{ elf }] = readImages([samplePath(name)]);
    const recorded = elf.sections.find((section) => section.name === '.sources');
    expect(recorded.bytes.toString().trim()).toBe(hash.digest('hex'));
  });

  it('holds no absolute path', () => {
    const [{ elf }] = readImages([samplePath(name)]);
    const strings = elf.sections.filter(({ name }) => name.endsWith('str')).map(({ bytes }) => bytes.toString());
    expect(strings.flatMap((table) => table.split('\0')).filter((text) => /^(\/|[A-Z]:)/.test(text))).toEqual([]);
  });
});

it("gdb finds a sample's source from the repository's root", () => {
  const args = ['-nx', '-batch', '-ex', 'list finished', samplePath('hello')];
  expect(spawnSync(tools.gdb, args, { cwd: ROOT, encoding: 'utf8' }).stdout).toContain('fflush(stdout);');
});

describe('the start-up code, on QEMU', () => {
  it('runs hello', () => {
    expect(runOnQemu(samplePath('hello'))).toEqual({ status: 0, output: 'sum is 55\n' });
  });

  it('sets up data and constructors, and exits with what main returns', () => {
    const c = `
      int initialised = 40, cleared;
      __attribute__((constructor)) static void construct(void) { cleared += 1; }
      int one(void);
      int main(void) { return initialised + cleared + one(); }`;
    expect(runOnQemu(buildFirmware({ c, asm: 'FUNCTION one\n movs r0, #1\n bx lr' })).status).toBe(42);
  });

  it('calls a handler by its name', () => {
    const c = `
      #include "cc26xx.h"
      volatile int taken;
      void UART0_IRQHandler(void) { taken = 7; }
      int main(void) { irq_enable(5); irq_pend(5); return taken; }`;
    expect(runOnQemu(buildFirmware({ c })).status).toBe(7);
  });
});
