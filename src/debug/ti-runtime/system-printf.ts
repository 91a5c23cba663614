import { ifReadable } from '../access/target-memory.js';
import type { Hook } from '../control/hooks.js';
import type { Probe } from '../probe.js';
import type { Linkage } from './linkage.js';
import { OpenCall } from './open-call.js';

/**
 * Shows the text of `System_printf` a character at a time, as it is handed to a back end that would keep it in a ring
 * (SysMin) or drop it (SysCallback). Text that the application sends somewhere itself is left to arrive that way.
 */
export class SystemPrintf {
  /** SysMin is passing its ring on through CIO or semihosting. */
  private readonly flush: OpenCall<Record<string, never>>;
  private readonly setHooks: (hooks: readonly Hook[]) => void;

  constructor(private readonly probe: Probe) {
    this.flush = new OpenCall('SysMin flush', {}, probe);
    this.setHooks = probe.hooks.group();
    probe.hostIo.isRepeat = () => this.flush.noteIfCurrent !== undefined;
  }

  hook(programs: readonly Linkage[]): void {
    this.setHooks(programs.flatMap((addressOf) => [...this.sysMin(addressOf), ...this.sysCallback(addressOf)]));
  }

  private sysMin(addressOf: Linkage): Hook[] {
    const putch = addressOf('xdc_runtime_SysMin_putch__E');
    const usual = addressOf('xdc_runtime_SysMin_output__I');
    const configured = this.functionIn(addressOf('xdc_runtime_SysMin_outputFunc__C')) ?? usual;
    if (putch === undefined || configured !== usual) return [];
    const flush = usual ?? addressOf('xdc_runtime_SysMin_flush__E');
    const atFlush = flush === undefined ? [] : [{ address: flush, call: () => this.flush.enter({}) }];
    return [{ address: putch, call: () => this.show() }, ...atFlush];
  }

  /** The empty callback is not hooked itself, since a linker may fold other empty functions into it. */
  private sysCallback(addressOf: Linkage): Hook[] {
    const putch = addressOf('xdc_runtime_SysCallback_putch__E');
    const empty = addressOf('xdc_runtime_SysCallback_defaultPutch');
    const configured = this.functionIn(addressOf('xdc_runtime_SysCallback_putchFxn__C'));
    if (putch === undefined || empty === undefined || configured !== empty) return [];
    return [{ address: putch, call: () => this.show() }];
  }

  private functionIn(constant: number | undefined): number | undefined {
    return constant && ifReadable(() => this.probe.memory.read(constant) & ~1);
  }

  private show(): void {
    const { hostIo, registers } = this.probe;
    hostIo.print(Uint8Array.of(registers.peek('r0')));
  }
}
