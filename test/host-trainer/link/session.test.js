// The session's own rules: a stop waits for nothing but a flash write, and a failed job says what it stored.
import { expect, test } from "vitest";
import { runJob } from "../../../host-trainer/link/rig-link.js";
import { RigSession } from "../../../host-trainer/link/rig-session.js";
import { drive } from "../../../host-trainer/procedures/drive.js";
import { flashBlob } from "../../../host-trainer/procedures/flash.js";
import { followPath } from "../../../host-trainer/procedures/follow.js";
import { runInline } from "../../../host-trainer/procedures/task-runner.js";
import { learnOnRig } from "../../../host-trainer/procedures/learn-on-rig.js";
import { retrain } from "../../../host-trainer/procedures/retrain.js";
import { setUp } from "../../../host-trainer/procedures/setup/setup.js";
import { statusReport } from "../../../host-trainer/procedures/status-report.js";
import { trainingTasks } from "../../../host-trainer/procedures/training-tasks.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { PAYLOAD_AT, TYPE_AT } from "../../../shared/link-frame.js";
import { REQUESTS } from "../../../shared/protocol.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { learnedGains, rigWith, trackingRig } from "../../support/rigs.js";

const TICK_MS = 10;
const model = PRESETS.servo;
const settings = trueSettings(model);
const gains = await learnedGains(model);
const circle = { path: "circle", seconds: 600 };

/** `line.onWrite` sees each request once it is on its way, and `line.onTick` each tick that passes. */
async function open(rig) {
  const cable = simulatedTransport(rig);
  const line = {
    ...cable,
    requests: [],
    write(bytes) {
      const request = REQUESTS[bytes[TYPE_AT]];
      line.requests.push(request);
      if (!line.loses?.(request)) cable.write(bytes);
      line.onWrite?.(request, bytes);
    },
    async read() {
      const bytes = await cable.read(TICK_MS);
      line.onTick?.();
      return bytes;
    },
  };
  return { line, session: await RigSession.open(line) };
}

const JOBS = {
  "a path": (link) => followPath(link, settings, gains, circle),
  "a controller": (link) => drive(link, settings, () => [0, 0], circle),
  "a setup": (link) => setUp(link, model.settings, { askCorner: () => new Promise(() => undefined) }),
  "a retraining": (link) => retrain(link, { seconds: 600, tasks: runInline(trainingTasks()) }),
  "learning on the rig": (link) => learnOnRig(link, settings, { onStart() {}, onProgress() {} }),
  "reading the stores": async (link) => {
    for (;;) link.checkInterrupted(await statusReport(link, await link.status()));
  },
};

test.each(Object.keys(JOBS))(
  "at any moment of %s, a stop takes at most two ticks and ends the job",
  async (name) => {
    for (const ticks of [1, 2, 3, 4, 5, 6, 7, 8, 21, 22, 23, 24, 25, 26, 140, 141, 142, 143, 900, 901]) {
      const rig = trackingRig(model, gains);
      const { line, session } = await open(rig);
      const [began, powered] = [rig.time, []];
      let stopped;
      line.onTick = () => {
        if (stopped) powered.push(rig.firmware.machine.supervisor.powered);
        else if (rig.time >= began + ticks * TICK_MS) stopped = session.stop();
      };
      const waiting = [runJob(session, JOBS[name]), runJob(session, JOBS["a path"])];
      for (const { reason } of await Promise.allSettled(waiting))
        expect(reason?.code, `${ticks}`).toBe("interrupted");
      expect(await stopped).toMatchObject({ mode: "idle" });
      expect(powered.slice(1), `${ticks}`).not.toContain(true);
    }
  },
);

test("a start that was lost on the line is not sent again after a stop", async () => {
  const rig = rigWith(model, gains);
  const { line, session } = await open(rig);
  line.loses = (request) => request === "start";
  line.onWrite = (request) => request === "start" && void session.stop();
  await expect(runJob(session, (link) => link.track("circle", true))).rejects.toMatchObject({
    code: "interrupted",
  });
  expect(line.requests.filter((request) => request === "start")).toHaveLength(1);
});

test("a stop ends a job that waits for a thread, or for anything else", async () => {
  const rig = trackingRig(model, gains);
  const { session } = await open(rig);
  const never = new Promise(() => undefined);
  for (const wait of [(link) => link.waitFor(never), () => never]) {
    let stopped;
    const job = runJob(session, (link) => ((stopped = session.stop()), wait(link)));
    await expect(job).rejects.toMatchObject({ code: "interrupted" });
    expect([(await stopped).mode, session.busy]).toEqual(["idle", false]);
  }
});

test("wherever a stop or a dead line cuts off two stores, the error says just what was stored", async () => {
  const blobs = {
    settings: encodeSettings({ ...settings, "limits.lateMs": 33 }),
    gains: encodeGains({ dt: gains.dt, axes: gains.axes }),
  };
  async function storeBoth(link) {
    for (const [store, blob] of Object.entries(blobs)) await flashBlob(link, store, blob);
  }
  for (const cut of ["stop", "line"]) {
    const told = new Set();
    for (let frames = 1; ; frames++) {
      const rig = rigWith(model, gains);
      const { line, session } = await open(rig);
      let left = frames;
      let cutAtCommit;
      line.loses = () => cut === "line" && left <= 0;
      line.onWrite = (request, bytes) => {
        if (--left === -1) cutAtCommit = request === "commit" && bytes[PAYLOAD_AT + 1] === 1;
        if (left === 0 && cut === "stop") queueMicrotask(() => void session.stop());
      };
      const error = await runJob(session, storeBoth).catch((thrown) => thrown);
      if (!error) break;
      const { stored } = rig.firmware.machine;
      for (const [store, blob] of Object.entries(blobs)) {
        const isNew = Buffer.compare(stored[store].slots.current, blob) === 0;
        expect(error.message.includes(`stored the new ${store}`), error.message).toBe(isNew);
      }
      if (cut === "line" && cutAtCommit) expect(error.message).toContain("either its old");
      told.add(error.details?.stored);
    }
    expect([...told]).toEqual([undefined, "settings"]);
  }
});

test("an interruption while a retraining stores says whether the rig has the new gains", async () => {
  for (const [request, said] of [
    ["write", "still has its old gains"],
    ["commit", "stored the new gains"],
  ]) {
    const rig = rigWith(model);
    const { line, session } = await open(rig);
    const interrupt = new AbortController();
    function onEvent({ stage }) {
      if (stage === "storing") line.onWrite = (sent) => sent === request && interrupt.abort();
    }
    const options = { seconds: 25, R: 200, tasks: runInline(trainingTasks()), onEvent };
    const work = runJob(session, (link) => retrain(link, options), { signal: interrupt.signal });
    await expect(work).rejects.toMatchObject({ code: "interrupted", message: expect.stringContaining(said) });
    expect(rig.firmware.machine.stored.gains.slots.current !== undefined).toBe(request === "commit");
  }
});
