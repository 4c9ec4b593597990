// How well and how fast the ball is found: `npm run bench:tracker`, on rendered scenes.
// `npm run bench:tracker -- FOLDER [NAME]` scores the footage that footage.ts describes, or the files with NAME in their name.
import { printTable } from "../table.js";
import type { Clip } from "./clip.js";
import { footageIn } from "./footage.js";
import { clipOf, SCENES } from "./scenes.js";
import { speedOf } from "./speed.js";
import { following, recalling, type Share, strayClicks, withKnownTwin, withoutBall } from "./trials.js";

/** In percent. A ball is found within a third of its radius, and is wrong over a radius away. Stills are taken together. */
const TARGET = { found: 95, foundInStills: 90, wrong: 1, reportedWhenAbsent: 1 };
/** The mean for a picture of up to this many pixels, with the ball in sight. */
const SPEED_TARGET = { ms: 2, pixels: 640 * 480 };
const RENDERED_FRAMES = 60;

function* renderedClips(): Generator<Clip> {
  for (const [k, scene] of SCENES.entries()) yield clipOf(scene, RENDERED_FRAMES, k + 1);
}

const folder = process.argv.at(2);
const rows: string[][] = [];
const misses: string[] = [];
const stills: Record<"found" | "absent" | "twin", Share[]> = { found: [], absent: [], twin: [] };

function check(name: string, what: string, percent: number, least: number, most: number): void {
  if (percent < least) misses.push(`${name}: ${what} is ${percent.toFixed(1)}%, under ${least}%.`);
  if (percent > most) misses.push(`${name}: ${what} is ${percent.toFixed(1)}%, over ${most}%.`);
}

function checkAll(name: string, least: number, found: number, absent: number, twin: number): void {
  check(name, "found", found, least, 100);
  check(name, "reported when painted out", absent, 0, TARGET.reportedWhenAbsent);
  check(name, "reported with only a twin", twin, 0, TARGET.reportedWhenAbsent);
}

for await (const clip of folder ? footageIn(folder, process.argv.at(3)) : renderedClips()) {
  const { found, wrong, refused } = following(clip);
  const [absent, twin] = [withoutBall(clip), withKnownTwin(clip)];
  const { teach, inSight, lost } = speedOf(clip);
  const shares = [found, wrong, refused, absent, twin, recalling(clip), strayClicks(clip)];
  rows.push([
    clip.name,
    ...shares.map(({ percent }) => percent.toFixed(1)),
    teach.toFixed(0),
    inSight.toFixed(2),
    lost.toFixed(2),
  ]);
  if (clip.pictures.length === 1) {
    stills.found.push(found);
    stills.absent.push(absent);
    stills.twin.push(twin);
    continue;
  }
  checkAll(clip.name, TARGET.found, found.percent, absent.percent, twin.percent);
  check(clip.name, "wrong", wrong.percent, 0, TARGET.wrong);
  if (clip.pictures[0].width * clip.pictures[0].height <= SPEED_TARGET.pixels && inSight >= SPEED_TARGET.ms)
    misses.push(
      `${clip.name}: a picture takes ${inSight.toFixed(2)} ms, and should take under ${SPEED_TARGET.ms}.`,
    );
}

const pooled = (shares: Share[]): number =>
  (100 * shares.reduce((sum, { count }) => sum + count, 0)) /
  shares.reduce((sum, { total }) => sum + total, 0);
if (stills.found.length > 0)
  checkAll(
    "The stills",
    TARGET.foundInStills,
    pooled(stills.found),
    pooled(stills.absent),
    pooled(stills.twin),
  );

printTable(
  "Finding the ball, in percent and in ms",
  [
    "",
    "found",
    "wrong",
    "click refused",
    "painted out",
    "twin",
    "recalled",
    "stray click taken",
    "teach",
    "in sight",
    "lost",
  ],
  rows,
);
for (const miss of misses) console.error(miss);
process.exitCode = misses.length > 0 ? 1 : 0;
