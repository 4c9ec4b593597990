import type { Circle, Picture } from "../../host-trainer/vision/picture.js";

/** A video, or a still, with the ball's true place in some of its frames. */
export interface Clip {
  name: string;
  pictures: readonly Picture[];
  /** In the order of their frames. */
  labels: readonly Label[];
}

export interface Label extends Circle {
  frame: number;
}
