// A rig from code: a thin layer on a session. docs/reference/library.md shows it in use.
import type { Point } from "../../shared/corner-map.js";
import { encodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { commandLimit } from "../../shared/mixing.js";
import { Outline } from "../../shared/outline.js";
import { seesThroughComputer } from "../../shared/parts.js";
import { isServoRig, type Settings } from "../../shared/settings.js";
import { cameraDelays } from "../camera-delay.js";
import { type Controls, ifOffered, jsonFor, LIBRARY_CONTROLS, option, wordFor } from "../controls.js";
import { InputError, Interrupted, RigError } from "../errors.js";
import { type HandRequest, handRequestWords } from "../link/hand-requests.js";
import { anySignal, unlessInterrupted } from "../link/job.js";
import { RigLink, runJob } from "../link/rig-link.js";
import { MAX_SAMPLES, type RigSession } from "../link/rig-session.js";
import { sightingFrame } from "../link/sightings.js";
import { motorsAreOn, type Sample, type Scale, type Status } from "../link/telemetry.js";
import { keepingBall } from "../procedures/ball-keeping.js";
import { checkCourse } from "../procedures/course-checks.js";
import { drive, type Observation, observer, type UserController } from "../procedures/drive.js";
import { flashBlob } from "../procedures/flash.js";
import { followPath, type FollowOptions, reachPath } from "../procedures/follow.js";
import { checkGainsMatch, gainsForFirmware } from "../procedures/match-checks.js";
import { RECORDING_SECONDS, recordLog } from "../procedures/record.js";
import { eventText, isWarning, type RetrainEvent } from "../procedures/retrain-events.js";
import { fitRigFile } from "../procedures/rig-file-checks.js";
import { isSetupWarning, type SetupEvent, setupEventText } from "../procedures/setup/events.js";
import { setUpWithWarnings } from "../procedures/setup/setup.js";
import { type StatusReport, statusReport } from "../procedures/status-report.js";
import { unlessDamaged } from "../procedures/stored-blobs.js";
import { storedGains } from "../procedures/stored-gains.js";
import { waitUntil } from "../procedures/wait.js";
import { stepsOf } from "../report/result.js";
import { roughnessOf, type Run, scoreRun } from "../run.js";
import { checkDrivable, courseNamed, lastPath } from "./path-names.js";
import type {
  CallOptions,
  DriveOptions,
  MeasureOptions,
  PathChoice,
  PathOptions,
  RetrainOptions,
  RetrainResult,
  RigFacts,
  RigHost,
  RunResult,
  SetUpOptions,
} from "./rig-types.js";

const RUN_SECONDS = 20;
const LONGEST_SECONDS = 7200;
/** The rig glides to a new target, and is there once it is this near. That takes less than this time. */
const ARRIVED_METRES = 1e-5;
const GLIDE_SECONDS = 10;

function checkSeconds(seconds: number): number {
  if (seconds > 0 && seconds <= LONGEST_SECONDS) return seconds;
  throw new InputError(`${option("seconds")} must be a number above 0 and up to ${LONGEST_SECONDS}.`);
}

export function factsOf(settings: Settings, simulated: boolean): RigFacts {
  const { halfWidths, playReach } = new Outline(settings);
  return {
    dt: settings["loop.stepMs"] / 1000,
    commandLimit: commandLimit(settings),
    commandUnit: isServoRig(settings) ? "rad" : "A",
    halfWidths: [halfWidths[0], halfWidths[1]],
    reach: playReach,
    simulated,
  };
}

export class Rig {
  readonly #session: RigSession;
  readonly #host: RigHost;
  readonly #controls: Controls;
  /** For what needs no job, and so works beside one. */
  readonly #link: RigLink;
  readonly #closing = new AbortController();
  #closed: Promise<void> | undefined;
  #settings: Settings | undefined;
  /** Whether the running job follows a target, which `aim` may then move. */
  #followsTarget = false;
  #sighted = false;

  constructor(session: RigSession, host: RigHost) {
    this.#session = session;
    this.#host = host;
    this.#controls = host.controls ?? LIBRARY_CONTROLS;
    this.#link = new RigLink(session, { signal: this.#closing.signal, stored: new Set() });
    session.watchers.add({ onCommit: (store) => store === "settings" && (this.#settings = undefined) });
    // A line that fails here fails the next call too, which says so.
    if (!session.transport.simulatedTime) session.keepAlive(this.#closing.signal).catch(() => undefined);
  }

  /** As `ballplate status --json`. */
  async status(): Promise<StatusReport> {
    this.#checkOpen();
    return this.#worded(await statusReport(this.#link, await this.#link.status()));
  }

  /** What a controller needs to know of the rig. */
  async facts(): Promise<RigFacts> {
    return factsOf(await this.#readSettings(), this.#host.sim !== undefined);
  }

  /** Checks the wiring, calibrates the sensor and the level, and stores the result. The plate moves. */
  setUp(options: SetUpOptions = {}): Promise<{ settings: Settings; warnings: string[] }> {
    const { yes, marks, askCorner, askHour, confirm } = options;
    const { sim } = this.#host;
    const onEvent = (event: SetupEvent): void =>
      this.#tell(options, event, setupEventText(event), isSetupWarning(event));
    return this.#run(options, async (link) => {
      if (!yes && !askCorner) {
        throw new InputError(
          `Setup moves the plate, and asks where the ball is. Give ${ifOffered(`${option("askCorner")} to answer, or `)}` +
            `${option("yes", "true")} to take the sensor's picture for the view from the front.`,
        );
      }
      const file = this.#host.describe(options, await link.settingsIfAny());
      const say = (note: string): void => this.#tell(options, { code: "note" }, note, false);
      const given = await fitRigFile(link, file.given, file.name, say);
      await link.stop();
      sim?.rebuild(given);
      try {
        await this.#host.awaitCamera?.(given, link.job.signal, this.#sighted);
        const guide = {
          onEvent,
          marks,
          askHour,
          confirm,
          askCorner: askCorner ?? (() => Promise.resolve(undefined)),
        };
        return this.#worded(await setUpWithWarnings(link, given, guide));
      } finally {
        sim?.undoRebuild();
        this.#settings = undefined;
      }
    });
  }

  /** Records, learns, tries the gains, and stores them unless the old ones do better. The motors are then off. */
  retrain(options: RetrainOptions = {}): Promise<RetrainResult> {
    const { feel, Q, R, out, seconds = RECORDING_SECONDS } = options;
    const onEvent = (event: RetrainEvent): void =>
      this.#tell(options, event, eventText(event), isWarning(event));
    return this.#move(options, async (link) => {
      const wanted = { feel, Q, R, seconds: checkSeconds(seconds), onEvent };
      const { kept, training, fresh, old } = await this.#host.retrain(link, wanted, out);
      return {
        kept,
        gains: training.gains,
        training: { ...training, warnings: this.#worded(training.warnings) },
        new: this.#resultOf(fresh),
        old: old && this.#resultOf(old),
      };
    });
  }

  /** Shakes the ball, and gives the text of a log. */
  record(options: CallOptions & { seconds?: number } = {}): Promise<string> {
    return this.#move(options, (link, settings) =>
      keepingBall(link, settings, async () => {
        const { log, failure } = await recordLog(link, {
          seconds: checkSeconds(options.seconds ?? RECORDING_SECONDS),
        });
        if (failure) throw failure;
        return log.text();
      }),
    );
  }

  /** Stores gains on the rig, and reads them back. The motors must be off. */
  flash(gains: Gains, options: CallOptions = {}): Promise<void> {
    return this.#run(options, async (link) =>
      flashBlob(link, "gains", encodeGains(await this.#fitting(link, gains, options))),
    );
  }

  /** Resolves once the ball is on the path. A Pico with its own sensor goes on until it is stopped, even after `close`. */
  track(path: PathChoice, options: CallOptions & Partial<Scale> = {}): Promise<void> {
    return this.#move(options, async (link, settings) => {
      const course = await this.#courseOf(link, settings, { ...options, path });
      await reachPath(link, settings, course.path, !this.#needsHost(settings), course);
    });
  }

  /** Moves the target, in m from the middle. Unless the rig is tracking one already, it starts, as `track` does. */
  async aim(x: number, y: number, options: CallOptions = {}): Promise<void> {
    const target: Point = [x, y];
    checkCourse(target, await this.#readSettings());
    if (this.#followsTarget) return this.#link.aim(x, y);
    return this.#move(options, async (link, settings) => {
      const { mode, course } = await link.status();
      if (mode === "track" && course?.target) await link.aim(x, y);
      else {
        await reachPath(link, settings, target, !this.#needsHost(settings));
        const arrived = ({ axes }: Sample): boolean =>
          Math.hypot(axes[0].reference - x, axes[1].reference - y) < ARRIVED_METRES;
        await link.stoppingOnError(() =>
          waitUntil(link, settings, arrived, { seconds: 0, limit: GLIDE_SECONDS }),
        );
      }
    });
  }

  /** Follows a path for a while, with the stored gains or with others on trial, and turns the motors off. */
  measure(options: MeasureOptions = {}): Promise<RunResult> {
    return this.#follow(options, false, async (link, settings, course) => {
      if (!options.gains) return followPath(link, settings, storedGains(await link.read("gains")), course);
      const gains = await this.#fitting(link, options.gains, options);
      if (motorsAreOn(await link.status())) await link.stop();
      return link.trying(async () => {
        await link.tryOut("gains", encodeGains(gains));
        return followPath(link, settings, gains, course);
      });
    });
  }

  /** Like `measure`, with your own controller, under the rig's limits and trips. */
  drive(controller: UserController, options: DriveOptions = {}): Promise<RunResult> {
    const { timeoutMs } = options;
    return this.#follow(options, true, async (link, settings, course) => {
      if (typeof controller !== "function")
        throw new InputError(
          "A controller is a function that takes an observation and returns two commands.",
        );
      if (timeoutMs !== undefined && !(timeoutMs >= 1))
        throw new InputError(`${option("timeoutMs")} must be at least 1.`);
      // The same delays as the stored gains are scored with, so that the two errors can be compared.
      const gains = unlessDamaged(await link.read("gains"), storedGains);
      const delays = gains && cameraDelays(gains);
      return drive(link, settings, controller, {
        ...course,
        delays,
        timeoutMs,
        timeLimit: this.#host.timeLimit,
      });
    });
  }

  /** Every control step from now on, until the rig is closed. Simulated time passes while they are awaited. */
  async *samples({ signal }: Pick<CallOptions, "signal"> = {}): AsyncGenerator<Observation, void> {
    const observe = observer(await this.#readSettings());
    const session = this.#session;
    const waiting: Observation[] = [];
    let wake = (): void => undefined;
    const link = new RigLink(session, { signal: anySignal(signal, this.#closing.signal), stored: new Set() });
    link.watch({
      onSample(sample) {
        if (waiting.push(observe(sample)) > MAX_SAMPLES) waiting.shift();
        wake();
      },
    });
    try {
      for (;;) {
        link.checkInterrupted();
        const next = waiting.shift();
        if (next) yield next;
        else if (!session.busy) await link.nextSample();
        // A job sets the pace, and its samples are not for this to take.
        else
          await unlessInterrupted(
            Promise.race([new Promise<void>((resolve) => (wake = resolve)), session.idle()]),
            link.job.signal,
          );
      }
    } catch (error) {
      if (!(error instanceof Interrupted && this.#closed)) throw error;
    } finally {
      link.unwatch();
    }
  }

  /** For `camera.kind: host`: where your own tracker sees the ball, in pixels, or nothing for no ball. */
  sight(pixel?: Point): void {
    this.#checkOpen();
    this.#sighted = true;
    this.#session.transport.write(sightingFrame(pixel));
  }

  /** Turns the motors off at once. The call that is under way, if any, is rejected as interrupted. */
  async stop({ clear = false }: { clear?: boolean } = {}): Promise<Pick<Status, "mode" | "fault">> {
    this.#checkOpen();
    const { mode, fault } = await this.#session.stop({
      clear,
      reason: new Interrupted("The rig was stopped."),
    });
    this.#host.sim?.save();
    if (motorsAreOn({ mode })) throw new RigError("The rig's motors are still on. Cut the power.");
    return { mode, fault };
  }

  /** Ends the call that is under way, and lets go of the port. */
  close(): Promise<void> {
    this.#closing.abort(new Interrupted("The rig was closed."));
    return (this.#closed ??= this.#session.idle().then(() => this.#host.close()));
  }

  #checkOpen(): void {
    if (this.#closed) throw new RigError("This rig has been closed. Open it again.", { code: "no-rig" });
  }

  async #readSettings(): Promise<Settings> {
    this.#checkOpen();
    return (this.#settings ??= await this.#link.settings());
  }

  /** A rig that sees through this computer is blind without it, so it must not track by itself. */
  #needsHost(settings: Settings): boolean {
    return seesThroughComputer(settings) && !this.#host.sim;
  }

  async #run<Value>(options: CallOptions, work: (link: RigLink) => Promise<Value>): Promise<Value> {
    this.#checkOpen();
    // Were it to wait its turn, it could start the motors minutes from now.
    if (this.#session.busy)
      throw new RigError("Another call has the rig. Await that first, or end it with a stop.", {
        code: "busy",
      });
    return runJob(this.#session, work, {
      signal: anySignal(options.signal, this.#closing.signal),
      onHandRequest: (request) =>
        this.#tell(options, { code: "hand", request }, handRequestWords(request), false),
    });
  }

  #move<Value>(
    options: CallOptions,
    work: (link: RigLink, settings: Settings) => Promise<Value>,
  ): Promise<Value> {
    return this.#run(options, async (link) => {
      const settings = await this.#readSettings();
      await this.#host.awaitCamera?.(settings, link.job.signal, this.#sighted);
      return work(link, settings);
    });
  }

  #follow(
    options: CallOptions & PathOptions,
    driven: boolean,
    work: (link: RigLink, settings: Settings, course: FollowOptions) => Promise<Run>,
  ): Promise<RunResult> {
    return this.#move(options, async (link, settings) => {
      const course = await this.#courseOf(link, settings, options, driven);
      if (options.seed !== undefined) this.#host.sim?.restart(options.seed);
      this.#followsTarget = Array.isArray(course.path);
      const run = await link
        .rehearsing(() => keepingBall(link, settings, () => work(link, settings, course)))
        .finally(() => (this.#followsTarget = false));
      // A trip latches, so it must not pass for a poor score.
      await link.checkHealth();
      return this.#resultOf(run);
    });
  }

  async #courseOf(
    link: RigLink,
    settings: Settings,
    options: PathOptions,
    driven = false,
  ): Promise<FollowOptions> {
    const { path, target, size = 100, speed = 100, seed } = options;
    const seconds = checkSeconds(options.seconds ?? RUN_SECONDS);
    if (path !== undefined && target !== undefined)
      throw new InputError(`Give ${option("path")} or ${option("target")}, and not both.`);
    const scale = size === 100 && speed === 100 ? undefined : { size, speed };
    if (target !== undefined) {
      checkCourse(target, settings);
      return { path: target, scale, seconds };
    }
    // A show has no size or speed of its own, and a list does not outlast a seed's restart.
    const name =
      path ?? (await lastPath(link, settings, driven || scale !== undefined || seed !== undefined));
    if (driven) checkDrivable(name);
    return { ...(await courseNamed(link, settings, name, scale)), seconds };
  }

  async #fitting(link: RigLink, gains: Gains, options: CallOptions): Promise<Gains> {
    checkGainsMatch(gains, await this.#readSettings(), "These gains");
    return gainsForFirmware(link, gains, (event) => this.#tell(options, event, eventText(event), true));
  }

  #resultOf(run: Run): RunResult {
    const { rmsError, maxError } = scoreRun(run);
    const failure = run.failure && wordFor(this.#controls, run.failure);
    const seconds = Number((stepsOf(run) * run.dt).toFixed(3));
    return { rmsError, maxError, roughness: roughnessOf(run), seconds, failure, run: { ...run, failure } };
  }

  #tell(
    { onEvent = this.#host.onEvent }: CallOptions,
    event: { code: string; request?: HandRequest },
    message: string,
    warning: boolean,
  ): void {
    onEvent?.(this.#worded({ ...event, message, warning }));
  }

  #worded<Value>(value: Value): Value {
    return JSON.parse(jsonFor(this.#controls, value)) as Value;
  }
}
