// A simulated rig that plays drawings, and where its ball truly goes.
import { RigLink } from "../../host-trainer/link/rig-link.js";
import { RECORDING_SECONDS } from "../../host-trainer/procedures/record.js";
import { retrain } from "../../host-trainer/procedures/retrain.js";
import { setUp } from "../../host-trainer/procedures/setup/setup.js";
import { storeShow } from "../../host-trainer/procedures/show.js";
import { runInline } from "../../host-trainer/procedures/task-runner.js";
import { trainingTasks } from "../../host-trainer/procedures/training-tasks.js";
import { FakePreferences } from "../../host-trainer/simulator/fake-preferences.js";
import type { RigModel } from "../../host-trainer/simulator/model.js";
import { SimulatedRig } from "../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../host-trainer/simulator/transport.js";
import type { Point } from "../../shared/corner-map.js";
import type { Settings } from "../../shared/settings.js";
import type { Show } from "../../shared/show.js";
import { alignmentOf, type Sighting } from "../linkage/alignment.js";

/** How long the way to a path may take, in s. */
const APPROACH_LIMIT = 60;
/** One lap of the figure eight from rest, in s. */
const ALIGNING = 11;

/** One control step, in m and in the rig's own axes. */
export interface Moment {
  ball: Point;
  wanted: Point;
}

const connect = (rig: SimulatedRig): Promise<RigLink> => RigLink.open(simulatedTransport(rig));

/** A freshly wired rig after `setup` and `retrain`. */
export async function trainedRig(model: RigModel): Promise<{ rig: SimulatedRig; settings: Settings }> {
  const rig = new SimulatedRig(model, { seed: 1, preferences: new FakePreferences() });
  const settings = await setUp(await connect(rig), model.settings, {
    askCorner: () => Promise.resolve(rig.hardware.cornerOfBall()),
    askHour: () => Promise.resolve(rig.hardware.hourOfBall()),
  });
  await retrain(await connect(rig), { seconds: RECORDING_SECONDS, tasks: runInline(trainingTasks()) });
  return { rig, settings };
}

/** Each control step on the path that the rig has just been started on. Throws if the ball leaves it. */
function watch(rig: SimulatedRig, seconds: number): (Sighting & Pick<Moment, "wanted">)[] {
  const { supervisor, hardware, firmware } = rig;
  const { schedule, latch } = firmware.machine;
  const { axes, settings } = supervisor.plate;
  const stepMs = settings["loop.stepMs"];
  const deadline = rig.time + 1000 * (APPROACH_LIMIT + seconds);
  const steps = [];
  // The truth is read at the instant of a control step.
  for (const last = schedule.stepNumber; schedule.stepNumber === last;) rig.advance(1);
  while (steps.length * stepMs < 1000 * seconds) {
    rig.advance(stepMs);
    if (supervisor.onPath) {
      const [truth, measured] = [hardware.physics.axes, axes].map(([x, y]): Point => [
        x.position,
        y.position,
      ]);
      steps.push({ truth, measured, wanted: [axes[0].reference, axes[1].reference] as Point });
    } else if (steps.length > 0 || rig.time > deadline) {
      throw new Error(`The ball is off the path after ${steps.length} steps. Fault: ${latch.fault}.`);
    }
  }
  return steps;
}

/** Stores a show on a rig that has gains, and plays this many seconds of it with no host. */
export async function play(rig: SimulatedRig, show: Show, seconds: number): Promise<Moment[]> {
  const link = await connect(rig);
  await link.stop();
  await storeShow(link, show);
  async function follow(course: "figure-eight" | "show", time: number): Promise<ReturnType<typeof watch>> {
    await link.stop();
    rig.hardware.hand.take("place");
    await link.track(course, true);
    return watch(rig, time);
  }
  // A round plate's front is only as true as a whole hour, so the simulator's axes are turned to match the rig's.
  const align = alignmentOf(await follow("figure-eight", ALIGNING));
  return (await follow("show", seconds)).map(({ truth, wanted }) => ({ ball: align(truth), wanted }));
}

/**
 * In m: the RMS and the largest distance of the ball from where it should be at that moment, and the part of that which is
 * a steady offset. An offset moves a drawing, but leaves its shape.
 */
export function errorsOf(moments: readonly Moment[]): { rms: number; worst: number; offset: number } {
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const [xs, ys] = [0, 1].map((axis) => moments.map(({ ball, wanted }) => ball[axis] - wanted[axis]));
  const squares = xs.map((x, k) => x ** 2 + ys[k] ** 2);
  return {
    rms: Math.sqrt(mean(squares)),
    worst: Math.sqrt(squares.reduce((most, square) => Math.max(most, square))),
    offset: Math.hypot(mean(xs), mean(ys)),
  };
}
