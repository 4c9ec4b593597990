// The user's own controller, on the rig and under its limits and trips.
import type { Point } from "../../shared/corner-map.js";
import { commandLimit } from "../../shared/mixing.js";
import { clamp } from "../../shared/numbers.js";
import { COMMAND_TIMEOUT_MS, type ModeName } from "../../shared/protocol.js";
import type { Settings } from "../../shared/settings.js";
import { type ErrorCode, InputError, messageOf } from "../errors.js";
import { unlessInterrupted } from "../link/job.js";
import type { RigLink } from "../link/rig-link.js";
import { type Sample, stepsBetween } from "../link/telemetry.js";
import type { AxisStep, Run } from "../run.js";
import { followPath, type FollowOptions } from "./follow.js";

/** A real rig turns its motors off soon after this. A simulated one waits, so there only a hang should end the run. */
const PATIENCE_MS = { real: 0.8 * COMMAND_TIMEOUT_MS, simulated: 2000 };

/** One control step, in SI units. Each pair is x and y. */
export interface Observation {
  /** In s, since the first observation. */
  time: number;
  position: Point;
  velocity: Point;
  /** Where the ball should be now, and how fast that place moves. */
  target: Point;
  targetVelocity: Point;
  /** The plate's tilt and its rate. */
  angle: Point;
  rate: Point;
  /** What the motors were last given, after the rig's limits. */
  command: Point;
  /** If not, the position is a prediction, or the last one known. */
  seen: boolean;
  onPath: boolean;
  mode: ModeName;
}

/** Both commands: in rad of tilt, or in A on current-driven motors. Positive rolls the ball toward positive. */
export type Commands = ArrayLike<number>;

/** Called once a control step. It ends the run early by giving `null`. */
export type UserController = (observation: Observation) => Commands | null | Promise<Commands | null>;

/** Calls a function, and gives nothing if that has not returned in time, which it then never does. */
export type TimeLimit = <Value>(call: () => Value, milliseconds: number) => { value: Value } | undefined;

export interface DriveOptions extends Omit<FollowOptions, "steer"> {
  /** How long one call of the controller may take. */
  timeoutMs?: number;
  /** Without it, a controller that loops for ever hangs the program. A real rig still turns its motors off. */
  timeLimit?: TimeLimit;
}

/** Gives a function that turns a rig's samples, in order, into observations. */
export function observer(settings: Settings): (sample: Sample) => Observation {
  let last: Sample | undefined;
  let elapsedMs = 0;
  return (sample) => {
    const before = last ?? sample;
    const passedMs = stepsBetween(before, sample) * settings["loop.stepMs"];
    const pair = (key: keyof AxisStep, { axes } = sample): Point => [axes[0][key], axes[1][key]];
    const moves = passedMs > 0 && sample.onPath && before.onPath;
    const speed = (i: number): number =>
      moves ? (1000 * (pair("reference")[i] - pair("reference", before)[i])) / passedMs : 0;
    last = sample;
    return {
      time: (elapsedMs += passedMs) / 1000,
      position: pair("position"),
      velocity: pair("velocity"),
      target: pair("reference"),
      targetVelocity: [speed(0), speed(1)],
      angle: pair("angle"),
      rate: pair("rate"),
      command: pair("command"),
      seen: sample.ball === "seen",
      onPath: sample.onPath,
      mode: sample.mode,
    };
  };
}

function isPair(given: unknown): given is Commands {
  const pair = given as Partial<ArrayLike<unknown>> | undefined;
  return pair?.length === 2 && [pair[0], pair[1]].every(Number.isFinite);
}

function describe(given: unknown): string {
  if (!Array.isArray(given) && !ArrayBuffer.isView(given))
    return typeof given === "object" ? "an object" : typeof given === "number" ? String(given) : typeof given;
  const parts = Array.from(given as ArrayLike<unknown>).slice(0, 6);
  return `[${parts.map((part) => (typeof part === "number" ? part : describe(part))).join(", ")}]`;
}

async function commandsOf(
  controller: UserController,
  observation: Observation,
  timeoutMs: number,
  { timeLimit, signal }: { timeLimit?: TimeLimit; signal?: AbortSignal },
): Promise<Commands | null> {
  const { time } = observation;
  const failure = (code: ErrorCode, what: string, rest: string, cause?: unknown): InputError =>
    new InputError(`Your controller ${what} at ${time} s, so the motors are off. ${rest}`, {
      code,
      cause,
      details: { time: String(time) },
    });
  const late = Symbol();
  let timer: ReturnType<typeof setTimeout> | undefined;
  async function answer(): Promise<unknown> {
    const call = (): ReturnType<UserController> => controller(observation);
    if (timeoutMs === Infinity) return call();
    const called = timeLimit ? timeLimit(call, timeoutMs) : { value: call() };
    if (!called || isPair(called.value)) return called?.value ?? late;
    return Promise.race([
      called.value,
      new Promise((resolve) => (timer = setTimeout(resolve, timeoutMs, late))),
    ]);
  }
  const thrown = (error: unknown): never => {
    throw failure("controller-threw", "threw an error", `The error: ${messageOf(error)}`, error);
  };
  const given = await unlessInterrupted(answer().catch(thrown), signal).finally(() => clearTimeout(timer));
  if (given === null || isPair(given)) return given;
  if (given === late)
    throw failure(
      "controller-hung",
      `gave no answer within ${timeoutMs} ms`,
      "Look for an endless loop or a wait in it.",
    );
  throw failure(
    "controller-output",
    `returned ${describe(given)}`,
    "It must return two finite numbers, for x and y.",
  );
}

/**
 * Has the rig bring the ball to a path, and then follows that with the user's controller. It ends as `followPath` does.
 * A controller that is slower than the rig's step is given only the newest sample.
 */
export function drive(
  link: RigLink,
  settings: Settings,
  controller: UserController,
  options: DriveOptions,
): Promise<Run> {
  const simulated = link.session.transport.simulatedTime === true;
  const { timeLimit, timeoutMs = simulated ? PATIENCE_MS.simulated : PATIENCE_MS.real } = options;
  const observe = observer(settings);
  const limit = commandLimit(settings);
  async function steer(sample: Sample): Promise<boolean> {
    const observation = observe(sample);
    if (link.backlog > 0) return true;
    const commands = await commandsOf(controller, observation, timeoutMs, {
      timeLimit,
      signal: link.job.signal,
    });
    if (commands) await link.command(clamp(commands[0], limit), clamp(commands[1], limit));
    return commands !== null;
  }
  return link.driving(() => followPath(link, settings, undefined, { ...options, steer }));
}
