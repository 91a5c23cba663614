import { MOST_THREADS } from '../kernel.js';
import type { Program } from '../program.js';

/** With configUSE_LIST_DATA_INTEGRITY_CHECK_BYTES, each list and item begins and ends with this. */
const INTEGRITY_CHECK = 0x5a5a;
/** The lower half of portMAX_DELAY, which is the value of the item that ends a list. */
const END_VALUE = 0xffff;

/** The offsets in List_t, ListItem_t and TCB_t. */
interface Layout {
  readonly list: Record<'index' | 'end' | 'size', number>;
  readonly item: Record<'value' | 'next' | 'owner' | 'container' | 'size', number>;
  readonly task: Record<'topOfStack' | 'stateItem' | 'eventItem' | 'priority' | 'stack' | 'name', number>;
}

/** Lists and items have `guard` bytes at each end. The item that ends a list is a short one, unless configured not to be. */
function layoutWith(guard: number, fullEnd: boolean): Layout {
  const itemSize = 20 + 2 * guard;
  const priority = 4 + 2 * itemSize;
  return {
    list: { index: guard + 4, end: guard + 8, size: fullEnd ? 8 + 2 * guard + itemSize : 20 + 3 * guard },
    item: { value: guard, next: guard + 4, owner: guard + 12, container: guard + 16, size: itemSize },
    task: { topOfStack: 0, stateItem: 4, eventItem: 4 + itemSize, priority, stack: priority + 4, name: priority + 8 },
  };
}

/** The lists that FreeRTOS keeps tasks and timers in. */
export class Lists {
  readonly layout: Layout;

  /** The array of ready lists shows how the kernel was configured. */
  constructor(
    private readonly program: Program,
    readyLists: number,
  ) {
    const guard = program.read(readyLists, 2) === INTEGRITY_CHECK ? 4 : 0;
    this.layout = layoutWith(guard, false);
    if (!this.isList(readyLists + this.layout.list.size)) this.layout = layoutWith(guard, true);
  }

  isList(address: number): boolean {
    const { program } = this;
    const { list, item } = this.layout;
    return (
      program.isInRam(address, list.size) &&
      program.read(address + list.end + item.value, 2) === END_VALUE &&
      program.isInRam(program.read(address + list.index), 4)
    );
  }

  ownersIn(list: number | undefined): number[] {
    if (list === undefined || !this.isList(list)) return [];
    const { program, layout } = this;
    const next = (item: number): number => program.read(item + layout.item.next);
    const end = list + layout.list.end;
    const owners = [];
    for (let item = next(end); item !== end && owners.length < MOST_THREADS; item = next(item)) {
      if (!program.isInRam(item, layout.item.size)) break;
      owners.push(program.read(item + layout.item.owner));
    }
    return [...new Set(owners)].filter((owner) => program.isInRam(owner, layout.task.name));
  }
}
