import { steeredAxes } from "../../shared/gains.js";
import { type BoardKind, seesThroughComputer } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { cameraDelays } from "../camera-delay.js";
import { BallplateError, Interrupted, RigError } from "../errors.js";
import { boardKindOf } from "../files/rig-boards.js";
import { handRequestWords } from "../link/hand-requests.js";
import { type RigLink, runJob } from "../link/rig-link.js";
import { type RigSession, storedWords } from "../link/rig-session.js";
import { motorsAreOn, type Status } from "../link/telemetry.js";
import type { Tracker } from "../node/tracker.js";
import type { SimPort } from "../simulator/sim-port.js";
import type { Ability, JobView, RigView } from "./events.js";
import { PageJob } from "./job.js";
import { reasonsFor } from "./reasons.js";
import { RigContents } from "./rig-contents.js";
import { RigWatch } from "./watch.js";

/** While it is calibrated or learns, the simulated rig may run this much faster than real time. */
const SPEED_UP = 10;

export interface LiveRigOptions {
  rigFile: string;
  /** A tracker that is piped into this program, or the port's own sensor. */
  tracker?: Pick<Tracker, "started" | "ended">;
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

/** A session as the page sees it: what the rig holds, what it does, and why it cannot do the rest. */
export class LiveRig {
  readonly session: RigSession;
  readonly board: BoardKind;
  readonly contents: RigContents;
  readonly watch: RigWatch;
  readonly options: LiveRigOptions;
  /** The running job, or else the last. */
  job: PageJob | undefined;
  hurries = true;
  /** The job that has the rig. One that still waits for its turn does not count. */
  #working: JobView["kind"] | undefined;

  constructor(session: RigSession, status: Status, options: LiveRigOptions) {
    this.session = session;
    this.options = options;
    this.board = boardKindOf(status.board);
    this.contents = new RigContents(options.rigFile, this.board);
    this.watch = new RigWatch(status, (before, now) => this.#notice(before, now));
    session.watchers.add(this.watch);
  }

  /** Whether the rig is blind once this program has ended. */
  get lendsCamera(): boolean {
    const { settings } = this.contents;
    return !this.options.sim && settings !== undefined && seesThroughComputer(settings);
  }

  get #running(): JobView["kind"] | undefined {
    return this.job?.view.running ? this.job.view.kind : undefined;
  }

  view(): RigView {
    const { settings, draft, stored, waypoints, gains } = this.contents;
    const { status, runSeconds } = this.watch;
    const { sim, tracker } = this.options;
    const reasons = reasonsFor({
      status,
      settings,
      running: this.#running,
      current: this.session.can.steering,
      camera: sim ? "simulator" : tracker?.started && !tracker.ended ? "tracker" : "page",
      trackedSeconds: runSeconds,
    });
    return {
      settings,
      draft: draft !== undefined,
      hasStored: stored !== undefined,
      waypoints,
      steered: gains ? steeredAxes(gains) : [],
      ...this.contents.view,
      hurries: sim && this.hurries,
      reasons,
      job: this.job?.view,
    };
  }

  /** Throws the reason why that cannot be done now, if there is one. */
  check(ability: Ability): void {
    const reason = this.view().reasons[ability];
    if (reason) throw new RigError(reason);
  }

  /** Like `check`, for what needs settings. */
  settingsFor(ability: Ability): Settings {
    this.check(ability);
    const { settings } = this.contents;
    if (!settings) throw new RigError("The rig has no settings.");
    return settings;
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
      onHandRequest: job && ((request) => (job.view.errand = handRequestWords(request))),
    });
  }

  /** Starts something long, which the page follows through its job. */
  begin(kind: JobView["kind"], work: (link: RigLink, job: PageJob) => Promise<JobView["outcome"]>): void {
    const job = (this.job = new PageJob(kind));
    const fail = (error: unknown): void => {
      if (!(error instanceof BallplateError)) throw error;
      const stored = error.details?.stored;
      if (!(error instanceof Interrupted))
        job.end({ tone: "bad", title: "That did not work.", lines: [error.text] });
      else
        job.end({
          tone: "warning",
          title: "Stopped before the end.",
          lines: stored ? [storedWords(stored.split(","))] : [],
        });
    };
    const attempt = async (link: RigLink): Promise<JobView["outcome"]> => {
      let { draft } = this.contents;
      try {
        // The rig may have stopped by itself since it was last asked.
        await link.status();
        link.checkInterrupted();
        this.#working = kind;
        return await work(link, job);
      } finally {
        // A calibration has stored the settings that were on trial.
        if (kind === "setup" && link.job.stored.has("settings")) draft = undefined;
        await (kind === "jog" ? link.status() : this.reload(link, { draft })).finally(
          () => (this.#working = undefined),
        );
      }
    };
    void this.run(attempt, job).then((outcome) => job.end(outcome), fail);
  }

  /** Sets the simulated rig's pace: real time, except in a long job that is not waiting for the user. */
  pace(): void {
    const long = this.#running === "setup" || this.#running === "retrain";
    this.options.sim?.hurry(this.hurries && long && !this.job?.view.question ? SPEED_UP : 1);
  }

  #notice(before: Status, now: Status): void {
    if (!this.session.stopCount.underWay && stoppedByItself(before, now, this.#working))
      this.session.noteStop();
    // A trial ends when this computer falls silent for a second. If it cannot be put back, the draft is dropped.
    if (this.contents.draft && now.blocked === "no-settings" && !this.session.busy)
      this.run((link) => this.reload(link)).catch(() => undefined);
  }
}
