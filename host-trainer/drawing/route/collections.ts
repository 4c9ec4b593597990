import type { Point } from "../../../shared/corner-map.js";

/** More cells than a plate has in a column. */
const COLUMN = 2 ** 14;
/** Bounds the work on a blot of thousands of strokes. */
const CELL_ROOM = 64;

/** Finds what lies near a point. In a crowd, it finds only the first that were added. */
export class Grid<Item> {
  readonly #cells = new Map<number, Item[]>();
  readonly #reach: number;

  constructor(reach: number) {
    this.#reach = reach;
  }

  add(point: Point, item: Item): void {
    const key = this.#keyOf(point);
    const cell = this.#cells.get(key);
    if (!cell) this.#cells.set(key, [item]);
    else if (cell.length < CELL_ROOM) cell.push(item);
  }

  /** Whether an item was added at about this point. */
  has(point: Point): boolean {
    return this.#cells.has(this.#keyOf(point));
  }

  /** The items within the reach, and some that are up to three times as far. */
  *near(point: Point): Generator<Item> {
    const key = this.#keyOf(point);
    for (const column of [key, key - COLUMN, key + COLUMN])
      for (const cell of [column, column - 1, column + 1]) yield* this.#cells.get(cell) ?? [];
  }

  #keyOf([x, y]: Point): number {
    return Math.floor(x / this.#reach) * COLUMN + Math.floor(y / this.#reach);
  }
}

/** The numbers from 0, in groups that can be merged (union–find). */
export class Groups {
  readonly #parents: number[];

  constructor(count: number) {
    this.#parents = Array.from({ length: count }, (_, i) => i);
  }

  /** Returns whether the two were in different groups. */
  merge(a: number, b: number): boolean {
    const [first, second] = [this.#rootOf(a), this.#rootOf(b)];
    this.#parents[second] = first;
    return first !== second;
  }

  /** In the order of their lowest numbers. */
  list(): number[][] {
    const groups = new Map<number, number[]>();
    this.#parents.forEach((_, member) => {
      const root = this.#rootOf(member);
      if (!groups.get(root)?.push(member)) groups.set(root, [member]);
    });
    return [...groups.values()];
  }

  #rootOf(member: number): number {
    const parents = this.#parents;
    while (parents[member] !== member) member = parents[member] = parents[parents[member]];
    return member;
  }
}

/** Gives back its cheapest item first (a binary heap). */
export class Queue<Item extends { cost: number }> {
  readonly #items: Item[] = [];

  push(item: Item): void {
    const items = this.#items;
    let i = items.length;
    for (; i > 0 && items[(i - 1) >> 1].cost > item.cost; i = (i - 1) >> 1) items[i] = items[(i - 1) >> 1];
    items[i] = item;
  }

  pop(): Item | undefined {
    const items = this.#items;
    const [cheapest] = items;
    const last = items.pop();
    if (!last || items.length === 0) return last;
    let i = 0;
    for (let child = 1; child < items.length; i = child, child = 2 * i + 1) {
      if (child + 1 < items.length && items[child + 1].cost < items[child].cost) child++;
      if (items[child].cost >= last.cost) break;
      items[i] = items[child];
    }
    items[i] = last;
    return cheapest;
  }
}
