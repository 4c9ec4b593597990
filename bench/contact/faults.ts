import { DEGREE } from "../../host-trainer/angles.js";
import type { Cause } from "../../host-trainer/diagnosis/clue.js";
import { BallplateError } from "../../host-trainer/errors.js";
import type { Sample } from "../../host-trainer/link/telemetry.js";
import { followPath } from "../../host-trainer/procedures/follow.js";
import type { Optics } from "../../host-trainer/simulator/model.js";
import { storing } from "../../host-trainer/simulator/simulated-rig.js";
import type { Gains } from "../../shared/gains.js";
import { BALL_GAIN } from "../../shared/numbers.js";
import type { PathName } from "../../shared/paths.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import type { Waypoint } from "../../shared/waypoints.js";
import { Dice } from "../dice.js";
import { BenchRig } from "./bench-rig.js";
import { type ContactRig, randomContactRig } from "./rigs.js";

const SECONDS = 30;
const PATHS = ["figure-eight", "circle", "rectangle"] as const;
/** Faults that a rig may have had from the start, so that its gains were learned with them. */
const INBORN: readonly Cause[] = ["delay", "noise", "backlash", "stiction"];

/** A rig with one fault or none, and what it is asked to do. */
interface Patient {
  spec: ContactRig;
  settings: Settings;
  waypoints?: Waypoint[];
  /** The fault's size, in words. */
  size: string;
}

/** What a rig with one fault, or none, streamed. */
export interface FaultyRun {
  fault: Cause | "sound";
  size: string;
  path: PathName;
  samples: Sample[];
  settings: Settings;
  gains: Gains;
}

function withOptics(spec: ContactRig, optics: Partial<Optics>): ContactRig {
  return { ...spec, model: { ...spec.model, optics: { ...spec.model.optics, ...optics } } };
}

/** A random contact rig with its flaws cut down to those of a well-built one. */
function soundRig(seed: number, dice: Dice): ContactRig {
  const rig = randomContactRig(seed);
  const { drive } = rig;
  const friction = drive.kind === "motor" ? dice.uniform(0, 0.07) / drive.acceleration : 0;
  return {
    ...withOptics(rig, { delay: dice.uniform(0.015, 0.045), noise: dice.uniform(0.0001, 0.0005) }),
    ball: { ...rig.ball, breakAway: dice.uniform(0.04, 0.13) * DEGREE },
    drive:
      drive.kind === "servo"
        ? { ...drive, lag: dice.uniform(0.03, 0.07), deadband: dice.uniform(0, 0.002) }
        : { ...drive, friction, stiction: friction * dice.uniform(1, 1.5) },
    backlash: dice.uniform(0, 0.12) * DEGREE,
    wholePixels: false,
  };
}

/** A circle that needs this tilt, in rad. */
function hastyCircle(settings: Settings, tilt: number): Waypoint[] {
  const radius = 0.4 * Math.min(...halfWidths(settings));
  const lap = 2 * Math.PI * Math.sqrt(radius / (BALL_GAIN * tilt));
  return Array.from({ length: 13 }, (_, i) => {
    const angle = (2 * Math.PI * (i % 12)) / 12;
    return { t: (lap * i) / 12, x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  });
}

function afflict(fault: Cause, sound: Patient, dice: Dice): Patient {
  const { spec, settings } = sound;
  const { optics } = spec.model;
  const drawn = (low: number, high: number, unit: string, make: (size: number) => ContactRig): Patient => {
    const size = dice.scale(low, high);
    return { settings, spec: make(size), size: `${size.toPrecision(2)} ${unit}` };
  };
  switch (fault) {
    case "delay":
      return drawn(100, 200, "ms more", (more) => withOptics(spec, { delay: optics.delay + more / 1000 }));
    case "noise":
      return drawn(1.5, 4, "mm", (noise) => withOptics(spec, { noise: noise / 1000 }));
    case "backlash":
      return drawn(0.6, 2, "°", (slack) => ({ ...spec, backlash: slack * DEGREE }));
    case "stiction": {
      const { drive, ball } = spec;
      if (drive.kind === "servo" || dice.chance(0.5))
        return drawn(0.4, 1.2, "° in the ball", (tilt) => ({
          ...spec,
          ball: { ...ball, breakAway: tilt * DEGREE },
        }));
      return drawn(8, 16, "% in the motor", (share) => ({
        ...spec,
        drive: { ...drive, friction: share / 150, stiction: share / 100 },
      }));
    }
    case "saturation": {
      const [limit, excess] = [dice.uniform(0.05, 0.08), dice.uniform(1.1, 1.5)];
      const waypoints = hastyCircle(settings, excess * limit);
      return {
        spec,
        settings: { ...settings, "limits.angle": limit },
        waypoints,
        size: `${excess.toFixed(2)} limits`,
      };
    }
    case "dropouts":
      return drawn(35, 60, "% of frames", (share) => withOptics(spec, { dropRate: share / 100 }));
    case "calibration":
      return dice.chance(0.5)
        ? drawn(8, 20, "° of camera", (turn) =>
            withOptics(spec, { rotation: optics.rotation + turn * DEGREE }),
          )
        : drawn(2, 4, "° of desk", (lean) => ({
            ...spec,
            lean: [spec.lean[0] + lean * DEGREE, spec.lean[1]],
          }));
  }
}

/** What `work` gives on a rig, or nothing if the rig refuses or trips. */
async function attempt<Value>(bench: BenchRig, work: () => Promise<Value>): Promise<Value | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BallplateError) return undefined;
    throw error;
  } finally {
    bench.close();
  }
}

function learnOn({ spec, settings }: Patient, seed: number): Promise<Gains | undefined> {
  const bench = new BenchRig(spec, { seed, preferences: storing(settings) });
  return attempt(bench, async () => (await bench.learn(await bench.record())).training.gains);
}

/**
 * Sets a sound rig up, teaches it, and runs it on three paths. Then it gives the rig each fault in turn. One of those
 * that may be inborn is also there while the gains are learned. A rig that cannot be set up or taught gives no runs.
 */
export async function* faultyRuns(seed: number, faults: readonly Cause[]): AsyncGenerator<FaultyRun> {
  const dice = new Dice(1e6 + seed);
  const spec = soundRig(seed, dice);
  const bench = new BenchRig(spec, { seed });
  const settings = await attempt(bench, () => bench.setUp());
  const sound = settings && { spec, settings, size: "" };
  const soundGains = sound && (await learnOn(sound, seed));
  if (!sound || !soundGains) return;

  async function run(
    fault: FaultyRun["fault"],
    patient: Patient,
    gains: Gains,
    named: PathName,
  ): Promise<FaultyRun> {
    const { spec, settings, waypoints, size } = patient;
    const path = waypoints ? "waypoints" : named;
    const bench = new BenchRig(spec, { seed: seed + 1, preferences: storing(settings, gains, waypoints) });
    const samples: Sample[] = [];
    const onSample = (sample: Sample): void => void samples.push(sample);
    const options = { path, seconds: SECONDS, cost: spec.model.cost, onSample };
    await attempt(bench, async () => followPath(await bench.connect(), settings, gains, options));
    return { fault, size, path, samples, settings, gains };
  }

  for (const path of PATHS) yield await run("sound", sound, soundGains, path);
  const inborn = dice.pick(INBORN);
  for (const fault of faults) {
    const patient = afflict(fault, sound, dice);
    const gains = fault === inborn ? await learnOn(patient, seed) : undefined;
    if (gains) patient.size += ", learned with it";
    yield await run(fault, patient, gains ?? soundGains, dice.pick(PATHS));
  }
}
