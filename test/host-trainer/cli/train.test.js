import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readGainsFile } from "../../../host-trainer/files/gains-file.js";
import { ballplate, tempFile } from "../../support/cli.js";
import { beamRows, plateRows, toCsv } from "../../support/logs.js";

const PLATE = toCsv("t,s_x,v_x,alpha_x,omega_x,u_x", plateRows());

function files(text) {
  const log = tempFile("log.csv", text);
  return { log, out: join(dirname(log), "gains.json"), report: join(dirname(log), "report.html") };
}

test("writes gains and a report, and says what it chose", async () => {
  const { log, out, report } = files(`# R: 0.05\n${PLATE}oops\n`);
  const { code, stdout, stderr } = await ballplate(
    "train",
    log,
    "--out",
    out,
    "--report",
    report,
    "--verbose",
  );
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /The sensor reports[^]*The loop stays stable[^]*Settings +discount .*\n +Gains +state /,
  );
  expect(stderr).toMatch(/^warning: .*skipped 1 line with no numbers/);
  expect(readGainsFile(out)).toMatchObject({ dt: 0.04, Q: [800, 0, 400, 0], R: 0.05 });
  expect(readGainsFile(out).refused).toBeUndefined();
  expect(readFileSync(report, "utf8")).toContain("A trial on the fitted model");
});

test("leads with its prediction in mm, says that it is of one axis, and keeps the gains back", async () => {
  const { log, out } = files(PLATE);
  const args = ["train", log, "--out", out, "--method", "data"];
  const { stdout } = await ballplate(...args);
  const { predicted } = JSON.parse((await ballplate(...args, "--json")).stdout);
  const [, typical] = /^The ball would typically be ([\d.]+) mm from its path along x, /.exec(stdout);
  expect(Number(typical) / (1000 * predicted.rmsError)).toBeCloseTo(1, 1);
  expect(stdout).toMatch(/not measured on the rig[^]*Only x is steered/);
  expect(stdout).not.toMatch(/discount|cost|Method/);
});

test("hands every flag on, and prints one JSON value", async () => {
  const { log, out } = files(PLATE);
  const flags =
    "--method paper --order 1 --no-offset --gamma 0.85 --horizon 7 --beta 0.7 --Q 500,1,300,0 --R 0.04 " +
    "--limit 30 --half-width 0.4 --force --json";
  const { stdout } = await ballplate("train", log, "--out", out, ...flags.split(" "));
  const result = JSON.parse(stdout);
  expect(result).toMatchObject({ out, method: "paper", cost: { Q: [500, 1, 300, 0], R: 0.04 } });
  expect(result.axes.x).toMatchObject({ limit: 30, halfWidth: 0.4, settings: { discount: 0.85 } });
  expect(readGainsFile(out).axes).toEqual(result.gains.axes);
  expect(result.gains.axes.x).toMatchObject({
    reference: [expect.any(Number)],
    offset: 0,
    horizon: 7,
    beta: 0.7,
  });
});

test("trains on a foreign log through --column and --dt, with the sign of its rig", async () => {
  const rows = beamRows({ gain: -7 }).map(([, s, u]) => [(u * 180) / Math.PI, 1000 * s]);
  const { log, out } = files(toCsv("", rows));
  await ballplate("train", log, "--out", out, "--dt", 0.04, "--column", "s_x=2:mm", "--column", "u_x=1:deg");
  expect(readGainsFile(out).axes.x.state.map(Math.sign)).toEqual([-1, -1, 0, 0]);
});

test("a refusal is exit 3 and leaves old outputs alone; --force writes marked gains", async () => {
  const { log, out, report } = files(PLATE.split("\n").slice(0, 91).join("\n"));
  writeFileSync(out, "old");
  const refused = await ballplate("train", log, "--out", out, "--report", report);
  expect(refused).toMatchObject({ code: 3, stdout: "", stderr: expect.stringContaining("Record longer") });
  expect(readFileSync(out, "utf8")).toBe("old");
  expect(readdirSync(dirname(out))).toEqual(["gains.json", "log.csv"]);

  const forced = await ballplate("train", log, "--out", out, "--report", report, "--force");
  expect(forced).toMatchObject({ code: 0, stdout: expect.stringContaining("marked as refused") });
  expect(readGainsFile(out).refused[0]).toContain("Record longer");
  expect(readFileSync(report, "utf8")).toContain("The gate refused these gains");
});

test("never overwrites its log", async () => {
  const { log, out } = files(PLATE);
  const { code, stderr } = await ballplate("train", log, "--out", out, "--report", log);
  expect([code, stderr]).toEqual([2, expect.stringContaining("would overwrite the input")]);
  expect(readFileSync(log, "utf8")).toBe(PLATE);
});

test.each([
  ["--Q", "1,2,3"],
  ["--Q", "0,0,0,0"],
  ["--R", "-1"],
  ["--gamma", "1"],
  ["--horizon", "2"],
  ["--horizon", "65"],
  ["--order", "2"],
  ["--method", "best"],
  ["--dt", "40"],
  ["--column", "s_x"],
])("%s %s is exit 2, and names the flag", async (flag, value) => {
  const { log, out } = files(PLATE);
  const { code, stderr } = await ballplate("train", log, "--out", out, flag, value);
  expect([code, stderr, existsSync(out)]).toEqual([2, expect.stringContaining(flag), false]);
});
