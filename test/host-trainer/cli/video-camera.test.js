// `--camera webcam`, `pi` and `sim`. The built program reads a simulated rig's rendered pictures.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { formatRigFile } from "../../../host-trainer/files/rig-file.js";
import { presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { Renderer, toPicture } from "../../../host-trainer/simulator/renderer.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import {
  asPam,
  asYuv420,
  clickPixel,
  fakePrograms,
  missingFakeCameras,
  missingFfmpeg,
  settingsForPictures,
  startWithPath,
} from "../../support/cameras.js";
import { startBallplate, tempFolder } from "../../support/cli.js";
import { until, visit } from "../../support/live.js";
import { learnedGains, variant } from "../../support/rigs.js";
import { describeUnless } from "../../support/sdk.js";
import { serveRig } from "../../support/served-rig.js";
import { missingTerminals } from "../../support/terminals.js";

const MODEL = variant("servo", { settings: { "camera.kind": "host" } });
const gains = await learnedGains(MODEL, { horizon: 30 });
const refusal = (code, words) => ({ code, stderr: expect.stringMatching(words) });
/** Any device that can be opened will do for a fake ffmpeg. */
const WEBCAM = "webcam:/dev/null";

/** A rig on a serial port, and a camera that streams its picture to `camera.output`. */
async function bench(encode, programsFor) {
  const folder = tempFolder();
  const rig = new SimulatedRig(MODEL, { preferences: storing(settingsForPictures(MODEL), gains) });
  const served = await serveRig(rig);
  const renderer = new Renderer(MODEL);
  const camera = { output: undefined, pixel: undefined, sentAt: -Infinity, answered: 0 };
  function send() {
    if (!camera.output?.writable || camera.output.writableLength > 0) return;
    camera.output.write(encode(renderer.draw(camera.pixel && toPicture(camera.pixel))));
    Object.assign(camera, { sentAt: performance.now(), answered: served.sightings.length });
  }
  rig.hardware.camera.sight = (pixel) => ((camera.pixel = pixel), send(), pixel);
  // The rig's time waits for each picture's sighting, so a busy computer only slows the test.
  const advance = rig.advance.bind(rig);
  const waiting = () =>
    served.sightings.length === camera.answered && performance.now() < camera.sentAt + 150;
  rig.advance = (milliseconds) => advance(waiting() ? 0 : milliseconds);
  // A real camera goes on while the rig's time stands still.
  const idling = setInterval(
    () => performance.now() > camera.sentAt + (served.sightings.length > 0 ? 200 : 40) && send(),
    10,
  );
  onTestFinished(() => clearInterval(idling));
  advance(100);
  const path = await fakePrograms(programsFor(camera));
  const start = (args, answers) => startWithPath(path, folder, [...args, "--port", served.port], answers);
  return { folder, rig, served, camera, start, file: join(folder, "ballplate-rig-camera.json") };
}

/** A webcam that has no MJPEG. */
const ffmpegFor = (camera) => (args, output) =>
  args.includes("v4l2") && !args.includes("mjpeg") && !camera.unplugged
    ? (camera.output = output)
    : output.end();

const CONTROLS = `
User Controls

        white_balance_automatic 0x0098090c (bool)   : default=1 value=1

Camera Controls

                  auto_exposure 0x009a0901 (menu)   : min=0 max=3 default=3 value=3 (Aperture Priority Mode)
         exposure_time_absolute 0x009a0902 (int)    : min=3 max=2047 step=1 default=250 value=120 flags=inactive
     exposure_dynamic_framerate 0x009a0903 (bool)   : default=0 value=1
`;
const PI_CAMERAS = `Available cameras
-----------------
0 : imx708 [4608x2592 10-bit RGGB] (/base/soc/i2c0mux/i2c@0/imx708@1a)
    Modes: 'SRGGB10_CSI2P' : 2304x1296 [56.03 fps - (0, 0)/4608x2592 crop]

1 : imx219 [3280x2464 10-bit RGGB] (/base/soc/i2c0mux/i2c@1/imx219@10)
    Modes: 'SRGGB10_CSI2P' : 640x480 [206.65 fps - (1000, 752)/1280x960 crop]
                             1640x1232 [41.85 fps - (0, 0)/3280x2464 crop]
                             3280x2464 [21.19 fps - (0, 0)/3280x2464 crop]
           'SRGGB8' : 640x480 [206.65 fps - (1000, 752)/1280x960 crop]
                      1640x1232 [83.70 fps - (0, 0)/3280x2464 crop]
`;

describeUnless(describe, missingFakeCameras ?? missingTerminals)(
  "a camera that ballplate reads itself",
  () => {
    test("a webcam is taught the ball that moves, is remembered, and closes the loop across a loose cable", async () => {
      const { rig, camera, start, file } = await bench(asPam, (camera) => ({ ffmpeg: ffmpegFor(camera) }));
      expect(await start(["run", "circle", "--camera", WEBCAM]).done).toMatchObject(
        refusal(2, /does not know the ball yet. Run `ballplate find`/),
      );
      const taught = await start(["find", "--camera", WEBCAM], "y\ny\n").done;
      expect(taught).toMatchObject({
        code: 0,
        stderr: expect.stringMatching(/the plate will rock[^]*circle 30 pixels across[^]*whole ball\?/),
      });
      expect(taught.stderr).toMatch(/could not be locked.*`sudo apt install v4l-utils`/);
      expect([rig.hardware.powered, JSON.parse(readFileSync(file)).camera]).toEqual([false, WEBCAM]);

      const { child, printed, done } = start(["run", "circle"]);
      await until(() => rig.supervisor.onPath);
      const since = rig.time;
      await until(() => rig.time > since + 1500);
      expect(Math.hypot(...rig.hardware.physics.axes.map(({ position }) => position))).toBeCloseTo(0.075, 2);
      camera.unplugged = true;
      camera.output.destroy();
      const { ball, axes } = rig.supervisor.plate;
      await until(() => ball.state === "silent" && axes.every(({ command }) => command === 0));
      camera.unplugged = false;
      await until(() => ball.state === "seen");
      child.kill("SIGINT");
      expect([(await done).code, rig.hardware.powered]).toEqual([0, false]);
      expect(printed.stderr).toMatch(/Check its cable[^]*Pictures come from the webcam \S+ again/);
      await until(() => camera.output.destroyed);
    });

    test("a webcam is locked while it is used, and a ball that the user refuses is not kept", async () => {
      const settings = [];
      const { camera, served, start, file } = await bench(asPam, (camera) => ({
        ffmpeg: ffmpegFor(camera),
        "v4l2-ctl"([, , asked, setting], output) {
          if (asked === "--set-ctrl")
            settings.push({ setting: setting.split("="), inUse: served.sightings.length > 0 });
          output.end(asked === "--list-ctrls" ? CONTROLS : "");
        },
      }));
      const click = toPicture(camera.pixel).map(Math.round).join();
      const { code, stderr } = await start(["find", "--camera", WEBCAM, "--ball", click], "n\n").done;
      expect([code, stderr, existsSync(file)]).toEqual([
        expect.toSatisfy(Boolean),
        expect.stringContaining("Nothing was taught"),
        false,
      ]);
      expect(stderr).not.toContain("could not be locked");
      const leftAfter = (changes) => Object.fromEntries(changes.map(({ setting }) => setting));
      expect(leftAfter(settings.filter(({ inUse }) => !inUse))).toEqual({
        auto_exposure: "1",
        exposure_time_absolute: "120",
        exposure_dynamic_framerate: "0",
        white_balance_automatic: "0",
      });
      expect(leftAfter(settings)).toMatchObject({
        auto_exposure: "3",
        exposure_dynamic_framerate: "1",
        white_balance_automatic: "1",
      });
    });

    test("a Pi camera gets its widest quick mode, is locked, and sees a ball that another camera was taught", async () => {
      let streamed;
      const { start, file } = await bench(asYuv420, (camera) => ({
        "rpicam-vid"(args, output) {
          const frame = (time) =>
            `ExposureTime=${time}\nColourGains=[ 1.5, 1.75 ]\nAnalogueGain=2.000000\nDigitalGain=1.100000\n\n`;
          if (args.includes("--list-cameras")) output.end(PI_CAMERAS);
          else if (args.includes("--metadata")) output.end(frame(1000) + frame(9000));
          else [streamed, camera.output] = [args.join(" "), output];
        },
      }));
      copyFileSync("test/fixtures/camera-format-1.json", file);
      const { stdout, stderr } = await start(["status", "--camera", "pi:1", "--json"]).done;
      expect([JSON.parse(stdout).ball, JSON.parse(readFileSync(file)).camera], stderr).toEqual([
        "seen",
        "pi:1",
      ]);
      expect(streamed).toContain(
        "--mode 1640:1232:8 --width 640 --height 480 --framerate 60 --shutter 9000 --gain 2.200 --awbgains 1.5,1.75",
      );
      expect(await start(["run", "circle", "--camera", "pi:2"]).done).toMatchObject(
        refusal(4, /finds no camera 2.*ribbon cable/),
      );
    });

    test("the page shows the camera that monitor reads, and the rig still sees once the page is closed", async (context) => {
      const { rig, camera, start } = await bench(asPam, (camera) => ({ ffmpeg: ffmpegFor(camera) }));
      const { printed } = start(["monitor", "--camera", WEBCAM]);
      const [url] = await until(() => /http\S+/.exec(printed.stdout));
      const { page, shows, openTab } = await visit(context, url);
      await shows(".reason", "Click the ball under Webcam");
      await openTab("Webcam");
      await until(async () => (await clickPixel(page, toPicture(camera.pixel)), page.isVisible("#taught")));
      await page.click("#next");
      await page.click("#run");
      await until(() => rig.hardware.powered);
      await page.close();
      await until(() => rig.supervisor.onPath && rig.supervisor.plate.ball.state === "seen");
    });

    test("a missing program or camera is named, and nothing moves", async () => {
      const { served, start } = await bench(asPam, () => ({}));
      expect(await start(["run", "circle", "--camera", "webcam"]).done).toMatchObject(
        refusal(2, /`sudo apt install ffmpeg`/),
      );
      expect(await start(["retrain", "--camera", "pi"]).done).toMatchObject(
        refusal(2, /`sudo apt install rpicam-apps`/),
      );
      expect(served.requests).not.toContain("start");
    });

    test("the real ffmpeg takes the options for a webcam, and its complaint is passed on", async ({
      skip,
    }) => {
      if (missingFfmpeg) skip(missingFfmpeg);
      const { folder, served } = await bench(asPam, () => ({}));
      const { done } = startBallplate(folder, "run", "circle", "--port", served.port, "--camera", WEBCAM);
      expect(await done).toMatchObject(refusal(4, /gives no picture \(.*ioctl.*\). Close any other program/));
    });
  },
);

test.each([
  ["rocks a plate with a rim", "three-arm", {}, /Rocking the plate/],
  [
    "leaves the motors of a plate with no rim off",
    "three-arm",
    { "plate.rim": false },
    /Roll the ball about/,
  ],
])(
  "setup %s, takes the ball that moves, and calibrates through the rendered camera",
  async (_, preset, changes, words) => {
    const folder = tempFolder();
    writeFileSync(join(folder, "rig.yaml"), formatRigFile({ ...presetSettings(preset), ...changes }));
    const { code, stderr } = await startBallplate(
      folder,
      "setup",
      "--port",
      "sim",
      "--camera",
      "sim",
      "--yes",
    ).done;
    expect([code, stderr]).toEqual([0, expect.stringMatching(words)]);
    expect(JSON.parse(readFileSync(join(folder, "ballplate-sim-camera.json"))).ball.ball.radius).toBeCloseTo(
      15,
      0,
    );
  },
);
