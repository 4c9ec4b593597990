// Stand-ins for the programs that read a camera. Each passes its arguments to the test, and prints what that answers.
import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { toPicture } from "../../host-trainer/simulator/renderer.js";
import { trueSettings } from "../../host-trainer/simulator/true-settings.js";
import { CORNERS } from "../../shared/corner-map.js";
import { spawnBallplate, tempFolder } from "./cli.js";

export const missingFfmpeg = spawnSync("ffmpeg", ["-version"]).error ? "ffmpeg is not on PATH" : undefined;
export const missingFakeCameras = process.platform === "linux" ? undefined : "the fake cameras need Linux";

/** Writes pictures of one size to a file, in the format that its name gives. */
export function writeVideo(path, pictures, ...options) {
  const { width, height } = pictures[0];
  const input = `-loglevel error -f rawvideo -pix_fmt rgba -s ${width}x${height} -r 30 -i -`.split(" ");
  execFileSync("ffmpeg", [...input, ...options, path], {
    input: Buffer.concat(pictures.map(({ data }) => new Uint8Array(data))),
  });
  return path;
}

export const asPam = ({ data, width, height }) =>
  Buffer.concat([
    Buffer.from(`P7\nWIDTH ${width}\nHEIGHT ${height}\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n`),
    new Uint8Array(data.buffer),
  ]);

/** As JPEG has it. */
export function asYuv420({ data, width, height }) {
  const planes = new Uint8ClampedArray(1.5 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const [red, green, blue] = [data[4 * pixel], data[4 * pixel + 1], data[4 * pixel + 2]];
    const level = (planes[pixel] = 0.299 * red + 0.587 * green + 0.114 * blue);
    const at = width * height + (Math.floor(pixel / width) >> 1) * (width / 2) + ((pixel % width) >> 1);
    planes[at] = 128 + (blue - level) / 1.772;
    planes[at + (width * height) / 4] = 128 + (red - level) / 1.402;
  }
  return Buffer.from(planes.buffer);
}

/** What a flawless `setup` would store for a camera that sees the rendered pictures. */
export function settingsForPictures(model) {
  const settings = trueSettings(model);
  for (const corner of CORNERS) {
    const keys = ["column", "row"].map((part) => `calibration.${corner}.${part}`);
    [settings[keys[0]], settings[keys[1]]] = toPicture(keys.map((key) => settings[key]));
  }
  return settings;
}

/** `programs` gives each name a function of its arguments and its output. Returns a PATH that has only those. */
export async function fakePrograms(programs) {
  const folder = tempFolder();
  const socket = join(folder, "socket");
  const server = createServer((output) => {
    output.on("error", () => undefined);
    output.once("data", (line) => {
      const [name, ...args] = JSON.parse(line);
      programs[name](args, output);
    });
  });
  await once(server.listen(socket), "listening");
  onTestFinished(() => void server.close());
  for (const name of Object.keys(programs)) {
    const script = `#!${process.execPath}
      const test = require("node:net").connect(${JSON.stringify(socket)});
      test.write(JSON.stringify(["${name}", ...process.argv.slice(2)]));
      test.pipe(process.stdout);`;
    writeFileSync(join(folder, name), script, { mode: 0o755 });
  }
  return folder;
}

/** As `startBallplate`, with that PATH. Standard input is a pipe only if there are `answers` for it. */
export function startWithPath(PATH, folder, args, answers) {
  const stdio = [answers === undefined ? "ignore" : "pipe", "pipe", "pipe"];
  const started = spawnBallplate(args, { cwd: folder, env: { ...process.env, PATH }, stdio });
  started.child.stdin?.end(answers);
  return started;
}

/** Clicks that pixel of the picture under Webcam. */
export async function clickPixel(page, [column, row]) {
  const picture = page.locator("#webcam canvas");
  await picture.waitFor();
  const scale = await picture.evaluate(({ clientWidth, width }) => clientWidth / width);
  await picture.click({ position: { x: scale * column, y: scale * row } });
}

/** Where a user sees the rendered ball in that picture: the middle of what is orange, but for the pencil on the left. */
export function orangeBall(page) {
  return page.locator("#webcam canvas").evaluate((canvas) => {
    const { data, width } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const places = [];
    for (let i = 0; i < data.length / 4; i++)
      if (i % width > 100 && data[4 * i] > 180 && data[4 * i + 2] < 50) places.push([i % width, i / width]);
    return [0, 1].map((axis) => places.reduce((sum, place) => sum + place[axis], 0) / places.length);
  });
}
