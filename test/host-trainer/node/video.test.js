import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CameraFile } from "../../../host-trainer/node/video/camera-file.js";
import { cameraText, parseCameraName } from "../../../host-trainer/node/video/camera-name.js";
import { pamPictures } from "../../../host-trainer/node/video/picture-streams.js";
import { listedCameras } from "../../../host-trainer/node/video/webcam.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { Renderer } from "../../../host-trainer/simulator/renderer.js";
import { lockExposure } from "../../../host-trainer/vision/exposure-lock.js";
import { FrameRateMeter } from "../../../host-trainer/vision/frame-rate.js";
import { VideoTracker } from "../../../host-trainer/vision/video-tracker.js";
import { asPam } from "../../support/cameras.js";
import { inCli, tempFile } from "../../support/cli.js";

test("cameras are told from a pipe's name, and each name can be given again", () => {
  const named = [
    "webcam",
    "webcam:0",
    "1",
    "webcam:C920 Pro",
    "/dev/video2",
    "/dev/v4l/by-id/usb-a",
    "pi",
    "pi:1",
  ];
  expect(named.map(parseCameraName).map(cameraText)).toEqual([
    "webcam",
    "webcam",
    "webcam:1",
    "webcam:C920 Pro",
    "webcam:/dev/video2",
    "webcam:/dev/v4l/by-id/usb-a",
    "pi",
    "pi:1",
  ]);
  expect(["ball", "pipe", "pi:a", "webcam:", "./webcam", "-", ""].filter(parseCameraName)).toEqual([]);
});

test("ffmpeg's lists of devices give the cameras, and no screen or microphone", () => {
  const lines = (device, ...texts) => texts.map((text) => `[${device} @ 0x7f] ${text}\r\n`).join("");
  const mac = lines(
    "AVFoundation indev",
    "AVFoundation video devices:",
    "[0] Desk [HD]",
    "[1] Capture screen 0",
    "AVFoundation audio devices:",
    "[0] Microphone",
  );
  expect(listedCameras("avfoundation", mac)).toEqual([{ name: "Desk [HD]", input: "0:none" }]);
  const unique = (name) => `  Alternative name "@device_${name}"`;
  const listings = [
    lines("dshow", '"Microphone (USB)" (audio)', unique("m"), '"Desk (HD)" (video)', unique("d")),
    lines(
      "dshow",
      "DirectShow video devices (some may be both video and audio devices)",
      ' "Desk (HD)"',
      unique("d"),
      "DirectShow audio devices",
      ' "Microphone"',
      unique("m"),
    ),
  ];
  for (const listing of listings)
    expect(listedCameras("dshow", listing)).toEqual([{ name: "Desk (HD)", input: "video=@device_d" }]);
});

test.each([1, 7, 1000])(
  "pictures are read whole from pieces of %i bytes, and one that is cut off is dropped",
  async (size) => {
    const sent = [2, 3].map((width) => ({
      data: Uint8Array.from({ length: 8 * width }, (_, i) => i + 5),
      width,
      height: 2,
    }));
    const bytes = Buffer.concat([...sent.map(asPam), asPam(sent[0]).subarray(0, -1)]);
    async function* pieces() {
      for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
    }
    const read = [];
    for await (const picture of pamPictures(pieces()))
      read.push({ ...picture, data: new Uint8Array(picture.data) });
    expect(read).toEqual(sent);
  },
);

test.each([
  ["steady", () => 33.3, 30, undefined],
  ["jittery", (i) => (i % 2 ? 25 : 41.6), 30, undefined],
  ["low", () => 66.7, 15, /only 15 pictures a second.*Add light/],
  ["uneven", (i) => (i % 4 ? 16.7 : 50), 40, /unevenly, up to 50 ms apart/],
])("a %s frame rate", (_, gap, perSecond, warning) => {
  const meter = new FrameRateMeter();
  let time = 0;
  for (let i = 0; i < 300; i++) meter.note((time += gap(i)));
  expect(meter.rate(time)).toEqual({ perSecond, warning: warning && expect.stringMatching(warning) });
  expect(meter.rate(time + 2000)).toEqual({ perSecond: 0 });
});

test.each([
  ["tells an old exposure time", { automatic: 40, current: 250 }, true],
  ["tells the true one", { automatic: 150, current: 150 }, true],
  ["is too dark without its automatic gain", { automatic: 2000, current: 300 }, false],
])(
  "a camera that %s is locked only at the brightness that it chose",
  async (_, { automatic, current }, locks) => {
    let fixed;
    const level = () => Math.min(255, 120 * ((fixed ?? automatic) / automatic) ** 0.45);
    const locked = await lockExposure({
      least: 1,
      most: 5000,
      current,
      fix: async (time) => (fixed = time),
      automate: async () => (fixed = undefined),
      pictureAfter: async () => ({ data: new Uint8Array(4 * 64 * 48).fill(level()), width: 64, height: 48 }),
    });
    expect([locked, fixed !== undefined]).toEqual([locks, locks]);
    expect(Math.abs(level() - 120)).toBeLessThan(13);
  },
);

test("a click counts in the picture that was shown, though the ball has rolled on, and a miss keeps the ball", () => {
  const [renderer, tracker] = [new Renderer(PRESETS.servo), new VideoTracker()];
  tracker.take(renderer.draw([250, 200]), 0);
  const { id } = tracker.snapshot();
  tracker.take(renderer.draw([300, 200]), 33);
  expect(tracker.teach(250, 200, id).circle.x).toBeCloseTo(250, 0);
  expect(tracker.teach(250, 200)).toBeUndefined();
  expect(tracker.take(renderer.draw([305, 200]), 66).ball.x).toBeCloseTo(305, 0);
});

test("a camera file of format 1 still finds its ball, and a damaged one names the cure", () => {
  const fixture = "test/fixtures/camera-format-1.json";
  const { camera, ball } = new CameraFile(fixture).read();
  const [picture, tracker] = [new Renderer(PRESETS.servo).draw([400, 300]), new VideoTracker()];
  tracker.recall(ball);
  tracker.take(picture, 0);
  expect([camera, tracker.take(picture, 33).ball.x]).toEqual(["webcam", expect.closeTo(400, 0)]);

  const text = readFileSync(fixture, "utf8");
  for (const [damaged, words] of [
    [text.slice(0, 100), "not JSON"],
    [text.replace('"webcam"', '"rm -r"'), "must be a camera"],
    [text.replace(/"format": ?1/, '"format":2'), "later version"],
  ]) {
    const problems = [];
    expect(
      new CameraFile(tempFile("camera.json", damaged)).readOr((problem) => problems.push(inCli(problem))),
    ).toBeUndefined();
    expect(problems).toEqual([expect.stringMatching(new RegExp(`${words}.*Run \`ballplate find\``))]);
  }
});
