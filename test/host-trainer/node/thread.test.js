import { setTimeout } from "node:timers/promises";
import { expect, test, vi } from "vitest";
// A worker thread loads its own modules, and so needs the built ones.
import { RigError, TrainingError } from "../../../dist/host-trainer/errors.js";
import { RigLink } from "../../../dist/host-trainer/link/rig-link.js";
import { withWorker } from "../../../dist/host-trainer/node/with-worker.js";
import { runInline } from "../../../dist/host-trainer/procedures/task-runner.js";
import { trainingTasks } from "../../../dist/host-trainer/procedures/training-tasks.js";
import { recordOnSimulator } from "../../../host-trainer/simulator/experiments.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { rigWith } from "../../support/rigs.js";

const text = await recordOnSimulator(PRESETS.servo, { seconds: 25 });
const { cost } = PRESETS.servo;

async function learn(tasks, csv) {
  await tasks.run("study", await tasks.run("parse", csv, "log.csv"));
  return { training: await tasks.run("train", cost), laws: await tasks.run("fullLaws", cost) };
}

test("a thread learns just what is learned inline", async () => {
  expect(await withWorker((tasks) => learn(tasks, text))).toEqual(
    await learn(runInline(trainingTasks()), text),
  );
});

test("its errors have the same class, code, message and exit status, and it goes on after them", () =>
  withWorker(async (tasks) => {
    const failures = [];
    for (const csv of ["not a log", text.split("\n").slice(0, 60).join("\n")]) {
      const [threaded, inline] = await Promise.all(
        [tasks, runInline(trainingTasks())].map((runner) => learn(runner, csv).catch((error) => error)),
      );
      for (const key of ["constructor", "code", "message", "text"]) expect(threaded[key]).toBe(inline[key]);
      failures.push(threaded);
    }
    expect(failures.map(({ exitCode }) => exitCode)).toEqual([2, 3]);
    expect(failures[1]).toBeInstanceOf(TrainingError);
    await expect(tasks.run("report", {})).rejects.toMatchObject({ name: "TypeError" });
  }));

test("while it is waited for the lease holds, Ctrl-C ends the wait, and a line that fails does not lose it", async () => {
  const rig = rigWith(PRESETS.servo);
  const cable = simulatedTransport(rig, () => 50);
  const interrupt = new AbortController();
  const link = await RigLink.open(cable, interrupt.signal);
  await link.start("excite", 0);
  const end = rig.time + 3000;
  await link.waitFor(vi.waitUntil(() => rig.time > end, 60_000));
  expect(rig.supervisor.mode).toBe("excite");

  cable.read = () => Promise.reject(new RigError("The connection was lost."));
  expect(await link.waitFor(setTimeout(20, "learned"))).toBe("learned");
  interrupt.abort();
  await expect(link.waitFor(new Promise(() => undefined))).rejects.toMatchObject({ code: "interrupted" });
});
