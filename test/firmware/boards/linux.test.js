import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { openSerial } from "../../../host-trainer/node/serial.js";
import { readLogs } from "../../../host-trainer/logs/read.js";
import { flashBlob } from "../../../host-trainer/procedures/flash.js";
import { followPath } from "../../../host-trainer/procedures/follow.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { miswired, PRESETS } from "../../../host-trainer/simulator/presets.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { CORNERS } from "../../../shared/corner-map.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { startBallplate, succeed, tempFolder } from "../../support/cli.js";
import { LinuxRig } from "../../support/linux-rig.js";
import { learnedGains } from "../../support/rigs.js";
import { BUILD_TIMEOUT_MS, buildImage, describeUnless, missing } from "../../support/sdk.js";

const until = (check) => vi.waitUntil(check, { timeout: 120_000, interval: 20 });

async function switchedOn(preset) {
  const folder = tempFolder();
  const rig = new LinuxRig(await buildImage("linux"), join(folder, "rig"), miswired(PRESETS[preset]));
  onTestFinished(() => rig.switchOff());
  await rig.switchOn();
  await succeed(folder, "init", "--preset", preset);
  return { folder, rig, command: (...args) => succeed(folder, ...args, "--port", rig.port) };
}

describeUnless(describe, missing.linux)("the Linux build, in real time over a pseudo-terminal", () => {
  test(
    "a miswired rig goes from init to a figure eight, restarts, and tracks with no host",
    async () => {
      const { folder, rig, command } = await switchedOn("lab");
      const rigFile = join(folder, "rig.yaml");
      expect(await command("status")).toMatchObject({ board: "linux", blocked: "no-settings" });
      await command("setup", "--yes");
      expect((await command("retrain")).kept).toBe("new");
      await command("backup");
      writeFileSync(
        rigFile,
        readFileSync(rigFile, "utf8")
          .replace("atPowerUp: idle", "atPowerUp: track")
          .replace("path: rectangle", "path: circle"),
      );
      await command("flash", "rig.yaml", "backup/gains.json");
      expect((await command("run", "figure-eight", "--seconds", 10)).rmsError).toBeLessThan(0.015);
      await command("run", "figure-eight");
      const closed = rig.time;
      await until(() => rig.time > closed + 2000);
      expect(await command("status")).toMatchObject({ mode: "track", path: "figure-eight", fault: "none" });

      await rig.switchOff();
      await rig.switchOn();
      const start = rig.time;
      await until(() => rig.time > start + 25_000);
      const [x, y] = rig.hardware.physics.axes;
      const quadrants = new Set();
      await until(() => {
        expect(Math.abs(Math.hypot(x.position, y.position) - 0.25)).toBeLessThan(0.03);
        return quadrants.add(`${x.position > 0} ${y.position > 0}`).size === 4;
      });
      await command("stop");
      expect(rig.hardware.powered).toBe(false);
    },
    2 * BUILD_TIMEOUT_MS,
  );

  test(
    "a busy port is named, setup takes answers, a killed host leaves the motors off, and a pulled cable a valid log",
    async () => {
      const { folder, rig } = await switchedOn("servo");
      const other = await openSerial(rig.port);
      const busy = await startBallplate(folder, "status", "--port", rig.port).done;
      expect(busy).toMatchObject({ code: 4, stderr: expect.stringContaining("is in use") });
      await other.close();

      const setup = startBallplate(folder, "setup", "--port", rig.port);
      setup.child.stderr.on("data", (text) => {
        if (text.includes("Start?")) setup.child.stdin.write("y\n");
        if (text.includes("which corner"))
          setup.child.stdin.write(`${CORNERS.indexOf(rig.hardware.cornerOfBall()) + 1}\n`);
      });
      expect(await setup.done).toMatchObject({
        code: 0,
        stdout: expect.stringContaining("Axis y: motor 1 (reversed)"),
      });

      const record = () =>
        startBallplate(folder, "record", "--seconds", 20, "--out", "log.csv", "--port", rig.port);
      const killed = record();
      await until(() => rig.hardware.powered);
      killed.child.kill("SIGKILL");
      await until(() => !rig.hardware.powered);

      const cut = record();
      await until(() => cut.printed.stderr.includes("5 of 20 s"));
      await rig.switchOff();
      expect(await cut.done).toMatchObject({
        code: 4,
        stderr: expect.stringContaining("rows so far are in log.csv"),
      });
      expect(readLogs([join(folder, "log.csv")]).axes.x.stretches[0].position.length).toBeGreaterThan(100);
    },
    BUILD_TIMEOUT_MS,
  );

  test(
    "three steppers follow a circle from a panel's readings, and are disabled before and after",
    async () => {
      const model = PRESETS.stepper;
      const settings = trueSettings(model);
      const gains = await learnedGains(model);
      const rig = new LinuxRig(await buildImage("linux"), join(tempFolder(), "rig"), model);
      onTestFinished(() => rig.switchOff());
      await rig.switchOn();
      const port = await openSerial(rig.port);
      onTestFinished(() => port.close());
      const link = await RigLink.open(port);
      await flashBlob(link, "settings", encodeSettings(settings));
      await flashBlob(link, "gains", encodeGains(gains));
      expect(rig.outputs).toContain(`${settings["steppers.enablePin"]}=1`);

      const run = await followPath(link, settings, gains, { path: "circle", seconds: 5, cost: model.cost });
      expect(run.failure).toBeUndefined();
      expect(scoreRun(run).rmsError).toBeLessThan(0.006);

      await flashBlob(link, "settings", encodeSettings({ ...settings, "steppers.enablePin": 16 }));
      expect(rig.outputs).toEqual(expect.arrayContaining([`${settings["steppers.enablePin"]}=1`, "16=1"]));
      expect(rig.hardware.powered).toBe(false);
    },
    BUILD_TIMEOUT_MS,
  );
});
