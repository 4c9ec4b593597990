import type { Point } from "../../../../shared/corner-map.js";
import { Disconnected } from "../connection.js";
import type { Live } from "../live.js";
import { type Blob, blobAt, blobsOf, type Colour, colourAt, findBall, maskOf } from "./ball-finder.js";

/** Pictures are searched at this width. Sightings are in the camera's own pixels, as a tracker's are. */
const WIDTH = 320;
const WANTED = { width: 640, height: 480, frameRate: 60 };
/** With no picture for this long, the camera has stalled. */
const STALL_MS = 1000;

const ERROR_WORDS: Record<string, string | undefined> = {
  NotAllowedError:
    "The browser was not allowed to use the camera. Allow it in the address bar, and try again.",
  NotFoundError: "This computer has no camera. Plug one in, and try again.",
  OverconstrainedError: "That camera is gone. Plug it in, or choose another.",
  NotReadableError: "The camera is in use. Close the other program, and try again.",
};

/** A camera of this computer: it finds the ball in each picture, and tells the rig. It outlives its tab. */
export class Webcam {
  /** Shows the picture, or the mask. */
  readonly canvas = document.createElement("canvas");
  devices: MediaDeviceInfo[] = [];
  /** Of the camera that is on. */
  deviceId: string | undefined;
  taught: { colour: Colour; area: number } | undefined;
  tolerance = 1;
  showsMask = false;
  /** Whether the rig gets the sightings. */
  feeds = false;
  problem = "";
  /** In the camera's pixels. */
  sighting: Point | undefined;
  readonly #live: Live;
  readonly #page = crypto.randomUUID();
  readonly #video = Object.assign(document.createElement("video"), {
    muted: true,
    playsInline: true,
    id: "feed",
  });
  readonly #context = this.canvas.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;
  #stream: MediaStream | undefined;
  #picture: ImageData | undefined;
  #times: number[] = [];
  #sending = false;

  constructor(live: Live) {
    this.#live = live;
    // A browser slows down a video that is not on the screen.
    document.body.append(this.#video);
    const onFrame = (): void => {
      this.#video.requestVideoFrameCallback(onFrame);
      if (this.#stream && !document.hidden) this.#look();
    };
    if (this.supported) this.#video.requestVideoFrameCallback(onFrame);
  }

  get supported(): boolean {
    return "requestVideoFrameCallback" in this.#video && "mediaDevices" in navigator;
  }

  get on(): boolean {
    return this.#stream !== undefined;
  }

  /** Pictures in the last second. */
  get rate(): number {
    return this.#times.filter((time) => time > performance.now() - STALL_MS).length;
  }

  async start(deviceId?: string): Promise<void> {
    this.stop();
    try {
      const video = { ...WANTED, ...(deviceId && { deviceId: { exact: deviceId } }) };
      const stream = await navigator.mediaDevices.getUserMedia({ video });
      this.stop();
      const [track] = (this.#stream = this.#video.srcObject = stream).getVideoTracks();
      track.onended = () => this.stop("The camera has stopped. Check its cable, and start it again.");
      this.deviceId = track.getSettings().deviceId ?? deviceId;
      this.devices = (await navigator.mediaDevices.enumerateDevices()).filter(
        ({ kind }) => kind === "videoinput",
      );
      await this.#video.play();
    } catch (error) {
      const { name, message } = error as Error;
      this.stop(ERROR_WORDS[name] ?? `The camera did not start: ${message}`);
    }
    this.#live.changed();
  }

  /** Another camera would see the plate elsewhere, so the rig gets none until it is asked for again. */
  stop(problem = ""): void {
    for (const track of this.#stream?.getTracks() ?? []) track.stop();
    this.#stream = this.#picture = this.sighting = undefined;
    this.feeds = false;
    this.problem = problem;
    this.#live.changed();
  }

  /** Takes the ball to lie at these shares of the picture's width and height. A miss keeps what was taught. */
  teach(across: number, down: number): void {
    const picture = this.#picture;
    if (!picture) return;
    const place: Point = [across * picture.width, down * picture.height];
    const colour = colourAt(picture, place);
    const blob = blobAt(blobsOf(maskOf(picture, colour, this.tolerance), picture.width), place);
    const isBall = blob && blob.area < (picture.width * picture.height) / 8;
    if (isBall) this.taught = { colour, area: blob.area };
    this.problem = isBall
      ? ""
      : "That colour makes no round patch. Click the ball away from any glare, or change the tolerance and click again.";
    this.#live.changed();
  }

  #look(): void {
    const { videoWidth, videoHeight } = this.#video;
    const { canvas, taught } = this;
    const height = Math.round((WIDTH * videoHeight) / videoWidth);
    if (canvas.width !== WIDTH || canvas.height !== height) Object.assign(canvas, { width: WIDTH, height });
    this.#context.drawImage(this.#video, 0, 0, WIDTH, height);
    const picture = (this.#picture = this.#context.getImageData(0, 0, WIDTH, height));
    this.#times = [...this.#times.slice(-240), performance.now()];
    if (!taught) return;
    const mask = maskOf(picture, taught.colour, this.tolerance);
    const ball = findBall(blobsOf(mask, WIDTH), taught.area);
    const own = (place: number): number => ((place + 0.5) * videoWidth) / WIDTH - 0.5;
    this.sighting = ball && [own(ball.centre[0]), own(ball.centre[1])];
    if (this.feeds) void this.#send();
    if (canvas.isConnected) this.#draw(mask, ball);
  }

  /** A sighting that would have to wait is old, and is dropped. */
  async #send(): Promise<void> {
    if (this.#sending) return;
    this.#sending = true;
    await this.#live
      .request("/sighting", { page: this.#page, pixel: this.sighting })
      .catch((error: unknown) => {
        // The rig gets the sightings again once the page has reconnected.
        if (error instanceof Disconnected) return;
        this.feeds = false;
        this.problem = (error as Error).message;
      });
    this.#sending = false;
  }

  #draw(mask: Uint8Array, ball: Blob | undefined): void {
    const context = this.#context;
    if (this.showsMask) {
      const shown = new ImageData(WIDTH, this.canvas.height);
      for (let at = 0; at < shown.data.length; at++)
        shown.data[at] = at % 4 === 3 ? 255 : 255 * mask[at >> 2];
      context.putImageData(shown, 0, 0);
    }
    if (!ball) return;
    context.beginPath();
    context.arc(
      ball.centre[0] + 0.5,
      ball.centre[1] + 0.5,
      Math.sqrt(ball.area / Math.PI) + 3,
      0,
      2 * Math.PI,
    );
    Object.assign(context, { strokeStyle: "#00e08a", lineWidth: 1.5 }).stroke();
  }
}
