// What the rig keeps of a fault, and how `status` and `backup` tell it.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { statusLines } from "../../../host-trainer/cli/status-lines.js";
import { statusReport } from "../../../host-trainer/procedures/status-report.js";
import { packageVersion } from "../../../host-trainer/files/package.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { ERROR_TEXT_LENGTH, FIRMWARE_VERSION } from "../../../shared/protocol.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { inCli, startBallplate, succeed, tempFolder } from "../../support/cli.js";
import { learnedGains, trackingRig } from "../../support/rigs.js";

const GAINS = await learnedGains(PRESETS.servo);

async function tracking() {
  const rig = trackingRig(PRESETS.servo, GAINS);
  const link = await RigLink.open(simulatedTransport(rig));
  async function report() {
    const result = await statusReport(link, await link.status());
    return { result, lines: statusLines(result).map(inCli) };
  }
  return { rig, link, report };
}

const throwing = (thrown) => () => {
  throw thrown();
};

describe("status", () => {
  test("shows what an exception was and where, keeps the first of many, and remembers it once cleared", async () => {
    const { rig, link, report } = await tracking();
    expect((await report()).lines.join("\n")).not.toMatch(/Last/);
    const { sensor } = rig.supervisor.plate.ball;
    let count = 0;
    sensor.sample = throwing(() => new RangeError(`bug ${++count}`));
    rig.advance(200);
    delete sensor.sample;
    const { lines, result } = await report();
    expect(result).toMatchObject({
      fault: "exception",
      lastFault: { fault: "exception", mode: "track" },
      lastError: { task: "running the control loop", message: "RangeError: bug 1" },
    });
    expect(lines.join("\n")).toMatch(
      /Last fault +exception, in track mode\nLast error +RangeError: bug 1 \(while running the control loop\)\nThrown in .*Ball\.sample < Supervisor\.sense/,
    );
    await link.clearFault();
    expect((await report()).result).toMatchObject({ fault: "none", lastError: result.lastError });
  });

  test.each([
    ["is no error", () => undefined, /^undefined$/],
    ["is long and not ASCII", () => new Error("µ\u001b".repeat(500)), /^Error: \?+$/],
  ])("copes with something thrown that %s", async (_, thrown, message) => {
    const { rig, link } = await tracking();
    rig.supervisor.plate.ball.sensor.sample = throwing(thrown);
    rig.advance(20);
    expect((await link.history()).lastError.message).toMatch(message);
    expect(rig.firmware.machine.latch.error.length).toBeLessThanOrEqual(ERROR_TEXT_LENGTH);
  });

  test("names the task of an exception in learning, in opening a pin and in storing", async () => {
    const { rig, link } = await tracking();
    const { machine } = rig.firmware;
    const lastError = async () => (await link.history()).lastError;
    await link.stop();
    await link.learn();
    machine.learner.think = throwing(() => new Error("a bug"));
    rig.advance(20);
    expect(await lastError()).toMatchObject({ task: "learning", message: "Error: a bug" });
    await link.clearFault();

    const { PWM } = rig.board.io;
    rig.board.io.PWM = function () {
      rig.board.io.PWM = PWM;
      throw new RangeError("GPIO 2 is in use");
    };
    expect(machine.replace("settings", encodeSettings(machine.stored.settings.value), false)).toBe(
      "bad-pins",
    );
    expect(await lastError()).toMatchObject({
      task: "opening the pins",
      message: "RangeError: GPIO 2 is in use",
    });

    rig.preferences.cutPowerAfter(0);
    expect(machine.replace("gains", encodeGains({ ...GAINS, law: undefined }), true)).toBe("storage-failed");
    expect(await lastError()).toMatchObject({ task: "storing the gains" });
  });

  test("gives no mode for a fault that restarted the rig", async () => {
    const { rig, link } = await tracking();
    rig.board.stall = Infinity;
    rig.advance(200);
    expect(await link.history()).toEqual({ lastFault: { fault: "watchdog" } });
  });

  test("says that older firmware keeps no error", async () => {
    const { rig, link, report } = await tracking();
    link.can.faultHistory = false;
    rig.firmware.abort();
    expect((await report()).lines.at(-1)).toMatch(
      /does not keep what the error was\. Run `ballplate firmware`/,
    );
  });
});

describe("backup", () => {
  const SIM = ["--port", "sim"];

  async function simulatedRig(change) {
    const folder = tempFolder();
    const file = join(folder, "ballplate-sim.json");
    await succeed(folder, "status", ...SIM);
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, "utf8")), ...change }));
    return folder;
  }

  test("writes the versions, the status and the last fault, and `flash backup/*` passes that file by", async () => {
    const history = { lastFault: "exception", lastMode: "track", error: "learning\nError: a bug\nthink" };
    const folder = await simulatedRig({ history });
    const { files, report } = await succeed(folder, "backup", ...SIM);
    expect([files, report]).toEqual([[join("backup", "rig.yaml")], join("backup", "bug-report.txt")]);
    const text = readFileSync(join(folder, report), "utf8");
    for (const part of [
      `ballplate ${packageVersion()}, with Node.js ${process.versions.node}`,
      `firmware ${FIRMWARE_VERSION.join(".")} on simulated`,
      "exception, in track mode",
      "Error: a bug (while learning)",
      '"missedSteps": 0',
    ])
      expect(text).toContain(part);
    const all = readdirSync(join(folder, "backup")).map((name) => join("backup", name));
    expect(Object.keys(await succeed(folder, "flash", ...all, ...SIM))).toEqual(["settings"]);
    const alone = await startBallplate(folder, "flash", report, ...SIM).done;
    expect([alone.code, alone.stderr]).toEqual([2, expect.stringContaining("is a bug report")]);
  });

  test("of a rig with no settings still fails, but leaves the report", async () => {
    const folder = await simulatedRig({ preferences: {} });
    const { code, stderr } = await startBallplate(folder, "backup", ...SIM).done;
    expect([code, readdirSync(join(folder, "backup"))]).toEqual([4, ["bug-report.txt"]]);
    expect(stderr).toMatch(/Saved only .*bug-report\.txt.*has no settings/s);
  });
});
