// Rough play on rigs in MuJoCo: `npm run bench:play` for the named ones, or `-- FIRST LAST` for random ones.
import { BallplateError } from "../host-trainer/errors.js";
import type { RigLink } from "../host-trainer/link/rig-link.js";
import { fastestPercent, lapOf, largestPercent } from "../host-trainer/procedures/path-scale.js";
import { stepsIn, waitUntil } from "../host-trainer/procedures/wait.js";
import type { Point } from "../shared/corner-map.js";
import { Outline } from "../shared/outline.js";
import type { Settings } from "../shared/settings.js";
import { CONTACT_RIGS, randomContactRig } from "./contact/rigs.js";
import { type AnyRig, randomRigOfAnyKind } from "./linkage/random-rig.js";
import { LINKAGE_RIGS } from "./linkage/rigs.js";
import { benchFor, retrain, setUpUnaided } from "./linkage/unaided.js";
import { printTable } from "./table.js";

const SCALED = ["step", "rectangle", "circle", "figure-eight"] as const;
/** In s. A target is flung across the plate at each of these intervals. */
const FLINGS = [0.3, 0.6, 1, 1.5, 2, 3];
const LEAP = 7;
/** The ball has arrived once it has come this share of the way. */
const ARRIVED = 0.9;

/** Runs for a time in s, and gives where the rig saw the ball. Throws if it lets go of the ball or trips. */
async function watch(link: RigLink, settings: Settings, seconds: number): Promise<Point[]> {
  const places: Point[] = [];
  while (places.length < stepsIn(seconds, settings)) {
    const { onPath, axes } = await link.nextActiveSample();
    if (!onPath) throw new Error("let go");
    places.push([axes[0].position, axes[1].position]);
  }
  return places;
}

/** Gives the seconds that a leap across the plate takes, and the furthest that the ball ever goes. */
async function fling(link: RigLink, settings: Settings): Promise<string[]> {
  const outline = new Outline(settings);
  let furthest = 0;
  async function leap(side: number, seconds: number): Promise<Point[]> {
    await link.aim(side, side);
    const places = await watch(link, settings, seconds);
    furthest = Math.max(furthest, ...places.map((place) => outline.radial(...place)));
    return places;
  }
  await leap(-1, LEAP);
  const share = outline.playShare(1, 1);
  const steps = (await leap(1, LEAP)).findIndex(([a, b]) => a + b > (2 * ARRIVED - 1) * 2 * share);
  for (const seconds of FLINGS) for (const side of [-1, 1, -1, 1]) await leap(side, seconds);
  return [`${((steps * settings["loop.stepMs"]) / 1000).toFixed(1)} s`, `${(100 * furthest).toFixed(0)}%`];
}

async function play(spec: AnyRig): Promise<string[]> {
  const bench = benchFor(spec);
  try {
    await setUpUnaided(bench);
    if (await retrain(bench)) return ["no gains", "", ""];
    const link = await bench.connect();
    const settings = await link.settings();
    const outline = new Outline(settings);
    const troubles: string[] = [];
    async function attempt<Value>(
      name: string,
      start: () => Promise<void>,
      work: () => Promise<Value>,
    ): Promise<Value | undefined> {
      await link.clearFault();
      bench.rig.hardware.hand.take("place");
      await start();
      try {
        await waitUntil(link, settings, ({ onPath }) => onPath, { seconds: 0, limit: 45 });
        return await work();
      } catch {
        const { fault } = await link.status();
        troubles.push(`${name}: ${fault === "none" ? "let go" : fault}`);
        return undefined;
      }
    }
    const flung = await attempt(
      "target",
      () => link.track([0, 0], false),
      () => fling(link, settings),
    );
    for (const path of SCALED) {
      for (const size of [100, largestPercent(path, settings)]) {
        const speed = fastestPercent(lapOf(path, settings), size, settings);
        const name = `${path} ${size}% ${speed}%`;
        const places = await attempt(
          name,
          () => link.track(path, false, { size, speed }),
          () => watch(link, settings, 1300 / speed),
        );
        if (places?.some((place) => outline.outward(...place) > 0.99)) troubles.push(`${name}: rim`);
      }
    }
    return [...(flung ?? ["", ""]), troubles.join("; ") || "none"];
  } catch (error) {
    if (error instanceof BallplateError) return ["no gains", "", ""];
    throw error;
  } finally {
    bench.close();
  }
}

const [first, last] = process.argv.slice(2).map(Number);
const rigs: [string, AnyRig][] =
  process.argv.length > 2
    ? Array.from({ length: last - first + 1 }, (_, i) => [
        String(first + i),
        (i % 2 ? randomContactRig : randomRigOfAnyKind)(first + i),
      ])
    : Object.entries({ ...CONTACT_RIGS, ...LINKAGE_RIGS });
const rows: string[][] = [];
for (const [name, spec] of rigs) {
  rows.push([name, ...(await play(spec))]);
  console.error(rows.at(-1)?.join("  "));
}
printTable(
  "Rough play, simulated in MuJoCo",
  ["Rig", "across", "furthest out", "trips and lost balls"],
  rows,
);
