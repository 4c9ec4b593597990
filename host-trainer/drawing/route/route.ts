// The ball cannot lift its pen, so all of a sketch becomes one closed line. It retraces lines rather than cut across.
import type { Point } from "../../../shared/corner-map.js";
import type { Stroke } from "../sketch.js";
import { gap } from "./geometry.js";
import { across, type Edge, Network } from "./network.js";

/** Strokes whose order leaps to and fro could make a route of any length. */
const MOST_LEGS = 100_000;

export interface Route {
  /** Its last point is its first again. */
  line: Point[];
  /** The straight legs of it that are no part of any stroke. */
  joins: Point[][];
}

/** A closed walk through a network. */
interface Tour {
  start: number;
  edges: Edge[];
}

/** Each stroke in its turn, less what was drawn on the way to it, and then home along the lines. */
function inOrder(network: Network): Tour | undefined {
  const start = network.chains[0].nodes[0];
  const edges: Edge[] = [];
  const drawn = new Set<Edge>();
  let at = start;
  function travel(way: readonly Edge[]): void {
    for (const edge of way) {
      edges.push(edge);
      drawn.add(edge);
      at = across(edge, at);
    }
  }
  for (const chain of network.chains) {
    if (edges.length > MOST_LEGS) return undefined;
    if (chain.edges.every((edge) => drawn.has(edge))) continue;
    const entries = new Set(
      chain.closed ? chain.nodes : [chain.nodes[chain.edges.findIndex((edge) => !drawn.has(edge))]],
    );
    travel(network.wayTo(at, (node) => entries.has(node)).edges);
    const entry = chain.nodes.indexOf(at);
    const ahead = [...chain.edges.slice(entry), ...chain.edges.slice(0, entry)];
    travel(ahead.slice(0, ahead.map((edge) => drawn.has(edge)).lastIndexOf(false) + 1));
  }
  travel(network.wayTo(at, (node) => node === start).edges);
  return { start, edges };
}

/**
 * The edges to travel once more, so that an even number meet at every node and a closed walk can take them all (the
 * route inspection problem). Odd nodes are paired greedily, the nearest first.
 */
function extraEdges(network: Network): Set<Edge> {
  const isOdd = (node: number): boolean =>
    network.edgesAt[node].filter(({ kind }) => kind !== "shortcut").length % 2 === 1;
  const odd = new Set([...network.points.keys()].filter(isOdd));
  const extra = new Set<Edge>();
  // Two extra passes over an edge cancel out.
  function toggle(edges: readonly Edge[]): void {
    for (const edge of edges) if (!extra.delete(edge)) extra.add(edge);
  }
  const nearestFirst = [...odd]
    .map((node) => ({ node, cost: network.wayTo(node, (other) => other !== node && odd.has(other)).cost }))
    .sort((a, b) => a.cost - b.cost);
  for (const { node } of nearestFirst) {
    if (!odd.delete(node)) continue;
    const { edges, end } = network.wayTo(node, (other) => odd.has(other));
    odd.delete(end);
    toggle(edges);
  }
  // If most of a loop is retraced, retracing the rest of it serves as well.
  for (const { edges, closed } of network.chains)
    if (closed && edges.reduce((sum, edge) => sum + (extra.has(edge) ? edge.cost : -edge.cost), 0) > 0)
      toggle(edges);
  return extra;
}

/** Every stroke and join, by Hierholzer's method. Where it has a choice, it turns as little as it can. */
function inAnyOrder(network: Network): Tour {
  const { points, edgesAt } = network;
  const extra = extraEdges(network);
  const passes = new Map(
    network.edges.map((edge) => [edge, Number(edge.kind !== "shortcut") + Number(extra.has(edge))]),
  );
  const left = (edge: Edge): number => passes.get(edge) ?? 0;
  const edges: Edge[] = [];
  const trail: { node: number; heading: Point; by?: Edge }[] = [{ node: 0, heading: [0, 0] }];
  while (trail.length > 0) {
    const { node, heading, by } = trail[trail.length - 1];
    const onward = edgesAt[node].filter(left).map((edge) => {
      const [from, to] = [points[node], points[across(edge, node)]];
      const length = gap(from, to);
      const next: Point = length > 0 ? [(to[0] - from[0]) / length, (to[1] - from[1]) / length] : heading;
      const straightness = edge === by ? -2 : next[0] * heading[0] + next[1] * heading[1];
      return { node: across(edge, node), heading: next, by: edge, straightness };
    });
    if (onward.length > 0) {
      const step = onward.reduce((best, other) => (other.straightness > best.straightness ? other : best));
      passes.set(step.by, left(step.by) - 1);
      trail.push(step);
    } else {
      trail.pop();
      if (by) edges.push(by);
    }
  }
  return { start: 0, edges: edges.reverse() };
}

/** `grain` is the finest detail that counts, in the strokes' units. There is no route if it would be far too long. */
export function routeThrough(strokes: readonly Stroke[], ordered: boolean, grain: number): Route | undefined {
  const network = new Network(strokes, ordered, grain);
  const { points } = network;
  const tour = (ordered ? inOrder : inAnyOrder)(network);
  if (!tour) return undefined;
  const { start, edges } = tour;
  let at = start;
  return {
    line: [points[start], ...edges.map((edge) => points[(at = across(edge, at))])],
    joins: [...new Set(edges)]
      .filter(({ kind, cost }) => kind !== "stroke" && cost > 0)
      .map(({ from, to }) => [points[from], points[to]]),
  };
}
