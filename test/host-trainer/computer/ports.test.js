// Naming a port, the rig file on each kind, and the store.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { formatGainsFile } from "../../../host-trainer/files/gains-format.js";
import { presetFor, presetsFor } from "../../../host-trainer/files/rig-boards.js";
import { formatRigFile, listedKeys, parseRigFile } from "../../../host-trainer/files/rig-format.js";
import { presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { openRig } from "../../../host-trainer/index.js";
import { parsePort, portName } from "../../../host-trainer/node/computer/port-name.js";
import { attachedWords } from "../../../host-trainer/node/serial.js";
import { settingsOn } from "../../../host-trainer/procedures/rig-file-checks.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { SETTINGS } from "../../../shared/settings.js";
import { ballplate, tempFolder } from "../../support/cli.js";
import { calibratedOn, hostModel } from "../../support/ports.js";
import { testNeeding } from "../../support/posix.js";
import { learnedGains } from "../../support/rigs.js";

const KINDS = ["program", "lines", "firmata", "pca9685"];
let folder;
const at = (name) => join(folder, name);
const written = (name, text) => (writeFileSync(at(name), text), at(name));
/** A port for a program in JavaScript, which ends with its input. */
const program = (code) =>
  `program:"${process.execPath}" "${written("program.cjs", `${code}; process.stdin.resume().on("end", () => process.exit());`)}"`;
const SIGHTS = 'setInterval(() => console.log("$150,100"), 30)';

beforeEach(() => {
  folder = tempFolder();
  vi.stubEnv("BALLPLATE_RIG", at("ballplate-rig.json"));
  vi.stubEnv("BALLPLATE_SIM", at("sim.json"));
});
afterEach(() => vi.unstubAllEnvs());

test.each([
  ["firmata:COM3", "firmata:COM3"],
  ["Lines:/dev/serial/by-path/pci-0:1", "lines:/dev/serial/by-path/pci-0:1"],
  ["pca9685", "pca9685:1:0x40"],
  ["pca9685:3", "pca9685:3:0x40"],
  ["pca9685::65", "pca9685:1:0x41"],
  ["pca9685:/dev/i2c-0:0x7F", "pca9685:0:0x7f"],
  ["program:python3 a.py --url http://x:1", "program"],
])("the port %s is remembered as %s", (text, name) => expect(portName(parsePort(text))).toBe(name));

test("a Pico's port stays one, and a slip is named", () => {
  for (const text of [
    "sim",
    "COM3",
    "COM3:",
    "/dev/ttyACM0",
    "/dev/serial/by-path/a:b",
    String.raw`\\.\COM10`,
  ])
    expect(parsePort(text)).toBeUndefined();
  expect(() => parsePort("firmatta:COM3")).toThrow("a slip for firmata");
  for (const text of ["pca9685:1:41", "pca9685:one", "pca9685:1:0x40:2"])
    expect(() => parsePort(text)).toThrow("written with its 0x");
  expect(
    attachedWords([
      { path: "COM3", manufacturer: "wch.cn" },
      { path: "COM4", vendorId: "2E8A", productId: "000A" },
    ]),
  ).toBe("These serial ports are attached: COM3 (wch.cn), COM4 (a Pico).");
});

test.each(KINDS)("a rig file for %s asks only for what that needs, and reads back", (kind) => {
  for (const preset of presetsFor(kind)) {
    const settings = presetFor(preset, kind);
    const keys = listedKeys(settings);
    const pins = keys.filter((key) => SETTINGS[key].pin);
    expect(pins.every((key) => key.startsWith("motors.pwmPin"))).toBe(true);
    expect(pins.length > 0).toBe(kind === "firmata" || kind === "pca9685");
    expect(keys.join()).not.toMatch(/panel\.|steppers\.|touch\.|atPowerUp|lateMs|baud/);
    expect(formatRigFile(settings)).not.toMatch(/Pico|GPIO|button|ESCON/);
    expect(parseRigFile(formatRigFile(settings), "rig.yaml")).toEqual(settings);
    expect(settingsOn(kind, settings, "rig.yaml")).toEqual(settings);
  }
});

test("a file that names no board takes the port's", () => {
  const text = "mechanism:\n  kind: three-arm\n";
  expect(parseRigFile(text, "rig.yaml", "pca9685")).toMatchObject({
    "motors.kind": "servo",
    "motors.pwmPin3": 2,
  });
  const picos = parseRigFile(formatRigFile(presetSettings("servo")), "rig.yaml", "firmata");
  expect(settingsOn("firmata", picos, "rig.yaml")).toMatchObject({
    "camera.kind": "host",
    "panel.ledPin": 255,
    "motors.pwmPin1": 6,
  });
});

test.each([
  ...KINDS.map((kind) => [kind, "lab", {}, "current-driven motors need a Pico"]),
  ...KINDS.map((kind) => [kind, "servo", { "panel.stopPin": 15 }, "only a Pico reads that switch"]),
  ["firmata", "stepper", {}, "drives only servos"],
  ["pca9685", "touch", {}, "reads no panel"],
  ["firmata", "servo", { "servos.minPulse2": 500 }, "servos.minPulse2 must be at least 544"],
  ["firmata", "servo", { "motors.pwmPin1": 1 }, "pin 1, which carries the Arduino's serial line"],
  ["pca9685", "servo", { "motors.pwmPin1": 16 }, "channel 16, which a PCA9685 lacks"],
])("%s refuses the %s preset with %o before it opens anything", async (kind, preset, changes, words) => {
  const file = written("rig.yaml", formatRigFile({ ...presetSettings(preset), ...changes }));
  const { code, stderr } = await ballplate(
    "setup",
    file,
    "--yes",
    "--port",
    kind === "pca9685" ? kind : `${kind}:nothing`,
  );
  expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
});

test.each([
  ["program", "my_rig.py"],
  ["lines", "my_rig/my_rig.ino"],
])("init for %s writes %s, and never replaces it", async (kind, example) => {
  expect((await ballplate("init", at("rig.yaml"), "--port", kind)).stdout).toContain(example);
  expect(readFileSync(at(example), "utf8")).toBe(readFileSync(`examples/${example}`, "utf8"));
  written(example, "mine");
  expect(
    (await ballplate("init", at("rig.yaml"), "--port", kind, "--force", "--preset", "three-arm")).code,
  ).toBe(0);
  expect(readFileSync(at(example), "utf8")).toBe("mine");
  expect((await ballplate("init", at("lab.yaml"), "--port", kind, "--preset", "lab")).stderr).toContain(
    "need a Pico",
  );
});

test("a command to run comes from the command line or the environment, and never from a file", async () => {
  const port = program(`require("fs").writeFileSync(${JSON.stringify(at("ran"))}, ""); ${SIGHTS}`);
  written("ballplate-rig.json", JSON.stringify({ format: 1, port, preferences: {} }));
  expect(await ballplate("status")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("BALLPLATE_PORT"),
  });
  expect(() => parseRigFile(`port: ${JSON.stringify(port)}`, "rig.yaml")).toThrow("port is not a setting");
  expect(existsSync(at("ran"))).toBe(false);

  vi.stubEnv("BALLPLATE_PORT", port);
  expect(JSON.parse((await ballplate("status", "--json")).stdout)).toMatchObject({
    port: "program",
    board: "program",
  });
  expect(existsSync(at("ran"))).toBe(true);
  expect((await ballplate("race", "--preset", "servo")).stderr).not.toContain("--port");
});

test("a failing program's own error output is shown, once", async () => {
  const { code, stderr } = await ballplate(
    "status",
    "--port",
    program('console.error("No camera 0."); process.exit(3)'),
  );
  expect([code, stderr]).toEqual([4, expect.stringMatching(/exit status 3[^]*\n {2}No camera 0\.\n$/)]);
  expect(stderr.match(/No camera 0/g)).toHaveLength(1);
});

testNeeding("signals")(
  "a program that ignores the end of its input is told @off, and then ended",
  async () => {
    const code = `require("fs").writeFileSync(${JSON.stringify(at("pid"))}, String(process.pid)); ${SIGHTS};
    process.on("SIGTERM", () => {}); process.stdout.on("error", () => {});
    process.stdin.on("data", (text) => require("fs").appendFileSync(${JSON.stringify(at("heard"))}, text));`;
    const { stderr } = await ballplate(
      "stop",
      "--port",
      `program:exec "${process.execPath}" "${written("deaf.cjs", code)}"`,
    );
    expect(stderr).toContain("ended by force");
    expect(readFileSync(at("heard"), "utf8")).toMatch(/^(@off\n)+$/);
    await vi
      .waitFor(
        () => expect(readFileSync(`/proc/${readFileSync(at("pid"))}/cmdline`, "utf8")).toBe(""),
        20_000,
      )
      .catch((error) => expect(error.code).toBe("ENOENT"));
  },
);

test("version 1 of the store opens whole, from the library too", async () => {
  copyFileSync("test/fixtures/rig-store-format-1.json", at("ballplate-rig.json"));
  const rig = await openRig({ port: program(SIGHTS) });
  const [status, facts] = await Promise.all([rig.status(), rig.facts()]).finally(() => rig.close());
  expect(status).toMatchObject({
    blocked: "ok",
    timing: { steps: 0 },
    stored: { gains: expect.any(String) },
  });
  expect(facts.halfWidths).toEqual([expect.closeTo(0.0925), expect.closeTo(0.0925)]);
  expect(readFileSync(at("ballplate-rig.json"), "utf8")).toBe(
    readFileSync("test/fixtures/rig-store-format-1.json", "utf8"),
  );
});

test.each([
  ['{"format": 1, "port": "program", "preferences": {"a', "does not hold a rig's settings"],
  ['{"format": 1, "port": "/dev/sda", "preferences": {}}', "port must be a port"],
  ['{"format": 2}', "Update ballplate"],
])("the store %s is refused, and left alone", async (text, words) => {
  written("ballplate-rig.json", text);
  expect(await ballplate("status", "--port", program(SIGHTS))).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(words),
  });
  expect(readFileSync(at("ballplate-rig.json"), "utf8")).toBe(text);
});

test("a stop needs no sound store, and leaves none", async () => {
  expect((await ballplate("stop", "--port", program(SIGHTS))).code).toBe(0);
  expect(existsSync(at("ballplate-rig.json"))).toBe(false);
  written("ballplate-rig.json", "{");
  expect((await ballplate("stop", "--port", program(SIGHTS))).stdout).toBe("The motors are off.\n");
});

test("no output takes a store's place, under any name", async () => {
  copyFileSync("test/fixtures/rig-store-format-1.json", at("other.json"));
  for (const out of ["ballplate-rig.json", "other.json"]) {
    const { code, stderr } = await ballplate(
      "export",
      "test/fixtures/gains-format-2.json",
      "--to",
      "c",
      "--out",
      at(out),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining("would overwrite")]);
  }
});

test.each(["firmata", "pca9685"])(
  "a backup from %s goes to a Pico, with what is left to do",
  async (kind) => {
    const files = [
      written("rig.yaml", formatRigFile(calibratedOn(kind, "three-arm"))),
      written("gains.json", formatGainsFile(await learnedGains(hostModel("three-arm")))),
    ];
    const { code, stderr } = await ballplate("flash", ...files, "--port", "sim");
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(
      kind === "firmata" ? /GPIO 9, GPIO 10, GPIO 11[^]*retrain/ : /GPIO 0, GPIO 1, GPIO 2[^]*8% off/,
    );
    expect(JSON.parse((await ballplate("status", "--port", "sim", "--json")).stdout).blocked).toBe("ok");
    expect((await ballplate("simulate", files[1], "--rig", files[0], "--seconds", "5")).code).toBe(0);
  },
);

test("a backup from a program says what a Pico lacks, and goes there once that is added", async () => {
  const text = formatRigFile(calibratedOn("program", "three-arm"));
  const refused = await ballplate("flash", written("rig.yaml", text), "--port", "sim");
  expect([refused.code, existsSync(at("sim.json"))]).toEqual([4, false]);
  expect(refused.stderr).toMatch(/does not hold with a Pico.*set board.kind to pico .*servos.minPulse/);
  expect(
    (
      await ballplate(
        "flash",
        written("rig.yaml", text.replace("kind: program", "kind: pico")),
        "--port",
        "sim",
      )
    ).code,
  ).toBe(0);
  expect(() => settingsOn("pico", presetFor("servo", "program"), "rig.yaml")).toThrow(
    "lacks the pins and the motors' travel",
  );
  const picos = written("pico.yaml", formatRigFile(trueSettings(hostModel("three-arm"))));
  expect((await ballplate("flash", picos, "--port", "program:nothing")).stderr).toContain(
    "was made with a Pico",
  );
});
