import { gainsMatch } from "../../shared/gains-match.js";
import { AXES, type Gains } from "../../shared/gains.js";
import { PATHS, type PathName } from "../../shared/paths.js";
import { defaultSettings, type Settings } from "../../shared/settings.js";
import type { Waypoint } from "../../shared/waypoints.js";
import { InputError } from "../errors.js";
import { RigLink } from "../link/rig-link.js";
import type { Sample } from "../link/telemetry.js";
import { FAULT_WORDS } from "../link/words.js";
import { RECORDING_SECONDS, recordLog } from "../procedures/record.js";
import { addStep, emptyRun, leftPathWords, type Run } from "../run.js";
import type { RigModel } from "./model.js";
import { SimulatedRig, storing } from "./simulated-rig.js";
import { simulatedTransport } from "./transport.js";
import { trueSettings } from "./true-settings.js";

/** How long homing and the way to the path's start may take, in s. */
const APPROACH_LIMIT = 60;

/** A rig whose missing settings take their defaults, as do those that an earlier release did not have. */
type GivenRig = Omit<RigModel, "settings"> & { settings: Partial<Settings> };

function completed(model: GivenRig): RigModel {
  return { ...model, settings: { ...defaultSettings(), ...model.settings } };
}

export interface RecordOptions {
  /** 48 by default. */
  seconds?: number;
  seed?: number;
}

/** Records a log under the firmware's automatic excitation, and returns it as CSV. */
export async function recordOnSimulator(
  model: GivenRig,
  { seconds = RECORDING_SECONDS, seed }: RecordOptions = {},
): Promise<string> {
  const link = await RigLink.open(simulatedTransport(new SimulatedRig(completed(model), { seed })));
  const { log, failure } = await recordLog(link, { seconds });
  if (failure) throw failure;
  return log.text();
}

export interface SimulateOptions {
  /** A built-in path, or a closed loop of waypoints. The rectangle by default. */
  path?: Exclude<PathName, "waypoints"> | readonly Waypoint[];
  /** 30 by default. */
  seconds?: number;
  seed?: number;
  /** Called with the seconds on the path so far, about once for each of them. */
  onProgress?: (seconds: number) => void;
}

/**
 * Loads gains into the firmware as a blob, powers the rig up, and follows a path. The run starts when the
 * ball has been brought to the path, holds the true state, and ends early if the ball touches the rim, the
 * camera loses it or the firmware trips. The rig takes the gains' step.
 *
 * @example scoreRun(simulate(gains, PRESETS.lab, { path: "circle" })).rmsError // in m
 */
export function simulate(gains: Gains, given: GivenRig, options: SimulateOptions = {}): Run {
  return simulateWatched(gains, given, options).run;
}

/** The same, with the settings that the rig had. `onSample` gets what it measured at each step, as it would stream it. */
export function simulateWatched(
  gains: Gains,
  given: GivenRig,
  options: SimulateOptions,
  onSample?: (sample: Sample) => void,
): { run: Run; settings: Settings } {
  const model = completed(given);
  const { path = "rectangle", seconds = 30, seed, onProgress } = options;
  const stepMs = Math.round(gains.dt * 1000);
  const settings = { ...trueSettings(model), "loop.stepMs": stepMs };
  if (gainsMatch(gains, settings) !== "ok") {
    throw new InputError(
      "These gains are for the other kind of motor. Simulate them on a rig with the kind that they were learned on.",
    );
  }
  const named = typeof path === "string";
  const rig = new SimulatedRig(model, {
    seed,
    preferences: storing(settings, gains, named ? undefined : path),
  });
  const onStep = (): void => onSample?.(sampleOf(rig));
  const run = followOnSimulator(rig, gains, named ? path : "waypoints", seconds, { onProgress, onStep });
  return { run, settings };
}

function sampleOf({ supervisor, firmware }: SimulatedRig): Sample {
  const { mode, onPath, plate } = supervisor;
  const axes = plate.axes.map(({ position, velocity, angle, rate, command, reference }) => ({
    position,
    velocity,
    angle,
    rate,
    command,
    reference,
  }));
  return {
    sequence: firmware.machine.schedule.stepNumber & 0xffff,
    mode,
    ball: plate.ball.state,
    onPath,
    axes,
  };
}

/** As `simulate`, on a rig that holds `gains`, and from whatever state it is in. The motors stay on. */
export function followOnSimulator(
  rig: SimulatedRig,
  gains: Gains,
  path: PathName,
  seconds: number,
  { onProgress, onStep }: Pick<SimulateOptions, "onProgress"> & { onStep?: () => void } = {},
): Run {
  const { supervisor, hardware } = rig;
  const stepMs = Math.round(gains.dt * 1000);
  const deadline = rig.time + (APPROACH_LIMIT + seconds) * 1000;
  const { physics } = hardware;
  const run = emptyRun(gains);
  const steps = Math.round(seconds / gains.dt);
  const stepsInSecond = Math.round(1 / gains.dt);
  supervisor.start("track", PATHS.indexOf(path));
  // The truth is read at the instant of a control step, and one falls on the power-up.
  const { schedule } = rig.firmware.machine;
  for (const last = schedule.stepNumber; rig.time > 0 && schedule.stepNumber === last;) rig.advance(1);

  for (let taken = 0; taken < steps;) {
    rig.advance(stepMs);
    onStep?.();
    // An axis with no gains is only braked, and its ball may rest on the rim.
    const atRim = AXES.some((axis, i) => run.axes[axis] && physics.rimSteps[i] > 0);
    const { fault } = rig.firmware.machine.latch;
    if (fault !== "none") return { ...run, failure: `The firmware tripped: ${FAULT_WORDS[fault].cause}` };
    if (taken > 0 && !supervisor.onPath)
      return { ...run, failure: leftPathWords(supervisor.plate.ball.state === "seen") };
    if (taken > 0 && atRim && supervisor.plate.ball.known)
      return { ...run, failure: "The ball reached the rim." };
    if (rig.time > deadline) return { ...run, failure: "The ball never came to the path." };
    physics.rimSteps.fill(0);
    if (!supervisor.onPath) continue;
    addStep(run, hardware.model.cost, (i) => {
      const { position, velocity, angle, rate } = physics.axes[i];
      const { command, reference } = supervisor.plate.axes[i];
      return { position, velocity, angle, rate, command, reference };
    });
    if (++taken % stepsInSecond === 0) onProgress?.(taken * gains.dt);
  }
  return run;
}
