// Real footage, from a folder with a labels.json such as:
// { "rig.mp4": { "balls": [{ "name": "steel", "radius": 23, "frames": { "0": [243.7, 237.8], "2": [234.8, 237.6] } }] } }
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { picturesOfFile } from "../../host-trainer/node/video/ffmpeg.js";
import type { Picture } from "../../host-trainer/vision/picture.js";
import type { Clip } from "./clip.js";

const BALL = z.object({
  name: z.string(),
  radius: z.number(),
  frames: z.record(z.string(), z.tuple([z.number(), z.number()])),
});
const LABELS = z.record(z.string(), z.object({ balls: z.array(BALL) }));
/** A longer video is thinned to every nth frame, as far as its labels allow, so that it fits in memory. */
const MOST_FRAMES = 1000;

export async function* footageIn(folder: string, only = ""): AsyncGenerator<Clip> {
  const files = LABELS.parse(JSON.parse(readFileSync(join(folder, "labels.json"), "utf8")));
  for (const [file, { balls }] of Object.entries(files)) {
    if (!file.includes(only)) continue;
    if (!existsSync(join(folder, file))) {
      console.error(`${file} is labelled, but is left out: it is not in ${folder}.`);
      continue;
    }
    const labelled = balls.flatMap(({ frames }) => Object.keys(frames).map(Number));
    const step = Math.max(...labelled) > MOST_FRAMES ? labelled.reduce(greatestCommonDivisor) : 1;
    const pictures = await decode(join(folder, file), step);
    for (const { name, radius, frames } of balls) {
      const labels = Object.entries(frames).map(([frame, [x, y]]) => ({
        frame: Number(frame) / step,
        x,
        y,
        radius,
      }));
      yield { name: `${file}, ${name}`, pictures, labels };
    }
  }
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

async function decode(path: string, step: number): Promise<Picture[]> {
  const pictures: Picture[] = [];
  let frame = 0;
  for await (const picture of picturesOfFile(path)) if (frame++ % step === 0) pictures.push(picture);
  return pictures;
}
