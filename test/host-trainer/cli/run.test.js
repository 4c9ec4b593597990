import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { ballplate, tempFolder } from "../../support/cli.js";

/** A new simulated rig that holds a gains file. */
async function rigWithGains(gains) {
  const folder = tempFolder();
  vi.stubEnv("BALLPLATE_SIM", join(folder, "sim.json"));
  onTestFinished(() => void vi.unstubAllEnvs());
  const onRig = (...args) => ballplate(...args, "--port", "sim");
  expect((await onRig("flash", gains)).code).toBe(0);
  return { onRig, file: (name) => join(folder, name) };
}

const X_ALONE = "test/fixtures/gains-format-1.json";

test("run and status say so when the gains steer one axis alone", async () => {
  const { onRig } = await rigWithGains(X_ALONE);
  for (const args of [["run", "circle", "--seconds", 2], ["run", "circle"], ["status"]]) {
    const { code, stdout } = await onRig(...args);
    expect(code).toBe(0);
    expect(stdout).toContain("circle along x alone");
    expect(stdout).toContain("only x is steered and measured. Along y the ball does not follow the path");
    expect(JSON.parse((await onRig(...args, "--json")).stdout).onlyAxis).toBe("x");
  }
});

test("run shows the wait for the path and then its progress, on stderr", async () => {
  const { onRig } = await rigWithGains(X_ALONE);
  const { stdout, stderr } = await onRig("run", "circle", "--seconds", 8);
  expect(stderr).toMatch(/: 0 s\n[^]*Tracking: 2 of 8 s\n[^]*#\] Tracking: 8 of 8 s\n/);
  expect(stdout).not.toContain("Tracking:");
});
