import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mergeLines } from "../../../host-trainer/files/merge-lines.js";
import { freePins } from "../../../host-trainer/files/pins/advice.js";
import { BOARD_PINS } from "../../../host-trainer/files/pins/boards.js";
import { presetFor } from "../../../host-trainer/files/rig-boards.js";
import { editRigFile } from "../../../host-trainer/files/rig-edit.js";
import { formatRigFile, parseRigFile } from "../../../host-trainer/files/rig-format.js";
import { PRESET_NAMES } from "../../../host-trainer/files/rig-presets.js";
import { lineOfKey, setYamlValue } from "../../../host-trainer/files/yaml-edit.js";
import { settingsOn } from "../../../host-trainer/procedures/rig-file-checks.js";
import { SETTINGS } from "../../../shared/settings.js";

const PICO = { board: "pico", rules: BOARD_PINS.get("pico") };
const preset = (name) => formatRigFile(presetFor(name, "pico"));
const edited = (text, changes) =>
  Object.entries(changes).reduce((into, [key, value]) => editRigFile(into, key, value, PICO), text);
const used = (text) => settingsOn("pico", parseRigFile(text, "rig.yaml"), "rig.yaml");

test.each([
  ["# mine\nplate:\n    width:   1    # oak\n\n# end", "# mine\nplate:\n    width:   0.5    # oak\n\n# end"],
  ['plate: { width: "1", rim: yes }', "plate: { width: 0.5, rim: yes }"],
  ["plate.width: 1\nplate:\n  width: 1\n", "plate.width: 0.5\nplate:\n  width: 0.5\n"],
  ["plate:\n  width: # to measure\n  depth: 1", "plate:\n  width: 0.5 # to measure\n  depth: 1"],
  ["plate:\n  depth: &side 1\n  width: *side", "plate:\n  depth: &side 1\n  width: 0.5"],
  ["```yaml\nplate:\n\u00a0 width：\u00a0“1”\n```", "```yaml\nplate:\n\u00a0 width：\u00a00.5\n```"],
  ["plate:\n    depth: 1 # oak\n\nloop:\n", "plate:\n    depth: 1 # oak\n    width: 0.5\n\nloop:\n"],
  ["plate: # later\nloop:\n", "plate: # later\n  width: 0.5\nloop:\n"],
  ["plate: { depth: 1 }", "plate: { width: 0.5, depth: 1 }"],
  ["plate: null\n", "plate: null\nplate.width: 0.5\n"],
  ['{"format": 1}', '{ plate.width: 0.5,"format": 1}'],
  ["loop:\n  stepMs: 20 # quick\n# end\n", "loop:\n  stepMs: 20 # quick\n\nplate:\n  width: 0.5\n# end\n"],
  ["loop:\n", "loop:\n\nplate:\n  width: 0.5\n"],
])("a new width changes nothing else in %j", (text, expected) => {
  expect(setYamlValue(text, "plate.width", "0.5")).toBe(expected);
  expect(parseRigFile(expected, "rig.yaml")["plate.width"]).toBe(0.5);
});

test("a key's line is found, even that of a key that is no setting", () => {
  const text = "# mine\n\nplate:\n  width: 1\n  dept: 1";
  expect(["plate.width", "plate.dept", "loop.path"].map((key) => lineOfKey(text, key))).toEqual([
    4,
    5,
    undefined,
  ]);
});

test.each(PRESET_NAMES)("any other part on the %s preset gives a file that a Pico can use", (name) => {
  const keys = ["sensor.kind", "camera.kind", "motors.kind", ...(name === "lab" ? [] : ["mechanism.kind"])];
  const { "plate.width": width, "mechanism.kind": mechanism } = presetFor(name, "pico");
  for (const key of keys) {
    for (const choice of SETTINGS[key].choices) {
      // Current-driven motors come only in twos.
      if (mechanism !== "two-axis" && ["escon", "pwm-direction"].includes(choice)) continue;
      expect(used(edited(preset(name), { [key]: choice }))).toMatchObject({
        [key]: choice,
        "plate.width": width,
      });
    }
  }
});

test("a part that is added is written out with its help, on free pins", () => {
  const text = edited(preset("servo"), { "panel.buttonPin": 7, "mechanism.kind": "three-arm" });
  expect(used(text)).toMatchObject({ "panel.buttonPin": 7, "motors.pwmPin3": 8 });
  expect(edited(text, { "sensor.kind": "touch" })).toMatch(/\ntouch:\n {2}# One wire.*\n {2}xPlusPin: 26\n/);
});

test("other motors leave a size that the file had left out as it was", () => {
  const text = edited("motors:\n  kind: escon\n", { "motors.kind": "servo" });
  expect(used(text)).toMatchObject({ "plate.width": 1, "motors.hz": 50, "motors.fullScale": 0.3 });
});

test("a camera can move to the other UART, and its second pin follows", () => {
  expect(freePins(PICO.rules, presetFor("servo", "pico"), "camera.transmitPin")).toEqual([
    0, 4, 8, 12, 16, 20, 28,
  ]);
  expect(used(edited(preset("servo"), { "camera.transmitPin": 20 }))["camera.receivePin"]).toBe(21);
});

test("a backup's calibration outlives a new limit, but not new hardware", () => {
  const backup = readFileSync("test/fixtures/rig-format-1.yaml", "utf8");
  const stages = [{ "limits.angle": 0.2 }, { "plate.width": 0.7 }].map(
    (change) => used(edited(backup, change))["calibration.stage"],
  );
  expect(stages).toEqual(["done", "none"]);
});

test.each([
  ["neighbours", "a B c", "a b C", "a B C", 0],
  ["the same change", "a B c", "a B c d", "a B c d", 0],
  ["a removal and an addition", "b c", "a b x c", "b x c", 0],
  ["one line both ways", "A mine c", "a theirs C", "A theirs C", 1],
  ["a line that the other side removed", "a B c", "a c", "a c", 1],
  ["additions in one place", "a b c x", "a b c y", "a b c y", 1],
])("two edits merge: %s", (_, mine, theirs, expected, conflicts) => {
  const lines = (words) => words.replaceAll(" ", "\n");
  const merged = mergeLines({ base: "a\nb\nc", mine: lines(mine), theirs: lines(theirs) }, "theirs");
  expect([merged.text, merged.conflicts.length]).toEqual([lines(expected), conflicts]);
});

test("a merge gives any edit back whole if the other side has changed nothing, or just the same", () => {
  const texts = fc.array(fc.constantFrom("a", "b", "c", "")).map((lines) => lines.join("\n"));
  fc.assert(
    fc.property(texts, texts, (base, edit) => {
      for (const [mine, theirs] of [
        [edit, base],
        [base, edit],
        [edit, edit],
      ])
        expect(mergeLines({ base, mine, theirs }, "mine")).toEqual({ text: edit, conflicts: [] });
    }),
    { numRuns: 500 },
  );
});
