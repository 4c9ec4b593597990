// "Look at this run", on rigs that do not keep to their path.
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readRun } from "../../../host-trainer/diagnosis/read-run.js";
import { LastRun } from "../../../host-trainer/monitor/last-run.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { ballplate, tempFolder } from "../../support/cli.js";
import { serve, until, visit } from "../../support/live.js";
import { learnedGains, rigWith, variant } from "../../support/rigs.js";

const gains = await learnedGains(PRESETS.servo);

/** The page saves its run in the current folder. */
function moveToTempFolder() {
  const home = process.cwd();
  // From source, a thread looks for its compiler settings in the current folder.
  vi.stubEnv("TS_NODE_PROJECT", join(home, "tsconfig.json"));
  process.chdir(tempFolder());
  onTestFinished(() => process.chdir(home));
}

/** Runs the figure eight from the page. `each` is told how many ms the rig has tracked. */
async function runFromPage(context, rig, each = () => undefined) {
  let trackedMs = 0;
  const advance = rig.advance.bind(rig);
  rig.advance = (milliseconds) => {
    advance(milliseconds);
    if (rig.supervisor?.mode === "track") each((trackedMs += milliseconds));
  };
  const { url } = await serve(rig, { speed: 40 });
  const visitor = await visit(context, url);
  // Only now: the bundler keeps the folder that it was started in, also for later tests.
  moveToTempFolder();
  const { page } = visitor;
  await page.selectOption("#path", "figure-eight");
  expect(await page.isDisabled("#diagnose")).toBe(true);
  await page.click("#run");
  return {
    ...visitor,
    async stopAfter(seconds) {
      await until(() => trackedMs > 1000 * seconds);
      await page.click("#stop");
      await visitor.shows("#mode", "idle");
    },
    async look() {
      await page.click("#diagnose");
      const link = await page.getAttribute(".outcome a", "href");
      return {
        outcome: await page.innerText(".outcome"),
        report: await (await fetch(new URL(link, url))).text(),
      };
    },
  };
}

test("a rig that drops out every 40 s keeps its whole last minute, and is told so", async (context) => {
  const rig = rigWith(PRESETS.servo, gains);
  const each = (ms) => (rig.hardware.camera.covered = ms % 40_000 > 20_000 && ms % 40_000 < 21_200);
  const { stopAfter, look, errors } = await runFromPage(context, rig, each);
  await stopAfter(75);
  const { outcome, report } = await look();
  expect(outcome).toMatch(
    /^It is limited by dropouts\.\s+Tracked figure eight[^]*let go of the path (once|twice)/,
  );
  expect(report).toMatch(/The run: figure eight[^]*on its way to the path/);
  expect([readRun("run.csv").samples.length * gains.dt, errors]).toEqual([60, []]);
  expect((await ballplate("diagnose", "run.csv")).stdout).toContain("It is limited by dropouts.");
});

test("a rig that swings off its path wakes the button, and is told of its delay", async (context) => {
  const { preferences } = rigWith(PRESETS.servo, gains);
  const rig = rigWith(variant("servo", { optics: { delay: 0.45 } }), gains, { preferences });
  const { stopAfter, look } = await runFromPage(context, rig);
  await stopAfter(60);
  expect((await look()).outcome).toMatch(/^It is limited by delay[^]*let go of the path \d+ times/);
});

test("a run that a fault cuts short can be looked at, and names the fault", async (context) => {
  const rig = rigWith(PRESETS.servo, gains);
  const { page, shows, look } = await runFromPage(
    context,
    rig,
    (ms) => ms > 8000 && rig.supervisor.trip("rate"),
  );
  await page.click("#clear");
  await shows("#mode", "idle");
  const { outcome, report } = await look();
  for (const text of [outcome, report, readRun("run.csv").failure])
    expect(text).toContain("The rig stopped because the plate turned faster");
});

function lastRunOn(preset) {
  const run = new LastRun(PRESETS[preset].settings);
  const pass = (seconds, sample) => {
    for (let ms = 0; ms < 1000 * seconds; ms += PRESETS[preset].settings["loop.stepMs"])
      run.onSample({ mode: "track", ball: "seen", ...sample });
  };
  return { run, pass };
}

test("another path, size or start is another run, and a later fault is not the old run's", () => {
  const { run, pass } = lastRunOn("servo");
  const tell = (status) =>
    run.onStatus({
      mode: "track",
      path: "circle",
      fault: "none",
      course: { size: 100, speed: 100 },
      ...status,
    });
  for (const change of [{}, { path: "step" }, {}, { course: { size: 120, speed: 100 } }, {}]) {
    tell(change);
    pass(10);
    tell(change);
    expect(run.seconds).toBe(10);
  }
  pass(1, { mode: "idle" });
  tell({ mode: "fault", fault: "emergency-stop", path: "step" });
  expect([run.seconds, run.path, run.fault]).toEqual([10, "circle", undefined]);
  pass(2);
  expect(run.seconds).toBe(2);
});

test("with no rim, the wait for the ball is no part of a run", () => {
  const { run, pass } = lastRunOn("stepper");
  pass(20, { ball: "lost" });
  pass(30);
  pass(100, { ball: "lost" });
  expect(run.seconds).toBe(35);
});

test("the wait for a ball that seems held is part of a run, and a rest is not", () => {
  const { run, pass } = lastRunOn("servo");
  pass(20, { playing: { activity: "held" } });
  pass(30, { playing: { activity: "resting" } });
  expect(run.seconds).toBe(20);
});
