import { motorsAreOn } from "../../../link/telemetry.js";
import { type BrowserMemory, NOTHING_ROUND, TEACH_WHILE_OFF } from "../../../monitor/camera-view.js";
import type { BallMemory } from "../../../vision/ball-memory.js";
import { unlockedWords } from "../../../vision/exposure-lock.js";
import type { Picture } from "../../../vision/picture.js";
import { type VideoNews, VideoTracker } from "../../../vision/video-tracker.js";
import { Disconnected, pause } from "../connection.js";
import type { Live } from "../live.js";
import { lockTrack, unlockTrack } from "./track-lock.js";
import { type ShownCamera, Viewfinder } from "./viewfinder.js";

const WANTED = { width: 640, height: 480, frameRate: 60 };
/** With no picture for this long, the camera has stalled. */
const STALL_MS = 1000;
const POLL_MS = 20;

const ERROR_WORDS: Record<string, string | undefined> = {
  NotAllowedError:
    "The browser was not allowed to use the camera. Allow it in the address bar, and try again.",
  NotFoundError: "This computer has no camera. Plug one in, and try again.",
  OverconstrainedError: "That camera is gone. Plug it in, or choose another.",
  NotReadableError: "The camera is in use. Close the other program, and try again.",
};

/** A camera that the browser reads: the page finds the ball in each picture, and tells the rig. It outlives its tab. */
export class BrowserCamera implements ShownCamera {
  readonly viewfinder = new Viewfinder();
  devices: MediaDeviceInfo[] = [];
  /** Of the camera that is on, or was last. */
  deviceId: string | undefined;
  /** From the request for a camera until its exposure is locked. */
  starting = false;
  /** Whether the rig gets the sightings. */
  feeds = false;
  problem = "";
  miss = "";
  readonly #live: Live;
  readonly #page = crypto.randomUUID();
  readonly #video = Object.assign(document.createElement("video"), {
    muted: true,
    playsInline: true,
    id: "feed",
  });
  #tracker = new VideoTracker();
  #ball: BallMemory | undefined;
  #track: MediaStreamTrack | undefined;
  /** Counts starts and stops. A start that has been overtaken by either does nothing more. */
  #turn = 0;
  #released: Promise<void> | undefined;
  #lockWarning: string | undefined;
  #latest: { picture: Picture; news: VideoNews; atMs: number } | undefined;
  #sending = false;

  constructor(live: Live) {
    this.#live = live;
    // A browser slows down a video that is not on the screen.
    document.body.append(this.#video);
    if (!this.supported) return;
    const onFrame = (nowMs: number): void => {
      this.#video.requestVideoFrameCallback(onFrame);
      if (this.#track && !document.hidden) this.#look(nowMs);
    };
    this.#video.requestVideoFrameCallback(onFrame);
    navigator.mediaDevices.addEventListener("devicechange", () => void this.#listDevices());
  }

  get supported(): boolean {
    return "requestVideoFrameCallback" in this.#video && "mediaDevices" in navigator;
  }

  get on(): boolean {
    return this.#track !== undefined;
  }

  get taught(): boolean {
    return this.#tracker.taught;
  }

  get perSecond(): number {
    const latest = this.#latest;
    return latest && performance.now() - latest.atMs < STALL_MS ? latest.news.rate.perSecond : 0;
  }

  get warnings(): string[] {
    return [this.#lockWarning, this.#latest?.news.rate.warning].filter((warning) => warning !== undefined);
  }

  /** With no `deviceId`, the camera that was taught the ball, or else the browser's choice. */
  async start(deviceId?: string): Promise<void> {
    this.stop();
    const turn = this.#turn;
    const overtaken = (): boolean => turn !== this.#turn;
    this.starting = true;
    this.deviceId = deviceId;
    try {
      const [remembered] = await Promise.all([this.#recall(), this.#listDevices(), this.#released]);
      const wanted =
        deviceId ?? this.devices.find(({ label }) => label === remembered?.browserCamera)?.deviceId;
      if (overtaken()) return;
      const video = { ...WANTED, ...(wanted && { deviceId: { exact: wanted } }) };
      const stream = await navigator.mediaDevices.getUserMedia({ video });
      const [track] = stream.getVideoTracks();
      if (overtaken()) {
        track.stop();
        return;
      }
      this.#track = track;
      this.#video.srcObject = stream;
      track.onended = () =>
        this.stop("The camera has stopped. Check its cable and start it again, or choose another.");
      this.deviceId = track.getSettings().deviceId ?? wanted;
      await Promise.all([this.#listDevices(), this.#video.play()]);
      const unlocked = await lockTrack(track, (milliseconds) => this.#pictureAfter(track, milliseconds));
      if (overtaken()) return;
      this.starting = false;
      this.#lockWarning = unlockedWords(unlocked);
      this.#tracker.recall((this.#ball = remembered?.ball));
      // Another camera would see the plate elsewhere, so the rig gets that only when it is asked for.
      this.feeds = remembered?.browserCamera === this.#label && !this.#live.rig?.reasons.webcam;
    } catch (error) {
      const { name, message } = error as Error;
      if (!overtaken()) this.stop(ERROR_WORDS[name] ?? `The camera did not start: ${message}`);
    }
    this.#live.changed();
  }

  stop(problem = ""): void {
    const track = this.#track;
    if (track) {
      track.onended = null;
      this.#released = unlockTrack(track).then(() => track.stop());
    }
    this.#turn++;
    this.#tracker = new VideoTracker();
    this.#track = this.#latest = this.#lockWarning = this.viewfinder.closeUp = undefined;
    this.feeds = this.starting = false;
    this.problem = problem;
    this.miss = "";
    this.#live.changed();
    void this.#listDevices();
  }

  async teach(x: number, y: number): Promise<void> {
    if (this.starting) return;
    const { event, rig } = this.#live;
    const inUse = this.feeds && (rig?.job?.running || !event || motorsAreOn(event));
    const taught = inUse ? undefined : this.#tracker.teach(x, y);
    this.miss = taught ? "" : inUse ? TEACH_WHILE_OFF : NOTHING_ROUND;
    if (taught) {
      this.#ball = taught.memory;
      this.viewfinder.showTaught(taught.picture, taught.circle);
    }
    this.#live.changed();
    if (taught && this.feeds) await this.#remember();
  }

  async feed(feeds: boolean): Promise<void> {
    this.feeds = feeds;
    this.problem = "";
    this.#live.changed();
    if (feeds) await this.#remember();
  }

  get #label(): string {
    return this.devices.find(({ deviceId }) => deviceId === this.deviceId)?.label ?? "";
  }

  async #listDevices(): Promise<void> {
    // Until the user has allowed a camera, a browser names none.
    const devices = await navigator.mediaDevices.enumerateDevices();
    this.devices = devices.filter(({ kind, deviceId }) => kind === "videoinput" && deviceId);
    this.#live.changed();
  }

  async #recall(): Promise<BrowserMemory | undefined> {
    // A ball that cannot be recalled costs one click.
    return (await this.#live.request("/camera/recall").catch(() => undefined)) as BrowserMemory | undefined;
  }

  async #remember(): Promise<void> {
    await this.#live
      .request("/camera/remember", { browserCamera: this.#label, ball: this.#ball })
      .catch((error: unknown) => {
        this.problem = `The ball will not be remembered. ${(error as Error).message}`;
        this.#live.changed();
      });
  }

  async #pictureAfter(track: MediaStreamTrack, milliseconds: number): Promise<Picture> {
    const end = performance.now() + milliseconds;
    while (this.#track === track) {
      if (this.#latest && this.#latest.atMs > end) return this.#latest.picture;
      await pause(POLL_MS);
    }
    throw new Error("The camera has stopped.");
  }

  #look(nowMs: number): void {
    const { videoWidth, videoHeight } = this.#video;
    if (videoWidth === 0) return;
    const picture = this.viewfinder.draw(this.#video, videoWidth, videoHeight);
    const news = this.#tracker.take(picture, nowMs);
    this.#latest = { picture, news, atMs: performance.now() };
    if (this.feeds) void this.#send(news);
    this.viewfinder.ring(news.ball);
  }

  /** A sighting that would have to wait is old, and is dropped. */
  async #send({ ball }: VideoNews): Promise<void> {
    if (this.#sending) return;
    this.#sending = true;
    await this.#live
      .request("/sighting", { page: this.#page, pixel: ball && [ball.x, ball.y] })
      .catch((error: unknown) => {
        // The rig gets the sightings again once the page has reconnected.
        if (error instanceof Disconnected) return;
        this.feeds = false;
        this.problem = (error as Error).message;
      });
    this.#sending = false;
  }
}
