import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { ballplate, startBallplate, tempFolder, UNWORDED } from "../../support/cli.js";
import { until } from "../../support/live.js";
import { rigWith } from "../../support/rigs.js";
import { serveRig } from "../../support/served-rig.js";
import { missingTerminals } from "../../support/terminals.js";

function start(...flags) {
  const { child, printed, done } = startBallplate(tempFolder(), "serve", ...flags);
  const lines = () => printed.stdout.split("\n").slice(0, -1).map(JSON.parse);
  const send = (...requests) => {
    for (const each of requests)
      child.stdin.write(`${typeof each === "string" ? each : JSON.stringify(each)}\n`);
  };
  const replyTo = (id) =>
    until(() => lines().find((line) => line.id === id)).then(() => lines().find((line) => line.id === id));
  return { child, done, lines, send, replyTo };
}

/** The replies to a whole input. */
async function repliesTo(...requests) {
  const { child, done, lines, send } = start("--preset", "servo");
  send(...requests);
  child.stdin.end();
  const { code, stdout } = await done;
  expect([code, UNWORDED.test(stdout), lines()[0]]).toEqual([0, false, { ready: expect.any(Object) }]);
  return lines().filter(({ ready, event }) => !ready && !event);
}

test("each bad request gets an error that names the cure, and the session goes on", async () => {
  const bad = [
    ["status", "one line of JSON"],
    ["null", "The calls are status,"],
    [{ call: "constructor" }, "The calls are"],
    [{ call: "aim", x: "0.1", y: 0 }, "`x` is wrong"],
    [{ call: "measure", second: 3 }, "It takes path, target, seconds"],
    [{ call: "step", command: [0, 0] }, "Call `start` first"],
    [{ call: "set_up" }, "Give `yes=true`"],
    [{ call: "track", path: "circle" }, "Call `retrain`"],
    [{ call: "flash", gains: "none.json" }, "none.json"],
  ];
  const replies = await repliesTo(...bad.map(([request]) => request), "", { id: "last", call: "status" });
  expect(replies.slice(0, -1).map(({ error }) => error.message)).toEqual(
    bad.map(([, words]) => expect.stringContaining(words)),
  );
  expect(replies.at(-1)).toMatchObject({ id: "last", result: { mode: "idle", missed_steps: 0 } });
});

test("a run goes a step at a time, is the same for the same seed, and ends with its result", async () => {
  const run = (seed) => [
    { call: "start", path: "circle", seconds: 0.12, seed },
    ...[0.01, 0.02, 0].map((x) => ({ call: "step", command: [x, 0] })),
  ];
  const steps = (await repliesTo(...run(1), ...run(2), ...run(1))).map(({ result }) => result);
  expect(steps.slice(0, 3).map(({ observation }) => observation.time)).toEqual([0, 0.04, 0.08]);
  expect(steps[2].observation.command[0]).toBeCloseTo(0.02, 6);
  expect(steps[3].result).toMatchObject({ seconds: 0.12, rms_error: expect.any(Number) });
  expect(steps.slice(8)).toEqual(steps.slice(0, 4));
  expect(steps[4]).not.toEqual(steps[0]);
});

test.each([[[null, 0]], ["left"], [null]])("the command %j turns the motors off", async (command) => {
  const [, step, status] = await repliesTo({ call: "start" }, { call: "step", command }, { call: "status" });
  expect([step.error.code, status.result.mode]).toEqual(["controller-output", "idle"]);
});

test("a stop overtakes the call that is under way, and those that wait", async () => {
  const { send, replyTo, lines } = start("--preset", "servo", "--real-time");
  send({ id: 1, call: "retrain", seconds: 600 }, { id: 2, call: "record", seconds: 600 });
  await until(() => lines().some(({ event }) => event?.code === "recorded"));
  send({ id: 3, call: "stop" }, { id: 4, call: "status" });
  const replies = await Promise.all([1, 2, 3, 4].map(replyTo));
  expect(replies.map(({ error, result }) => error?.code ?? result.mode)).toEqual([
    "interrupted",
    "interrupted",
    "idle",
    "idle",
  ]);
});

test.skipIf(missingTerminals).each(["a silent client", "the end of the input", "SIGTERM"])(
  "%s in a run turns a real rig's motors off",
  async (cause) => {
    const rig = rigWith(PRESETS.servo);
    const { send, replyTo, child, done } = start("--port", (await serveRig(rig)).port);
    send({ id: 1, call: "start", target: [0, 0] });
    await replyTo(1);
    if (cause === "SIGTERM") child.kill(cause);
    if (cause === "the end of the input") child.stdin.end();
    await until(() => !rig.supervisor.powered);
    if (cause === "a silent client") {
      send({ id: 2, call: "status" }, { id: 3, call: "step", command: [0, 0] });
      expect((await replyTo(3)).error.code).toMatch(/controller-hung|stopped/);
      child.stdin.end();
    }
    expect((await done).code).toBe(0);
  },
);

test("--client writes the Python client", async () => {
  const file = join(tempFolder(), "ballplate.py");
  expect((await ballplate("serve", "--client", file)).code).toBe(0);
  expect(readFileSync(file, "utf8")).toBe(readFileSync("examples/ballplate.py", "utf8"));
});
