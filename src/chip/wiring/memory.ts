import { FlashController } from '../../peripherals/flash/controller.js';
import { Vims } from '../../peripherals/vims.js';
import type { Device } from '../../sim/bus.js';
import type { Memory } from '../../sim/memory.js';
import type { Backplane } from '../backplane.js';
import type { Ccfg } from '../ccfg.js';
import { createFcfg1 } from '../fcfg1.js';
import { FLASH_ALIAS } from '../memories.js';

/** Flash, RAM, what controls them, and the other addresses at which they appear. */
export function wireMemory(backplane: Backplane, ccfg: Ccfg, node: number): void {
  const { sim, memories, instances, core } = backplane;
  const { flash, gpram, sram } = memories;
  const vims = backplane.mount('VIMS', (block) => new Vims(block, gpram));
  const controller = backplane.mount(
    'FLASH',
    (block) => new FlashController(block, flash, () => ccfg.protectedSectors),
  );
  controller.interrupt.drives(backplane.mcuEvent('FLASH'));
  controller.becameBusy.on(() => {
    if (flash.contains(core.pc))
      sim.warnOnce('code in flash is erasing or programming it: a real chip needs it in RAM');
  });
  controller.readsDisabled.on(() => {
    if (flash.contains(core.pc))
      sim.warnOnce('code in flash sets FLASH.CFG.DIS_READACCESS: a real chip could not fetch any more of it');
  });

  const map = (memory: Memory, obstacle?: () => string | undefined): void =>
    sim.bus.map({ name: memory.name, base: memory.base, size: memory.size, device: memory, obstacle });
  map(flash);
  map(sram);
  mapFcfg1(backplane, node);
  map(gpram, () => vims.gpramObstacle());
  sim.bus.alias('CCFG', instances.CCFG.base, instances.CCFG.size, ccfg.sectorAddress);
  sim.bus.alias('unbuffered peripherals', 0x6000_0000, 0x10_0000, 0x4000_0000);
  sim.bus.alias('flash alias', FLASH_ALIAS, flash.size, flash.base);
}

function mapFcfg1(backplane: Backplane, node: number): void {
  const { sim, variant, instances } = backplane;
  const fcfg1 = createFcfg1(variant, sim.seed, node);
  const { name, base, size, bytes } = fcfg1;
  sim.state.declare(name, { bytes });
  const chipIdRead = backplane.wire('CHIP_ID_READ');
  const device: Device = {
    read: (offset, width) => {
      if (offset >> 2 === instances.FCFG1.registers.ICEPICK_DEVICE_ID.offset >> 2) chipIdRead.pulse();
      return fcfg1.read(offset, width);
    },
    write: (offset, value, width) => fcfg1.write(offset, value, width),
    peek: (offset, width) => fcfg1.peek(offset, width),
  };
  sim.bus.map({ name, base, size, device });
}
