import { steeredAxes } from "../../shared/gains.js";
import { sensorKind } from "../../shared/parts.js";
import type { Settings } from "../../shared/settings.js";
import { BallplateError, Interrupted, RigError } from "../errors.js";
import type { CameraFeed } from "../link/camera-feed.js";
import type { RigLink } from "../link/rig-link.js";
import type { Status } from "../link/telemetry.js";
import { cameraDelays } from "../procedures/follow.js";
import type { SimPort } from "../simulator/sim-port.js";
import type { Ability, JobView, RigView } from "./events.js";
import { Holdings } from "./holdings.js";
import { PageJob } from "./job.js";
import { reasonsFor } from "./reasons.js";
import { overtakenByStop, StopGuard } from "./stop-guard.js";
import { RigWatch } from "./watch.js";

/** An idle rig is asked for its status this often, in ms. */
const POLL = 80;
/** While it is calibrated or learns, the simulated rig may run so many times faster than real time. */
const HASTE = 10;
/** With these, the rig has no control loop, and so no samples. */
const NO_LOOP = ["no-settings", "corrupt-settings", "bad-pins"];

export interface DeskOptions {
  rigFile: string;
  /** A tracker that is piped into this program. */
  tracker?: Pick<CameraFeed, "started" | "ended">;
  sim?: SimPort;
}

interface Turn {
  act(): Promise<void>;
  refuse(error: unknown): void;
  /** A stop is never dropped. */
  stops?: boolean;
}

/** The link takes one request at a time. So all that the page asks of the rig takes its turn here, between samples. */
export class Desk {
  readonly link: RigLink;
  readonly holdings: Holdings;
  readonly watch: RigWatch;
  readonly stops: StopGuard;
  readonly options: DeskOptions;
  /** The running job, or else the last. */
  job: PageJob | undefined;
  hurries = true;
  #turns: Turn[] = [];
  /** The job that has the link. One that still waits for its turn does not count. */
  #working: JobView["kind"] | undefined;

  constructor(link: RigLink, status: Status, options: DeskOptions) {
    this.link = link;
    this.options = options;
    this.holdings = new Holdings(link, options.rigFile);
    this.stops = new StopGuard(status);
    this.watch = new RigWatch(status, (latest) => this.stops.notice(latest, this.#working));
    link.watch(this.watch);
    link.tell = (errand) => {
      if (this.job?.view.running) this.job.view.errand = errand;
    };
  }

  /** Whether the rig is blind once this program has ended. */
  get lendsCamera(): boolean {
    const { settings } = this.holdings;
    return !this.options.sim && settings !== undefined && sensorKind(settings) === "host";
  }

  get #running(): JobView["kind"] | undefined {
    return this.job?.view.running ? this.job.view.kind : undefined;
  }

  view(): RigView {
    const { settings, draft, stored, waypoints, gains, rigFile } = this.holdings;
    const { status, tracked } = this.watch;
    const { sim, tracker } = this.options;
    const reasons = reasonsFor({
      status,
      settings,
      running: this.#running,
      current: this.link.can.steering,
      camera: sim ? "simulator" : tracker?.started && !tracker.ended ? "tracker" : "page",
      trackedSeconds: (tracked.length * (settings?.["loop.stepMs"] ?? 0)) / 1000,
    });
    return {
      settings,
      draft: draft !== undefined,
      hasStored: stored !== undefined,
      waypoints,
      steered: gains ? steeredAxes(gains) : [],
      rigFile,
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
    const { settings } = this.holdings;
    if (!settings) throw new RigError("The rig has no settings.");
    return settings;
  }

  async reload({ draft }: { draft: Settings | undefined } = this.holdings): Promise<void> {
    try {
      await this.holdings.reload(draft);
    } finally {
      const { settings, gains } = this.holdings;
      this.watch.use(settings, gains ? cameraDelays(gains) : [0, 0]);
    }
    await this.link.status();
    this.options.sim?.save();
  }

  /** Does something short, when its turn comes. */
  inTurn<Value>(work: () => Promise<Value>, stops = false): Promise<Value> {
    return new Promise((resolve, refuse) =>
      this.#turns.push({ act: () => work().then(resolve, refuse), refuse, stops }),
    );
  }

  /** Like `inTurn`, for what may start the motors. A stop keeps it from that, even once it has begun. */
  startInTurn(work: () => Promise<void>): Promise<void> {
    const { signal } = this.stops;
    return this.inTurn(async () => {
      this.link.cancel = signal;
      try {
        await work();
      } catch (error) {
        throw error instanceof Interrupted && signal.aborted ? overtakenByStop() : error;
      } finally {
        this.link.cancel = undefined;
      }
    });
  }

  /** Starts something long, which the page follows through its job. Stop ends it. */
  begin(kind: JobView["kind"], work: (job: PageJob) => Promise<JobView["outcome"]>): void {
    const job = (this.job = new PageJob(kind));
    const { signal } = this.stops;
    const refuse = (error: unknown): void => {
      if (!(error instanceof BallplateError)) throw error;
      const stopped = error instanceof Interrupted;
      const title = stopped ? "Stopped before the end." : "That did not work.";
      job.end({ tone: stopped ? "warning" : "bad", title, lines: stopped ? [] : [error.text] });
    };
    const attempt = async (): Promise<JobView["outcome"]> => {
      this.link.cancel = signal;
      let { draft } = this.holdings;
      try {
        // The rig may have stopped by itself since it was last asked.
        await this.link.status();
        this.link.checkInterrupted();
        this.#working = kind;
        const outcome = await work(job);
        // A calibration that succeeds has stored the settings that were on trial.
        if (kind === "setup") draft = undefined;
        return outcome;
      } finally {
        this.link.cancel = undefined;
        await (kind === "jog" ? this.link.status() : this.reload({ draft })).finally(
          () => (this.#working = undefined),
        );
      }
    };
    this.#turns.push({ act: () => attempt().then((outcome) => job.end(outcome), refuse), refuse });
  }

  /** Ends the job, drops all that waits, and turns the motors off. Gives the status after that. */
  stop(clear = false): Promise<Status> {
    const dropped = this.#turns.filter(({ stops }) => !stops);
    this.#turns = this.#turns.filter(({ stops }) => stops);
    for (const turn of dropped) turn.refuse(overtakenByStop());
    const turnOff = async (): Promise<Status> => {
      await this.link.stop();
      if (clear) await this.link.clearFault();
      this.options.sim?.save();
      return this.link.status();
    };
    return this.stops.during(() => this.inTurn(turnOff, true));
  }

  /** Sets the simulated rig's pace: real time, except in a long job that is not waiting for the user. */
  pace(): void {
    const long = this.#running === "setup" || this.#running === "retrain";
    this.options.sim?.hurry(this.hurries && long && !this.job?.view.question ? HASTE : 1);
  }

  /** Serves the turns, and keeps the rig talking, until the link fails or is interrupted. */
  async serve(): Promise<never> {
    const { link, watch, holdings } = this;
    try {
      for (let asked = link.now(); ;) {
        await this.#turns.shift()?.act();
        if (this.#turns.length > 0) continue;
        if (NO_LOOP.includes(watch.status.blocked)) {
          await link.statusAfter(POLL);
          // A trial ends when this computer falls silent for a second.
          if (holdings.draft && watch.status.blocked === "no-settings") await this.reload();
          continue;
        }
        await this.#listen();
        if (link.now() - asked < POLL) continue;
        asked = link.now();
        await link.status();
      }
    } catch (error) {
      for (const turn of this.#turns.splice(0)) turn.refuse(error);
      throw error;
    }
  }

  async #listen(): Promise<void> {
    try {
      await this.link.nextSample();
    } catch (error) {
      if (!(error instanceof RigError && NO_LOOP.includes(this.watch.status.blocked))) throw error;
    }
  }
}
