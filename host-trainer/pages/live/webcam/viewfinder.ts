import { closeUp } from "../../../vision/close-up.js";
import type { Circle, Picture } from "../../../vision/picture.js";

const RING = "#00e08a";
const CLOSE_UP_PIXELS = 192;

const contextOf = (canvas: HTMLCanvasElement): CanvasRenderingContext2D =>
  canvas.getContext("2d", { willReadFrequently: true }) as CanvasRenderingContext2D;

/** A camera's picture with a ring round the ball, and a close-up of the circle that the last click took. */
export class Viewfinder {
  readonly canvas = document.createElement("canvas");
  closeUp: { url: string; circle: Circle } | undefined;
  /** In the picture that is shown. */
  ball: Circle | undefined;
  readonly #context = contextOf(this.canvas);

  /** Shows `source`, and gives its pixels. */
  draw(source: CanvasImageSource, width: number, height: number): Picture {
    const { canvas } = this;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    this.#context.drawImage(source, 0, 0, width, height);
    return this.#context.getImageData(0, 0, width, height);
  }

  ring(ball: Circle | undefined): void {
    this.ball = ball;
    if (!ball) return;
    const context = this.#context;
    const lineWidth = this.canvas.width / 250;
    context.beginPath();
    context.arc(ball.x + 0.5, ball.y + 0.5, ball.radius + lineWidth, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: RING, lineWidth }).stroke();
  }

  showTaught(picture: Picture, circle: Circle): void {
    const canvas = Object.assign(document.createElement("canvas"), {
      width: CLOSE_UP_PIXELS,
      height: CLOSE_UP_PIXELS,
    });
    const shown = new ImageData(CLOSE_UP_PIXELS, CLOSE_UP_PIXELS);
    shown.data.set(closeUp(picture, circle, CLOSE_UP_PIXELS).data);
    contextOf(canvas).putImageData(shown, 0, 0);
    this.closeUp = { url: canvas.toDataURL(), circle };
  }

  /** The pixel under a click. */
  pixelAt({ clientX, clientY }: MouseEvent): [x: number, y: number] {
    const { left, top, width, height } = this.canvas.getBoundingClientRect();
    return [
      ((clientX - left) * this.canvas.width) / width - 0.5,
      ((clientY - top) * this.canvas.height) / height - 0.5,
    ];
  }
}

/** What the Webcam tab needs of a camera, whoever reads it. */
export interface ShownCamera {
  readonly viewfinder: Viewfinder;
  readonly on: boolean;
  readonly taught: boolean;
  readonly perSecond: number;
  readonly warnings: string[];
  /** Why the last click taught nothing. */
  readonly miss: string;
  teach(x: number, y: number): void | Promise<void>;
}
