// What a round rim shows of the level plate, from laps under a tilt that slowly eases off.
import { CORNER_SIGNS, type Point } from "../../../../shared/corner-map.js";
import { bent, LENS_RADIUS, stretchOf } from "../../../../shared/lens.js";
import { clamp } from "../../../../shared/numbers.js";
import { dot, sum, tabulate } from "../../../learning/numerics/vectors.js";
import { quantile } from "../../../logs/statistics.js";
import { linearFit } from "../least-squares-search.js";
import { pixelDistance } from "../rolling.js";
import { shareThread } from "../../../turns.js";
import { ellipseSquare } from "./outline-fit.js";
import { PlateMap } from "./plate-map.js";

/** One sighting of a lap, with the tilt's size and direction in rad. */
export interface LapSighting {
  pixel: Point;
  tilt: number;
  toward: number;
}

export interface RoundRim {
  /** Evenly round the rim of the level plate. */
  pixels: Point[];
  /** The best map that the rim gives by itself. */
  map: PlateMap;
  /** What the picture says about the camera, if that is a reason for marks. */
  view?: "oblique" | "close";
}

interface LevelRim {
  pixels: Point[];
  /** The sightings in which the ball ran along it. */
  onRim: LapSighting[];
  /** By what share of its size the rim grows in the picture, for each rad of tilt. */
  growth: number;
}

const RIM_POINTS = 40;
/** A sighting that misses the rim by more than this many medians is a bounce, or false. */
const STRAY = 4;
const TRIMMINGS = 4;
/** A ball outside these shares of the rough map's radius is not at the rim. */
const RADIUS_RANGE = { low: 0.75, high: 1.3 };
/** The ball must have been at the rim in this share of its sightings, and all round but for one gap. */
const MIN_SHARE = 0.5;
const MAX_GAP_RAD = 0.8;
/** A camera looks from one side if the ellipse is this much longer than wide, as it is at 11°. */
const OBLIQUE_ASPECT = 1.02;
/** The middle's offset in radii is the sine of the slant times the camera's closeness, which is seldom more than this. */
const MAX_OFFSET = 0.55;
/** The ball's pace counts by half if it changes with the tilt by this many radii. */
const DOUBTFUL_CHANGE = 0.1;
/**
 * Closeness is the plate's radius over the camera's distance. It shows in the rim's growth with the tilt, of which about
 * `USUAL_LEAN` comes from the ball's height above the pivot. Beyond `CLOSE`, the camera must have a wide lens.
 */
const USUAL_LEAN = 0.05;
const CLOSE = 0.5;
/** A fisheye pulls the rim in by a third of the closeness squared, and a good lens by none. Setup assumes this share. */
const ASSUMED_PULL = { share: 0.11, most: 0.08 };

const largestOffset = (aspect: number): number => MAX_OFFSET * Math.sqrt(1 - aspect ** -2);

const harmonics = (angle: number, count: number): number[] => [
  1,
  ...tabulate(count, (i) => [Math.cos((i + 1) * angle), Math.sin((i + 1) * angle)]).flat(),
];

function polarOn(map: PlateMap, pixel: Point): { radius: number; angle: number } {
  const [x, y] = map.placeOf(pixel);
  return { radius: Math.hypot(x, y) / map.halfWidths[0], angle: Math.atan2(y, x) };
}

function goesAllRound(angles: readonly number[]): boolean {
  const sorted = angles.toSorted((a, b) => a - b);
  return sorted.every((angle, k) => (sorted.at(k + 1) ?? sorted[0] + 2 * Math.PI) - angle < MAX_GAP_RAD);
}

/**
 * A tilt lowers the ball and leans it outward, which moves it in the picture. So the rim's radius is fitted as a
 * smooth function of the angle plus a share of the tilt, and read at no tilt.
 */
async function levelRim(lap: readonly LapSighting[], rough: PlateMap): Promise<LevelRim | undefined> {
  const near = lap
    .map((sighting) => {
      const { radius, angle } = polarOn(rough, sighting.pixel);
      const downhill = sighting.tilt * Math.cos(angle - sighting.toward);
      const terms = [...harmonics(angle, 1).map((term) => downhill * term), ...harmonics(angle, 3)];
      return { sighting, radius, angle, terms };
    })
    .filter(({ radius }) => radius > RADIUS_RANGE.low && radius < RADIUS_RANGE.high);
  let rows = near;
  let fit: number[] = [];
  for (let round = 0; round < TRIMMINGS; round++) {
    if (rows.length <= MIN_SHARE * lap.length || !goesAllRound(rows.map(({ angle }) => angle)))
      return undefined;
    await shareThread();
    fit = linearFit(
      rows.map(({ terms }) => terms),
      rows.map(({ radius }) => radius),
    );
    const misses = Float64Array.from(near, ({ terms, radius }) => Math.abs(radius - dot(terms, fit)));
    const bound = STRAY * quantile(misses.slice(), 0.5);
    rows = near.filter((_, k) => misses[k] <= bound);
  }
  const pixels = tabulate(RIM_POINTS, (i) => {
    const angle = (2 * Math.PI * i) / RIM_POINTS;
    const radius = rough.halfWidths[0] * dot(harmonics(angle, 3), fit.slice(3));
    return rough.pixelOf([radius * Math.cos(angle), radius * Math.sin(angle)]);
  });
  return { pixels, growth: fit[0], onRim: rows.map(({ sighting }) => sighting) };
}

/** The ellipse's length over its width, and the angle on the plate along which it is narrowest. */
function flatteningOf(pixels: readonly Point[]): { aspect: number; narrowest: number } {
  const half = pixels.length / 2;
  const [mean, cosine, sine] = linearFit(
    tabulate(half, (i) => harmonics((2 * Math.PI * i) / half, 1)),
    tabulate(half, (i) => pixelDistance(pixels[i], pixels[i + half])),
  );
  const swell = Math.hypot(cosine, sine);
  return { aspect: (mean + swell) / (mean - swell), narrowest: Math.atan2(-sine, -cosine) / 2 };
}

/**
 * Where the plate's middle lies, in radii, on a map that takes the rim's ellipse for a circle. The ball keeps pace with
 * the tilt, so it seems to dawdle where the rim is far from the camera, and the middle lies that way. An unbalanced ball
 * dawdles too, but not in the same way under every tilt. `change` is how much the result depends on the tilt.
 */
function middleByPace(flat: PlateMap, lap: readonly LapSighting[]): { middle: Point; change: number } {
  const leads = lap.map(({ pixel, toward }) => {
    const lead = polarOn(flat, pixel).angle - toward;
    return Math.atan2(Math.sin(lead), Math.cos(lead));
  });
  const usual = quantile(Float64Array.from(leads), 0.5);
  // A steep tilt leads the ball best, and the window keeps its swinging along the rim out of the fit.
  const weights = lap.map(({ tilt }, k) => tilt ** 2 * Math.sin((Math.PI * (k + 0.5)) / lap.length));
  const slightness = lap.map(({ tilt }) => 1 / tilt);
  const mean = dot(weights, slightness) / sum(weights);
  // Friction holds the ball back the more, the slighter the tilt. An uneven mixing shows in the higher harmonics.
  const terms = lap.map(({ toward }, k) => [...harmonics(toward + usual, 3), slightness[k] / mean]);
  const [, cosine, sine] = linearFit(terms, leads, weights);
  const withChange = terms.map((row, k) => [
    ...row,
    ...row.slice(1, 3).map((term) => term * (slightness[k] / mean - 1)),
  ]);
  return { middle: [-sine, cosine], change: Math.hypot(...linearFit(withChange, leads, weights).slice(-2)) };
}

/**
 * The best guess at the middle. A clear ellipse says along which line it lies. A slight slant leaves the rim all but
 * round, so then there is only the ball's pace, which counts as far as it is steady.
 */
function middleOf(flat: PlateMap, { pixels, onRim }: LevelRim): { middle: Point; oblique: boolean } {
  const { aspect, narrowest } = flatteningOf(pixels);
  const { middle, change } = middleByPace(flat, onRim);
  if (aspect <= OBLIQUE_ASPECT) {
    const trust = 1 / (1 + (change / DOUBTFUL_CHANGE) ** 2);
    const share = Math.min(trust, largestOffset(OBLIQUE_ASPECT) / Math.hypot(...middle));
    return { middle: [share * middle[0], share * middle[1]], oblique: false };
  }
  const [cos, sin] = [Math.cos(narrowest), Math.sin(narrowest)];
  const offset = clamp(dot(middle, [cos, sin]), largestOffset(aspect));
  return { middle: [offset * cos, offset * sin], oblique: true };
}

/** The perspective that keeps the unit circle, and takes its centre to `middle`. */
function inPerspective(point: Point, middle: Point): Point {
  const along = dot(point, middle);
  const squeeze = Math.sqrt(1 - dot(middle, middle));
  const [x, y] = point.map((at, i) => (squeeze * at + middle[i] * (1 + along / (1 + squeeze))) / (1 + along));
  return [x, y];
}

/** The map with a lens that pulls the rim in by this share, but leaves it where it is seen. */
function withLens(map: PlateMap, centre: Point, rim: readonly Point[], pull: number): PlateMap {
  const [column, row] = centre;
  const radius = sum(rim.map((pixel) => pixelDistance(pixel, centre))) / rim.length;
  const lens = { column, row, barrel: Math.min(1, pull * (LENS_RADIUS / radius) ** 2) };
  const stretch = stretchOf(lens, radius, 0);
  const corners = map.corners.map((corner) =>
    bent(lens, [column + stretch * (corner[0] - column), row + stretch * (corner[1] - row)]),
  );
  return new PlateMap(corners, map.halfWidths, lens);
}

/** Nothing, if the ball did not stay at the rim all the way round. The map keeps the rough one's directions. */
export async function fitRoundRim(
  lap: readonly LapSighting[],
  rough: PlateMap,
  camera: boolean,
): Promise<RoundRim | undefined> {
  const level = await levelRim(lap, rough);
  const square = level && ellipseSquare(level.pixels.map((pixel) => rough.placeOf(pixel)));
  if (!level || !square) return undefined;
  const flat = rough.moved(square);
  const { pixels, growth } = level;
  if (!camera) return { pixels, map: flat };

  await shareThread();
  const { middle, oblique } = middleOf(flat, level);
  const closeness = Math.abs(growth - USUAL_LEAN);
  const close = closeness > CLOSE;
  const pull = Math.min(ASSUMED_PULL.most, ASSUMED_PULL.share * closeness ** 2);
  const [radius] = rough.halfWidths;
  const corners = CORNER_SIGNS.map((signs): Point => {
    const [x, y] = inPerspective(signs, middle);
    return [radius * x, radius * y];
  });
  const map = flat.moved(corners);
  return {
    pixels,
    map: close ? withLens(map, flat.pixelOf([0, 0]), pixels, pull) : map,
    view: oblique ? "oblique" : close ? "close" : undefined,
  };
}
