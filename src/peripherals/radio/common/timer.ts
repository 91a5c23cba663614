import type { Emitter } from '../../../support/emitter.js';
import {
  CMDSTA,
  type CommandSet,
  COMMON_STATUSES,
  direct,
  directHalfword,
  immediate,
  type Operation,
  STATUS,
} from '../command.js';
import type { RadioCpu } from '../radio-cpu.js';
import {
  type ChannelNumber,
  FREE_CHANNELS,
  FREE_OUTPUTS,
  GPI_SOURCES,
  INPUT_MODE,
  OUTPUT_MODE,
  type RadioTimer,
  RAT_TICKS_PER_SECOND,
} from '../radio-timer.js';
import { type Structure, valueIn } from '../structure.js';
import { CMD, SET_RAT_CMP, SET_RAT_CPT, SET_RAT_OUTPUT, SYNC_RAT } from './structures.js';

/** What the radio needs of AON_RTC. */
export interface RealTimeClock {
  readonly controlChanged: Emitter;
  /** When it next sends the radio its update tick, if it sends any, and its value then. */
  nextUpdate(): { time: number; seconds: number } | undefined;
}

/** Commands for the radio timer. */
export function timerCommands(cpu: RadioCpu, rtc: RealTimeClock): CommandSet {
  const { rat } = cpu;
  const sync = cpu.block.state('RTC synchronisation', { rtcTicks: 0 });
  return {
    [CMD.START_RAT]: direct(() => {
      if (rat.running) return CMDSTA.ContextError;
      rat.setRunning(true);
      return CMDSTA.Done;
    }),
    [CMD.SYNC_START_RAT]: atRtcTick(cpu, rtc, sync, (command, rtcTicks) => {
      rat.setRunning(true);
      rat.setCount(command.get('rat0') + rtcTicks);
    }),
    [CMD.SYNC_STOP_RAT]: atRtcTick(cpu, rtc, sync, (command, rtcTicks) => {
      rat.setRunning(false);
      command.set('rat0', rat.count - rtcTicks);
    }),
    [CMD.SET_RAT_CMP]: immediate(SET_RAT_CMP, (command) => setCompare(rat, command)),
    [CMD.SET_RAT_CPT]: directHalfword((config) => setCapture(rat, config)),
    [CMD.SET_RAT_OUTPUT]: directHalfword((config) => setOutput(rat, config)),
    [CMD.DISABLE_RAT_CH]: direct((ratCh) => onChannel(ratCh, (channel) => rat.disable(channel))),
    [CMD.ARM_RAT_CH]: direct((ratCh) => onChannel(ratCh, (channel) => rat.setArmed(channel, true))),
    [CMD.DISARM_RAT_CH]: direct((ratCh) => onChannel(ratCh, (channel) => rat.setArmed(channel, false))),
  };
}

/** `action` is given the RTC's value in ticks of the radio timer. */
function atRtcTick(
  { background, block }: RadioCpu,
  rtc: RealTimeClock,
  state: { rtcTicks: number },
  action: (command: Structure<typeof SYNC_RAT>, rtcTicks: number) => void,
): Operation {
  const operation: Operation = {
    statuses: COMMON_STATUSES,
    start: () => {
      const update = rtc.nextUpdate();
      if (update === undefined) return block.warnOnce('the radio timer waits for the RTC: set AON_RTC.CTL.RTC_UPD_EN');
      state.rtcTicks = Math.round(update.seconds * RAT_TICKS_PER_SECOND) >>> 0;
      background.timer.at(update.time);
    },
    onTimer: () => {
      action(background.command(SYNC_RAT), state.rtcTicks);
      background.finish(STATUS.DONE_OK, true);
    },
  };
  rtc.controlChanged.on(() => {
    if (background.running === operation && !background.timer.pending) operation.start();
  });
  return operation;
}

function onChannel(ratCh: number, action: (channel: ChannelNumber) => void): number {
  const channel = FREE_CHANNELS.find((free) => free === ratCh);
  if (channel === undefined) return CMDSTA.ParError;
  action(channel);
  return CMDSTA.Done;
}

function setCompare(rat: RadioTimer, command: Structure<typeof SET_RAT_CMP>): number {
  const count = command.get('compareTime');
  const isPast = rat.ticksUntil(count) < 0;
  const result = onChannel(command.get('ratCh'), (channel) =>
    isPast ? rat.disable(channel) : rat.compare(channel, count),
  );
  return isPast && result === CMDSTA.Done ? CMDSTA.ContextError : result;
}

function setCapture(rat: RadioTimer, config: number): number {
  const edges = { source: valueIn(config, SET_RAT_CPT.inputSrc), mode: valueIn(config, SET_RAT_CPT.inputMode) };
  if (!GPI_SOURCES.includes(edges.source) || edges.mode > INPUT_MODE.BOTH) return CMDSTA.ParError;
  const repeated = valueIn(config, SET_RAT_CPT.bRepeated) !== 0;
  return onChannel(valueIn(config, SET_RAT_CPT.ratCh), (channel) => rat.capture(channel, edges, repeated));
}

function setOutput(rat: RadioTimer, config: number): number {
  const [line, mode] = [valueIn(config, SET_RAT_OUTPUT.outputSel), valueIn(config, SET_RAT_OUTPUT.outputMode)];
  if (!FREE_OUTPUTS.includes(line) || mode > OUTPUT_MODE.ALWAYS_1) return CMDSTA.ParError;
  return onChannel(valueIn(config, SET_RAT_OUTPUT.ratCh), (channel) => rat.setOutput(line, mode, channel));
}
