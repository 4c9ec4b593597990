import fc from "fast-check";
import { expect, test } from "vitest";
import { pinProblem, pinProblemWords, sharedPinWords } from "../../../host-trainer/files/pins/advice.js";
import { PICO_PINS } from "../../../host-trainer/files/pins/pico.js";
import { parseRigFile, readRigFile } from "../../../host-trainer/files/rig-file.js";
import { PRESET_NAMES, presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { pinsInUse } from "../../../shared/parts.js";
import { settingsProblem } from "../../../shared/settings-checks.js";
import { NO_PIN } from "../../../shared/settings.js";
import { SEEDED } from "../../support/streams.js";

const picoPinProblem = (settings) => pinProblem(PICO_PINS, settings);
const JOYSTICK = { "panel.joystickXPin": 27, "panel.joystickYPin": 28 };
const RIGS = [
  ...PRESET_NAMES.map(presetSettings),
  { ...presetSettings("lab"), ...JOYSTICK, "motors.kind": "pwm-direction" },
  {
    ...presetSettings("stepper"),
    "steppers.switchPin1": 8,
    "steppers.switchPin2": 9,
    "steppers.switchPin3": 10,
  },
];

/** The checks of firmware/boards/pico/*.c, in their own terms. */
function picoOpens(settings) {
  const joystick = Object.keys(JOYSTICK).every((key) => settings[key] !== NO_PIN);
  const pins = (pattern) =>
    pinsInUse(settings)
      .filter((key) => pattern.test(key) && (joystick || !(key in JOYSTICK)))
      .map((key) => settings[key]);
  const distinct = (values) => new Set(values).size === values.length;
  const uart = (pin) => ((pin + 4) >> 3) % 2;
  const [transmit, receive] = pins(/camera/);
  return (
    pins(/./).every((pin) => pin <= 31 && 0x1e7fffff & (1 << pin)) &&
    distinct(pins(/./)) &&
    pins(/Plus|joystick/).every((pin) => pin >= 26) &&
    distinct(pins(/pwm/).map((pin) => `${(pin >> 1) & 7} ${pin & 1}`)) &&
    (transmit === undefined || (transmit % 4 === 0 && receive % 4 === 1 && uart(transmit) === uart(receive)))
  );
}

const rewired = fc
  .tuple(fc.constantFrom(...RIGS), fc.array(fc.tuple(fc.nat(), fc.nat(33)), { maxLength: 4 }))
  .map(([rig, moves]) => {
    const keys = pinsInUse(rig);
    return { ...rig, ...Object.fromEntries(moves.map(([which, pin]) => [keys[which % keys.length], pin])) };
  });
const cured = (settings, keys, pins) => ({
  ...settings,
  ...Object.fromEntries(keys.map((key, i) => [key, pins[i]])),
});

test("the presets, a stored rig file and half a joystick on any pin are taken", () => {
  const half = { ...presetSettings("servo"), "panel.joystickXPin": 9 };
  for (const rig of [...RIGS, readRigFile("test/fixtures/rig-format-1.yaml"), half])
    expect(picoPinProblem(rig)).toBeUndefined();
});

test("just what a Pico refuses is refused, and each suggestion is free and cures the complaint", () => {
  const property = fc.property(rewired, (settings) => {
    const problem = picoPinProblem(settings);
    expect(problem === undefined).toBe(Boolean(picoOpens(settings)));
    if (!problem) return;
    const taken = pinsInUse(settings).flatMap((key) => (problem.keys.includes(key) ? [] : [settings[key]]));
    for (const pins of problem.cures) {
      expect(pins.filter((pin) => taken.includes(pin))).toEqual([]);
      const next = picoPinProblem(cured(settings, problem.keys, pins));
      expect(problem.keys).not.toContain(next?.cause.split(" ")[0]);
    }
  });
  fc.assert(property, { ...SEEDED, numRuns: 300 });
});

test("after any one mistake, each pin that the message lists gives a rig that works", () => {
  const works = (settings) => picoOpens(settings) && !settingsProblem(settings) && !picoPinProblem(settings);
  for (const rig of RIGS) {
    const mistakes = pinsInUse(rig).flatMap((key) =>
      Array.from({ length: 34 }, (_, pin) => ({ [key]: pin })),
    );
    const advice = mistakes.flatMap((mistake) => {
      const settings = { ...rig, ...mistake };
      const problem = picoPinProblem(settings);
      const words =
        sharedPinWords(PICO_PINS, settings) ?? (problem && pinProblemWords(PICO_PINS, settings, problem));
      const [, keys, cures] = /would work for (.*): (.*)/.exec(words) ?? [];
      return (cures?.split(", ") ?? []).map((cure) => ({
        words,
        changes: cured(mistake, keys.split(" and "), cure.split(" and ").map(Number)),
      }));
    });
    expect(advice.length).toBeGreaterThan(mistakes.length);
    // Many mistakes are mended to the same rig, which is checked once.
    const distinct = new Map(advice.map((one) => [JSON.stringify(one.changes), one]));
    expect([...distinct.values()].filter(({ changes }) => !works({ ...rig, ...changes }))).toEqual([]);
  }
});

test.each([
  ["lab", { "panel.buttonPin": 23 }, /23, which the Pico keeps for itself.*buttonPin: 8, 9, 12, 13, 14, 16,/],
  ["lab", { "encoders.bPin2": 40 }, /40, which the Pico lacks/],
  ["touch", { "touch.yPlusPin": 22 }, /not an analog input.*yPlusPin: 27, 28$/],
  ["servo", { "motors.pwmPin2": 22 }, /PWM channel with GPIO 6 of motors.pwmPin1.* 21, 26, 27, 28$/],
  ["servo", { "camera.receivePin": 5 }, /not on the same UART.*receivePin: 1, 13, 17$/],
  [
    "lab",
    { "camera.transmitPin": 1, "camera.receivePin": 0 },
    /0 and 1, 8 and 9, 12 and 13, 16 and 17, 20 and 21$/,
  ],
  [
    "touch",
    { ...JOYSTICK, "panel.joystickXPin": 9 },
    /no free pin.*joystickYPin \(28\), touch.xPlusPin \(26\)/,
  ],
])("the %s rig with %j is told %s", (preset, changes, words) => {
  const settings = { ...presetSettings(preset), ...changes };
  expect(pinProblemWords(PICO_PINS, settings, picoPinProblem(settings))).toMatch(words);
});

test("a pin that a rig file uses twice is refused with the free ones", () => {
  expect(() => parseRigFile("panel:\n  ledPin: 6", "rig.yaml")).toThrow(
    /same pin as motors.pwmPin1\. .* panel.ledPin: 8, 9, 12, 13, 16, .* 25, 26, 27, 28\.$/,
  );
});

test("another board's rules give its own words and cures, and the general checks name no board", () => {
  const uno = {
    board: "an Uno",
    pinName: (pin) => `D${pin}`,
    reachable: () => [3, 4, 5, 6, 9],
    unsuitability: ({ kind, pin }) =>
      kind === "pwm" && ![3, 5, 6, 9].includes(pin) ? "has no PWM" : undefined,
    clash: () => undefined,
  };
  const settings = { ...presetSettings("servo"), "motors.pwmPin2": 54 };
  expect(settingsProblem(settings)).toBeUndefined();
  expect(pinProblemWords(uno, settings, pinProblem(uno, settings))).toBe(
    "motors.pwmPin2 is D54, which has no PWM. On an Uno, these free pins would work for motors.pwmPin2: 3, 5, 9",
  );
  expect(settingsProblem({ ...settings, "motors.pwmPin2": 6 })).toBe(
    "motors.pwmPin2 must not be the same pin as motors.pwmPin1",
  );
});
