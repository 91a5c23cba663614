import { register, ro, rw, wo } from '../declare.js';

/** Synchronous serial interface (manual 20.7.1). */
export const SSI = {
  CR0: register(0x000, 0, {
    SCR: rw(15, 8),
    SPH: rw(7, 7, { '1ST_CLK_EDGE': 0, '2ND_CLK_EDGE': 1 }),
    SPO: rw(6),
    FRF: rw(5, 4, { MOTOROLA_SPI: 0, TI_SYNC_SERIAL: 1, NATIONAL_MICROWIRE: 2 }),
    DSS: rw(3, 0, {
      '4_BIT': 3,
      '5_BIT': 4,
      '6_BIT': 5,
      '7_BIT': 6,
      '8_BIT': 7,
      '9_BIT': 8,
      '10_BIT': 9,
      '11_BIT': 0xa,
      '12_BIT': 0xb,
      '13_BIT': 0xc,
      '14_BIT': 0xd,
      '15_BIT': 0xe,
      '16_BIT': 0xf,
    }),
  }),
  CR1: register(0x004, 0, { SOD: rw(3), MS: rw(2), SSE: rw(1, 1, { SSI_DISABLED: 0, SSI_ENABLED: 1 }), LBM: rw(0) }),
  DR: register(0x008, 0, { DATA: rw(15, 0) }),
  SR: register(0x00c, 0x00000003, { BSY: ro(4), RFF: ro(3), RNE: ro(2), TNF: ro(1), TFE: ro(0) }),
  CPSR: register(0x010, 0, { CPSDVSR: rw(7, 0) }),
  IMSC: register(0x014, 0, { TXIM: rw(3), RXIM: rw(2), RTIM: rw(1), RORIM: rw(0) }),
  RIS: register(0x018, 0x00000008, { TXRIS: ro(3), RXRIS: ro(2), RTRIS: ro(1), RORRIS: ro(0) }),
  MIS: register(0x01c, 0, { TXMIS: ro(3), RXMIS: ro(2), RTMIS: ro(1), RORMIS: ro(0) }),
  ICR: register(0x020, 0, { RTIC: wo(1), RORIC: wo(0) }),
  DMACR: register(0x024, 0, { TXDMAE: rw(1), RXDMAE: rw(0) }),
  /** These two are not in the manual. TI's SPI driver empties the transmit FIFO with them. */
  TCR: register(0x080, 0, { TESTFIFO: rw(1) }),
  TDR: register(0x08c, 0, { DATA: ro(15, 0) }),
};
