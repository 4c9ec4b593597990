import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { presetFor, presetsFor } from "../../../host-trainer/files/rig-boards.js";
import { formatRigFile } from "../../../host-trainer/files/rig-format.js";
import { fromBox, rangeProblem, scaleOf, toBox } from "../../../host-trainer/pages/live/form/amounts.js";
import { choicesOn, layOut } from "../../../host-trainer/pages/live/form/layout.js";
import { readRigText } from "../../../host-trainer/pages/live/form/reading.js";
import { helpOf, isFormKey } from "../../../host-trainer/pages/live/form/words.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { SETTING_KEYS } from "../../../shared/settings.js";
import { serve, visit } from "../../support/live.js";
import { rigWith } from "../../support/rigs.js";

const SERVO = presetFor("servo", "pico");
const FORM_KEYS = SETTING_KEYS.filter(isFormKey);
const keysOf = (groups) => groups.flatMap(({ rows }) => rows.flat());
const field = (key) => `[name="${key}"]`;
const newRig = () => new SimulatedRig(PRESETS.servo, { preferences: new FakePreferences() });

test("each setting of the table that a user gives has one place in the form, and help with no inner name", () => {
  const { essential, more } = layOut(SERVO, "pico", FORM_KEYS);
  expect(keysOf([...essential, ...more]).sort()).toEqual(FORM_KEYS.toSorted());
  const helps = FORM_KEYS.filter((key) => key !== "board.kind").map((key) => helpOf(key, SERVO, "pico"));
  expect(helps.filter((help) => /ballplate|escon|pwm-|\brad\b|[Ss]etup|[Rr]etrain/.test(help))).toEqual([]);
});

test("a board is offered only what it can do", () => {
  const shown = (board) => keysOf(layOut(presetFor("three-arm", board), board, []).essential);
  expect(shown("program")).toEqual([
    "plate.shape",
    "plate.width",
    "plate.rim",
    "sensor.kind",
    "mechanism.kind",
    "motors.kind",
    "limits.angle",
  ]);
  expect(shown("pca9685").filter((key) => /kind|Pin/.test(key))).toEqual([
    "mechanism.kind",
    "motors.pwmPin1",
    "motors.pwmPin2",
    "motors.pwmPin3",
  ]);
  expect(choicesOn("lines", "motors.kind")).toEqual(["servo", "stepper"]);
  for (const board of ["pico", "firmata", "pca9685", "lines"])
    for (const name of presetsFor(board))
      expect(readRigText(formatRigFile(presetFor(name, board)), board).problem).toBeUndefined();
});

test.each([
  ["plate.width", "240", 0.24, "240"],
  ["plate.width", "24,5 cm", 0.245, "245"],
  ["limits.angle", "14", 0.24435, "14"],
  ["motors.fullScale", "17.5°", 0.30543, "17.5"],
  ["tilt.shake", "50", 0.5, "50"],
  ["tilt.bandwidth", "8", 8, "8"],
])("%s typed as %j is %d in the file", (key, typed, value, shown) => {
  const scale = scaleOf(key, SERVO);
  expect([fromBox(typed, scale), toBox(value, scale)]).toEqual([value, shown]);
});

test.each([
  ["plate.width", "24", "Give a number from 50 to 3000 mm. Write 240 for 24 cm."],
  ["plate.width", "", "Give a number from 50 to 3000 mm."],
  ["limits.angle", "0.25", "Give a number from 2.9 to 34.3°. Write 14.32 for 0.25 rad."],
  ["tilt.shake", "0.5", "Give a number from 10 to 200%. Write 50 for a share of 0.5."],
  ["servos.minPulse1", "1.1", "Give a whole number from 400 to 2600 µs. Write 1100 for 1.1 ms."],
])("%s typed as %j is told: %s", (key, typed, words) => {
  const scale = scaleOf(key, SERVO);
  expect(rangeProblem(key, fromBox(typed, scale), scale, false)).toBe(words);
});

test.each([
  ["plate:\n  rim: yes\n\twidth: 1", { line: 3, key: undefined }],
  ["\nplate:\n  widht: 1", { line: 3, key: undefined }],
  ["motors:\n  kind: servo\n  pwmPin1: 23", { line: 3, key: "motors.pwmPin1" }],
  ["motors:\n  kind: stepper\nsteppers:\n  switchPin1: 16", { line: 4, key: "steppers.switchPin1" }],
])("the problem of %j has its place", (text, place) => {
  expect(readRigText(text, "pico").problem).toMatchObject(place);
});

test("a new rig is described by its picture and the form, which stays in step with the text", async (context) => {
  const { url, rigFile } = await serve(newRig(), { speed: 1 });
  const { page, errors, shows } = await visit(context, url, { viewport: { width: 320, height: 700 } });
  await page.dblclick('[data-preset="servo"]');
  expect(
    await page.$$eval(".presets img", (images) => Promise.all(images.map((image) => image.decode()))),
  ).toHaveLength(6);
  const pins = await page.$$eval(`${field("motors.pwmPin1")} option`, (options) =>
    options.map(({ value }) => +value),
  );
  // The camera, the other servo and the button have 0, 1, 10 and 14, and 26 shares a PWM channel with 10.
  expect(pins).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 15, 16, 17, 18, 19, 20, 21, 22, 27, 28]);
  await page.selectOption(field("camera.kind"), { label: "a webcam or Pi camera on this computer" });
  await page.waitForSelector(field("camera.transmitPin"), { state: "detached" });
  expect(await page.isVisible(field("loop.stepMs"))).toBe(false);

  await page.fill(field("plate.width"), "");
  await page.locator(field("plate.width")).pressSequentially("0.24");
  await page.click("#use");
  await shows('[data-problem="plate.width"]', "Write 240 for 0.24 m");
  await shows("#rig-file-answer.bad", "Nothing was saved");
  expect([await page.inputValue(":focus"), existsSync(rigFile)]).toEqual(["0.24", false]);
  await page.fill(field("plate.width"), "240");

  await page.click("#show-text");
  const text = formatRigFile(SERVO).replace("width: 0.3", "width: 0.24").replace("kind: text", "kind: host");
  expect(await page.inputValue("#rig-file")).toBe(text);
  await page.fill("#rig-file", `# My rig\n${text.replace("stepMs: 40", "stepMs: 0.03")}`);
  const line = 2 + text.split("\n").findIndex((each) => each.includes("stepMs: 40"));
  await shows("#rig-file-problem", new RegExp(`^Line ${line}: .*Write 30 for 0.03 s`));
  expect(await page.getAttribute(".wrong-line", "data-line")).toBe(String(line));
  await page.click("#show-form");
  await page.fill(field("loop.stepMs"), "30");
  const widest = await page.$$eval("#rig-card *", (all) =>
    Math.max(...all.map((each) => each.getBoundingClientRect().right)),
  );
  expect(widest).toBeLessThanOrEqual(320);

  await page.dblclick("#use");
  await shows("#rig-file-answer.good", "Saved");
  await shows("#summary", "240 × 300 mm");
  expect(readFileSync(rigFile, "utf8")).toBe(`# My rig\n${text.replace("stepMs: 40", "stepMs: 30")}`);
  expect([await page.isVisible("#problem"), errors]).toEqual([false, []]);
});

test("an edit outlives another tab, another picture and a reload, until it is discarded", async (context) => {
  const { url } = await serve(newRig(), { speed: 1 });
  const { page, errors, openTab } = await visit(context, url);
  const width = () => page.inputValue(field("plate.width"));
  await page.click('[data-preset="lab"]');
  await page.click('[data-preset="servo"]');
  await page.fill(field("plate.width"), "222");
  await openTab("Set up");
  await openTab("Check");
  expect(await width()).toBe("222");
  await page.click('[data-preset="stepper"]');
  await page.click("#keep-edits");
  await page.reload();
  expect(await width()).toBe("222");

  await page.click('[data-preset="stepper"]');
  await page.click("#start-again");
  await expect.poll(width, { timeout: 60_000 }).toBe("170");
  await page.click("#cancel");
  await page.reload();
  await page.waitForSelector("#use:disabled");
  expect([await page.locator("#rig-form").count(), errors]).toEqual([0, []]);
});

test("an outside edit is shown, joined with the page's, and asked about where they clash", async (context) => {
  const rig = rigWith(PRESETS.servo);
  const { url, rigFile } = await serve(rig, { speed: 1 });
  const { page, errors, shows, openTab } = await visit(context, url);
  const onDisk = () => readFileSync(rigFile, "utf8");
  const outside = (from, to) => writeFileSync(rigFile, onDisk().replace(from, to));
  await openTab("Check");
  writeFileSync(rigFile, formatRigFile(SERVO).replace("width: 0.3", "width: 28").replaceAll("\n", "\r\n"));
  await shows("#file-differs.bad", "Write 0.28 for 28 cm");
  outside("width: 28", "width: 0.28");
  await shows("#file-differs", "Width: 280 mm in the file, 300 mm on the rig");

  await page.click("#edit");
  await page.fill(field("plate.depth"), "200");
  await page.fill(field("limits.angle"), "10");
  outside("pwmPin1: 6", "pwmPin1: 7 # moved");
  await page.waitForSelector("#merged");
  expect(await page.inputValue(field("motors.pwmPin1"))).toBe("7");
  outside("depth: 0.3", "depth: 0.25");
  await shows("#conflict", /depth: 0.25 .*depth: 0.2 /);
  await page.click("#keep-theirs");
  const expected = onDisk().replace("angle: 0.25", "angle: 0.17453");
  await page.click("#use");
  await shows("#summary", "280 × 250 mm");
  expect(onDisk()).toBe(expected);

  outside("width: 0.28", "width: 0.26");
  await page.dblclick("#use-file");
  await shows("#summary", "260 × 250 mm");
  expect([await page.isVisible("#problem"), rig.hardware.powered, errors]).toEqual([false, false, []]);
});
