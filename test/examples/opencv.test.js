import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { TextCamera } from "../../firmware/drivers/text-camera.js";
import { describeUnless } from "../support/sdk.js";
import { fakePort } from "../support/streams.js";

const PYTHON = "/usr/bin/python3";
const BENCH = fileURLToPath(new URL("opencv-bench.py", import.meta.url));
const hasOpenCv = spawnSync(PYTHON, ["-c", "import cv2"]).status === 0;

const ORANGE = [20, 130, 250];
const WHITE = [255, 255, 255];
const disc = (at, radius, colour = ORANGE) => ({ at, radius, colour });
/** An orange ball with a glint off its centre. */
const ball = ([column, row], radius = 10) => [
  disc([column, row], radius),
  disc([column - 0.3 * radius, row - 0.3 * radius], 0.25 * radius, WHITE),
];
const HERE = [100.5, 80.25];
const near = ([column, row]) => [expect.closeTo(column, 0), expect.closeTo(row, 0)];

/** Runs the tracker as opencv-bench.py describes, and reads its lines with the firmware's driver. */
function track(job) {
  const run = spawnSync(PYTHON, [BENCH], { input: JSON.stringify(job), encoding: "utf8", timeout: 60_000 });
  expect(run.status, run.stderr).toBe(0);
  const result = JSON.parse(run.stdout);
  const port = fakePort([]);
  const Serial = function () {
    return port;
  };
  const camera = new TextCamera({ io: { Serial } });
  const sightings = (result.text.match(/[^\n]*\n/g) ?? []).map((line) => {
    port.unread.push(...Buffer.from(line));
    const sighting = camera.sample();
    return sighting === "ball" ? [camera.column, camera.row] : sighting;
  });
  return { ...result, sightings, stderr: run.stderr };
}

const reason = hasOpenCv ? undefined : `${PYTHON} has no cv2; install python3-opencv`;

describeUnless(describe, reason)("the OpenCV tracker", () => {
  test("finds balls of 12 to 50 pixels to a third of a pixel RMS", () => {
    const places = Array.from({ length: 60 }, (_, k) => [
      160 + 125 * Math.cos(k),
      120 + 85 * Math.sin(1.7 * k),
    ]);
    const { sightings, exit } = track({ pictures: places.map((at, k) => ball(at, 6 + (k % 20))) });
    const misses = places.map(([column, row], k) =>
      Math.hypot(sightings[k][0] - column, sightings[k][1] - row),
    );
    expect([exit, sightings.length]).toEqual([0, 60]);
    expect(Math.hypot(...misses) / Math.sqrt(60)).toBeLessThan(0.33);
    expect(Math.max(...misses)).toBeLessThan(1.5);
  });

  test("takes nothing else for the ball, and never repeats one that has gone", () => {
    const distractors = {
      nothing: [],
      specks: [disc([200, 40], 1), disc([220, 60], 2), disc([240, 30], 2.5)],
      lamp: [disc([230, 150], 30, WHITE)],
      glowingLamp: [disc([230, 150], 36), disc([230, 150], 26, WHITE)],
      cable: [{ at: [200, 200], half: [60, 5], colour: ORANGE }],
      hand: [disc([230, 150], 40, [150, 180, 225])],
      otherBall: [disc([230, 150], 20, [230, 90, 20])],
      wall: [{ at: [250, 120], half: [80, 130], colour: ORANGE }],
    };
    const pictures = Object.values(distractors).flatMap((shapes) => [[...shapes, ...ball(HERE)], shapes]);
    const { sightings } = track({ pictures });
    for (const [k, name] of Object.keys(distractors).entries()) {
      expect(sightings.slice(2 * k, 2 * k + 2), name).toEqual([near(HERE), "no-ball"]);
    }
  });

  test("follows a ball that speed has blurred, and prefers it to a smaller one", () => {
    const pictures = [[{ ...disc(HERE, 10), smear: 7 }, disc([200, 200], 6)]];
    expect(track({ pictures }).sightings).toEqual([near(HERE)]);
  });

  test.each([
    ["red", [30, 20, 220], [20, 35, 220]],
    ["150", [120, 220, 20]],
    ["white", WHITE],
    ["black", [20, 20, 20]],
  ])("--colour %s picks that ball and not the orange one", (name, ...colours) => {
    const pictures = colours.map((colour) => [disc(HERE, 10, colour), disc([220, 150], 20)]);
    expect(track({ pictures, args: ["--colour", name] }).sightings).toEqual(colours.map(() => near(HERE)));
  });

  test.each([
    ["in dim light", [8, 48, 10], [50, 95, 105]],
    ["that is nearly teal", [150, 170, 35], [165, 160, 165]],
  ])("--colour green finds a green ball %s", (_, colour, plate) => {
    const run = track({ pictures: [[disc(HERE, 15, colour)], []], plate, args: ["--colour", "green"] });
    expect(run).toMatchObject({ sightings: [near(HERE), "no-ball"], stderr: "" });
  });

  test("prefers the ball to a larger disc on the plate, and does not take the disc when the ball has gone", () => {
    const printed = disc([220, 150], 30, [58, 92, 200]);
    const pictures = [
      ...Array(6).fill([printed, ...ball(HERE, 14)]),
      [printed],
      [printed, ...ball(HERE, 14)],
    ];
    expect(track({ pictures }).sightings).toEqual([...Array(6).fill(near(HERE)), "no-ball", near(HERE)]);
  });

  test("comes back to a resting ball after something better has flashed by", () => {
    const resting = Array(6).fill(ball(HERE));
    const { sightings } = track({
      pictures: [...resting, [...ball(HERE), disc([220, 150], 30)], ball(HERE)],
    });
    expect(sightings.slice(-2)).toEqual([near([220, 150]), near(HERE)]);
  });

  test.each([1, 120])("says once what to try when %i pictures show no ball", (count) => {
    const { stderr, exit } = track({ pictures: Array(count).fill([]), args: ["--colour", "green"] });
    expect(stderr).toBe("No ball has been seen with --colour green. Run with --show, and click the ball.\n");
    expect(exit).toBe(0);
  });

  const steel = [disc(HERE, 16, [150, 150, 150]), disc([97, 83], 8, [70, 70, 70]), disc([103, 74], 3, WHITE)];
  test.each([
    ["blue", [disc(HERE, 16, [220, 90, 30])], [120, 125, 130], /--colour 2\d\d --saturation \d+/],
    ["white", [disc(HERE, 16, [230, 228, 215])], [25, 25, 25], /--colour white/],
    ["steel", steel, [245, 250, 250], /--colour steel/],
  ])("the advice after a click on a %s ball finds it", (_, shapes, plate, flags) => {
    const { stderr } = track({ pictures: [shapes], plate, click: [108, 84] });
    expect(stderr).toMatch(flags);
    const args = /For that spot, use (.*)/.exec(stderr)[1].split(" ");
    expect(track({ pictures: [shapes, []], plate, args }).sightings).toEqual([near(HERE), "no-ball"]);
  });

  test("gives no setting for a click on the plate", () => {
    expect(track({ pictures: [ball(HERE)], click: [200, 200] }).stderr).toMatch(
      /^No colour picks out a ball/,
    );
  });

  test.each([
    ["linux", ["V4L2", "FOURCC", "FRAME_WIDTH", "FPS"], 1],
    ["win32", ["DSHOW", "FPS", "FRAME_WIDTH", "FOURCC"], 0],
  ])("on %s, sets a webcam up in the order that its backend needs", (platform, opened, manual) => {
    const run = track({ pictures: [ball(HERE)], camera: "webcam", platform });
    expect(run.opened).toEqual(opened);
    expect(Object.fromEntries(run.calls)).toMatchObject({ AUTO_EXPOSURE: manual, AUTO_WB: 0 });
  });

  test("keeps a Pi camera's whole view, and says what that costs in speed", () => {
    const run = track({ pictures: [ball(HERE)], camera: "pi", args: ["--fps", "90"] });
    expect(Object.fromEntries(run.calls).configure).toMatchObject({
      raw: { size: [1640, 1232] },
      controls: { FrameRate: 41.85 },
    });
    expect(run.stderr).toMatch(/whole view, this camera gives 42 pictures a second/);
  });

  test("writes the same lines to a serial port, at the rate asked for", () => {
    const run = track({ pictures: [ball(HERE), []], output: "uart", args: ["--baud", "57600"] });
    expect(run).toMatchObject({ exit: 0, baud: 57600, sightings: [near(HERE), "no-ball"] });
    expect(run.text).toMatch(/^\$[\d.]+,[\d.]+\n\$none\n$/);
  });

  test("ends quietly when its reader has gone", () => {
    const run = track({ pictures: [ball(HERE)], camera: "webcam", output: "closed" });
    expect(run).toMatchObject({ exit: 0, stderr: "" });
  });

  test("fixes a webcam's exposure and white balance, and falls silent when it is unplugged", () => {
    const run = track({ pictures: [ball(HERE), []], camera: "webcam" });
    expect(Object.fromEntries(run.calls)).toEqual({ BUFFERSIZE: 2, AUTO_EXPOSURE: 1, AUTO_WB: 0 });
    expect(run.sightings).toEqual([near(HERE), "no-ball"]);
    expect(run.exit).toMatch(/stopped sending pictures. Check its cable/);
  });

  test("leaves the exposure automatic on a webcam that goes dark without it", () => {
    const run = track({ pictures: [ball(HERE)], camera: "webcam", quirk: "dark" });
    expect(Object.fromEntries(run.calls)).toMatchObject({ AUTO_EXPOSURE: 3, AUTO_WB: 0 });
    expect(run.stderr).toMatch(/exposure stays automatic/);
    expect(run.sightings).toEqual([near(HERE)]);
  });

  test("fixes a Pi camera's exposure and white balance, and ends quietly on Ctrl-C", () => {
    const run = track({ pictures: [ball(HERE), []], camera: "pi", args: ["--fps", "40"] });
    expect(run).toMatchObject({ exit: 0, stderr: "", sightings: [near(HERE), "no-ball"] });
    expect(Object.fromEntries(run.calls)).toEqual({
      configure: {
        main: { size: [640, 480], format: "RGB888" },
        raw: { size: [1640, 1232], format: "SRGGB10" },
        controls: { FrameRate: 40 },
        queue: false,
      },
      controls: { ExposureTime: 8000, AnalogueGain: 2, ColourGains: [1.5, 1.8] },
    });
  });

  test.each([
    [{ camera: "webcam", quirk: "busy" }, /Cannot open camera 0. Close other programs/],
    [{ camera: "pi", quirk: "missing" }, /apt install python3-picamera2/],
    [{ args: ["--camera", "absent.avi"] }, /Cannot read absent.avi as a video/],
    [{ args: ["--uart", "absent"] }, /Cannot use absent: No such file.*raspi-config/],
    [{ args: ["--uart", "absent", "--baud", "9600", "--fps", "90"] }, /raise --baud, or lower --fps/],
    [{ args: ["--colour", "mauve"] }, /use red, orange/],
  ])("names the cure for %j", (job, cure) => {
    const { exit, stderr, text } = track({ pictures: [[]], ...job });
    expect(exit).not.toBe(0);
    expect(`${exit} ${stderr}`).toMatch(cure);
    expect(text).toBe("");
  });
});
