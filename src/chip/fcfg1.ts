import { SECTOR_SIZE } from '../peripherals/flash/cells.js';
import { FCFG1_CC26X0 } from '../registers/blocks/fcfg1-cc26x0.js';
import { instancesOf } from '../registers/instances.js';
import { Memory } from '../sim/memory.js';
import { deriveSeed } from '../sim/random.js';
import { diosOf, type Variant } from './variants.js';

type Words = { readonly [Name in keyof typeof FCFG1_CC26X0]?: number };

const { USER_ID, ICEPICK_DEVICE_ID, FLASH_OTP_DATA3, IOCONF } = FCFG1_CC26X0;

/** The manual leaves production trims open. These are the published values of one CC2650, given to every part. */
const TRIMS: Words = {
  MISC_CONF_1: 0xffff_ffff,
  SHDW_ANA_TRIM: 0x0203_7383,
  LDO_TRIM: 0xfaf8_e0fb,
  BAT_RC_LDO_TRIM: 0xf3fd_f0fc,
  TRIM_CAL_REVISION: 0x01fe_01fe,
  CONFIG_OSC_TOP: 0xfc00_ff64,
  SOC_ADC_ABS_GAIN: 0xffff_81c0,
  SOC_ADC_REL_GAIN: 0xffff_83d8,
  SOC_ADC_OFFSET_INT: 0xfffb_fffd,
  SOC_ADC_REF_TRIM_AND_OFFSET_EXT: 0xff00_ff8b,
  OSC_CONF: 0xf00f_0000,
};

const DIE_REVISIONS = { CC26x0: 0x8, CC26x0R2: 0xb, CC13x0: 0x2 };
const PACKAGE_7X7 = 2;
/** The top three bytes of an IEEE address name its maker. */
const TI_OUI = 0x00124b;

/**
 * The factory configuration (manual 9.2). Chips with one seed have consecutive addresses, in the order of `node`, so that
 * the short addresses which network stacks take from the low bits differ too.
 */
export function createFcfg1(variant: Variant, seed: number, node: number): Memory {
  const { base, size, registers } = instancesOf(variant.family).FCFG1;
  const memory = new Memory('FCFG1', base, new Uint8Array(size).fill(0xff), false);
  const words: Record<string, number> = { ...TRIMS, ...partWords(variant), ...serialWords(seed, node) };
  for (const name in registers) memory.store(registers[name].offset, words[name] ?? registers[name].reset, 4);
  return memory;
}

function partWords(variant: Variant): Words {
  const { die, family, protocols, flashSize } = variant;
  const revision = DIE_REVISIONS[die];
  const deviceId = instancesOf(family).FCFG1.registers.ICEPICK_DEVICE_ID.reset;
  return {
    USER_ID: USER_ID.PG_REV.place(revision) | USER_ID.PKG.place(PACKAGE_7X7) | USER_ID.PROTOCOL.place(protocols),
    ICEPICK_DEVICE_ID: (deviceId & ~ICEPICK_DEVICE_ID.PG_REV.mask) | ICEPICK_DEVICE_ID.PG_REV.place(revision),
    FLASH_OTP_DATA3: FLASH_OTP_DATA3.reset | FLASH_OTP_DATA3.FLASH_SIZE.place(flashSize / SECTOR_SIZE),
    IOCONF: IOCONF.reset | IOCONF.GPIO_CNT.place(diosOf(variant).length),
  };
}

function serialWords(seed: number, node: number): Words {
  // The low 16 bits start between 1 and 0x4000, far from 0xfffe and 0xffff, which are no node's short address.
  const serial = ((deriveSeed(seed, 'FCFG1/address') & 0xffff_3fff) + 1 + node) >>> 0;
  const dieId = (word: number): number => deriveSeed(seed, `FCFG1/die ${node}/${word}`);
  return {
    MAC_15_4_0: serial,
    MAC_15_4_1: TI_OUI << 8,
    MAC_BLE_0: (TI_OUI << 24) | (serial & 0xff_ffff),
    MAC_BLE_1: 0xffff_0000 | (TI_OUI >>> 8),
    SHDW_DIE_ID_0: dieId(0),
    SHDW_DIE_ID_1: dieId(1),
    SHDW_DIE_ID_2: dieId(2),
    SHDW_DIE_ID_3: dieId(3),
  };
}
