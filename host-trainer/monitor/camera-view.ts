import type { BallMemory } from "../vision/ball-memory.js";
import type { Circle } from "../vision/picture.js";

/** What the page is told of a camera that the monitor reads itself, or of the simulator's. */
export interface CameraView {
  name: string;
  simulated: boolean;
  /** Whether pictures come. If not, `problem` may say why. */
  on: boolean;
  problem?: string;
  taught: boolean;
  perSecond: number;
  warnings: string[];
}

/** The reply to `/camera/picture`. */
export interface CameraPicture {
  id: number;
  /** In base64. */
  png: string;
  ball?: Circle;
}

/** What is remembered for a camera that the browser reads. */
export interface BrowserMemory {
  /** The camera's name, if it was the browser that taught the ball. */
  browserCamera?: string;
  ball: BallMemory;
}

export const NOTHING_ROUND =
  "Nothing round lies there. Click inside the ball, while it rests on the plate and nothing touches it.";
export const TEACH_WHILE_OFF = "The rig is using the camera. Press Stop before you click another ball.";
