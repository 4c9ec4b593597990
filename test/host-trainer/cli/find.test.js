import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { picturesOfFile } from "../../../host-trainer/node/video/ffmpeg.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { Renderer } from "../../../host-trainer/simulator/renderer.js";
import { followBall } from "../../../host-trainer/vision/footage.js";
import { missingFfmpeg, startWithPath, writeVideo } from "../../support/cameras.js";
import { ballplate, tempFile, tempFolder } from "../../support/cli.js";
import { describeUnless } from "../../support/sdk.js";

const renderer = new Renderer(PRESETS.servo);
/** The ball is out of sight in frames 30 to 33. */
const places = Array.from({ length: 45 }, (_, frame) =>
  frame >= 30 && frame < 34 ? undefined : [320 + 90 * Math.cos(frame / 12), 240 + 70 * Math.sin(frame / 12)],
);
const pictures = places.map((place) => structuredClone(renderer.draw(place)));

/** A ball that comes back may take a frame to be believed. */
function expectFollowed(frames) {
  expect(frames).toHaveLength(places.length);
  places.forEach((place, i) => {
    if (!place) expect(frames[i], `frame ${i}`).toBeNull();
    else if (frames[i] || places.at(i - 1))
      expect(Math.hypot(frames[i][0] - place[0], frames[i][1] - place[1]), `frame ${i}`).toBeLessThan(1);
  });
}

test("a recording that does not fit in memory is followed from its first frame", async () => {
  const [x, y] = places[25];
  const { balls } = await followBall(
    () => pictures.values(),
    { x, y, frame: 25 },
    5 * pictures[0].data.length,
  );
  expectFollowed(balls.map((ball) => (ball ? [ball.x, ball.y] : null)));
});

test("with no ffmpeg, it says how to install that", async () => {
  const { done } = startWithPath(tempFolder(), tempFolder(), [
    "find",
    tempFile("plate.mp4", ""),
    "--ball",
    "1,1",
  ]);
  expect(await done).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/ffmpeg, which is not installed.*`.* install .*ffmpeg`/i),
  });
});

describeUnless(describe, missingFfmpeg)("find, with ffmpeg", () => {
  test("gives each frame of a video, before the click and after it, or finds the ball that moves", async () => {
    const video = writeVideo(join(tempFolder(), "-a plate.avi"), pictures, "-c:v", "mjpeg", "-q:v", "4");
    const click = `${places[20].map((place) => Math.round(place + 6)).join()},20`;
    const { frames, ball } = JSON.parse((await ballplate("find", video, "--ball", click, "--json")).stdout);
    expectFollowed(frames);
    expect(ball).toMatchObject({ frame: 20, radius: expect.closeTo(15, 0) });
    expect((await ballplate("find", video)).stdout).toMatch(
      /30 pixels across[^]*in 4[01] of 45 frames[^]*from frame 30 to 3[34]/,
    );
    expect(await ballplate("find", video, "--ball", "9,9,45")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Its last is 44"),
    });
  });

  test("takes a picture, and saves the circle that it took", async () => {
    const folder = tempFolder();
    const [still, out] = [writeVideo(join(folder, "still.jpg"), [pictures[0]]), join(folder, "ball.png")];
    const { frames } = JSON.parse(
      (await ballplate("find", still, "--ball", "405,236", "--out", out, "--json")).stdout,
    );
    expect(frames).toEqual([[expect.closeTo(410, 0), expect.closeTo(240, 0)]]);
    const { data, width } = (await picturesOfFile(out).next()).value;
    const colourAt = (column) => [...data.subarray(4 * (160 * width + column)).subarray(0, 3)];
    expect([colourAt(180)[0] > 180, colourAt(180)[2] < 60, colourAt(227)]).toEqual([
      true,
      true,
      [0, 224, 136],
    ]);

    const before = readFileSync(still);
    writeFileSync(join(folder, "notes.txt"), "No picture.");
    for (const [args, words] of [
      [[still, "--ball", "300,200"], "Nothing round lies at 300,200"],
      [[still, "--ball", "700,200"], "outside the picture, which is 640 × 480"],
      [[still, "--ball", "410"], "such as 320,240"],
      [[still], "Give a point on the ball"],
      [[still, "--ball", "410,240", "--out", still], "would overwrite"],
      [[join(folder, "none.mp4")], "no such file"],
      [[folder], "not a file"],
      [[join(folder, "notes.txt"), "--ball", "1,1"], "Give a video or a picture"],
    ])
      expect(await ballplate("find", ...args)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining(words),
      });
    expect(readFileSync(still)).toEqual(before);
  });
});
