import { Chip, type ChipOptions } from '../chip/chip.js';
import { DEFAULT_VARIANT, type Die, type Variant, VARIANTS } from '../chip/variants.js';
import type { Image } from '../image/image.js';
import type { I2cPins } from '../peripherals/i2c/bus.js';
import { InputError } from '../support/input-error.js';
import type { Device, SpiSlavePins } from './device.js';
import { type Button, button } from './devices/button.js';
import { type SpiFlash, spiFlash } from './devices/spi-flash.js';
import { I2cMaster } from './i2c-master.js';
import { type BoardDescription, findBoard } from './launchpads.js';
import { BoardSocket } from './socket.js';
import { SpiMaster } from './spi-master.js';

export interface BoardOptions extends ChipOptions {
  /** A LaunchPad's name, which also picks the chip. Without one, nothing is wired to the pins. */
  readonly board?: string;
  /** Gives `romImages`, once the chip is known. */
  readonly romFiles?: { imagesFor(die: Die): readonly Image[] };
}

/** A chip and what is wired to its pins. Attach devices before the chip runs. */
export class Board {
  readonly chip: Chip;
  readonly description: BoardDescription | undefined;
  /** The LaunchPad's external flash. */
  readonly spiFlash: SpiFlash | undefined;
  private readonly buttons = new Map<string, Button>();
  private readonly deviceNames = new Set<string>();

  constructor({ board, romFiles, ...options }: BoardOptions = {}) {
    const description = board === undefined ? undefined : findBoard(board);
    this.description = description;
    const variant = variantOn(description, options.variant) ?? DEFAULT_VARIANT;
    this.chip = new Chip({ romImages: romFiles?.imagesFor(variant.die), ...options, variant });
    if (description === undefined) return;
    for (const [name, dio] of Object.entries(description.buttons)) {
      this.buttons.set(name, this.attach(`${name} button`, button(dio)));
    }
    this.spiFlash = this.attach('SPI flash', spiFlash(description.flash));
  }

  /** The name tells the device's state and inputs from those of others, in snapshots and recordings. */
  attach<Handle>(name: string, device: Device<Handle>): Handle {
    return device(this.socket(name));
  }

  attachSpiMaster(pins: SpiSlavePins): SpiMaster {
    return new SpiMaster(this.socket(`SPI master on DIO${pins.clock}`), pins);
  }

  attachI2cMaster(pins: I2cPins): I2cMaster {
    return new I2cMaster(this.socket(`I2C master on DIO${pins.scl}`), pins);
  }

  /** Whether each is lit. */
  get leds(): Record<string, boolean> {
    const leds = Object.entries(this.launchpad('LEDs').leds);
    return Object.fromEntries(leds.map(([name, dio]) => [name, this.chip.pins.level(dio) === 'high']));
  }

  button(name: string): Button {
    const found = this.buttons.get(name.toLowerCase());
    if (found !== undefined) return found;
    const names = Object.keys(this.launchpad('buttons').buttons);
    throw new InputError(`There is no button "${name}". The buttons are ${names.join(' and ')}.`);
  }

  private launchpad(wanted: string): BoardDescription {
    if (this.description !== undefined) return this.description;
    throw new InputError(`A bare chip has no ${wanted}. Name a board, as in --board cc2650-launchpad.`);
  }

  private socket(name: string): BoardSocket {
    if (this.deviceNames.has(name)) throw new InputError(`The board already has a device named "${name}".`);
    this.deviceNames.add(name);
    return new BoardSocket(this.chip.sim.block(`board/${name}`), this.chip.io);
  }
}

export function variantOn(board: BoardDescription | undefined, wanted: Variant | undefined): Variant | undefined {
  if (board === undefined) return wanted;
  if (wanted !== undefined && wanted.name !== board.chip) {
    throw new InputError(
      `The ${board.name} has a ${board.chip}, not a ${wanted.name}. Name only the board or the chip.`,
    );
  }
  return VARIANTS.find(({ name }) => name === board.chip);
}
