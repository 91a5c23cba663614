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

  /** The linker leaves SysMin's own output function out of an application that has set `SysMin.outputFxn`. */
  private sysMin(addressOf: Linkage): Hook[] {
    const putch = addressOf('xdc_runtime_SysMin_putch__E');
    const output = addressOf('xdc_runtime_SysMin_output__I');
    if (putch === undefined || output === undefined) return [];
    return [
      { address: putch, call: () => this.show() },
      { address: output, call: () => this.flush.enter({}) },
    ];
  }

  /** The empty callback is not hooked itself, since a linker may fold other empty functions into it. */
  private sysCallback(addressOf: Linkage): Hook[] {
    const putch = addressOf('xdc_runtime_SysCallback_putch__E');
    const pointer = addressOf('xdc_runtime_SysCallback_putchFxn__C');
    const empty = addressOf('xdc_runtime_SysCallback_defaultPutch');
    if (putch === undefined || pointer === undefined || empty === undefined) return [];
    const isDropped = ifReadable(() => this.probe.memory.read(pointer)) === empty + 1;
    return isDropped ? [{ address: putch, call: () => this.show() }] : [];
  }

  private show(): void {
    const { hostIo, registers } = this.probe;
    hostIo.print(Uint8Array.of(registers.peek('r0')));
  }
}
