// The built program, with its loop's process, against a fake of each port in real time.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { PORT_FAULTS, tryFault } from "../../../bench/ports/faults.js";
import { until, visit } from "../../support/live.js";
import { benchFolder, hostModel, missingPorts } from "../../support/ports.js";
import { learnedGains } from "../../support/rigs.js";

describe.skipIf(missingPorts)(`real ports${missingPorts ? ` (skipped: ${missingPorts})` : ""}`, () => {
  // `npm run bench:port-faults` tries every fault on every port.
  test.concurrent.for([
    ["program", ["Ctrl-C", "unplugged", "stop"]],
    ["lines", ["the terminal closes", "unplugged", "kill -9 of both"]],
    ["firmata", ["kill -9", "kill -9 of the loop"]],
    ["pca9685", ["kill", "kill -9 of both", "unplugged", "kill of the loop"]],
  ])("on %s, no motor stays driven after: %s", async ([kind, faults], { onTestFinished }) => {
    const folder = await benchFolder(kind, "three-arm", onTestFinished);
    folder.store(await learnedGains(hostModel("three-arm")));
    for (const name of faults) expect(await tryFault(folder, PORT_FAULTS[name], 200), name).toEqual([]);
  });

  test("a port is remembered, has one owner, and its backup needs no rig", async () => {
    const folder = await benchFolder("lines", "servo");
    await folder.succeed("status");
    expect(JSON.parse(folder.stored)).toEqual({ format: 1, port: folder.port.args[1], preferences: {} });
    folder.store(await learnedGains(hostModel("servo")));
    const run = folder.startPlain("run", "circle");
    await until(() => folder.port.driven);
    expect(await folder.start("status").done).toMatchObject({
      code: 4,
      stderr: expect.stringContaining("in use by `ballplate run`"),
    });
    run.child.kill("SIGINT");
    await run.done;
    expect(folder.port.end.heard.at(-1)).toBe("@off");

    await folder.port.unplug();
    expect((await folder.startPlain("status").done).stderr).toMatch(/There is no port .*tty\. .*attached/);
    expect((await folder.startPlain("backup").done).code).toBe(0);
    expect(readFileSync(join(folder.path, "backup/rig.yaml"), "utf8")).toMatch(/kind: lines[^]*stage: done/);
  });

  test("a PCA9685 at another address is pointed out", async () => {
    const folder = await benchFolder("pca9685");
    const { code, stderr } = await folder.startPlain("status", "--port", "pca9685:1:0x41").done;
    expect(code).toBe(4);
    expect(stderr).toContain("Nothing answers at address 0x41 of /dev/i2c-1. These addresses answer: 0x40.");
    writeFileSync(join(folder.path, "file"), "");
    expect(
      (await folder.startPlain("status", "--port", `pca9685:${folder.path}/file`).done).stderr,
    ).toContain("is not an I2C bus");
  });

  test("the page offers a Firmata rig its own presets and pins, and moves a servo", async (context) => {
    const folder = await benchFolder("firmata", "servo");
    const monitor = folder.startPlain(
      "monitor",
      "--listen",
      "0",
      "--rig",
      "new.yaml",
      ...folder.port.args.slice(0, 2),
    );
    const [url] = await until(() => /http\S+/.exec(monitor.printed.stdout));
    const { page, errors, shows } = await visit(context, url);
    await shows("[data-preset]", "two RC servos");
    expect(
      await page.locator("[data-preset]").evaluateAll((all) => all.map(({ dataset }) => dataset.preset)),
    ).toEqual(["servo", "three-arm", "stewart"]);
    await page.click('[data-preset="servo"]');
    await page.click("#use");
    await shows("#summary", "a camera on this computer");
    expect(readFileSync(join(folder.path, "new.yaml"), "utf8")).toMatch(/kind: firmata[^]*pwmPin1: 9\n/);
    await page.getByRole("slider").first().focus();
    await page.keyboard.down("ArrowRight");
    await until(() => folder.port.driven);
    await shows("#late", /of [1-9]/);
    monitor.child.kill("SIGINT");
    await until(() => !folder.port.driven);
    expect([
      (await monitor.done).code,
      errors.filter((error) => !/WebSocket|Failed to load/.test(error)),
    ]).toEqual([0, []]);
  });
});
