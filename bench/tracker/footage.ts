// Real footage, from a folder with a labels.json such as:
// { "rig.mp4": { "balls": [{ "name": "steel", "radius": 23, "frames": { "0": [243.7, 237.8], "2": [234.8, 237.6] } }] } }
import { execFileSync, spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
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
  const probe = "-v error -select_streams v:0 -show_entries stream=width,height -of csv=p=0".split(" ");
  const [width, height] = execFileSync("ffprobe", [...probe, path], { encoding: "utf8" })
    .split(",")
    .map(Number);
  const output = `-vf select=not(mod(n\\,${step})) -fps_mode passthrough -f rawvideo -pix_fmt rgba -`.split(
    " ",
  );
  const ffmpeg = spawn("ffmpeg", ["-v", "error", "-noautorotate", "-i", path, ...output], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const pictures: Picture[] = [];
  let data = new Uint8Array(4 * width * height);
  let filled = 0;
  for await (const chunk of ffmpeg.stdout as AsyncIterable<Buffer>)
    for (let from = 0; from < chunk.length;) {
      const copied = chunk.copy(data, filled, from);
      [from, filled] = [from + copied, filled + copied];
      if (filled < data.length) continue;
      pictures.push({ data, width, height });
      [data, filled] = [new Uint8Array(data.length), 0];
    }
  return pictures;
}
