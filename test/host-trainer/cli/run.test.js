import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { expect, onTestFinished, test, vi } from "vitest";
import { define } from "../../../host-trainer/cli/commands/diagnose.js";
import { readRun } from "../../../host-trainer/diagnosis/read-run.js";
import { readLogs } from "../../../host-trainer/logs/read.js";
import { ballplate, tempFile, tempFolder } from "../../support/cli.js";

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
    expect(stdout).toContain("Only x is steered and measured. Nothing steers y");
    expect(JSON.parse((await onRig(...args, "--json")).stdout).onlyAxis).toBe("x");
  }
});

test("run shows the wait for the path and then its progress, on stderr", async () => {
  const { onRig } = await rigWithGains(X_ALONE);
  const { stdout, stderr } = await onRig("run", "circle", "--seconds", 8);
  expect(stderr).toMatch(/: 0 s\n[^]*Tracking: 2 of 8 s\n[^]*#\] Tracking: 8 of 8 s\n/);
  expect(stdout).not.toContain("Tracking:");
});

/** What `ballplate diagnose … --json` prints. */
async function diagnoseFile(...args) {
  const command = new Command().option("--json");
  define(command);
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  try {
    await command.parseAsync([...args, "--json"], { from: "user" });
    return JSON.parse(write.mock.calls.join(""));
  } finally {
    write.mockRestore();
  }
}

test("a recorded run is a log, has a report, and gives the same diagnosis with no rig", async () => {
  const { onRig, file } = await rigWithGains(X_ALONE);
  const [record, report] = [file("run.csv"), file("run.html")];
  const result = JSON.parse(
    (await onRig("run", "circle", "--record", record, "--report", report, "--json")).stdout,
  );
  expect(result).toMatchObject({ path: "circle", seconds: 30, onlyAxis: "x", findings: [], record, report });
  expect(JSON.parse((await onRig("status", "--json")).stdout).mode).toBe("idle");
  expect(readLogs([record])).toMatchObject({ dt: 0.04, metadata: { path: "circle", limit: "20" } });
  expect(readFileSync(report, "utf8")).toMatch(
    /<main>[^]*\d mm[^]*Only x is steered[^]*From above[^]*Distance from the path along x[^]*Nothing stands out/,
  );
  expect(await diagnoseFile(record)).toEqual({ ...result, record: undefined, report: undefined });

  await expect(diagnoseFile(record, "--report", record)).rejects.toThrow("would overwrite the input");
  await expect(diagnoseFile("test/fixtures/log-format-1.csv")).rejects.toThrow("is not a recorded run");
  const text = readFileSync(record, "utf8");
  expect(() => readRun(tempFile("run.csv", text.replace(/(# gains: .{20})./, "$1")))).toThrow(
    '"# gains:" line is damaged',
  );
  expect(() => readRun(tempFile("run.csv", text + text))).toThrow("the time does not rise");
  const cut = tempFile("run.csv", text.slice(0, -30));
  expect(readRun(cut).warnings).toEqual([`${cut}: 1 damaged row was left out.`]);
});

test("Ctrl-C keeps a run's rows, and the recording that was there", async () => {
  const { onRig, file } = await rigWithGains(X_ALONE);
  writeFileSync(file("run.csv"), "old");
  const done = onRig("run", "circle", "--seconds", 7200, "--record", file("run.csv"));
  const rows = file("run.unfinished.csv");
  await vi.waitUntil(() => existsSync(rows) && readFileSync(rows, "utf8").endsWith(",2\n"), {
    timeout: 60_000,
  });
  process.emit("SIGHUP");
  expect(await done).toMatchObject({
    code: 130,
    stderr: expect.stringContaining(`rows so far are in ${rows}`),
  });
  expect(readFileSync(file("run.csv"), "utf8")).toBe("old");
  expect(readRun(rows)).toMatchObject({ failure: "Interrupted.", warnings: [] });
});

test("a run that fails is exit 4, and is still recorded and diagnosed", async () => {
  const gains = JSON.parse(readFileSync(X_ALONE, "utf8"));
  gains.axes.x.reference[2] *= 3;
  const { onRig, file } = await rigWithGains(tempFile("gains.json", JSON.stringify(gains)));
  const { code, stdout } = await onRig(
    "run",
    "step",
    "--record",
    file("run.csv"),
    "--report",
    file("run.html"),
    "--json",
  );
  expect([code, JSON.parse(stdout)]).toMatchObject([
    4,
    { record: file("run.csv"), findings: expect.any(Array) },
  ]);
  expect(JSON.parse(stdout).error).toContain(readRun(file("run.csv")).failure);
  expect(readFileSync(file("run.html"), "utf8")).toContain("The run ended early");
});

test("run's outputs overwrite neither its inputs nor each other", async () => {
  const { onRig, file } = await rigWithGains(X_ALONE);
  const points = tempFile("star.csv", "x,y\n0.1,0\n0,0.1\n-0.1,0\n");
  for (const outputs of [
    ["--record", points],
    ["--report", file("sim.json")],
    ["--record", file("a"), "--report", file("a")],
  ])
    expect(await onRig("run", points, ...outputs)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("would overwrite"),
    });
});
