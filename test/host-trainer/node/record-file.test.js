import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { excitationWords, manualLine } from "../../../host-trainer/cli/manual-lines.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { readLogs } from "../../../host-trainer/logs/read.js";
import { Excitation } from "../../../host-trainer/procedures/excitation.js";
import { recordLogFile } from "../../../host-trainer/node/record-file.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { startBallplate, tempFolder } from "../../support/cli.js";
import { needs } from "../../support/posix.js";
import { rigWith, variant } from "../../support/rigs.js";

const OLD = "a good log\n";
const text = (...parts) => readFileSync(join(...parts), "utf8");

/** Records on a servo rig, with Ctrl-C at row `stopAt`. */
async function record(path, { stopAt, onRow, ...options } = {}) {
  const rig = rigWith(variant("servo", { optics: { dropRate: 0 } }));
  const interrupt = new AbortController();
  const link = await RigLink.open(simulatedTransport(rig), interrupt.signal);
  if (stopAt === 0) interrupt.abort();
  return recordLogFile(link, path, {
    seconds: 2,
    onRow(log) {
      onRow?.(log);
      if (log.rows === stopAt) interrupt.abort();
    },
    ...options,
  });
}

function folderWithLog() {
  const folder = tempFolder();
  writeFileSync(join(folder, "log.csv"), OLD);
  return { folder, out: join(folder, "log.csv") };
}

describe("the log's file", () => {
  test("has each row as it comes, and keeps them after Ctrl-C", async () => {
    const out = join(tempFolder(), "log.csv");
    const onRow = (log) => expect(text(out)).toBe(log.text());
    const { path, log, failure } = await record(out, { stopAt: 20, onRow });
    expect([path, log.rows, text(out)]).toEqual([out, 20, log.text()]);
    expect(failure.message).toBe(`Interrupted. The 20 rows so far are in ${out}.`);
  });

  test("is not replaced by a recording that ends early, and nor is the last such recording", async () => {
    const { folder, out } = folderWithLog();
    await expect(record(out, { stopAt: 0 })).rejects.toThrow("Interrupted");
    const first = await record(out, { stopAt: 20 });
    const second = await record(out, { stopAt: 10 });
    expect(Object.fromEntries(readdirSync(folder).map((name) => [name, text(folder, name)]))).toEqual({
      "log.csv": OLD,
      "log.unfinished.csv": first.log.text(),
      "log.unfinished-2.csv": second.log.text(),
    });
    expect(first.failure.message).toContain(`are in ${first.path}, and ${out} is as it was.`);
  });

  test("is replaced at the end of one that finishes, through a link and with its permissions", async ({
    skip,
  }) => {
    needs("links", skip);
    const { folder, out } = folderWithLog();
    chmodSync(out, 0o600);
    const alias = join(tempFolder(), "latest.csv");
    symlinkSync(out, alias);
    const { path, log, failure } = await record(alias, { onRow: () => expect(text(out)).toBe(OLD) });
    expect([path, failure, text(out)]).toEqual([alias, undefined, log.text()]);
    expect([readdirSync(folder), statSync(out).mode & 0o777]).toEqual([["log.csv"], 0o600]);
    expect(lstatSync(alias).isSymbolicLink()).toBe(true);
  });

  test("outlasts the program, whether that is interrupted or killed", async ({ skip }) => {
    needs("signals", skip);
    const { folder, out } = folderWithLog();
    async function end(signal, name) {
      const args = ["record", "--port", "sim", "--seconds", 7200, "--out", "log.csv", "--json"];
      const { child, printed, done } = startBallplate(folder, ...args);
      await vi.waitFor(() => expect(text(folder, name).split("\n").length).toBeGreaterThan(200), 60_000);
      await vi.waitFor(() => expect(printed.stderr).toContain(`The rows go to ${name}`), 60_000);
      child.kill(signal);
      const result = await done;
      expect(readLogs([join(folder, name)]).axes.y.stretches[0].position.length).toBeGreaterThan(0);
      expect(text(out)).toBe(OLD);
      return result;
    }
    await end("SIGKILL", "log.unfinished.csv");
    const { code, stdout } = await end("SIGINT", "log.unfinished-2.csv");
    expect([code, JSON.parse(stdout)]).toMatchObject([0, { out: "log.unfinished-2.csv", interrupted: true }]);
  });
});

describe("enough data", () => {
  /** The share after 48 s of these signals of time. */
  function shareOf({ tilt, position, free = () => true }) {
    const axis = new Excitation(0.04, 0.2, true);
    for (let t = 0; t < 48; t += 0.04) axis.add({ command: tilt(t), position: position(t) }, free(t));
    return axis.share;
  }
  const swinging = { tilt: (t) => 0.02 * Math.sin(3 * t), position: (t) => -0.016 * Math.sin(3 * t) };

  test("is a tilt that changes while the ball rolls", () => expect(shareOf(swinging)).toBe(1));

  test.each([
    ["a steady tilt", { tilt: () => 0.05 }],
    ["a trembling joystick", { tilt: (t) => 0.003 * Math.sin(70 * t) }],
    ["a ball that is stuck", { position: () => 0.1 }],
    ["a ball at the rim", { free: () => false }],
    ["glimpses of the ball", { free: (t) => t % 0.7 < 0.4 }],
  ])("is not %s", (_, change) => expect(shareOf({ ...swinging, ...change })).toBeLessThan(0.02));

  test("a hand that tilts along x alone is told that y is short", async () => {
    let [ball, before, rows] = [[0, 0], [0, 0], 0];
    const onRow = (log) => ([before, ball, rows] = [ball, log.ball, log.rows]);
    const hold = (i) => -0.15 * ball[i] - 4 * (ball[i] - before[i]);
    const manual = () => [hold(0) + 0.03 * Math.sin(rows / 6), hold(1)];
    const { log } = await record(join(tempFolder(), "log.csv"), { seconds: 20, manual, onRow });
    expect(excitationWords(log)).toMatch(
      /not enough data for y \(\d+%\)\. Tilt the plate toward you and away/,
    );
  });

  test.each([
    [{ ball: [0.24, -0.095] }, "x |----+-o--|  240  y |---o+----|  -95 mm  data: x 64% y 18%"],
    [{ ball: [-0.6, 0], nearRim: true }, "x |o---+----| -600  y |----o----|    0 mm  too far out to count"],
    [{ excitation: [1, 1] }, "no ball in view  enough data"],
  ])("%j is shown as %j", (log, line) => {
    expect(manualLine({ excitation: [0.645, 0.18], ...log }, [0.5, 0.5])).toBe(line);
  });
});
