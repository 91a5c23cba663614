import { fromMicroseconds, fromSeconds } from '../sim/time.js';
import { Emitter } from '../support/emitter.js';
import type { Backplane } from './backplane.js';
import type { Power } from './power/power.js';
import type { KernelCheck } from './rom/kernel-check.js';
import { describeWrongDie, type Die, DIE_NAMES, type Variant, VARIANTS } from './variants.js';

type Machine = Pick<Backplane, 'sim' | 'core' | 'memories'>;

/** A chip with the same flash contents and the built-in ROM, just powered on. */
type StandIn = (variant: Variant) => Machine;

/** Start-up code makes its check within this time of a reset, and has given its verdict this long after the read. */
const START_UP_TIME = fromSeconds(0.1);
const VERDICT_TIME = fromMicroseconds(200);

const BRANCH_TO_SELF = 0xe7fe;

/**
 * Notices firmware that reads the chip's ID and then branches to itself for ever, as TI's start-up code does on a die
 * that it was not built for. Which one it was built for is told by the kernel that it calls, or else found by trying
 * it on the others.
 */
export class ChipIdCheck {
  /** With a sentence for the user, which has been logged. */
  readonly failed = new Emitter<[message: string]>();
  private readonly state = { bootedAt: 0 };
  private watching = true;

  constructor(
    private readonly backplane: Backplane,
    didReset: Power['didReset'],
    private readonly kernelCheck: KernelCheck,
    private readonly standIn: StandIn,
  ) {
    const block = backplane.sim.block('chip ID check');
    block.state('boot', this.state);
    const verdict = block.timer('verdict', () => this.look(block.now - this.state.bootedAt));
    didReset.on(() => {
      verdict.cancel();
      this.state.bootedAt = block.now;
    });
    backplane.wire('CHIP_ID_READ').onRise(() => {
      if (this.watching && block.now - this.state.bootedAt < START_UP_TIME) verdict.after(VERDICT_TIME);
    });
  }

  /** For a stand-in, which would otherwise make stand-ins of its own. */
  ignore(): void {
    this.watching = false;
  }

  private look(sinceBoot: number): void {
    const { sim, core, variant } = this.backplane;
    if (!spins(this.backplane)) return;
    const { linkedFor } = this.kernelCheck;
    const dies = (linkedFor ? [linkedFor] : this.diesThatGetPast(sinceBoot)).filter((die) => die !== variant.die);
    if (dies.length === 0) return;
    const message =
      `the firmware has read the chip's ID and spins for ever at ${sim.describeCode(core.pc)}: ` +
      describeWrongDie(variant, dies);
    sim.log.error(message);
    this.failed.emit(message);
  }

  /** Firmware may spin for another reason, and then the other dies fail a check that it has already passed. */
  private diesThatGetPast(sinceBoot: number): Die[] {
    const { core, variant } = this.backplane;
    const spinsFrom = this.startOfSpin(sinceBoot);
    if (spinsFrom === undefined) return [];
    return DIE_NAMES.filter((die) => {
      const other = VARIANTS.find((each) => each.die === die);
      if (other === undefined || die === variant.die) return false;
      const chip = this.standIn(other);
      chip.sim.run(spinsFrom - 1);
      if (spins(chip) || chip.core.halted) return false;
      chip.sim.run(2 * sinceBoot);
      return chip.core.pc !== core.pc;
    });
  }

  /** Undefined if a bare chip of this kind does not spin there: the cause is then the board, or the user's ROM. */
  private startOfSpin(sinceBoot: number): number | undefined {
    const { sim, core } = this.standIn(this.backplane.variant);
    sim.run(sinceBoot - 2 * VERDICT_TIME);
    while (core.pc !== this.backplane.core.pc) {
      if (sim.run(sim.clock.now + 1) !== 'limit' || sim.clock.now > sinceBoot + VERDICT_TIME) return undefined;
    }
    return sim.clock.now;
  }
}

function spins({ core: { pc }, memories: { flash } }: Machine): boolean {
  return flash.contains(pc, 2) && flash.read(pc, 2) === BRANCH_TO_SELF;
}
