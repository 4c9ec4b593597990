import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ballplate, startBallplate, tempFolder } from "../../support/cli.js";
import { needs } from "../../support/posix.js";

test("a cost is used again and said so, the result comes first, and flash and backup keep it", async ({
  skip,
}) => {
  needs("signals", skip);
  const folder = tempFolder();
  const start = (...args) => startBallplate(folder, ...args, "--port", "sim");
  const read = (path) => readFileSync(join(folder, path), "utf8");
  vi.stubEnv("BALLPLATE_SIM", join(folder, "ballplate-sim.json"));
  onTestFinished(() => vi.unstubAllEnvs());
  const onRig = async (...args) => expect((await ballplate(...args, "--port", "sim")).code).toBe(0);

  await onRig("backup", "--out", join(folder, "before"));
  const first = await start("retrain", "--R", 0.05, "--seconds", 30).done;
  expect(first.stdout, first.stderr).toMatch(
    /^On the simulated rig, the ball now .* mm, as the sensor sees it\.\n.*\n {2}New gains/,
  );
  expect(first.stdout).not.toContain("Method");
  expect(read("training/report.html")).toContain("The rig has the new gains");

  await onRig("flash", join(folder, "before/rig.yaml"));
  await onRig("backup", "--out", join(folder, "after"));
  rmSync(join(folder, "ballplate-sim.json"));
  await onRig("flash", join(folder, "after/rig.yaml"));

  const { child, printed, done } = start("retrain", "--seconds", 30, "--out", "second");
  await vi.waitUntil(() => printed.stderr.includes("Training on"), { timeout: 60_000, interval: 10 });
  child.kill("SIGINT");
  expect(await done).toMatchObject({
    code: 130,
    stderr: expect.stringContaining(
      "Using your own cost (--Q 800,0,400,0 --R 0.05), which the rig remembers",
    ),
  });
  // The training was cut short, and not waited for.
  expect(() => read("second/gains.json")).toThrow("ENOENT");
});

test.each([
  [["--feel", "firm"], "softest, soft, normal, hard, hardest"],
  [["--feel", "soft", "--R", 1], "either --feel, or --Q and --R"],
])("retrain %j is refused before any rig is opened", async (flags, words) => {
  expect(await ballplate("retrain", ...flags)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(words),
  });
});
