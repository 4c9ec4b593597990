import type { CameraPicture, CameraView } from "../../../monitor/camera-view.js";
import type { Circle, Picture } from "../../../vision/picture.js";
import { pause } from "../connection.js";
import type { Live } from "../live.js";
import { type ShownCamera, Viewfinder } from "./viewfinder.js";

/** The pause between two pictures, in ms. They are only for looking at, so they need not be many. */
const PAUSE_MS = 80;

/** A camera that the monitor reads, or the simulator's. The page shows its pictures, and passes a click on. */
export class MonitorCamera implements ShownCamera {
  readonly viewfinder = new Viewfinder();
  miss = "";
  readonly #live: Live;
  #shown: { id: number; picture: Picture } | undefined;
  #teaching = false;

  constructor(live: Live) {
    this.#live = live;
  }

  get view(): CameraView | undefined {
    return this.#live.event?.camera;
  }

  get on(): boolean {
    return this.view?.on === true && this.#shown !== undefined;
  }

  get taught(): boolean {
    return this.view?.taught === true;
  }

  get perSecond(): number {
    return this.view?.perSecond ?? 0;
  }

  get warnings(): string[] {
    return this.view?.warnings ?? [];
  }

  /** Fetches pictures, until what it returns is called. */
  watch(): () => void {
    const watching = { still: true };
    void (async () => {
      while (watching.still) {
        // The top of the page tells of a connection that is gone.
        if (this.view?.on && !document.hidden && !this.#teaching) await this.#fetch().catch(() => undefined);
        await pause(PAUSE_MS);
      }
    })();
    return () => (watching.still = false);
  }

  async teach(x: number, y: number): Promise<void> {
    const shown = this.#shown;
    if (!shown || this.#teaching) return;
    this.#teaching = true;
    try {
      const circle = (await this.#live.request("/camera/teach", { x, y, id: shown.id })) as Circle;
      this.viewfinder.showTaught(shown.picture, circle);
      this.miss = "";
    } catch (error) {
      this.miss = (error as Error).message;
    }
    this.#teaching = false;
    this.#live.changed();
  }

  async #fetch(): Promise<void> {
    const reply = (await this.#live.request("/camera/picture")) as CameraPicture | undefined;
    if (!reply) return;
    const image = Object.assign(new Image(), { src: `data:image/png;base64,${reply.png}` });
    await image.decode();
    this.#shown = { id: reply.id, picture: this.viewfinder.draw(image, image.width, image.height) };
    this.viewfinder.ring(reply.ball);
  }
}
