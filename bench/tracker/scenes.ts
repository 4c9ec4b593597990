import type { Point } from "../../host-trainer/vision/picture.js";
import type { Clip } from "./clip.js";
import { type Colour, COLOURS, Stage, type Thing } from "./stage.js";

export interface Scene {
  name: string;
  ball: Thing["colour"];
  radius: number;
  plate: Colour;
  width?: number;
  height?: number;
  /** The share of the time between pictures that the shutter is open. */
  shutter?: number;
  /** What else lies on the plate. */
  others?: Thing[];
}

const { orange, green, dimGreen, white, black, grey, wood, terracotta } = COLOURS;

export const SCENES: Scene[] = [
  { name: "orange on black", ball: orange, radius: 20, plate: black },
  { name: "orange on wood", ball: orange, radius: 14, plate: wood },
  {
    name: "orange, by a disc",
    ball: orange,
    radius: 18,
    plate: white,
    others: [{ x: 320, y: 240, radius: 30, colour: terracotta, flat: true }],
  },
  { name: "green, smeared", ball: green, radius: 12, plate: grey, shutter: 1 },
  { name: "dim green", ball: dimGreen, radius: 28, plate: [70, 58, 36] },
  { name: "white on wood", ball: white, radius: 16, plate: wood },
  { name: "white, small", ball: white, radius: 5.5, plate: grey },
  { name: "black on white", ball: black, radius: 10, plate: white },
  { name: "steel on white", ball: "steel", radius: 22, plate: white },
  { name: "steel on wood", ball: "steel", radius: 9, plate: wood },
  { name: "white, 1080p", ball: white, radius: 30, plate: wood, width: 1920, height: 1080 },
];

/** The ball starts from rest and speeds up along a figure of eight, while the plate rocks. */
export function clipOf(scene: Scene, frames: number, seed = 1): Clip {
  const { name, ball, radius, plate, width = 640, height = 480, shutter = 0.25, others = [] } = scene;
  const stage = new Stage({ width, height, plate, seed });
  const placeAt = (frame: number): Point => {
    const angle = seed + (0.09 * frame * frame) / (frame + 15);
    return {
      x: width / 2 + 0.3 * height * Math.sin(angle),
      y: height / 2 + 0.16 * height * Math.sin(2 * angle + 1),
    };
  };
  const labels = Array.from({ length: frames }, (_, frame) => ({ frame, ...placeAt(frame), radius }));
  const pictures = labels.map((label) => {
    const [from, to] = [placeAt(label.frame - shutter / 2), placeAt(label.frame + shutter / 2)];
    const smear = { x: to.x - from.x, y: to.y - from.y };
    const rock = {
      x: 0.01 * height * Math.sin(label.frame / 4),
      y: 0.01 * height * Math.cos(label.frame / 5),
    };
    return stage.render([...others, { ...label, colour: ball, smear }], { rock });
  });
  return { name, pictures, labels };
}
