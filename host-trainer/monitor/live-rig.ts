import { dirname, join } from "node:path";
import { type Gains, steeredAxes } from "../../shared/gains.js";
import { type BoardKind, seesThroughComputer } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { restsUnpowered } from "../../shared/show.js";
import { cameraDelays } from "../camera-delay.js";
import { BallplateError, Interrupted, RigError } from "../errors.js";
import { boardKindOf } from "../files/rig-boards.js";
import { type Course, isPlaylist, type RigLink, runJob } from "../link/rig-link.js";
import { overtakenByStop, type RigSession, storedWords } from "../link/rig-session.js";
import { motorsAreOn, type Scale, type Status } from "../link/telemetry.js";
import type { Tracker } from "../node/tracker.js";
import type { VideoFeed } from "../node/video/video-feed.js";
import type { SimPort } from "../simulator/sim-port.js";
import type { Ability, JobView, Outcome, RigView, VersionedShow } from "./events.js";
import { handPrompt, isOver } from "./hand-prompt.js";
import { PageJob } from "./job.js";
import { type Circumstances, misfitWords, READING_SHOW, reasonsFor, REBUILT_WORDS } from "./reasons.js";
import { RESULTS_FILE } from "./results-file.js";
import { type Result, Results } from "./results.js";
import { RigContents } from "./rig-contents.js";
import { type Facts, factsOf } from "./rig-facts.js";
import { RigWatch } from "./watch.js";

/** While it is calibrated or learns, the simulated rig may run this much faster than real time. */
const SPEED_UP = 10;

export interface LiveRigOptions {
  rigName: string;
  /** The results are kept beside it. */
  rigFile: string;
  /** A tracker that is piped into this program, or the port's own sensor. */
  tracker?: Pick<Tracker, "started" | "ended">;
  /** A camera that this program reads itself, or the simulator's. */
  video?: VideoFeed;
  sim?: SimPort;
  /** Ends the page, and its jobs. */
  signal?: AbortSignal;
}

/**
 * Whether the rig has stopped by itself between two statuses, such as by its button or a fault. A `job` turns the motors
 * off and on as it goes, and looks out for those itself. Only a jog cannot tell the button from the end of a nudge.
 */
function stoppedByItself(before: Status, now: Status, job: JobView["kind"] | undefined): boolean {
  if (job === undefined) return !motorsAreOn(now) && now.mode !== before.mode && before.mode !== "fault";
  return job === "jog" && now.inputs?.buttonDown === true && before.inputs?.buttonDown !== true;
}

function failureOf(error: BallplateError, kind: JobView["kind"]): Outcome {
  if (!(error instanceof Interrupted))
    return { tone: "bad", title: "That did not work.", lines: [error.text] };
  const stores = error.details?.stored;
  const stored =
    stores &&
    stores.split(",").map((store) => (store === "waypoints" || kind === "drawings" ? "drawing" : store));
  const unchanged =
    kind === "drawings" || kind === "show" ? ["The rig's drawings and show are as they were."] : [];
  return {
    tone: "warning",
    title: "Stopped before the end.",
    lines: stored ? [storedWords(stored)] : unchanged,
  };
}

/** A session as the page sees it: what the rig holds, what it does, and why it cannot do the rest. */
export class LiveRig {
  readonly session: RigSession;
  readonly board: BoardKind;
  readonly contents: RigContents;
  readonly watch: RigWatch;
  readonly results: Results;
  readonly options: LiveRigOptions;
  /** The running job, or else the last. */
  job: PageJob | undefined;
  hurries = true;
  diagnosing = false;
  keptPreview: string | undefined;
  /** The job that has the rig. One that still waits for its turn does not count. */
  #working: JobView["kind"] | undefined;
  #known: { settings?: Settings; gains?: Gains; facts: Facts } | undefined;

  constructor(session: RigSession, status: Status, options: LiveRigOptions) {
    this.session = session;
    this.options = options;
    this.board = boardKindOf(status.board);
    this.contents = new RigContents(options.rigFile, status.board);
    this.results = new Results(join(dirname(options.rigFile), RESULTS_FILE), options.rigName);
    this.watch = new RigWatch(status, (before, now) => this.#notice(before, now));
    session.watchers.add(this.watch);
  }

  /** Whether the rig is blind once this program has ended. */
  get lendsCamera(): boolean {
    const { settings } = this.contents;
    return !this.options.sim && settings !== undefined && seesThroughComputer(settings);
  }

  get facts(): Facts {
    const { settings, gains } = this.contents;
    if (!this.#known || this.#known.settings !== settings || this.#known.gains !== gains)
      this.#known = { settings, gains, facts: factsOf(settings, gains) };
    return this.#known.facts;
  }

  /** Whether a show has turned the motors off for a rest. */
  get restsUnpowered(): boolean {
    const { settings } = this.contents;
    return this.watch.status.activity === "resting" && settings !== undefined && restsUnpowered(settings);
  }

  get #running(): JobView["kind"] | undefined {
    return this.job?.view.running ? this.job.view.kind : undefined;
  }

  get #camera(): Circumstances["camera"] {
    const { sim, video, tracker } = this.options;
    if (sim) return "simulator";
    // The page may stand in for a camera that gives no pictures.
    if (video) return !video.news ? "page" : video.memory ? "video" : "untaught-video";
    return tracker?.started && !tracker.ended ? "tracker" : "page";
  }

  get #showUnknown(): string | undefined {
    const { value, problem } = this.contents.show;
    return problem ?? (value ? undefined : READING_SHOW);
  }

  get #reasons(): RigView["reasons"] {
    return reasonsFor({
      status: this.watch.status,
      settings: this.contents.settings,
      gains: this.contents.gains,
      running: this.#running,
      current: this.session.can.steering,
      showUnknown: this.#showUnknown,
      camera: this.#camera,
      trackedSeconds: this.watch.runSeconds,
    });
  }

  view(): RigView {
    const { settings, draft, stored, waypoints, gains } = this.contents;
    const { status } = this.watch;
    const { sim } = this.options;
    const rebuilt = this.results.learnedOnAnotherBuild(this.facts);
    return {
      settings,
      draft: draft !== undefined,
      hasStored: stored !== undefined,
      waypoints,
      showVersion: this.contents.show.value?.version,
      list: this.watch.list,
      keptPreview: this.keptPreview,
      steered: gains ? steeredAxes(gains) : [],
      misfit: misfitWords({ status, settings, gains }) ?? (rebuilt ? REBUILT_WORDS : undefined),
      ...this.contents.view,
      hurries: sim && this.hurries,
      reasons: this.#reasons,
      job: this.job?.view,
      prompt: this.restsUnpowered ? undefined : handPrompt(status, this.job?.request),
      results: this.results.view(this.facts),
      diagnosing: this.diagnosing,
    };
  }

  /** Throws the reason why that cannot be done now, if there is one. */
  check(ability: Ability): void {
    const reason = this.#reasons[ability];
    if (reason) throw new RigError(reason);
  }

  /** Like `check`, for what needs settings. */
  settingsFor(ability: Ability): Settings {
    this.check(ability);
    const { settings } = this.contents;
    if (!settings) throw new RigError("The rig has no settings.");
    return settings;
  }

  /** Throws the reason why the page does not have them, if it does not. */
  get show(): VersionedShow {
    const { value } = this.contents.show;
    if (!value) throw new RigError(this.#showUnknown ?? READING_SHOW);
    return value;
  }

  /** Starts the motors. The rig goes on without this program, unless it needs its camera. */
  async track(link: RigLink, course: Course, scale?: Scale): Promise<void> {
    try {
      await link.track(course, !this.lendsCamera, scale);
      if (isPlaylist(course)) this.watch.list = course.steps;
    } catch (error) {
      // The rig may have taken the new list before it failed to start.
      if (isPlaylist(course)) this.watch.list = undefined;
      throw error;
    }
    // The page asks a real user itself. The simulated one has to be told.
    if ((await link.status()).ball === "lost" && !this.contents.settings?.["plate.rim"]) link.ask("place");
  }

  async reload(link: RigLink, { draft }: { draft: Settings | undefined } = this.contents): Promise<void> {
    try {
      await this.contents.reload(link, draft);
    } finally {
      const { settings, gains } = this.contents;
      this.watch.use(settings, gains ? cameraDelays(gains) : [0, 0]);
    }
    await link.status();
    this.options.sim?.save();
  }

  /** Does something short, as the session's next job. */
  run<Value>(work: (link: RigLink) => Promise<Value>, job?: PageJob): Promise<Value> {
    return runJob(this.session, work, {
      signal: this.options.signal,
      onHandRequest: job && ((request) => (job.request = request)),
    }).catch((error: unknown) => {
      // A stop from a terminal names its command.
      throw error instanceof Interrupted && error.details?.by === "stop" && !job ? overtakenByStop() : error;
    });
  }

  /** Starts something long, which the page follows through its job. What calibrating or learning ends with is kept. */
  begin(
    kind: JobView["kind"],
    work: (link: RigLink, job: PageJob) => Promise<Result | Outcome | undefined>,
  ): void {
    const job = (this.job = new PageJob(kind));
    const { trials } = job.view;
    const lasts = kind === "setup" || kind === "retrain";
    const succeed = (ending: Result | Outcome | undefined): void => {
      const isResult = lasts && ending && "restsOn" in ending;
      job.end(isResult ? this.results.keep(kind, { ...ending, trials }, this.facts) : ending);
    };
    const fail = (error: unknown): void => {
      if (!(error instanceof BallplateError)) throw error;
      const failure = failureOf(error, kind);
      if (lasts) this.results.keepFailure(kind, { ...failure, trials }, this.facts);
      job.end(failure);
    };
    const attempt = async (link: RigLink): ReturnType<typeof work> => {
      const draftBefore = this.contents.draft;
      try {
        // The rig may have stopped by itself since it was last asked.
        await link.status();
        link.checkInterrupted();
        this.#working = kind;
        return await work(link, job);
      } finally {
        // A calibration may have put the rig file on trial, and may have stored what was on trial.
        const stored = kind === "setup" && link.job.stored.has("settings");
        const draft = stored ? undefined : (this.contents.draft ?? draftBefore);
        await (kind === "jog" ? link.status() : this.reload(link, { draft })).finally(
          () => (this.#working = undefined),
        );
      }
    };
    void this.run(attempt, job).then(succeed, fail);
  }

  /** Sets the simulated rig's pace: real time, except in a long job that is not waiting for the user. */
  pace(): void {
    const long = this.#running === "setup" || this.#running === "retrain";
    this.options.sim?.hurry(this.hurries && long && !this.job?.view.question ? SPEED_UP : 1);
  }

  #notice(before: Status, now: Status): void {
    const { job } = this;
    // A request that comes with a question stands until that is answered.
    if (job?.request && !job.view.question && isOver(job.request, before, now)) job.request = undefined;
    if (!this.session.stopCount.underWay && stoppedByItself(before, now, this.#working))
      this.session.noteStop();
    if (!this.session.busy) this.contents.show.readIfUnknown(this.session);
    // A trial ends when this computer falls silent for a second. If it cannot be put back, the draft is dropped.
    if (this.contents.draft && now.blocked === "no-settings" && !this.session.busy)
      this.run((link) => this.reload(link)).catch(() => undefined);
  }
}
