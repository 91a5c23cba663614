import { GPT } from '../../registers/blocks/gpt.js';
import type { Field } from '../../registers/declare.js';
import type { Block } from '../../sim/block.js';
import type { RegisterBank } from '../../sim/register-bank.js';
import type { Signal } from '../../sim/signal.js';
import { NEVER } from '../../sim/time.js';
import type { Timer } from '../../sim/timer.js';
import { Emitter } from '../../support/emitter.js';
import type { TickSource } from '../tick-source.js';
import type { Layout, TimerEvent } from './layout.js';
import { type Sequence, ticksToReach, ticksToTimeOut, valueAfter } from './sequence.js';
import { Settings } from './settings.js';

const { TAMR, RIS, IMR, DMAEV } = GPT;
const ACTIONS = TAMR.TCACT.named;

interface State {
  /** As TnV showed it at tick `since`. */
  value: number;
  since: number;
  /** The load and match values in force. The registers may hold newer ones, which wait for a time-out. */
  load: number;
  match: number;
  /** What TnR holds in the snapshot and edge-time modes. */
  captured: number;
}

/** Timer A or Timer B of a module. In 32-bit mode Timer A does all the counting. */
export class Half {
  readonly interrupt: Signal;
  /** A pulse for each event that DMAEV selects. */
  readonly dmaRequest: Signal;
  /** The PWM or compare output, before inversion. */
  readonly ccp: Signal;
  /** Enabled, but not counting until the timer before it in the chain times out. */
  readonly waiting: Signal;
  readonly timedOut = new Emitter();
  /** Whether the next timer in the chain is waiting. */
  isAwaited: () => boolean = () => false;
  readonly settings: Settings;
  private readonly state: State;
  private readonly nextEvent: Timer;

  constructor(
    private readonly block: Block,
    private readonly layout: Layout,
    private readonly bank: RegisterBank,
    private readonly clock: TickSource,
  ) {
    const { name } = layout;
    const { reset } = layout.load;
    this.settings = new Settings(bank, layout);
    this.interrupt = block.signal(`${name}/interrupt`);
    this.dmaRequest = block.signal(`${name}/dmaRequest`);
    this.ccp = block.signal(`${name}/ccp`);
    this.waiting = block.signal(`${name}/waiting`);
    this.state = block.state(name, { value: reset, since: 0, load: reset, match: layout.match.reset, captured: reset });
    this.nextEvent = block.timer(`${name}/nextEvent`, () => this.onEvent());
  }

  /** The free-running value: TnV. */
  get value(): number {
    const { value, since } = this.state;
    return this.counting ? valueAfter(this.sequence, value, this.clock.ticks - since) : value;
  }

  /** TnR, with the prescaler. */
  get shownValue(): number {
    const { settings } = this;
    return settings.takesSnapshots || settings.mode === 'edge time' ? this.state.captured : this.value;
  }

  /** Brings the count up to date. Call it before anything changes how the timer counts, and `plan` afterwards. */
  settle(): void {
    if (this.nextEvent.due <= this.block.now) this.onEvent();
    this.setValue(this.value);
  }

  /** Drives the interrupt, and sets the timer for the next time-out or match that would change anything. */
  plan(): void {
    const { state, sequence } = this;
    let ticks = NEVER;
    if (this.counting && this.timeOutMatters) ticks = ticksToTimeOut(sequence, state.value);
    if (this.counting && this.matchMatters) ticks = Math.min(ticks, ticksToReach(sequence, state.value, state.match));
    this.nextEvent.at(this.clock.timeOf(state.since + ticks));
    const masked = this.bank.word(RIS) & this.bank.word(IMR);
    this.interrupt.set(masked !== 0 && Object.values(this.layout.flags).some((flag) => flag.isSetIn(masked)));
  }

  /** Makes a change from outside the register bank. */
  change(action?: () => void): void {
    this.settle();
    action?.();
    this.plan();
  }

  setValue(value: number): void {
    this.state.value = value;
    this.state.since = this.clock.ticks;
  }

  /** Takes up the load and match registers, and goes back to the start of the count. */
  restart(): void {
    const { state, settings } = this;
    state.load = settings.load;
    state.match = settings.match;
    this.setValue(this.sequence.first);
  }

  onModeWritten(previous: number): void {
    const { settings } = this;
    const changed = (field: Field): boolean => settings.option(field) !== field.of(previous);
    if ([TAMR.TAMR, TAMR.TACM, TAMR.TAAMS, TAMR.TACDIR].some(changed)) this.restart();
    if (changed(TAMR.TCACT)) this.applyImmediateAction();
  }

  onLoadWritten(): void {
    const { settings } = this;
    if (settings.enabled && settings.has(TAMR.TAILD)) return;
    this.state.load = settings.load;
    if (settings.countsUp) return;
    this.setValue(this.state.load);
    if (this.counting && settings.mode === 'pwm') this.startPulse();
  }

  onMatchWritten(): void {
    const { settings } = this;
    if (!settings.enabled || !settings.has(TAMR.TAMRSU)) this.state.match = settings.match;
  }

  /** A one-shot or periodic timer goes on from where it stopped; the others start afresh (manual 13.3.2). */
  onEnableChanged(): void {
    const { settings, state } = this;
    const isCapture = settings.mode === 'edge count' || settings.mode === 'edge time';
    this.waiting.set(settings.enabled && settings.has(TAMR.TAWOT) && !isCapture);
    if (!settings.enabled) return;
    if (settings.lacksMode) {
      const { block, layout } = this;
      block.warnOnce(
        `${block.name} does not count: ${layout.enable.name} is set, but its mode is 0, which is reserved`,
      );
    }
    if (settings.isInterval) state.match = settings.match;
    else this.restart();
    state.captured = state.value;
    this.applyImmediateAction();
    if (this.counting && settings.mode === 'pwm') this.startPulse();
  }

  /** The timer before this one in the chain has timed out. */
  trigger(): void {
    if (!this.waiting.level) return;
    this.change(() => {
      this.waiting.set(false);
      if (this.settings.mode === 'pwm') this.startPulse();
    });
  }

  /** Manual table 13-6. */
  synchronize(): void {
    const { enabled, mode } = this.settings;
    if (!enabled || mode === 'one-shot' || mode === 'off') return;
    this.change(() => {
      this.restart();
      if (this.counting && mode === 'pwm') this.startPulse();
    });
  }

  /** The capture input has changed. */
  onEdge(rising: boolean): void {
    const { settings } = this;
    if (!this.block.clocked || !settings.enabled || !settings.selectsEdge(rising)) return;
    if (settings.mode === 'edge count') this.change(() => this.countEdge());
    if (settings.mode === 'edge time') this.change(() => this.captureTime());
  }

  onDmaDone(): void {
    this.change(() => this.setFlag('dmaDone'));
  }

  private get sequence(): Sequence {
    return this.settings.sequence(this.state.load);
  }

  private get counting(): boolean {
    const { enabled, mode } = this.settings;
    return enabled && !this.waiting.level && mode !== 'off' && mode !== 'edge count';
  }

  private get timeOutMatters(): boolean {
    const { settings, state } = this;
    const { mode } = settings;
    if (mode === 'one-shot' || state.load !== settings.load || state.match !== settings.match) return true;
    if (mode === 'edge time') return false;
    if (this.isAwaited()) return true;
    if (mode === 'pwm') return this.ccp.level !== this.levelAtStartOfPeriod;
    if (settings.takesSnapshots && state.captured !== this.sequence.last) return true;
    if (this.levelAfterTimeOut !== this.ccp.level || this.requestsDma('timeOut')) return true;
    return !settings.has(TAMR.TACINTD) && !this.isFlagged('timeOut');
  }

  private get matchMatters(): boolean {
    const { settings, state } = this;
    if (settings.mode === 'pwm') return this.ccp.level && state.match !== state.load;
    if (!settings.isInterval || !settings.has(TAMR.TAMIE)) return false;
    return !this.isFlagged('match') || this.requestsDma('match');
  }

  private onEvent(): void {
    const { state, sequence, settings } = this;
    const reloaded = this.clock.ticks - state.since >= ticksToTimeOut(sequence, state.value);
    this.nextEvent.cancel();
    this.setValue(this.value);
    const timedOut = reloaded && state.value === sequence.first;
    if (timedOut) this.onTimeOut(sequence.last);
    if (state.value === state.match && this.counting) {
      if (settings.mode === 'pwm' && !timedOut) this.drivePwm(false);
      else if (settings.isInterval && settings.has(TAMR.TAMIE)) this.signalEvent('match');
    }
    this.plan();
    if (timedOut) this.timedOut.emit();
  }

  private onTimeOut(finalValue: number): void {
    const { settings } = this;
    this.restart();
    if (settings.mode === 'pwm') this.startPulse();
    if (!settings.isInterval) return;
    if (settings.mode === 'one-shot') this.bank.set(this.layout.enable, false);
    this.state.captured = finalValue;
    this.ccp.set(this.levelAfterTimeOut);
    if (!settings.has(TAMR.TACINTD)) this.setFlag('timeOut');
    if (this.requestsDma('timeOut')) this.dmaRequest.pulse();
  }

  private countEdge(): void {
    const { state, settings } = this;
    this.setValue(valueAfter(this.sequence, state.value, 1));
    if (state.value !== state.match) return;
    this.restart();
    if (!settings.countsUp) this.bank.set(this.layout.enable, false);
    this.signalEvent('captureMatch');
  }

  private captureTime(): void {
    this.state.captured = this.state.value;
    this.signalEvent('captureEvent');
  }

  /** Manual figure 13-6. */
  private get levelAtStartOfPeriod(): boolean {
    return this.state.match !== this.state.load || !this.settings.has(TAMR.TAPLO);
  }

  private startPulse(): void {
    this.drivePwm(this.levelAtStartOfPeriod);
  }

  private drivePwm(level: boolean): void {
    if (level === this.ccp.level) return;
    this.ccp.set(level);
    if (this.settings.has(TAMR.TAPWMIE) && this.settings.selectsEdge(level)) this.signalEvent('captureEvent');
  }

  private get levelAfterTimeOut(): boolean {
    const action = this.settings.option(TAMR.TCACT);
    if (action === ACTIONS.DIS_CMP) return this.ccp.level;
    if (action === ACTIONS.SET_ON_TO || action === ACTIONS.CLRSET_ON_TO) return true;
    if (action === ACTIONS.CLR_ON_TO || action === ACTIONS.SETCLR_ON_TO) return false;
    return !this.ccp.level;
  }

  private applyImmediateAction(): void {
    if (!this.settings.isInterval) return;
    const action = this.settings.option(TAMR.TCACT);
    if (action === ACTIONS.SETTOG_ON_TO || action === ACTIONS.SETCLR_ON_TO) this.ccp.set(true);
    if (action === ACTIONS.CLRTOG_ON_TO || action === ACTIONS.CLRSET_ON_TO) this.ccp.set(false);
  }

  private signalEvent(event: TimerEvent): void {
    this.setFlag(event);
    if (this.requestsDma(event)) this.dmaRequest.pulse();
  }

  private setFlag(event: TimerEvent): void {
    this.bank.set(this.layout.flags[event], true);
  }

  private isFlagged(event: TimerEvent): boolean {
    return this.bank.isSet(this.layout.flags[event]);
  }

  private requestsDma(event: TimerEvent): boolean {
    return this.layout.flags[event].isSetIn(this.bank.word(DMAEV));
  }
}
