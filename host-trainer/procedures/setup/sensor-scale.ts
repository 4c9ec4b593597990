// Setup judges the ball's moves in pixels. An owner's program may count in metres, or in a converter's 4096 steps.
import type { Point } from "../../../shared/corner-map.js";
import { cornerPixels, type Settings } from "../../../shared/settings.js";
import { RigError } from "../../errors.js";
import type { RigLink } from "../../link/rig-link.js";
import type { Watcher } from "../../link/rig-session.js";
import { quantile } from "../../logs/statistics.js";
import type { Guide } from "./guide.js";
import { pixelDistance } from "./rolling.js";

/** In pixels: how far across a plate may be for setup to work, and what another is scaled to. */
const SPAN = Object.freeze({ least: 60, usual: 400, most: 1500 });
/** A first reading this small is taken for metres, and one this large for a fine converter's steps. */
const METRES = Object.freeze({ below: 2, scale: 1000 });
const STEPS = Object.freeze({ above: 2000, scale: 0.1 });
/** Readings show a ball that has moved, and not noise, if they span this many of the small moves between them. */
const MOVES = 25;

function firstGuess([column, row]: Point): number {
  const size = Math.max(Math.abs(column), Math.abs(row));
  return size > 0 && size < METRES.below ? METRES.scale : size > STEPS.above ? STEPS.scale : 1;
}

/** Across or down, whichever is more. It leaves out a few false sightings. */
function spanOf(pixels: readonly Point[]): number {
  const spans = [0, 1].map((i) => {
    const values = Float64Array.from(pixels, (pixel) => pixel[i]);
    return quantile(values, 0.98) - quantile(values, 0.02);
  });
  return Math.max(...spans);
}

/** The factor that brings these readings to the usual span, if they are too far from it. */
function correction(pixels: readonly Point[]): number | undefined {
  const moves = pixels
    .slice(1)
    .map((pixel, k) => pixelDistance(pixel, pixels[k]))
    .filter((move) => move > 0);
  if (moves.length === 0) return undefined;
  const span = spanOf(pixels);
  const moved = span > MOVES * quantile(Float64Array.from(moves), 0.25);
  return moved && (span < SPAN.least || span > SPAN.most) ? SPAN.usual / span : undefined;
}

/**
 * Calibrates with a scale that is guessed from where the ball lies. If the ball's way then shows that the scale was far
 * out, it starts again with a better one.
 */
export async function withSensorScale(
  link: RigLink,
  wired: Settings,
  guide: Guide,
  calibrate: (scaled: Settings) => Promise<Settings>,
): Promise<Settings> {
  const scaledBy = (scale: number): Settings => ({
    ...wired,
    "calibration.sensorScale": Number(scale.toPrecision(2)),
  });
  const guess = firstGuess((await link.status()).pixel);
  const pixels: Point[] = [];
  const watcher: Watcher = {
    onStatus({ ball, pixel }) {
      if (ball !== "silent") pixels.push(pixel);
    },
  };
  link.session.watchers.add(watcher);
  let better: number | undefined;
  try {
    const found = await calibrate(scaledBy(guess));
    // With numbers that are too small, it can succeed and still be some mm out.
    const span = spanOf(cornerPixels(found));
    if (span >= SPAN.least) return found;
    better = SPAN.usual / span;
  } catch (error) {
    better = error instanceof RigError && error.code !== "faulted" ? correction(pixels) : undefined;
    if (!better) throw error;
  } finally {
    link.session.watchers.delete(watcher);
  }
  guide.onEvent?.({ code: "rescaling" });
  return calibrate(scaledBy(guess * better));
}
