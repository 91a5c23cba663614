import { AonIoc } from '../../peripherals/aon-ioc.js';
import type { DmaRequests } from '../../peripherals/dma-requests.js';
import type { Environment } from '../../peripherals/environment.js';
import { Gpio } from '../../peripherals/gpio.js';
import { I2cBus, type I2cPins } from '../../peripherals/i2c/bus.js';
import { I2c } from '../../peripherals/i2c/i2c.js';
import { EdgeDetectors } from '../../peripherals/ioc/edge-detectors.js';
import { Ioc, PORT_ID } from '../../peripherals/ioc/ioc.js';
import { Pads } from '../../peripherals/ioc/pads.js';
import { Ports } from '../../peripherals/ioc/ports.js';
import { Ssi } from '../../peripherals/ssi.js';
import { FarEnd } from '../../peripherals/uart/far-end.js';
import { Uart } from '../../peripherals/uart/uart.js';
import { MCU_EVENTS } from '../../registers/events.js';
import type { Signal } from '../../sim/signal.js';
import type { Backplane } from '../backplane.js';
import { SpiBus, type SsiName } from '../spi-bus.js';
import { diosOf, LAST_DIO } from '../variants.js';

const PORT_EVENTS = 8;
/** Manual table 12-1. */
const DMA_CHANNELS = { UART0: [1, 2], SSI0: [3, 4], SSI1: [16, 17] } as const;

/** What other blocks, and the board, connect to. */
export interface Io {
  readonly pads: Pads;
  readonly ports: Ports;
  readonly edges: EdgeDetectors;
  readonly uart: FarEnd;
  readonly spi: SpiBus;
  readonly i2c: I2cBus;
}

interface SerialPort {
  readonly interrupt: Signal;
  readonly receiveDma: DmaRequests;
  readonly transmitDma: DmaRequests;
}

/** The pins and the serial interfaces. */
export function wireIo(backplane: Backplane, environment: Environment): Io {
  const { pads, ports, edges } = wirePins(backplane, environment);
  wireGpio(backplane, ports, edges);
  wirePortEvents(backplane, ports);
  const spi = new SpiBus(ports);
  wireSsi(backplane, 'SSI0', ports, spi);
  wireSsi(backplane, 'SSI1', ports, spi);
  return { pads, ports, edges, spi, i2c: wireI2c(backplane, pads, ports), uart: wireUart(backplane, ports) };
}

function wirePins(backplane: Backplane, environment: Environment): Pick<Io, 'pads' | 'ports' | 'edges'> {
  const block = backplane.sim.block('pads');
  const numbers = diosOf(backplane.variant);
  const pads = new Pads(block, numbers, () => environment.supplyVoltage);
  environment.changed.on(() => pads.supplyChanged());
  const ioc = backplane.mount('IOC', (own) => new Ioc(own, numbers.length));
  const { aon, edges } = backplane.mount('AON_IOC', (own) => ({
    aon: new AonIoc(own, (): boolean => ports.pinsOf(PORT_ID.AON_CLK32K) !== 0),
    edges: new EdgeDetectors(own),
  }));
  const ports: Ports = new Ports(block, ioc, pads, edges);

  aon.latched.onChange((latched) => ports.setLatched(latched));
  backplane.wire('PAD_SLEEP').onChange((asleep) => ports.setAsleep(asleep));
  ports.shutdownWakeup.drives(backplane.wire('SHUTDOWN_WAKEUP'));
  wireEdges(backplane, edges);
  wireClockOutput(aon, ports);
  return { pads, ports, edges };
}

function wireEdges(backplane: Backplane, edges: EdgeDetectors): void {
  const padEvents = Array.from({ length: LAST_DIO + 1 }, (_, dio) => backplane.aonEvent(dio));
  edges.flagChanged.on((dio, set) => padEvents.at(dio)?.set(set));
  edges.interrupt.drives(backplane.aonEvent('PAD'));
  edges.interrupt.drives(backplane.mcuEvent('AON_GPIO_EDGE'));
}

function wireClockOutput(aon: AonIoc, ports: Ports): void {
  const refresh = ports.connectOutput(PORT_ID.AON_CLK32K, () => (aon.clockEnabled.level ? aon.clock.level : undefined));
  for (const signal of [aon.clock, aon.clockEnabled]) signal.onChange(() => refresh());
  ports.rerouted.on(() => aon.updateClock());
}

function wireGpio(backplane: Backplane, ports: Ports, edges: EdgeDetectors): void {
  const inputs = {
    levels: (): number => ports.inputs,
    events: (): number => edges.flags,
    clearEvents: (mask: number): void => edges.clear(mask),
  };
  const gpio = backplane.mount('GPIO', (block) => new Gpio(block, inputs));
  gpio.outputsChanged.on(ports.connectOutput(PORT_ID.GPIO, (dio) => gpio.output(dio)));
}

/** A pin whose input is enabled is left free for capture, except while its timer's PWM output is high. */
function wirePortEvents(backplane: Backplane, ports: Ports): void {
  for (let index = 0; index < PORT_EVENTS; index++) {
    const port = PORT_ID.PORT_EVENT0 + index;
    const pwm = backplane.wire(`PWM${index}`);
    const refresh = ports.connectOutput(port, (dio) => pwm.level || (ports.isInputEnabled(dio) ? undefined : false));
    pwm.onChange(() => refresh());
    ports.inputOf(port).drives(backplane.mcuEvent(MCU_EVENTS.PORT_EVENT0 + index));
  }
}

function wireUart(backplane: Backplane, ports: Ports): FarEnd {
  const { uart, farEnd } = backplane.mount('UART0', (block) => {
    const uart = new Uart(block);
    return { uart, farEnd: new FarEnd(block, uart) };
  });
  wireRequests(backplane, 'UART0', uart);
  ports.connectSignal(PORT_ID.UART0_TX, uart.transmitter.breaking, 'active low');
  ports.connectSignal(PORT_ID.UART0_RTS, uart.requestToSend, 'active low');
  ports.inputOf(PORT_ID.UART0_CTS).onChange((high) => uart.setCtsPin(high));
  farEnd.output.on(() => {
    if (ports.pinsOf(PORT_ID.UART0_TX) !== 0) return;
    backplane.sim.warnOnce('UART0 is sending, but no DIO is routed to UART0_TX in the IOC: a board would show nothing');
  });
  farEnd.delivered.on(() => {
    if (ports.canHear(PORT_ID.UART0_RX)) return;
    backplane.sim.warnOnce(
      'UART0 is receiving, but no DIO with its input enabled is routed to UART0_RX in the IOC: a board would hear nothing',
    );
  });
  return farEnd;
}

function wireSsi(backplane: Backplane, name: SsiName, ports: Ports, bus: SpiBus): void {
  const outputs = [PORT_ID[`${name}_CLK`], PORT_ID[`${name}_TX`]];
  const unrouted = `${name} is sending, but no DIO is routed to ${name}_CLK or ${name}_TX in the IOC: no device hears it`;
  const exchange = (word: number, bits: number): number => {
    if (outputs.every((port) => ports.pinsOf(port) === 0)) backplane.sim.warnOnce(unrouted);
    return bus.exchange(name, word, bits);
  };
  const ssi = backplane.mount(name, (block) => new Ssi(block, exchange));
  bus.addSsi(name, ssi);
  wireRequests(backplane, name, ssi);
  ssi.pinsChanged.on(ports.connectOutput(PORT_ID[`${name}_CLK`], () => ssi.clockPin));
  ssi.pinsChanged.on(ports.connectOutput(PORT_ID[`${name}_TX`], () => ssi.transmitPin));
  ssi.pinsChanged.on(ports.connectOutput(PORT_ID[`${name}_FSS`], () => ssi.framePin));
}

function wireI2c(backplane: Backplane, pads: Pads, ports: Ports): I2cBus {
  const bus = new I2cBus((dio) => pads.level(dio) === 'low');
  const pinOf = (port: number): number | undefined => pads.numbers.find((dio) => ports.portOf(dio) === port);
  const routedPins = (): I2cPins | undefined => {
    const [sda, scl] = [pinOf(PORT_ID.I2C_MSSDA), pinOf(PORT_ID.I2C_MSSCL)];
    return sda === undefined || scl === undefined ? undefined : { sda, scl };
  };
  backplane.mount('I2C0', (block) => new I2c(block, bus, routedPins)).interrupt.drives(backplane.mcuEvent('I2C_IRQ'));
  ports.rerouted.on(() => bus.freed.emit());
  return bus;
}

/** The end of a µDMA transfer interrupts on the line of the block that it served (manual 19.4.6 and 20.5). */
function wireRequests(backplane: Backplane, name: keyof typeof DMA_CHANNELS, port: SerialPort): void {
  port.receiveDma.single.drives(backplane.mcuEvent(`${name}_RX_DMASREQ`));
  port.receiveDma.burst.drives(backplane.mcuEvent(`${name}_RX_DMABREQ`));
  port.transmitDma.single.drives(backplane.mcuEvent(`${name}_TX_DMASREQ`));
  port.transmitDma.burst.drives(backplane.mcuEvent(`${name}_TX_DMABREQ`));
  const sources = [port.interrupt, ...DMA_CHANNELS[name].map((channel) => backplane.wire(`DMA_REQDONE${channel}`))];
  const combined = backplane.mcuEvent(`${name}_COMB`);
  for (const source of sources) source.onChange(() => combined.set(sources.some(({ level }) => level)));
}
