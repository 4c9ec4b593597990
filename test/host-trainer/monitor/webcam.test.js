import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../../../host-trainer/simulator/optics.js";
import { toPicture } from "../../../host-trainer/simulator/renderer.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { TYPE_AT } from "../../../shared/link-frame.js";
import { SIGHTING } from "../../../shared/protocol.js";
import { clickPixel, settingsForPictures } from "../../support/cameras.js";
import { ballIsAt, serve, until, visit } from "../../support/live.js";
import { learnedGains, variant } from "../../support/rigs.js";

/** In the page: two cameras. The first is slow to open. The second can be locked, and shows the plate as `nextFrame` gives it. */
function fakeCameras() {
  const canvas = Object.assign(document.createElement("canvas"), { width: 640, height: 480 });
  const context = canvas.getContext("2d");
  Object.assign(window, { plugged: ["desk", "plate"], tracks: [], wishes: {} });
  navigator.mediaDevices.enumerateDevices = async () =>
    (window.allowed ? window.plugged : []).map((name) => ({
      kind: "videoinput",
      deviceId: name,
      label: name,
    }));
  navigator.mediaDevices.getUserMedia = async ({ video }) => {
    if (!window.allowed) throw new DOMException("", "NotAllowedError");
    const deviceId = video.deviceId?.exact ?? "desk";
    if (deviceId === "desk") await new Promise((resolve) => (window.openDesk = resolve));
    const stream = canvas.captureStream(0);
    window.tracks.push(
      Object.assign(stream.getVideoTracks()[0], {
        getSettings: () => ({ deviceId, exposureTime: 80 }),
        getCapabilities: () => ({
          exposureMode: ["manual"],
          whiteBalanceMode: ["manual"],
          exposureTime: { min: 1, max: 900 },
        }),
        applyConstraints: async ({ advanced }) =>
          deviceId === "plate" && Object.assign(window.wishes, ...advanced),
      }),
    );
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
      Object.assign(context, { fillStyle: shading }).fill();
      for (const track of window.tracks) if (track.readyState === "live") track.requestFrame();
    }
  })();
}

test("the page's camera is taught the ball and closes the loop; it outlives a monitor, and a hidden or closed tab is silent", async (context) => {
  const model = variant("servo", { settings: { "camera.kind": "host" } });
  const settings = settingsForPictures(model);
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
  const pixel = () => toPicture(project(model, ...rig.hardware.physics.axes.map(({ position }) => position)));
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

  const { url, post, close, rigFile } = await serve(rig, { wrap });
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
  // The camera that was asked for last counts, though the first opens later.
  await page.waitForFunction(() => window.openDesk);
  await page.selectOption("#camera", "plate");
  await shows("#webcam-hint", "Click the ball");
  await page.evaluate(() => window.openDesk());
  await page.waitForFunction(() => window.tracks[1]?.readyState === "ended");
  expect([await page.inputValue("#camera"), await page.isDisabled("#feed-rig")]).toEqual(["plate", true]);
  expect(await page.evaluate(() => window.wishes)).toEqual({
    exposureMode: "manual",
    exposureTime: 80,
    whiteBalanceMode: "manual",
  });

  await clickPixel(page, [70, 447]);
  await shows("#webcam-miss", "Nothing round");
  await until(async () => (await clickPixel(page, pixel()), page.isVisible("#taught")));
  await shows("#taught", "40 pixels across");
  await shows("#webcam-hint", "ring marks the ball");
  expect(clock.sightings).toBe(0);

  await page.click("#feed-rig");
  clock.waits = true;
  await shows("#sight", /^in view/);
  await until(async () => (await post("/sighting", { page: "other" }))[1].includes("Another tab"));
  await until(() => existsSync(`${rigFile}-camera.json`));

  // A camera that is unplugged leaves the chooser. Once it is back, it needs no new click.
  clock.waits = false;
  await page.evaluate(() => ((window.plugged = ["desk"]), window.tracks[0].onended()));
  await shows("#webcam-problem", "The camera has stopped");
  await page.locator("#camera option", { hasText: "plate" }).waitFor({ state: "detached" });
  expect(await page.isVisible("#camera")).toBe(true);
  await until(() => rig.supervisor.plate.ball.state === "silent");
  expect(await page.evaluate(() => window.wishes)).toMatchObject({
    exposureMode: "continuous",
    whiteBalanceMode: "continuous",
  });
  await page.evaluate(() => void window.plugged.push("plate"));
  await page.click("#camera-power");
  await shows("#sight", /^in view/);
  clock.waits = true;

  await openTab("Play");
  await page.mouse.click(...(await spot(0.4, -0.3)));
  let there = 0;
  await until(() => {
    if (!rig.supervisor.onPath || !ballIsAt(rig, [0.06, -0.045], 0.005)) there = rig.time;
    return rig.time > there + 1500;
  });

  await openTab("Webcam");
  await clickPixel(page, pixel());
  await shows("#webcam-miss", "Press Stop before");
  await openTab("Play");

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
