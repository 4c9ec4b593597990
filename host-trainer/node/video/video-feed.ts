// A camera whose pictures ballplate reads itself, as the session, the CLI and the page see it.
import { action } from "../../controls.js";
import { type BallplateError, InputError, messageOf, RigError } from "../../errors.js";
import { sightingFrame } from "../../link/sightings.js";
import { runInline, type TaskRunner } from "../../procedures/task-runner.js";
import type { SimPort } from "../../simulator/sim-port.js";
import type { BallMemory } from "../../vision/ball-memory.js";
import {
  type TaughtBall,
  type VideoNews,
  type VideoTasks,
  VideoTracker,
} from "../../vision/video-tracker.js";
import { startThread } from "../thread.js";
import { Tracker } from "../tracker.js";
import { CameraFile } from "./camera-file.js";
import { type CameraName, cameraText, cameraWords } from "./camera-name.js";
import type { CameraNews, CameraTasks } from "./camera-worker.js";

interface Parts {
  /** Where the taught ball is kept. */
  path: string;
  say: (text: string) => void;
}

export abstract class VideoFeed extends Tracker {
  abstract readonly tasks: TaskRunner<VideoTasks>;
  /** Of the latest picture, while pictures come. */
  news: VideoNews | undefined;
  /** Why none come. */
  problem: BallplateError | undefined;
  lockWarning: string | undefined;
  /** The ball that was taught, now or on another day. */
  memory: BallMemory | undefined;
  readonly file: CameraFile;
  /** As `--camera` takes it. */
  protected cameraText: string | undefined;

  constructor(name: string, { path, say }: Parts) {
    super(name, say);
    this.file = new CameraFile(path);
    this.memory = this.file.readOr((problem) => say(`warning: ${problem}`))?.ball;
  }

  get warnings(): string[] {
    const { news, memory } = this;
    const [size, taughtSize] = [news?.size, memory && [memory.width, memory.height]].map((each) =>
      each?.join(" × "),
    );
    const resized =
      size && taughtSize && size !== taughtSize
        ? `The picture is ${size} pixels, and was ${taughtSize} when the ball was taught. If the rig was calibrated then, ${action("setup")} again.`
        : undefined;
    return [this.lockWarning, news?.rate.warning, resized].filter((warning) => warning !== undefined);
  }

  /** Remembers what `tasks` has just taught. If that cannot be saved, the ball from before is followed again. */
  async keep({ memory }: TaughtBall): Promise<void> {
    try {
      this.file.write({ camera: this.cameraText, ball: memory });
      this.memory = memory;
    } catch (error) {
      await this.tasks.run("recall", this.memory);
      throw error;
    }
  }

  silenceError(): BallplateError {
    return (
      this.problem ??
      new RigError(`No picture came from ${this.name}. Check its cable.`, { code: "no-sensor" })
    );
  }

  untaughtError(): BallplateError {
    return new InputError(
      `The camera does not know the ball yet. ${action("find")}, or ${action("monitor")} and click the ball.`,
      {
        code: "no-sensor",
      },
    );
  }
}

/** A webcam or a Pi camera. */
export class DeviceFeed extends VideoFeed {
  started = false;
  readonly tasks: TaskRunner<CameraTasks>;
  readonly #send: (frame: Uint8Array) => void;
  /** The kinds of warning that have been given. */
  readonly #warned = new Set<string>();
  readonly #awaited: boolean;
  #sawBall = false;
  #closed = false;

  /** Whoever has `awaited` the camera tells of one that does not start. */
  constructor(name: CameraName, send: (frame: Uint8Array) => void, parts: Parts, awaited: boolean) {
    super(cameraWords(name), parts);
    this.#awaited = awaited;
    this.cameraText = cameraText(name);
    this.#send = send;
    this.tasks = startThread<CameraTasks>("camera-worker", import.meta.url, (news) =>
      this.#take(news as CameraNews),
    );
    Promise.all([this.tasks.run("recall", this.memory), this.tasks.run("open", name)]).catch(
      (error: unknown) =>
        this.#take({ problem: `The camera cannot be read: ${messageOf(error)}`, isInput: false }),
    );
  }

  /** Only one that has never worked is given up on. */
  get ended(): boolean {
    return !this.started && this.problem !== undefined;
  }

  /** For the session, of which this is a watcher. */
  trouble(): string | undefined {
    return this.started ? this.problem?.text : undefined;
  }

  override async close(): Promise<void> {
    this.#closed = true;
    await this.tasks.run("close").catch(() => undefined);
    await this.tasks.close();
  }

  #take(news: CameraNews): void {
    if (this.#closed) return;
    if ("lockWarning" in news) this.lockWarning = news.lockWarning;
    else if ("problem" in news) {
      if (this.news) this.say(`${news.problem} The plate is held level until it is back.`);
      else if (!this.problem && !this.#awaited) this.say(`warning: ${news.problem}`);
      this.news = undefined;
      this.problem = new (news.isInput ? InputError : RigError)(news.problem, { code: "no-sensor" });
    } else {
      this.#send(sightingFrame(news.ball && [news.ball.x, news.ball.y]));
      if (this.started && !this.news) this.say(`Pictures come from ${this.name} again.`);
      this.started = true;
      this.news = news;
      this.problem = undefined;
      this.#warnOnce();
      if (news.ball && !this.#sawBall) this.#rememberCamera();
    }
  }

  /** The ball may have been taught to another camera, or to this one through the browser. */
  #rememberCamera(): void {
    this.#sawBall = true;
    try {
      const known = this.file.read();
      if (known && known.camera !== this.cameraText)
        this.file.write({ camera: this.cameraText, ball: known.ball });
    } catch (error) {
      this.say(`warning: ${messageOf(error)}`);
    }
  }

  #warnOnce(): void {
    for (const warning of this.warnings) {
      const kind = warning.replace(/\d+/g, "");
      if (!this.#warned.has(kind)) this.say(`warning: ${warning}`);
      this.#warned.add(kind);
    }
  }
}

/** The simulated rig's own camera, whose pictures are drawn and searched in its simulated time. */
export class RenderedFeed extends VideoFeed {
  readonly started = true;
  readonly ended = false;
  readonly #tracker = new VideoTracker();
  readonly tasks: TaskRunner<VideoTasks> = runInline<VideoTasks>(this.#tracker);

  static async open(sim: SimPort, parts: Parts): Promise<RenderedFeed> {
    const { renderedSight } = await import("../../simulator/rendered-camera.js");
    const feed = new RenderedFeed("the simulated camera", parts);
    feed.#tracker.recall(feed.memory);
    sim.seeThrough((model) => renderedSight(model, feed.#tracker, (news) => (feed.news = news)));
    return feed;
  }
}
