import type { Family } from '../registers/instances.js';
import { InputError } from '../support/input-error.js';
import { didYouMean } from '../support/nearest.js';

export type RadioMode = 'ble' | 'ieee' | 'proprietary';

export const DIE_NAMES = ['CC26x0', 'CC26x0R2', 'CC13x0'] as const;
export type Die = (typeof DIE_NAMES)[number];

/** One part number. */
export interface Variant {
  /** As `--chip` takes it, in lower case. */
  readonly name: string;
  /** Whose register table applies. */
  readonly family: Family;
  /** Firmware built for one die does not start on another. */
  readonly die: Die;
  readonly flashSize: number;
  readonly sramSize: number;
  /** As FCFG1.USER_ID.PROTOCOL has them, which is how firmware tells the parts of one die apart. */
  readonly protocols: number;
  readonly radioModes: readonly RadioMode[];
  readonly bands: readonly ('2.4 GHz' | 'sub-1 GHz')[];
}

const [BLE, RF4CE, ZIGBEE, PROPRIETARY] = [1, 2, 4, 8];
const ALL_PROTOCOLS = BLE | RF4CE | ZIGBEE | PROPRIETARY;

const KB = 1024;
const LARGEST = { flashSize: 128 * KB, sramSize: 20 * KB };
const CC26X0 = { ...LARGEST, family: 'CC26x0', die: 'CC26x0', bands: ['2.4 GHz'] } as const;
const CC13X0 = { ...LARGEST, family: 'CC13x0', die: 'CC13x0' } as const;
const CC1310 = { ...CC13X0, protocols: PROPRIETARY, radioModes: ['proprietary'], bands: ['sub-1 GHz'] } as const;

export const VARIANTS: readonly Variant[] = [
  { name: 'cc2650', ...CC26X0, protocols: ALL_PROTOCOLS, radioModes: ['ble', 'ieee', 'proprietary'] },
  { name: 'cc2640', ...CC26X0, protocols: BLE | PROPRIETARY, radioModes: ['ble'] },
  { name: 'cc2640r2', ...CC26X0, die: 'CC26x0R2', protocols: BLE | PROPRIETARY, radioModes: ['ble', 'proprietary'] },
  { name: 'cc2630', ...CC26X0, protocols: ZIGBEE, radioModes: ['ieee'] },
  { name: 'cc2620', ...CC26X0, protocols: RF4CE, radioModes: ['ieee'] },
  { name: 'cc1310', ...CC1310 },
  { name: 'cc1310f64', ...CC1310, flashSize: 64 * KB, sramSize: 16 * KB },
  { name: 'cc1310f32', ...CC1310, flashSize: 32 * KB, sramSize: 16 * KB },
  {
    name: 'cc1350',
    ...CC13X0,
    protocols: ALL_PROTOCOLS,
    radioModes: ['ble', 'proprietary'],
    bands: ['2.4 GHz', 'sub-1 GHz'],
  },
];

export const DEFAULT_VARIANT = VARIANTS[0];

export const LAST_DIO = 30;

/** The DIOs of the 7 x 7 mm package, in which the CC13x0 has no DIO0. */
export function diosOf({ family }: Variant): number[] {
  const first = family === 'CC13x0' ? 1 : 0;
  return Array.from({ length: LAST_DIO + 1 - first }, (_, index) => first + index);
}

/** What an orderable part number adds to our name: the full flash size, then the package and the reel. */
const PART_NUMBER_ENDING = /(f128|(?<=r2)f)?((rgz|rhb|rsm|yfv)[rt]?)?$/;

/** By name or by part number (CC2650F128RGZR), in any letter case. */
export function findVariant(name: string): Variant {
  const wanted = name.trim().toLowerCase().replace(PART_NUMBER_ENDING, '');
  const variant = VARIANTS.find((each) => each.name === wanted);
  if (variant !== undefined) return variant;
  const names = VARIANTS.map((each) => each.name);
  throw new InputError(`unknown chip "${name}"; the chips are ${names.join(', ')}.${didYouMean(wanted, names)}`);
}

/** For firmware that runs on `variant` and was built for one of `dies`. */
export function describeWrongDie(variant: Variant, dies: readonly Die[]): string {
  const parts = VARIANTS.filter(({ die, flashSize }) => dies.includes(die) && flashSize >= variant.flashSize);
  const options = parts.map(({ name }) => name).join(' or ');
  return `it was not built for the ${variant.name} but for a ${dies.join(' or ')}. Use --chip ${options}`;
}
