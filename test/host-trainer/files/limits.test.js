// Whatever a file holds, its reader gives a value or a short InputError.
import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../host-trainer/errors.js";
import { parseGainsFile } from "../../../host-trainer/files/gains-file.js";
import { parseRigFile } from "../../../host-trainer/files/rig-file.js";
import { readWaypointsFile } from "../../../host-trainer/files/waypoints-file.js";
import { parseSimState } from "../../../host-trainer/simulator/sim-state.js";
import { gainsProblem } from "../../../shared/gains.js";
import { settingsProblem } from "../../../shared/settings-checks.js";
import { tempFile } from "../../support/cli.js";

const fixture = (name) => readFileSync(`test/fixtures/${name}`, "utf8");
const [GAINS, RIG, SIM] = ["gains-format-1-with-law.json", "rig-format-1.yaml", "sim-format-1.json"].map(
  fixture,
);
const WAYPOINTS = "t,x,y\ns,mm,mm\n0,100,0\n1.5,0,100\n3,-100,0\n";

const READERS = {
  gains: (text) => parseGainsFile(text, "file"),
  rig: (text) => parseRigFile(text, "file"),
  sim: (text) => parseSimState(text, "file"),
  waypoints: (text) => readWaypointsFile(tempFile("file", text)),
};

const many = (count, item, between = "") => Array.from({ length: count }, (_, i) => item(i)).join(between);
const LONG = "a".repeat(15_000);
const LAUGHS = `a0: &a0 [1, 1]\n${many(12, (i) => `a${i + 1}: &a${i + 1} [${many(9, () => `*a${i}`, ", ")}]\n`)}`;

test.each([
  ["rig", "100,000 keys", many(100_000, (i) => `k${i}: 1\n`), "more than 20,000 characters besides comments"],
  ["rig", "a long line", `loop: ${LONG}${LONG}`, "by line 1 it has more than 20,000 characters"],
  ["rig", "deep brackets", `loop: ${"[".repeat(9000)}`, "nested more than 20 deep"],
  ["rig", "deep dashes", "- ".repeat(9000), "nested more than 20 deep"],
  ["rig", "deep indents", many(100, (i) => `${" ".repeat(i)}a:\n`), "nested more than 20 deep"],
  ["rig", "aliases of aliases", LAUGHS, "more than 100 values"],
  ["rig", "a long value", `loop:\n  path: ${LONG}`, "loop.path must be one of"],
  ["rig", "a long key", `? ${LONG}\n: 1`, "is not a setting"],
  ["rig", "a long alias", `loop: *${LONG}`, "not YAML"],
  ["rig", "many errors", "]\n".repeat(5000), "line 1"],
  ["gains", "deep brackets", "[".repeat(100_000), "nested more than 100 deep"],
  ["gains", "many keys", `{${many(100_001, (i) => `"k${i}":1`, ",")}}`, "more than 100,000 keys and lists"],
  ["gains", "a long list", GAINS.replace('"history": [', `$&${"0,".repeat(200_000)}`), "at most 16 gains"],
  ["gains", "many errors", GAINS.replace('"state": [', `$&${'"",'.repeat(200_000)}`), "axes.x.state[0]"],
  ["gains", "a long value", GAINS.replace("0.04", `"${LONG}"`), "dt must be a number"],
  ["gains", "a long word", GAINS.replace("0.04", LONG), "not JSON"],
  ["gains", "a long axis", GAINS.replace('"x"', `"${LONG}"`), "is no axis"],
  ["gains", "a long refusal", GAINS.replace("{", `{"refused": ["${LONG}"],`), "at most 10,000 characters"],
  ["gains", "many values", `[${"0,".repeat(1_000_000)}0]`, "more than 1,000,000 values"],
  ["waypoints", "many points", "0,0\n".repeat(100_001), "more than 100,000 lines"],
  ["waypoints", "many bad lines", "x\n".repeat(100_001), "more than 100,000 lines"],
  ["waypoints", "many bytes", "x".repeat(5_000_001), "the limit of 5 MB"],
  ["waypoints", "one long line", "0,".repeat(6000), "over 10,000 characters"],
  ["waypoints", "a long line among its points", `0,0\n${LONG}\n0,1\n`, /line 2.*over 10,000 characters/],
  ["sim", "deep brackets", "[".repeat(100_000), "nested more than 100 deep"],
  ["sim", "a long blob", SIM.replace('"hardware": "', `$&${LONG}`), "at most 4096 bytes"],
  [
    "sim",
    "many entries",
    SIM.replace('"preferences": {', `$&${many(2000, (i) => `"k${i}":1,`)}`),
    "at most 1000",
  ],
  ["sim", "a later format", SIM.replace('"format": 1', '"format": 2'), /format 2.*Update ballplate/],
  ["sim", "a damaged blob", SIM.replace('"hardware": "42', '"hardware": "43'), "its hardware cannot be read"],
])("a %s file with %s is refused in a few words", (kind, _, text, words) => {
  const read = () => READERS[kind](text);
  expect(read).toThrow(InputError);
  expect(read).toThrow(words);
  expect(read).toThrow(/^.{1,400}$/);
});

test("a long list in another program's note is passed over", () => {
  const noted = GAINS.replace("{", `{"samples": [${"0.5,".repeat(200_000)}0],`);
  expect(READERS.gains(noted)).toEqual(READERS.gains(GAINS));
});

const piece = fc.oneof(
  fc.string({ unit: "binary", maxLength: 6 }),
  fc.json({ maxDepth: 2 }),
  fc.constantFrom(
    ..."{}[]:,\"'\\#&*!|>?-%\t\n\r ",
    "&a ",
    "*a",
    "!!set ",
    "!!binary ",
    "<<: ",
    "---\n",
    "1e999",
  ),
  fc.constantFrom("__proto__", "constructor", "toString", "null", "none", ".nan", "-1"),
);
/** The sample, with some of its words and marks replaced. */
function damaged(sample) {
  const parts = sample.replace(/#.*/g, "").split(/([\w.]+|\S)/);
  return fc
    .array(fc.tuple(fc.nat(parts.length - 1), piece), { maxLength: 3 })
    .map((edits) => Object.assign([...parts], Object.fromEntries(edits)).join(""));
}

test.each([
  ["gains", GAINS, (gains) => expect(gainsProblem(gains)).toBeUndefined()],
  ["rig", RIG, (settings) => expect(settingsProblem(settings)).toBeUndefined()],
  ["sim", SIM, ({ hardware }) => expect(settingsProblem(hardware)).toBeUndefined()],
  [
    "waypoints",
    WAYPOINTS,
    (points) => expect(points.flatMap(Object.values).every(Number.isFinite)).toBe(true),
  ],
])("any %s file gives sound values or an InputError", (kind, sample, expectSound) => {
  const path = tempFile("file", "");
  const read =
    kind === "waypoints" ? (text) => (writeFileSync(path, text), readWaypointsFile(path)) : READERS[kind];
  const soup = fc.array(piece, { maxLength: 20 }).map((pieces) => pieces.join(""));
  fc.assert(
    fc.property(fc.oneof(damaged(sample), soup), (text) => {
      let value;
      try {
        value = read(text);
      } catch (error) {
        if (error instanceof InputError) return;
        throw error;
      }
      expectSound(value);
    }),
    { numRuns: 300 },
  );
});
