// The shapes of real linkages. Lengths are in m, from the middle of the plate's joints with every arm half way.
import type { Dice } from "../dice.js";

export type Vector = readonly [number, number, number];

/** A shaft, and the rod that ties it to the plate. A crank swings the rod's foot, and a slide changes its length. */
export interface Leg {
  shaft: Vector;
  /** The compass direction of the upright plane that the crank turns in, in rad from x. */
  heading: number;
  crank: number;
  /** The crank's angle above level in the middle of its travel, in rad. */
  middle: number;
  rod: number;
  /** How much longer the rod gets, in m per rad of the shaft. */
  feed: number;
  /** The rod's ball joint, in the plate's frame. */
  anchor: Vector;
}

/**
 * The rods of 3-RRS and 3-RPS stand on hinges, which keep each in its plane. A Stewart platform's have ball joints at
 * both ends, as have the two under a plate that stands on a universal joint.
 */
export type LinkageKind = "3-RRS" | "3-RPS" | "Stewart" | "universal joint";

export interface Geometry {
  kind: LinkageKind;
  legs: readonly Leg[];
}

/** A linkage as it was drawn: all its legs are alike. */
export interface Drawing extends Pick<Leg, "crank" | "middle" | "rod" | "feed"> {
  kind: LinkageKind;
  /** Whether the cranks point toward the middle. */
  inward: boolean;
  /** How far out the shafts lie, and the plate's joints. */
  shaftRadius: number;
  anchorRadius: number;
  /** On a Stewart platform, half the distance within a pair of shafts, and within a pair of joints. */
  shaftSpread: number;
  anchorSpread: number;
}

const THIRDS = [0, 1 / 3, 2 / 3];
/** For each leg, its share of a turn round the plate, and which side of its pair it is on. */
const PLACES: Record<LinkageKind, [number, number][]> = {
  "3-RRS": THIRDS.map((turn) => [turn, 0]),
  "3-RPS": THIRDS.map((turn) => [turn, 0]),
  Stewart: THIRDS.flatMap((turn) => [-1, 1].map((side): [number, number] => [turn, side])),
  "universal joint": [0, 1 / 4].map((turn) => [turn, 0]),
};
/** A builder sets each rod to within this many m of the length that makes the plate level. */
const ROD_MISS = 0.0005;

/** The lower end of a leg's rod, with the shaft at an angle in rad from its middle. */
export function footOf({ shaft, heading, crank, middle }: Leg, angle: number): Vector {
  const out = crank * Math.cos(middle + angle);
  return [
    shaft[0] + out * Math.cos(heading),
    shaft[1] + out * Math.sin(heading),
    shaft[2] + crank * Math.sin(middle + angle),
  ];
}

function gapOf(leg: Leg): number[] {
  return footOf(leg, 0).map((part, i) => leg.anchor[i] - part);
}

/** The drawing's linkage, with its first leg or pair `bearing` rad from x. */
export function asDrawn(drawing: Drawing, bearing = 0): Geometry {
  const { kind, crank, middle, rod, feed } = drawing;
  const legs = PLACES[kind].map(([turn, side]): Leg => {
    const direction = bearing + 2 * Math.PI * turn;
    const [cos, sin] = [Math.cos(direction), Math.sin(direction)];
    const at = (out: number, across: number): Vector => [
      out * cos - side * across * sin,
      out * sin + side * across * cos,
      0,
    ];
    const shaft = at(drawing.shaftRadius, drawing.shaftSpread);
    const anchor = at(drawing.anchorRadius, drawing.anchorSpread);
    const heading = direction + Math.PI * (side / 2 + Number(drawing.inward));
    const leg = { shaft, heading, crank, middle, rod, feed, anchor };
    const [x, y, z] = gapOf(leg);
    return { ...leg, shaft: [shaft[0], shaft[1], z - Math.sqrt(rod ** 2 - x * x - y * y)] };
  });
  return { kind, legs };
}

/** The linkage as it comes out of a workshop: each part is off by up to `share`, and the legs are in any order. */
export function asBuilt({ kind, legs }: Geometry, share: number, dice: Dice): Geometry {
  const built = legs.map((drawn): Leg => {
    const miss = (): number => dice.around(share * Math.hypot(...drawn.anchor));
    const moved = ([x, y, z]: Vector): Vector => [x + miss(), y + miss(), z];
    const leg = {
      ...drawn,
      shaft: moved(drawn.shaft),
      anchor: moved(drawn.anchor),
      heading: drawn.heading + dice.around(share),
      middle: drawn.middle + dice.around(share),
      crank: drawn.crank * (1 + dice.around(share)),
      feed: drawn.feed * (1 + dice.around(share)),
    };
    return { ...leg, rod: Math.hypot(...gapOf(leg)) + dice.around(ROD_MISS) };
  });
  return { kind, legs: dice.shuffled(built) };
}
