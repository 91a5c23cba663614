import { Board } from '../../board/board.js';
import type { Chip } from '../../chip/chip.js';
import type { Setup } from '../../debug/history/rig.js';
import { PresentLine } from '../../debug/lines/present-line.js';
import { Probe } from '../../debug/probe.js';
import type { Runner } from '../../debug/runner.js';
import { ConfinedFiles } from '../../debug/semihosting/confined-files.js';
import type { Host } from '../../debug/semihosting/host.js';
import { readImages } from '../../image/files.js';
import { Emitter } from '../../support/emitter.js';
import { listen } from '../../support/listen.js';
import { FlashFile } from '../host/flash-file.js';
import { feedLine } from '../host/line-feed.js';
import { LinePort } from '../host/line-port.js';
import type { CliLog } from '../log.js';
import type { ChipArguments, RunArguments } from '../options/common.js';
import type { TraceArguments } from '../options/trace.js';
import type { Lifetime } from './lifetime.js';
import { showLine, type Terminal } from './terminal.js';
import { TraceRoutes } from './trace-routes.js';

export interface StationOptions extends ChipArguments, TraceArguments, Pick<RunArguments, 'uart' | 'host' | 'flash'> {
  readonly hardwareLimits?: boolean;
  /** Which board of a network it is, from 0. */
  readonly node?: number;
}

/** One board with its probe, wired to the terminal, files and sockets. `run` and `serve` have one; `net` has many. */
export class Station {
  readonly board: Board;
  readonly setup: Setup;
  readonly chip: Chip;
  readonly probe: Probe;
  readonly log: CliLog;
  readonly trace: TraceRoutes;
  /** Each byte of the firmware's output, by the UART or the console, wherever it goes. */
  readonly printed = new Emitter<[byte: number]>();
  private readonly flashFile: FlashFile | undefined;

  /** The core is halted at the reset handler. Throws `InputError`, and changes no file. */
  constructor(
    imagePaths: readonly string[],
    readonly options: StationOptions,
    private readonly terminal: Terminal,
  ) {
    const images = readImages(imagePaths);
    const { chip: variant, board, engine, seed, node, strictBoot, rom: romFiles, hardwareLimits } = options;
    const { log, input } = terminal;
    this.log = log;
    this.setup = { board, variant, seed, node, strictBoot };
    this.board = new Board({ ...this.setup, romFiles, engine, log });
    this.chip = this.board.chip;
    this.flashFile = options.flash === undefined ? undefined : new FlashFile(options.flash, this.chip);

    this.probe = new Probe(this.chip, { host: this.semihostingHost(imagePaths), hardwareLimits });
    this.trace = new TraceRoutes(this.probe, options, terminal);
    this.probe.firmware.load(images);
    this.probe.powerOn();
    // Ahead of the stop reply: once gdb hears of an exit, it reads no more from a server on a pipe.
    this.probe.stopped.on(() => {
      this.chip.uart.flush();
      terminal.outputs.flush();
    });
    input.changed.on(() => this.probe.nudge());
  }

  /** Something may yet be typed that the firmware would hear. */
  get expectsInput(): boolean {
    const { kind } = this.options.uart;
    return (
      this.chip.uart.listening &&
      (kind === 'tcp' || (kind === 'stdio' && this.options.rtt?.kind !== 'stdio' && !this.terminal.input.ended))
    );
  }

  /** Opens what the options name. */
  async connect(lifetime: Lifetime): Promise<void> {
    await this.connectUart(lifetime.runner);
    await this.trace.connect(lifetime);
    lifetime.watch(this.printed);
    this.flashFile?.keepUpToDate((error) => lifetime.lose(error.message));
    lifetime.closing.on(() => {
      this.probe.firmware.warnOfUnreadTables();
      this.chip.uart.flush();
      this.flashFile?.save();
    });
  }

  private async connectUart(runner: Runner): Promise<void> {
    const { uart: route, host } = this.options;
    const { input, log } = this.terminal;
    const uart = new PresentLine(this.chip.uart, this.chip.sim.inputs);
    if (route.kind === 'tcp') {
      const server = new LinePort(uart, () => runner.catchUp(), log);
      const port = await listen({ host, port: route.port, option: '--uart' }, (socket) => server.accept(socket));
      await log.announce(`Listening on port ${port} for UART connections`);
    }
    showLine(uart, route, "the UART's output", this.terminal);
    if (route.kind === 'stdio' && this.options.rtt?.kind !== 'stdio') feedLine(uart, this.chip.sim, input, runner);
    uart.output.on((byte) => this.printed.emit(byte));
  }

  private semihostingHost([commandLine = 'firmware']: readonly string[]): Host {
    const { console, input } = this.terminal;
    return {
      commandLine,
      files: new ConfinedFiles(process.cwd()),
      console: {
        read: (length) => input.take(length),
        write: (bytes) => {
          for (const byte of bytes) {
            console.put(byte);
            this.printed.emit(byte);
          }
        },
      },
    };
  }
}
