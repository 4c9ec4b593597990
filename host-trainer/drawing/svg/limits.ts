/** The most that an SVG may hold. Together they bound the time, the memory and the stack that reading takes. */
export const SVG_LIMITS = Object.freeze({
  /** Of the file as UTF-8, with its entities written out. */
  bytes: 10_000_000,
  /** Elements within elements. A `use` counts as holding what it copies. */
  nesting: 100,
  /** In the file, and again with each copy that a `use` makes. */
  elements: 100_000,
  /** Characters of attributes and style rules, counted anew for each element or copy that they apply to. */
  characters: 30_000_000,
  /** In the shapes as they are written, and again once their curves are cut into straight lines. */
  points: 500_000,
});
export type Limit = keyof typeof SVG_LIMITS;

/** Why an SVG cannot be drawn, and the cure, in words that follow the file's name. */
export class BadSvg extends Error {}

const most = (limit: Limit): string => SVG_LIMITS[limit].toLocaleString("en-US");
const SIMPLIFY = "Keep only the lines that the ball should draw, and save it again.";
const EXCESS: Record<Limit, string> = {
  bytes: `is larger than ${SVG_LIMITS.bytes / 1e6} MB. Delete any images in it, and save it as a plain SVG.`,
  nesting: `has groups or clones nested more than ${most("nesting")} deep. Ungroup them, and save it again.`,
  elements: `has more than ${most("elements")} elements, counting clones. ${SIMPLIFY}`,
  characters: `repeats its clones or styles to more than ${most("characters")} characters. ${SIMPLIFY}`,
  points: `has more than ${most("points")} points. Simplify its paths, and save it again.`,
};

export function enforce(limit: Limit, amount: number): void {
  if (!(amount <= SVG_LIMITS[limit])) throw new BadSvg(EXCESS[limit]);
}

/** Running totals, each held to its limit. */
export class Budget {
  readonly #spent = new Map<Limit, number>();

  spend(limit: Limit, amount = 1): void {
    const total = (this.#spent.get(limit) ?? 0) + amount;
    enforce(limit, total);
    this.#spent.set(limit, total);
  }
}
