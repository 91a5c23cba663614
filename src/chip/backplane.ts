import type { CortexM3 } from '../core/cortex-m3.js';
import { fixedEventOf, type Selector } from '../peripherals/event-fabric.js';
import type { Field, Register } from '../registers/declare.js';
import { AON_EVENTS, MCU_EVENTS } from '../registers/events.js';
import { type Instance, type InstanceName, instancesOf } from '../registers/instances.js';
import type { Block } from '../sim/block.js';
import type { Device } from '../sim/bus.js';
import type { Signal } from '../sim/signal.js';
import type { Simulation } from '../sim/simulation.js';
import type { Memories } from './memories.js';
import type { Variant } from './variants.js';
import type { WireName } from './wires.js';

/**
 * What the blocks plug into: their places on the bus, and the wires between them. Whoever asks for a wire by name gets
 * the same one, so the files in `wiring/` need not know each other.
 */
export class Backplane {
  readonly instances: Readonly<Record<InstanceName, Instance>>;
  /** Every block that is mounted, the core's own apart. */
  readonly blocks = new Map<InstanceName, Block>();
  private readonly wires = new Map<string, Signal>();
  /** Owns the wires. It is never reset: each wire follows the block that drives it. */
  private readonly harness: Block;

  constructor(
    readonly sim: Simulation,
    readonly variant: Variant,
    readonly memories: Memories,
    readonly core: CortexM3,
  ) {
    this.instances = instancesOf(variant.family);
    this.harness = sim.block('wires');
  }

  /** Builds a model on a new block. Its register bank answers on the bus, unless the model has a `device` for that. */
  mount<Model extends object>(name: InstanceName, build: (block: Block) => Model): Model {
    const block = this.sim.block(name);
    const model: Model & { device?: Device } = build(block);
    const device = model.device ?? block.bank;
    if (device === undefined) throw new Error(`${name} has no registers`);
    const { base, size } = this.instances[name];
    const obstacle = (): string | undefined => block.obstacle();
    this.sim.bus.map({ name, base, size, device, obstacle, dropsWrite: (offset) => block.dropsWrite(offset) });
    this.blocks.set(name, block);
    return model;
  }

  /** What a register holds, whether or not its block has a clock. */
  peek(name: InstanceName, { offset }: Pick<Register, 'offset'>): number {
    return this.sim.bus.peek(this.instances[name].base + offset, 4);
  }

  peekField(name: InstanceName, field: Field): number {
    return field.of(this.peek(name, field));
  }

  /** As a store by the core would. */
  write(name: InstanceName, { offset }: Register, value: number): void {
    this.sim.bus.write(this.instances[name].base + offset, value, 4);
  }

  /** An input of the MCU event fabric, by name or number. */
  mcuEvent(event: keyof typeof MCU_EVENTS | number): Signal {
    return this.signal(`MCU_EVENT${typeof event === 'number' ? event : MCU_EVENTS[event]}`);
  }

  /** An output of the MCU event fabric, by the name of the register that selects it. */
  subscription(selector: Selector): Signal {
    const fixed = fixedEventOf(selector);
    return fixed === undefined ? this.signal(selector) : this.mcuEvent(fixed);
  }

  /** An input of the AON event fabric, by name or number. */
  aonEvent(event: keyof typeof AON_EVENTS | number): Signal {
    return this.signal(`AON_EVENT${typeof event === 'number' ? event : AON_EVENTS[event]}`);
  }

  wire(name: WireName): Signal {
    return this.signal(name);
  }

  private signal(name: string): Signal {
    const signal = this.wires.get(name) ?? this.harness.signal(name);
    this.wires.set(name, signal);
    return signal;
  }
}
