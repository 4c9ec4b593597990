// The live page's routes for drawings and shows.
import { expect, onTestFinished, test } from "vitest";
import { jsonFor } from "../../../host-trainer/controls.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { PAGE_CONTROLS } from "../../../host-trainer/monitor/controls.js";
import { LastRun } from "../../../host-trainer/monitor/last-run.js";
import { reasonsFor } from "../../../host-trainer/monitor/reasons.js";
import { StoredShow } from "../../../host-trainer/monitor/stored-show.js";
import { previewDrawing } from "../../../host-trainer/procedures/preview-drawing.js";
import { readShow } from "../../../host-trainer/procedures/show.js";
import { scaleLimits } from "../../../host-trainer/procedures/show-rules.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { heldCable, serve, until } from "../../support/live.js";
import { learnedGains } from "../../support/rigs.js";
import { lap, ringDrawing, sampleShow } from "../../support/shows.js";

const gains = await learnedGains(PRESETS.servo);
const settings = trueSettings(PRESETS.servo);
const SAMPLE = sampleShow(settings);
const TWO_BOXES =
  '<svg xmlns="http://www.w3.org/2000/svg"><rect width="10" height="10"/><rect x="20" width="10" height="10"/>' +
  '<image href="photo.png" width="5" height="5"/></svg>';
const refused = (words) => [409, expect.stringContaining(words)];

/** `started` may hold the cable before the show has been read. */
async function served(show = SAMPLE, started) {
  const rig = new SimulatedRig(PRESETS.servo, { preferences: storing(settings, gains, undefined, show) });
  const cable = heldCable();
  const monitor = await serve(rig, { wrap: cable.wrap, speed: 20 });
  onTestFinished(() => cable.release());
  const { post, nextEvent } = monitor;
  async function ask(path, body) {
    const [status, text] = await post(path, body);
    expect(status, text).toBe(200);
    return text && JSON.parse(text);
  }
  const outcome = async () => (await nextEvent((event) => event.rig?.job.running === false)).rig.job.outcome;
  await (started?.(monitor) ?? nextEvent((event) => event.rig?.showVersion));
  return { ...monitor, rig, cable, ask, outcome };
}

/** What the rig has after a power cut. */
async function storedOn({ rig, close }) {
  await close();
  rig.restart();
  const { drawings, steps } = await readShow(await RigLink.open(simulatedTransport(rig)));
  return { names: drawings.map(({ name }) => name), steps };
}

test("a preview tells the joins from the strokes", () => {
  const { preview } = previewDrawing({ svg: TWO_BOXES, file: "boxes.svg" }, settings);
  const [width, depth] = preview.size;
  const across = (lines) => lines.flat().map(([x]) => Math.abs(x) / width);
  expect(width / depth).toBeCloseTo(3, 0);
  // The gap between the boxes is the middle third.
  expect(Math.min(...across(preview.joins))).toBeLessThan(0.02);
  expect(Math.max(...across(preview.joins))).toBeLessThan(1 / 6 + 0.02);
  expect(Math.min(...across(preview.lines))).toBeGreaterThan(1 / 6 - 0.02);
  expect(preview.notes).toEqual([expect.stringContaining("image")]);
});

test("a drawing is previewed with nothing stored or moved, and is then kept, replaced, run and removed", async () => {
  const monitor = await served();
  const { rig, cable, ask, post, outcome, nextEvent } = monitor;
  // It is larger than any other request may be.
  const { id } = await ask("/drawing/preview", { svg: TWO_BOXES + " ".repeat(600_000) });
  expect(cable.requests.filter((request) => /start|page|commit/.test(request))).toEqual([]);

  expect(await post("/drawing/keep", { id: "old", name: "boxes" })).toEqual(refused("out of date"));
  expect(await post("/drawing/keep", { id, name: "circle" })).toEqual(refused('Name it "my-circle"'));
  expect(await post("/drawing/keep", { id, name: "ring" })).toEqual(refused("already has a drawing"));
  await ask("/drawing/keep", { id, name: "boxes" });
  expect([await outcome(), rig.hardware.powered]).toMatchObject([{ tone: "good" }, false]);

  const size = scaleLimits("Zoë", { settings, ...SAMPLE }).largest;
  await ask("/show/save", { steps: [lap("Zoë", { size }), lap("ring")], over: SAMPLE.steps });
  await outcome();
  await ask("/drawing/keep", { id, name: "Zoë", replace: true, run: true });
  expect((await outcome()).lines).toEqual([expect.stringContaining("Step 1 of the show is now smaller")]);
  const first = await nextEvent();
  expect(first).toMatchObject({ path: "list", playing: { step: 0 }, rig: { list: [lap("Zoë")] } });
  expect(JSON.stringify(first)).not.toContain('"points"');
  await until(() => rig.supervisor.onPath);

  await ask("/drawing/remove", { name: "ring" });
  expect([await outcome(), rig.hardware.powered]).toMatchObject([{ tone: "good" }, false]);
  expect(await post("/drawing/remove", { name: "ring" })).toEqual(refused("no drawing named"));
  expect((await nextEvent()).rig.list).toBeUndefined();
  const { names, steps } = await storedOn(monitor);
  expect([names, steps.map(({ path }) => path)]).toEqual([["Zoë", "boxes"], ["Zoë"]]);
  expect(steps[0].size).toBeLessThan(size);
});

test("what is wrong is refused with its cause, and the show plays on", async () => {
  const { rig, ask, post, outcome } = await served();
  await ask("/run/show");
  const over = SAMPLE.steps;
  for (const [path, body, words] of [
    ["/drawing/preview", { svg: "<html/>", file: "page.svg" }, "page.svg"],
    ["/drawing/preview", { svg: " ".repeat(20_000_000) }, "the limit is 20 MB"],
    ["/drawing/preview", {}, "give svg, text, or"],
    ["/show/save", { steps: " ".repeat(500_000) }, "the limit is 500 kB"],
    ["/show/save", { steps: [lap("step")], over: [] }, "changed elsewhere"],
    ["/show/save", { steps: [{ rest: 5 }], over }, "only rests"],
    ["/show/save", { steps: Array(33).fill(lap("step")), over }, "room for 32"],
    [
      "/run/list",
      { steps: [lap("step"), lap("heart")] },
      'Step 2: The rig has no path or drawing named "heart"',
    ],
    ["/run/list", { steps: [lap("step"), lap("ring", { size: 200 })] }, "Step 2: The plate has room"],
    ["/run/list", { steps: [{ pth: "ring" }] }, "a step is"],
  ])
    expect(await post(path, body), path).toEqual(refused(words));
  await ask("/show/save", { steps: [lap("circle", { speed: 250 })], over });
  expect(await outcome()).toMatchObject({ tone: "bad", lines: [expect.stringContaining("speed of up to")] });
  expect([rig.supervisor.mode, (await ask("/show")).steps]).toEqual(["track", over]);
});

test("a stop at any stage of storing leaves the old show or the new, and starts nothing", async () => {
  const monitor = await served();
  const { rig, cable, ask, stop, outcome } = monitor;
  const points = [0, 2, 4].map((turn) => ({ x: 0.05 * Math.cos(turn), y: 0.05 * Math.sin(turn) }));
  const { id } = await ask("/drawing/preview", { points });
  for (const [stage, words, count] of [
    ["write", "as they were", 2],
    ["page", "as they were", 2],
    ["commit", "stored the new drawing", 3],
  ]) {
    const stopped = new Promise((resolve) => {
      cable.onRequest = (request) => {
        if (request !== stage) return;
        cable.onRequest = undefined;
        resolve(Promise.resolve().then(() => stop(false)));
      };
    });
    await ask("/drawing/keep", { id, name: "triangle", run: true });
    await stopped;
    expect(await outcome(), stage).toMatchObject({
      tone: "warning",
      lines: [expect.stringContaining(words)],
    });
    expect((await ask("/show")).drawings).toHaveLength(count);
  }
  expect([cable.requests.includes("start"), rig.hardware.powered]).toEqual([false, false]);
  expect(await storedOn(monitor)).toEqual({ names: ["ring", "Zoë", "triangle"], steps: SAMPLE.steps });
});

test("a run and a stop do not wait while a full show is read, and nothing is stored over it", async () => {
  const drawings = ["a", "b"].map((name) => ringDrawing(settings, { name, count: 3800 }));
  const { ask, post, cable, nextEvent } = await served({ drawings, steps: [] }, (monitor) =>
    monitor.nextEvent(),
  );
  const reads = () => cable.requests.filter((request) => request === "read").length;
  await until(() => reads() > 30);
  await cable.hold();
  expect(await post("/show/save", { steps: [], over: [] })).toEqual(refused("being read"));
  cable.release();
  await ask("/run/circle");
  await ask("/stop");
  await nextEvent((event) => event.rig?.showVersion);
  expect(cable.requests.lastIndexOf("stop")).toBeLessThan(cable.requests.lastIndexOf("read"));
  expect((await ask("/show")).drawings.map(({ points }) => points.length)).toEqual([3800, 3800]);
});

test("in a rest with the motors off, only a press turns them on", async () => {
  const { rig, ask, nextEvent } = await served({ drawings: [], steps: [{ rest: 3600 }, lap("circle")] });
  await ask("/run/show");
  await nextEvent(({ activity }) => activity === "resting");
  await until(() => !rig.hardware.powered);
  rig.hardware.camera.covered = true;
  await nextEvent(({ sight }) => sight === "lost");
  await ask("/aim", { x: 0.02, y: 0, leavePath: true });
  const event = await nextEvent();
  expect([event.activity, event.rig.prompt, rig.hardware.powered]).toEqual(["resting", undefined, false]);
  await ask("/aim", { x: 0.02, y: 0, press: true });
  await until(() => rig.hardware.powered);
});

test("old firmware and a damaged show each get a reason with the cure, and paths still run", async () => {
  const reasonsWith = (more, showUnknown) => {
    const status = { mode: "idle", fault: "none", blocked: "no-show", ball: "seen", ...more };
    return JSON.parse(jsonFor(PAGE_CONTROLS, reasonsFor({ status, settings, current: true, showUnknown })));
  };
  const show = new StoredShow();
  await show.reload({ can: { show: false } });
  const [old, damaged] = [reasonsWith({}, show.problem), reasonsWith({ showDamaged: true })];
  for (const reason of [old.keep, old.perform])
    expect(reason).toMatch(/too old for drawings.* Update the rig's/);
  expect(damaged.perform).toMatch(/damaged\. Restore a backup/);
  expect([old.track, damaged.track, damaged.keep]).toEqual([undefined, undefined, undefined]);
});

test("a show is one run, less its rests and visitors, and another drawing is another run", () => {
  const run = new LastRun(settings);
  function pass(seconds, status, list) {
    run.onStatus({ mode: "track", fault: "none", course: { size: 100, speed: 100 }, ...status }, list);
    for (let ms = 0; ms < 1000 * seconds; ms += settings["loop.stepMs"])
      run.onSample({ mode: "track", ball: "seen" });
    return [run.path, run.seconds];
  }
  pass(10, { path: "show", activity: "following" });
  pass(100, { path: "show", activity: "resting" });
  pass(5, { path: "show", activity: "visitor", course: { size: 100, speed: 100, target: [0, 0] } });
  expect(pass(10, { path: "show", activity: "gliding" })).toEqual(["show", 20]);
  pass(10, { path: "list" }, [lap("ring")]);
  expect(pass(4, { path: "list" }, [lap("Zoë")])).toEqual(["Zoë", 4]);
});
