// A sketch as a graph: its strokes in short pieces, the joins that make them one figure, and shortcuts over small gaps.
import type { Point } from "../../../shared/corner-map.js";
import type { Stroke } from "../sketch.js";
import { Grid, Groups, Queue } from "./collections.js";
import { boxOf, divided, gap, lineOf } from "./geometry.js";

/** In grains: the longest piece of a stroke. Strokes that come this near each other touch. */
export const PIECE = 0.5;
/** In grains: the ball may cross a gap this wide between two ends, to save retracing. */
const CLOSE_ENDS = 4;
/** A shortcut must save this many times its length. */
const SHORTCUT_COST = 10;
/** A join to the end of a stroke counts as this much shorter, since the ball need not come back from there. */
const END_DISCOUNT = 0.1;
/**
 * A line of text is best entered near its first letter, so a join costs this share of its distance from there too.
 * While it is below 1 − 2 × `END_DISCOUNT`, no join gains by crossing a stroke.
 */
const DETOUR_COST = 0.7;

export interface Edge {
  from: number;
  to: number;
  /** The ball must travel every stroke and join. It may take a shortcut. */
  kind: "stroke" | "join" | "shortcut";
  cost: number;
}

/** A stroke's nodes, and the edges from each to the next. A closed one has as many edges as nodes. */
export interface Chain {
  nodes: number[];
  edges: Edge[];
  closed: boolean;
}

export interface Way {
  edges: Edge[];
  end: number;
  cost: number;
}

export const across = ({ from, to }: Edge, node: number): number => (node === from ? to : from);

export class Network {
  /** Where each node is. */
  readonly points: Point[] = [];
  readonly edges: Edge[] = [];
  /** The edges that meet at each node. */
  readonly edgesAt: Edge[][] = [];
  readonly chains: Chain[];
  /** The nodes at which an open stroke ends. */
  readonly #ends: ReadonlySet<number>;

  /** With `ordered`, each part of the figure is joined to one that comes before it. */
  constructor(strokes: readonly Stroke[], ordered: boolean, grain: number) {
    this.chains = strokes.map((stroke) => this.#addStroke(stroke, PIECE * grain));
    this.#ends = new Set(
      this.chains.flatMap(({ nodes, closed }) => (closed ? [] : [nodes[0], nodes[nodes.length - 1]])),
    );
    this.#joinParts(this.#joinTouching(PIECE * grain), ordered);
    if (!ordered) this.#bridgeEnds(CLOSE_ENDS * grain);
  }

  /** The cheapest way to any node that is `wanted`, by Dijkstra's method. There must be one. */
  wayTo(start: number, wanted: (node: number) => boolean): Way {
    const arrivals = new Map<number, Edge | undefined>();
    const queue = new Queue<{ node: number; cost: number; by?: Edge }>();
    queue.push({ node: start, cost: 0 });
    for (let next = queue.pop(); next; next = queue.pop()) {
      const { node, cost, by } = next;
      if (arrivals.has(node)) continue;
      arrivals.set(node, by);
      if (wanted(node)) {
        const edges: Edge[] = [];
        for (let at = node, edge = by; edge; at = across(edge, at), edge = arrivals.get(at)) edges.push(edge);
        return { edges: edges.reverse(), end: node, cost };
      }
      for (const edge of this.edgesAt[node])
        if (edge !== by) queue.push({ node: across(edge, node), cost: cost + edge.cost, by: edge });
    }
    throw new Error("The strokes are not all joined.");
  }

  #gap(a: number, b: number): number {
    return gap(this.points[a], this.points[b]);
  }

  #connect(from: number, to: number, kind: Edge["kind"]): Edge {
    const edge = { from, to, kind, cost: this.#gap(from, to) * (kind === "shortcut" ? SHORTCUT_COST : 1) };
    this.edges.push(edge);
    this.edgesAt[from].push(edge);
    this.edgesAt[to].push(edge);
    return edge;
  }

  #addStroke(stroke: Stroke, piece: number): Chain {
    const { closed } = stroke;
    const line = divided(lineOf(stroke), piece);
    const nodes = line.slice(0, closed ? -1 : undefined).map((point) => {
      this.edgesAt.push([]);
      return this.points.push(point) - 1;
    });
    const edges = line
      .slice(1)
      .map((_, i) => this.#connect(nodes[i], nodes[(i + 1) % nodes.length], "stroke"));
    return { nodes, edges, closed };
  }

  /** Pairs each of the nodes with the nearest other one within `reach` that is `allowed`. The closest pairs come first. */
  #neighbours(
    nodes: number[],
    reach: number,
    allowed: (a: number, b: number) => boolean,
  ): [number, number][] {
    const grid = new Grid<number>(reach);
    for (const node of nodes) grid.add(this.points[node], node);
    const pairs: [number, number][] = [];
    for (const node of nodes) {
      let [nearest, least] = [node, reach];
      for (const other of grid.near(this.points[node])) {
        const apart = this.#gap(node, other);
        if (apart < least && other !== node && allowed(node, other)) [nearest, least] = [other, apart];
        if (least === 0) break;
      }
      if (nearest !== node) pairs.push([node, nearest]);
    }
    return pairs.sort((a, b) => this.#gap(...a) - this.#gap(...b));
  }

  /** Returns the nodes of each part of the figure that then hangs together. */
  #joinTouching(reach: number): number[][] {
    const strokeOf = this.chains.flatMap(({ nodes }, stroke) => nodes.map(() => stroke));
    const parts = new Groups(this.chains.length);
    for (const [a, b] of this.#neighbours([...strokeOf.keys()], reach, (a, b) => strokeOf[a] !== strokeOf[b]))
      this.#connect(a, b, parts.merge(strokeOf[a], strokeOf[b]) ? "join" : "shortcut");
    return parts.list().map((strokes) => strokes.flatMap((stroke) => this.chains[stroke].nodes));
  }

  /** Joins one part at a time to those that are joined already. Unless `ordered`, that is Prim's shortest tree. */
  #joinParts(parts: number[][], ordered: boolean): void {
    const { points } = this;
    const [xs, ys] = [0, 1].map((axis) => Float64Array.from(points, (point) => point[axis]));
    const discounts = Float64Array.from(points, (_, node) => (this.#ends.has(node) ? END_DISCOUNT : 0));
    const detours = new Float64Array(points.length);
    const [first, ...waiting] = parts.map((nodes) => {
      const [low, high] = boxOf(nodes.map((node) => points[node]));
      if (ordered) for (const node of nodes) detours[node] = DETOUR_COST * this.#gap(nodes[0], node);
      return { nodes, low, high, cost: Infinity, from: 0, to: 0 };
    });
    for (let joined = first; waiting.length > 0;) {
      let next = 0;
      waiting.forEach((part, i) => {
        const { low, high, nodes } = part;
        for (const from of joined.nodes) {
          const [x, y] = [xs[from], ys[from]];
          const atLeast = Math.max(low[0] - x, x - high[0], low[1] - y, y - high[1]);
          if ((1 - 2 * END_DISCOUNT) * atLeast >= part.cost) continue;
          for (const to of nodes) {
            const length = Math.sqrt((xs[to] - x) ** 2 + (ys[to] - y) ** 2);
            const cost = length * (1 - discounts[from] - discounts[to]) + detours[to];
            if (cost < part.cost) Object.assign(part, { cost, from, to });
          }
        }
        if (!ordered && part.cost < waiting[next].cost) next = i;
      });
      [joined] = waiting.splice(next, 1);
      this.#connect(joined.from, joined.to, "join");
    }
  }

  #bridgeEnds(reach: number): void {
    const apart = (a: number, b: number): boolean => !this.edgesAt[a].some((edge) => across(edge, a) === b);
    for (const [a, b] of this.#neighbours([...this.#ends], reach, apart))
      if (apart(a, b)) this.#connect(a, b, "shortcut");
  }
}
