import { expect, test } from "vitest";
import { blobsOf, findBall, maskOf } from "../../../host-trainer/pages/live/webcam/ball-finder.js";
import { project } from "../../../host-trainer/simulator/optics.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { TYPE_AT } from "../../../shared/link-frame.js";
import { SIGHTING } from "../../../shared/protocol.js";
import { Random } from "../../../shared/random.js";
import { ballIsAt, serve, until, visit } from "../../support/live.js";
import { learnedGains, variant } from "../../support/rigs.js";

/** A noisy picture, whose colour at each place is given. */
function pictureOf(colourAt) {
  const random = new Random(1);
  const data = Uint8ClampedArray.from({ length: 4 * 160 * 120 }, (_, at) =>
    at % 4 === 3 ? 255 : colourAt((at >> 2) % 160, Math.floor(at / 640))[at % 4] + 3 * random.normal(),
  );
  return { data, width: 160, height: 120 };
}

test.each([
  ["an orange ball on a white plate, in shade", [240, 130, 30], [235, 235, 230], 0.55],
  ["an orange ball on wood", [240, 130, 30], [190, 160, 120], 1],
  ["a blue ball on a black plate", [40, 80, 200], [25, 25, 30], 0.7],
  ["a white ball on a grey plate", [245, 245, 240], [140, 140, 140], 0.9],
  ["a black ball on a white plate", [25, 25, 25], [235, 235, 230], 1.2],
])("it finds %s, and not a bar of the same colour", (_, ball, plate, light) => {
  const seen = (shown) =>
    pictureOf((x, y) => {
      const coloured =
        (shown && Math.hypot(x - 100.3, y - 40.6) < 8) || (x > 10 && x < 50 && Math.abs(y - 90) < 3);
      return (coloured ? ball : plate).map((level) => light * level);
    });
  const find = (picture) => findBall(blobsOf(maskOf(picture, ball, 1), 160), 200)?.centre;
  const [column, row] = find(seen(true));
  expect(Math.hypot(column - 100.3, row - 40.6)).toBeLessThan(0.2);
  expect(find(seen(false))).toBeUndefined();
});

/** In the page: two cameras, of which the second shows the plate as `nextFrame` gives it. */
function fakeCameras() {
  const cameras = ["desk", "plate"].map((name) => ({ kind: "videoinput", deviceId: name, label: name }));
  const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
  const context = canvas.getContext("2d");
  let track;
  navigator.mediaDevices.enumerateDevices = async () => cameras;
  navigator.mediaDevices.getUserMedia = async ({ video }) => {
    if (!window.allowed) throw new DOMException("", "NotAllowedError");
    const stream = canvas.captureStream(0);
    [track] = stream.getVideoTracks();
    track.getSettings = () => ({ deviceId: video.deviceId?.exact ?? "desk" });
    return stream;
  };
  (async () => {
    for (;;) {
      const [x, y] = await window.nextFrame();
      Object.assign(context, { fillStyle: "#d8d8d0" }).fillRect(0, 0, 640, 480);
      Object.assign(context, { fillStyle: "#f08020" }).fillRect(10, 440, 120, 14);
      const shading = context.createRadialGradient(x, y, 2, x, y, 20);
      shading.addColorStop(0, "#f5892a");
      shading.addColorStop(1, "#b05c14");
      context.beginPath();
      context.arc(x + 0.5, y + 0.5, 20, 0, 7);
      if (track?.getSettings().deviceId === "plate") Object.assign(context, { fillStyle: shading }).fill();
      track?.requestFrame();
    }
  })();
}

test("the page's camera is taught the ball and closes the loop; it outlives a monitor, and a hidden or closed tab is silent", async (context) => {
  const model = variant("servo", { settings: { "camera.kind": "host" } });
  // The webcam has twice the pixels of the simulator's own.
  const settings = Object.fromEntries(
    Object.entries(trueSettings(model)).map(([key, value]) => [
      key,
      /\.(column|row)$/.test(key) ? 2 * value : value,
    ]),
  );
  const rig = new SimulatedRig(model, { preferences: storing(settings, await learnedGains(model)) });
  rig.hardware.sightings = () => [];

  // While the rig has the camera, its time passes a frame for each sighting. So a busy computer only slows the test.
  const clock = { until: Infinity, sightings: 0, waits: false };
  const pause = () => new Promise((resolve) => setTimeout(resolve, 1));
  const wrap = (line) => ({
    ...line,
    write(bytes) {
      if (bytes[TYPE_AT] === SIGHTING) clock.sightings++;
      line.write(bytes);
    },
    async read(timeout) {
      while (clock.waits && rig.time >= clock.until) await pause();
      return line.read(Math.min(timeout, 10));
    },
  });
  const pixel = () =>
    project(model, ...rig.hardware.physics.axes.map(({ position }) => position)).map((at) => 2 * at);
  const late = [pixel(), pixel()];
  let answered = 0;
  async function nextFrame() {
    const patience = performance.now() + (clock.waits ? 500 : 50);
    while (clock.sightings === answered && performance.now() < patience) await pause();
    clock.until = rig.time + (clock.sightings === answered ? 10 : 30);
    while (rig.time < clock.until && clock.waits) await pause();
    answered = clock.sightings;
    late.push(pixel());
    return late.shift();
  }

  const { url, post, close } = await serve(rig, { wrap });
  const before = (page) => page.exposeFunction("nextFrame", nextFrame);
  const { page, shows, openTab, spot } = await visit(context, url, { before });
  context.onTestFinished(() => void (clock.waits = false));
  await shows(".reason", "no camera yet");
  await page.evaluate(fakeCameras);
  await openTab("Webcam");
  await page.click("#camera-power");
  await shows("#webcam-problem", "not allowed");
  await page.evaluate(() => (window.allowed = true));
  await page.click("#camera-power");
  await page.selectOption("#camera", "plate");
  expect(await page.isDisabled("#feed-rig")).toBe(true);

  const picture = page.locator("#webcam canvas");
  async function clickOn([column, row]) {
    const { width } = await until(() => picture.boundingBox());
    await picture.click({ position: { x: (column * width) / 640, y: (row * width) / 640 } });
  }
  await until(async () => (await clickOn([600, 30]), page.isVisible("#webcam-problem")));
  await until(async () => (await clickOn(pixel()), page.isEnabled("#mask")));
  await shows("#webcam-hint", "ring marks the ball");
  await page.check("#mask");
  const shadeAt = (place) =>
    picture.evaluate(
      (canvas, [x, y]) => canvas.getContext("2d").getImageData(x / 2, y / 2, 1, 1).data[2],
      place,
    );
  await until(async () => (await shadeAt([600, 30])) === 0 && (await shadeAt(pixel())) === 255);
  await page.fill("#tolerance", "120");
  expect(clock.sightings).toBe(0);

  await page.click("#feed-rig");
  clock.waits = true;
  await shows("#sight", /^in view/);
  await until(async () => (await post("/sighting", { page: "other" }))[1].includes("Another tab"));
  await openTab("Play");
  await page.mouse.click(...(await spot(0.4, -0.3)));
  let there = 0;
  await until(() => {
    if (!rig.supervisor.onPath || !ballIsAt(rig, [0.06, -0.045], 0.005)) there = rig.time;
    return rig.time > there + 1500;
  });

  const { ball, axes } = rig.supervisor.plate;
  const hide = (hidden) =>
    page.evaluate(
      (value) => void Object.defineProperty(document, "hidden", { value, configurable: true }),
      hidden,
    );
  await hide(true);
  clock.waits = false;
  await until(() => ball.state === "silent" && axes.every(({ command }) => command === 0));
  await hide(false);
  clock.waits = true;
  await until(() => ball.state === "seen");
  clock.waits = false;

  await close();
  await shows("#problem", "connection to the rig is gone");
  rig.advance(2000);
  expect(ball.state).toBe("silent");
  await serve(rig, { wrap, at: url });
  await until(() => ball.state === "seen");
  expect(rig.hardware.powered).toBe(false);
  await until(async () => (await page.mouse.click(...(await spot(0, 0))), rig.hardware.powered));
  await page.close();
  await until(() => ball.state === "silent" && axes.every(({ command }) => command === 0));
});
