// The rig file, the page's server and the rig, as an editor and a restart come between them.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { formatRigFile } from "../../../host-trainer/files/rig-format.js";
import { RigSession } from "../../../host-trainer/link/rig-session.js";
import { monitor } from "../../../host-trainer/monitor/monitor.js";
import { withoutCalibration } from "../../../host-trainer/procedures/match-checks.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { openSimPort } from "../../../host-trainer/simulator/sim-port.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { tempFile, tempFolder } from "../../support/cli.js";
import { learnedGains, trackingRig } from "../../support/rigs.js";

const TOUCH = formatRigFile(withoutCalibration(PRESETS.touch.settings));
const CHANGED = TOUCH.replace("width: 0.22", "width: 0.2").replace("pwmPin1: 6", "pwmPin1: 7");

/** A calibrated simulated rig and its rig file. Each `start` is one run of `monitor --port sim`. */
function bench(text = TOUCH) {
  const path = join(tempFolder(), "rig.yaml");
  writeFileSync(path, text);
  let saved;
  const store = { name: "sim", read: () => saved, write: (state) => (saved = state) };
  openSimPort({ store, model: PRESETS.touch }).save();

  async function start() {
    const sim = openSimPort({ store, paced: true, blank: true });
    const { hurry } = sim;
    sim.hurry = (factor) => hurry(factor * factor);
    const session = await RigSession.open(sim);
    const interrupt = new AbortController();
    let ended;
    const url = await new Promise((onListening, reject) => {
      const options = {
        rigName: "sim",
        listen: 0,
        rigFile: path,
        sim,
        signal: interrupt.signal,
        onListening,
      };
      ended = monitor(session, options).catch(reject);
    });
    const close = () => (interrupt.abort(), ended);
    onTestFinished(close);
    const [, token] = /data-token="(\w+)"/.exec(await (await fetch(url)).text());
    async function post(route, body) {
      const request = { method: "POST", headers: { "X-Ballplate-Token": token }, body: JSON.stringify(body) };
      const reply = await fetch(new URL(route, url), request);
      return [reply.status, await reply.text()];
    }
    async function view() {
      let events = "";
      for await (const bytes of (await fetch(new URL(`/events?token=${token}`, url))).body) {
        const [, first] = /^data: (.*)\n/m.exec((events += Buffer.from(bytes))) ?? [];
        if (first) return JSON.parse(first).rig;
      }
    }
    const viewOnce = (check) => vi.waitUntil(async () => [await view()].find(check), { timeout: 60_000 });
    return { post, view, viewOnce, close };
  }
  return { path, start };
}

/** Answers each question as the simulated rig's hint says, and gives the last view. */
async function calibrate({ post, viewOnce }) {
  expect(await post("/setup")).toEqual([200, ""]);
  for (;;) {
    const view = await viewOnce(({ job }) => !job.running || job.question);
    if (!view.job.running) return view;
    const { id, hint = "", choices } = view.job.question;
    await post("/answer", {
      id,
      choice: Math.max(
        0,
        choices.findLastIndex((choice) => hint.includes(choice)),
      ),
    });
  }
}

const sizeAndPin = ({ settings }) => [Number(settings["plate.width"].toFixed(3)), settings["motors.pwmPin1"]];

test("a save cannot erase an outside edit that it has not seen", async () => {
  const { path, start } = bench();
  const { post, view, viewOnce } = await start();
  const { version } = (await view()).rigFile;
  const outside = `${TOUCH}# from my editor\n`;
  writeFileSync(path, outside);
  expect(await post("/rig-file", { text: CHANGED, over: version })).toEqual([
    409,
    expect.stringContaining("changed outside"),
  ]);
  expect(readFileSync(path, "utf8")).toBe(outside);
  const seen = await viewOnce(({ rigFile }) => rigFile.text === outside);
  expect((await post("/rig-file", { text: CHANGED, over: seen.rigFile.version }))[0]).toBe(200);
  expect(readFileSync(path, "utf8")).toBe(CHANGED);
});

test(
  "a saved size and pin are on trial again after a restart, and Calibrate stores them",
  { timeout: 120_000 },
  async () => {
    const { start } = bench();
    const first = await start();
    expect((await first.view()).draft).toBe(false);
    await first.post("/rig-file", { text: CHANGED });
    await first.close();
    const second = await start();
    const shown = await second.view();
    expect([shown.draft, ...sizeAndPin(shown)]).toEqual([true, 0.2, 7]);
    const done = await calibrate(second);
    expect([done.job.outcome.title, done.draft, ...sizeAndPin(done)]).toEqual([
      expect.stringContaining("is calibrated"),
      false,
      0.2,
      7,
    ]);
  },
);

test(
  "Calibrate uses a file that was edited while the monitor ran, also after a stopped try",
  { timeout: 120_000 },
  async () => {
    const { path, start } = bench();
    const page = await start();
    writeFileSync(path, CHANGED);
    await page.post("/hurry", { on: false });
    await page.post("/setup");
    await page.viewOnce(({ job }) => job.steps.length > 1);
    await page.post("/stop");
    const stopped = await page.viewOnce(({ job }) => !job.running);
    expect([stopped.draft, ...sizeAndPin(stopped)]).toEqual([true, 0.2, 7]);

    writeFileSync(path, CHANGED.replace("pwmPin1: 7", "pwmPin1: 8"));
    await page.post("/hurry", { on: true });
    const done = await calibrate(page);
    expect([done.job.outcome.title, done.draft, ...sizeAndPin(done)]).toEqual([
      expect.stringContaining("is calibrated"),
      false,
      0.2,
      8,
    ]);
  },
);

test("after going back to what the rig has stored, Calibrate leaves the file aside until it changes", async () => {
  const { path, start } = bench(CHANGED);
  const { post, viewOnce } = await start();
  await post("/rig-file/drop");
  await post("/hurry", { on: false });
  await post("/setup");
  const running = await viewOnce(({ job }) => job.steps.length > 0);
  expect([running.rigFile.setAside, running.draft, ...sizeAndPin(running)]).toEqual([true, false, 0.22, 6]);
  writeFileSync(path, `${CHANGED}\n`);
  await viewOnce(({ rigFile }) => !rigFile.setAside);
});

test("starting stores nothing from the file, not even what needs no calibration", async () => {
  const { start } = bench(TOUCH.replace("atPowerUp: idle", "atPowerUp: track"));
  const { settings, draft } = await (await start()).view();
  expect([draft, settings["loop.atPowerUp"], settings["calibration.stage"]]).toEqual([false, "idle", "done"]);
});

test("starting leaves a rig that is on its path to it, whatever the file says", async () => {
  const rig = trackingRig(PRESETS.servo, await learnedGains(PRESETS.servo));
  const session = await RigSession.open(simulatedTransport(rig, () => 1));
  const interrupt = new AbortController();
  const options = {
    rigName: "sim",
    listen: 0,
    rigFile: tempFile("rig.yaml", CHANGED),
    signal: interrupt.signal,
  };
  await expect(monitor(session, { ...options, onListening: () => interrupt.abort() })).rejects.toMatchObject({
    code: "interrupted",
  });
  expect([rig.supervisor.mode, rig.supervisor.plate.settings["sensor.kind"]]).toEqual(["track", "camera"]);
});

test.each([
  ["a bad value", (path) => writeFileSync(path, "plate:\n  width: 24\n"), "Write 0.24 for 24 cm"],
  ["binary data", (path) => writeFileSync(path, Buffer.alloc(400, 1)), "binary"],
])("with %s in the file the page starts, and Calibrate refuses", async (_, spoil, words) => {
  const { path, start } = bench();
  spoil(path);
  const { job, settings } = await calibrate(await start());
  expect([job.outcome, settings["calibration.stage"]]).toMatchObject([
    { tone: "bad", lines: [expect.stringContaining(words)] },
    "done",
  ]);
});
