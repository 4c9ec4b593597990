import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { amountIn } from "../../../host-trainer/cli/arguments.js";
import { CLI_CONTROLS } from "../../../host-trainer/cli/controls.js";
import { formatRigFile, parseRigFile, readRigFile } from "../../../host-trainer/files/rig-file.js";
import { PRESET_NAMES, presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { isMixed } from "../../../shared/parts.js";
import { decodeSettings, encodeSettings } from "../../../shared/settings-blob.js";
import { NO_PIN, SETTING_KEYS } from "../../../shared/settings.js";
import { tempFile } from "../../support/cli.js";

const FIXTURE = "test/fixtures/rig-format-1.yaml";

test.each(PRESET_NAMES)("the %s preset reads back as it was written", (name) => {
  expect(parseRigFile(formatRigFile(presetSettings(name)), "rig.yaml")).toEqual(presetSettings(name));
});

test("reads format 1, with a BOM and CRLF too", () => {
  const settings = readRigFile(FIXTURE);
  expect(settings).toMatchObject({
    "camera.kind": "pixy2",
    "limits.current": 12.5,
    "calibration.y.motorReversed": true,
  });
  const windows = `\uFEFF${readFileSync(FIXTURE, "utf8").replaceAll("\n", "\r\n")}`;
  expect(readRigFile(tempFile("rig.yaml", windows))).toEqual(settings);
});

test.each([
  ["limits:\n  curent: 5", "limits.curent is not a setting. The keys here are current, angle"],
  ["limits:\n  angle: 14", "limits.angle must be a number from 0.05 to 0.6"],
  ["limits:\n  current: 30", "limits.current must not be above motors.fullScale"],
  ["camera:\n  kind: pixie", "camera.kind must be one of text, pixy2, huskylens"],
  ["panel:\n  ledPin: 6", "panel.ledPin must not be the same pin as motors.pwmPin1"],
  ["motors:\n  enablePin1: none", "needed for an ESCON"],
  ["format: 2", "Update ballplate"],
  ['format: "2"', "Update ballplate"],
  ["format: one", 'format must be 1, but it is "one"'],
  ["Camera:\n  kind: text", "It looks like a slip for camera."],
  ["loop:\n  stepms: 20", "It looks like a slip for stepMs."],
  ["calibration:\n  x:\n    levle: 0", "It looks like a slip for level."],
  ["calibration:\n  x: 3", "calibration.x must hold indented settings"],
  ["camera:\n  baud: 115,200", 'but it is "115,200"'],
  ["plate:\n  rim: -1", "plate.rim must be one of false, true, but it is -1"],
  ["plate:\n  width:", "but it is empty"],
  ["panel:\n  ledPin: '255'", "panel.ledPin must be"],
  ["motors:\n  kind: { toString: 1 }", "but it is a group of keys"],
  ["loop: &me\n  stepMs: *me", "but it is a group of keys"],
  ["loop.stepMs: 20\nloop:\n  stepMs: 30", "loop.stepMs has two values"],
  ["# mine\n\nloop:\n  stepMs: 20\n  stepMs: 30", "line 5 repeats a key"],
  ["loop:\nloop:", "line 2 repeats a key"],
  ["# mine\nloop:\n\tstepMs: 20", "line 3 is indented with a tab"],
  ["loop: [", "not YAML"],
  ["", "holds no settings"],
])("refuses %j", (text, words) => expect(() => parseRigFile(text, "rig.yaml")).toThrow(words));

test.each([
  ["plate.width: 24", "from 0.05 to 3 m, but it is 24. Write 0.24 for 24 cm."],
  ["plate.width: 240", "Write 0.24 for 240 mm, or 2.4 for 240 cm."],
  ["plate.width: 240 mm", "Write 0.24 for 240 mm."],
  ["plate.width: 0,24m", "Write 0.24 for 0.24 m."],
  ["plate.width: 9 inches", 'but it is "9 inches".'],
  ["plate.width: 9000", "but it is 9000."],
  ["limits.angle: 14", "to 0.6 rad, but it is 14. Write 0.2443 for 14°."],
  ["limits.angle: 14 Degrees", "Write 0.2443 for 14°."],
  ["steppers.travel: 1.2", "to 36000°, but it is 1.2. Write 68.75 for 1.2 rad."],
  ["loop.stepMs: 0.04", "Write 40 for 0.04 s."],
  ["servos.minPulse1: 1.1", "Write 1100 for 1.1 ms."],
  ["servos.minPulse1: 900us", "Write 900 for 900 µs."],
  ["limits.current: 1500", "to 200 A, but it is 1500. Write 1.5 for 1500 mA."],
  ["motors.fullScale: 5000", "Write 5 for 5000 mA."],
  ["tilt.shake: 50", "Write 0.5 for 50%."],
  ["tilt.shake: 150 %", "Write 1.5 for 150%."],
  ["touch.pressure: 0.03", "to 90%, but it is 0.03. Write 3 for a share of 0.03."],
  ["steppers.speed: 2", "Write 114.6 for 2 rad/s, or 720 for 2 turns/s."],
])("the error for %j ends with %j", (text, words) => {
  const error = { code: "bad-rig-file", text: expect.toSatisfy((all) => all.endsWith(words)) };
  expect(() => parseRigFile(text, "rig.yaml")).toThrow(expect.objectContaining(error));
});

test.each([
  [[0.01, 1.5, "m"], "150", "Give a number from 0.01 to 1.5 m. Write 0.15 for 150 mm, or 1.5 for 150 cm."],
  [[0, 0.5, "s"], "40ms", "Give a number from 0 to 0.5 s. Write 0.04 for 40 ms."],
  [[0.01, 1, "share"], "95", "Give a number from 0.01 to 1. Write 0.95 for 95%."],
  [[1, 600, "s"], "long", "Give a number from 1 to 600 s."],
])("a flag that takes %j tells %j its unit and the likely cure", (range, text, message) => {
  expect(() => amountIn(...range)(text)).toThrow(expect.objectContaining({ message }));
  expect(amountIn(...range)(String(range[1]))).toBe(range[1]);
});

test("a rig file's heading says what can change without a calibration, and names only controls that there are", () => {
  const heading = (controls) => formatRigFile(presetSettings("lab"), controls).split("\nformat:")[0];
  expect(heading()).toMatch(/then calibrate the rig.\n.*: loop, camera.delayMs, panel, limits, tilt.$/);
  expect(heading(CLI_CONTROLS)).toMatch(/run `ballplate setup`.\n.*\n#.*run `ballplate flash` with/);
});

test("a gimbal that is measured as arms stays one in a blob and a rig file, which mark that by a lag", () => {
  const axes = { ...presetSettings("servo"), "calibration.stage": "motors" };
  const arms = { ...axes, "calibration.asArms": true };
  const throughBlob = (settings) => decodeSettings(encodeSettings(settings));
  const throughFile = (settings) => parseRigFile(formatRigFile(settings), "rig.yaml");
  for (const through of [(settings) => settings, throughBlob, throughFile])
    expect([axes, arms, { ...arms, "calibration.lag": 0.1 }].map(through).map(isMixed)).toEqual([
      false,
      true,
      true,
    ]);
  expect(encodeSettings(arms)).toEqual(encodeSettings({ ...axes, "calibration.lag": 0.02 }));
  expect(throughFile({ ...arms, "calibration.lag": 0.01 })["calibration.lag"]).toBe(0.01);
});

test.each([
  ["camera:\n  kind: Pixy2", { "camera.kind": "pixy2" }],
  ["camera:\n  kind: HuskyLens 2", { "camera.kind": "huskylens2" }],
  ["motors:\n  kind: SERVO", { "motors.kind": "servo", "motors.hz": 50, "plate.width": 0.3 }],
  ["motors:\n  kind: PWM_Direction", { "motors.kind": "pwm-direction" }],
  ["calibration:\n  motorsCrossed: Yes", { "calibration.motorsCrossed": true }],
  ["calibration:\n  motorsCrossed: 'True'", { "calibration.motorsCrossed": true }],
  ["motors:\n  kind: servo\nplate:\n  rim: OFF", { "plate.rim": false }],
  ["panel:\n  ledPin: None\n  stopPin: '16'", { "panel.ledPin": NO_PIN, "panel.stopPin": 16 }],
  ['format: "1"\nplate:\n  width: "0.5"\n  depth: 0,25', { "plate.width": 0.5, "plate.depth": 0.25 }],
  ["```yaml\nloop:\u00a0\n  path:\u00a0“Ｃｉｒｃｌｅ”\n```", { "loop.path": "circle" }],
  ["plate:\n  width: &side 0.4\n  depth: *side", { "plate.depth": 0.4 }],
])("reads %j as it was meant", (text, settings) => {
  expect(parseRigFile(text, "rig.yaml")).toMatchObject(settings);
});

test("every setting at once is within the limits, on one line too, and comments do not count", () => {
  const settings = presetSettings("stewart");
  const flat = SETTING_KEYS.map((key) => [key, settings[key] === NO_PIN ? "none" : settings[key]]);
  const notes = `# ${"long ".repeat(5000)}\n${"# short\n".repeat(5000)}`;
  expect(parseRigFile(notes + JSON.stringify(Object.fromEntries(flat)), "rig.yaml")).toEqual(settings);
});
