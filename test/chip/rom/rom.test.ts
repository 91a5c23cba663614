import { describe, expect, test, vi } from 'vitest';
import { Chip } from '../../../src/chip/chip.js';
import { findVariant } from '../../../src/chip/variants.js';
import { parseImage } from '../../../src/image/image.js';
import { BusError } from '../../../src/sim/bus.js';
import { InputError } from '../../../src/support/input-error.js';
import { runFirmware, startChip } from '../../support/chip.js';
import { HAPI, TABLES } from './entries.js';
import { RomCaller } from './rom-caller.js';

/** movs r0, #42; bx lr */
const RETURN_42 = Uint8Array.of(0x2a, 0x20, 0x70, 0x47);
const KERNEL_FUNCTION = 0x1001_c054;

const dump = (address, bytes, name = 'dump.bin') => parseImage(name, bytes, address);
const calling = (address) => ({ c: `int main(void) { return ((int (*)(void))${address + 1})(); }` });

describe('the tables', () => {
  test.each([
    ['cc2650', 0x9edc],
    ['cc1310', 0xa232],
    ['cc2640r2', 0xb7c0],
  ])('the %s has its revision in both places', (part, revision) => {
    const { bus } = new Chip({ variant: findVariant(part) }).sim;
    expect([bus.read(0x1000_0044, 4), bus.read(0x1000_0180, 4)]).toEqual([revision, revision]);
  });

  test('every entry is Thumb code in the part that we replace, and has a name', () => {
    const { sim, rom } = new Chip();
    for (const [number, names] of Object.entries(TABLES)) {
      const table = Number(number) === HAPI ? 0x1000_0048 : sim.bus.read(0x1000_0180 + 4 * Number(number), 4);
      for (const [index, name] of names.entries()) {
        const entry = sim.bus.read(table + 4 * index, 4);
        expect(entry < 0x1000_5000, `${number}:${index}`).toBe(name !== undefined);
        expect(rom.symbols.at(entry)?.address, name).toBe(entry - 1);
      }
    }
  });

  test('an absent entry stops with its name', () => {
    expect(() => new RomCaller().call([21, 4])).toThrow(/uDMAChannelTransferSet, which the built-in ROM lacks.*--rom/);
  });

  test('messages name the ROM function', () => {
    const rom = new RomCaller();
    expect(() => rom.call('UARTCharPut', 0x4000_1000, 0x41)).toThrow(/no power.*\(pc UARTCharPut/);
  });
});

describe('the libraries that we lack', () => {
  const warningsFor = (symbols, options = {}) => {
    const flags = symbols.map((symbol) => `-Wl,--defsym=${symbol}`);
    const { chip, image, warnings } = startChip({ c: 'int main(void) { return 0; }', flags }, options);
    chip.rom.warnOfMissingCode([image]);
    return warnings;
  };

  test.each([
    ['cc2650', 0x1000_8000, /TI's Bluetooth LE library in ROM \(0x10008000\).*licenses/],
    ['cc2650', 0x1000_e000, /TI's Zigbee \(IEEE 802.15.4 MAC\) library/],
    ['cc1350', 0x1001_4c00, /TI's Bluetooth LE or Zigbee/],
    // Just past the branch of a crypto entry.
    ['cc2650', 0x1001_7dc0, /TI's Bluetooth LE or Zigbee .* in ROM/],
    ['cc2640r2', 0x1000_4940, /TI's Bluetooth LE library in ROM \(0x10004940\)/],
  ])('on the %s a call of %i stops there, with the name', (part, address, reason) => {
    const { chip } = startChip(calling(address), { variant: findVariant(part) });
    expect(() => runFirmware(chip)).toThrow(reason);
    expect(chip.core.pc).toBe(address);
  });

  test('a call of their common code is put down to the one that the rest of flash calls', () => {
    const c = 'void (*const volatile calls[])(void) = {(void *)0x10014c01, (void *)0x1000f001};';
    const { chip } = startChip({ c: `${c} int main(void) { calls[0](); calls[1](); }` });
    expect(() => runFirmware(chip)).toThrow(/TI's Zigbee \(IEEE 802.15.4 MAC\) library in ROM \(0x10014c00\)/);
  });

  test('a debugger that looks at them gets a bus error', () => {
    expect(() => new Chip().sim.bus.peek(0x1000_8000, 4)).toThrow(BusError);
  });

  test('an image is recognised by its absolute symbols, unless a dump covers them', () => {
    const symbols = ['LL_Init=0x10005001', 'queue_init=0x10014c01'];
    const romImages = [dump(0x1000_5000, new Uint8Array(0x1_0000))];
    expect(warningsFor(symbols)).toEqual([expect.stringMatching(/linked against TI's Bluetooth LE library/)]);
    expect(warningsFor(symbols, { romImages })).toEqual([]);
    expect(warningsFor(['__rom_end=0x1000c000'])).toEqual([]);
  });
});

describe.each(['interpreter', 'eager', 'jit'] as const)('around gaps, under the %s', (engine) => {
  // Adds up the r1 words from r0 on: movs r2, #0; 1: ldr r3, [r0], #4; add r2, r3; subs r1, #1; bne 1b; mov r0, r2; bx lr
  const SUM = Buffer.from('0022 50f8043b 1a44 0139 fad1 1046 7047'.replaceAll(' ', ''), 'hex');
  const table = (words) => new Uint8Array(Uint32Array.from({ length: words }, (_, n) => n + 1).buffer);
  const romImages = [dump(0x1000_8000, SUM), dump(0x1000_9000, table(100)), dump(0x1000_a000, table(3))];
  const summing = (last: string) => ({
    c: `#define sum ((int (*)(int, int))0x10008001)
      int main(void) {
        for (int i = 0; i < 300; i++) if (sum(0x10009000, 100) + sum(0x1000a000, 3) != 5056) return 1;
        return ${last};
      }`,
  });

  test('code runs from the cache, and reads what is there', () => {
    const { chip } = startChip(summing('0'), { romImages, engine });
    const read = vi.spyOn(chip.rom, 'read');
    expect(runFirmware(chip).status).toBe(0);
    expect(read.mock.calls.filter(([offset]) => offset < 0x9000).length).toBeLessThanOrEqual(SUM.length);
    if (engine !== 'interpreter') expect(read.mock.calls.length).toBeLessThan(10_000);
  });

  test('a read that runs on into a gap stops at its first word', () => {
    const { chip } = startChip(summing('sum(0x10009000, 101)'), { romImages, engine });
    expect(() => runFirmware(chip)).toThrow(/Bluetooth LE library in ROM \(0x10009190\)/);
  });

  test('so does a literal that lies in one', () => {
    // ldr r0, [pc, #0]; bx lr
    const { chip } = startChip(calling(0x1000_8000), {
      romImages: [dump(0x1000_8000, Uint8Array.of(0x00, 0x48, 0x70, 0x47))],
      engine,
    });
    expect(() => runFirmware(chip)).toThrow(/\(0x10008004\)/);
  });
});

describe("the user's ROM images", () => {
  test('a piece of a kernel takes the place of all of ours', () => {
    const romImages = [dump(KERNEL_FUNCTION, RETURN_42)];
    expect(runFirmware(startChip(calling(KERNEL_FUNCTION), { romImages }).chip).status).toBe(42);
    expect(() => runFirmware(startChip(calling(KERNEL_FUNCTION - 4), { romImages }).chip)).toThrow(
      /--rom gave only a part/,
    );
    expect(new RomCaller('cc2650', { romImages }).call('HapiGetFlashSize')).toBe(0x2_0000);
  });

  test('a whole dump takes the place of ours, names and all', () => {
    const bytes = new Uint8Array(0x2_0000);
    bytes.set(RETURN_42, KERNEL_FUNCTION - 0x1000_0000);
    const { chip } = startChip(calling(KERNEL_FUNCTION), { romImages: [dump(0x1000_0000, bytes)] });
    expect(runFirmware(chip).status).toBe(42);
    expect(chip.sim.bus.read(0x1000_0044, 4)).toBe(0);
    expect(chip.sim.describeCode(0x1000_1000)).toBe('0x10001000');
  });

  test('one that lies outside the ROM is refused, and so are two that disagree', () => {
    const build =
      (...romImages) =>
      () =>
        new Chip({ romImages });
    expect(build(dump(0, RETURN_42, 'app.bin'))).toThrow(InputError);
    expect(build(dump(0x1001_fffe, RETURN_42, 'app.bin'))).toThrow(/cannot use app.bin as ROM/);
    expect(build(dump(KERNEL_FUNCTION, RETURN_42), dump(KERNEL_FUNCTION + 2, RETURN_42))).toThrow(/disagree/);
  });
});
