import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isShowFile } from "../../../host-trainer/files/file-kinds.js";
import { readShowFile } from "../../../host-trainer/files/show-file.js";
import { formatShowFile } from "../../../host-trainer/files/show-format.js";
import { decodeShow, encodeShow } from "../../../host-trainer/link/show-blob.js";
import { blobId } from "../../../host-trainer/procedures/flash.js";
import { drawingName } from "../../../host-trainer/procedures/show-rules.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { tempFile } from "../../support/cli.js";
import { lap, ringDrawing } from "../../support/shows.js";

const FIXTURE = "test/fixtures/show-format-1.yaml";
const read = (text) => readShowFile(tempFile("show.yaml", text));

/** The ID of the blob that a backup's file stands for. */
function idOf({ drawings, steps }) {
  const named = steps.map((step) => (step.path?.name ? { ...step, path: step.path.name } : step));
  return blobId(
    encodeShow({ drawings: drawings.map(({ name, timed }) => ({ name, ...timed })), steps: named }),
  );
}

function expectItComesBack(show) {
  const blob = encodeShow(show);
  expect(idOf(read(formatShowFile(decodeShow(blob), blobId(blob))))).toBe(blobId(blob));
}

test("a file of format 1 gives the show that it was saved from", () => {
  const file = readShowFile(FIXTURE);
  expect(file.steps).toMatchObject([
    { path: { name: "ring" }, size: 100, speed: 100, laps: 1 },
    { path: "circle", size: 80, speed: 120, laps: 2 },
    { path: { name: "Zoë #1" } },
    { rest: 6 },
  ]);
  expect(idOf(file)).toBe(file.id);
});

test("any name and any points come back to the same blob", () => {
  const tricky = fc.string({ unit: fc.constantFrom(..."a7 #:'\"\\[]{},-“”’！é😀") });
  const name = fc.oneof(
    tricky,
    fc.string({ unit: "binary" }),
    fc.constantFrom("007", "true", "a.svg", "rest:5"),
  );
  const share = fc.double({ min: -0.7, max: 0.7, noNaN: true });
  const half = fc.integer({ min: 1, max: 15_000 }).map((units) => units / 1e4);
  const shares = fc.array(fc.tuple(share, share), { minLength: 1, maxLength: 20 });
  fc.assert(
    fc.property(
      name.map(drawingName),
      fc.tuple(half, half),
      shares,
      fc.integer({ min: 1, max: 5000 }),
      (path, extent, places, ms) => {
        const points = places.map(([x, y]) => [x * extent[0], y * extent[1]]);
        expectItComesBack({
          drawings: [{ name: path, interval: ms / 1000, points, extent }],
          steps: [lap(path)],
        });
      },
    ),
    { seed: 1, numRuns: 100 },
  );
});

test("so does a show that fills the rig", () => {
  const drawings = Array.from({ length: 16 }, (_, i) =>
    ringDrawing(PRESETS.lab.settings, { name: `ring ${i}`, count: 481 }),
  );
  const steps = [...drawings, ...drawings].map(({ name }) => lap(name, { size: 90, speed: 90, laps: 99 }));
  expectItComesBack({ drawings, steps });
});

test("a show that is written by hand", () => {
  const path = tempFile(
    "fair.txt",
    `show:
  - circle   # it's a comment
  - path: art.svgz
    size: 80%
    laps: 2
  - text: 007
  - text: 'We''re #1'
  - { text: "“Hi”", speed: 50 }
  - rest: 30 s
  - rest:5
drawings:
  - name: kite
    points:
      - [0, 30]
      - ["20,5", 0]
      - [0, -30] # the tail
`,
  );
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0L9 9" stroke="red"/></svg>';
  writeFileSync(join(dirname(path), "art.svgz"), gzipSync(svg));
  expect(
    [path, FIXTURE, "test/fixtures/rig-format-1.yaml", "test/fixtures/gains-format-2.json"].map(isShowFile),
  ).toEqual([true, true, false, false]);
  expect(readShowFile(path)).toMatchObject({
    steps: [
      lap("circle"),
      lap({ name: "art", sketch: { strokes: [{ closed: false }] } }, { size: 80, laps: 2 }),
      lap({ text: "007" }),
      lap({ text: "We're #1" }),
      lap({ text: "“Hi”" }, { speed: 50 }),
      { rest: 30 },
      { rest: 5 },
    ],
    drawings: [{ name: "kite", points: [{ y: 0.03 }, { x: 0.0205 }, { y: -0.03 }] }],
  });
});

const drawing = (lines) => `drawings:\n  - name: a\n    ${lines.join("\n    ")}\n`;
test.each([
  ["format: 2\nshow: [circle]", "Update ballplate"],
  ["- circle", "must have a line `show:`"],
  ["shows:\n  - circle", "a slip for show"],
  ["show: circle", "show must be a list"],
  ["show:\n  - path: circle\n    sped: 50", "in step 1, sped is not a key here"],
  ["show:\n  - circle\n  - size: 50", "in step 2, it has no path"],
  ["show:\n  - path: circle\n    rest: 5", "both path and rest"],
  ["show:\n  - rest: 5\n    laps: 2", "a rest has no size"],
  ["show:\n  - path: circle\n    size: 0.8", "from 20 to 200 (percent), but it is 0.8"],
  ["show:\n  - rest: 2 min", "from 1 to 3600 (seconds)"],
  ["show:\n  - text: We are #1", "on line 2, the # starts a comment"],
  ["show:\n  - text: Note: this", "line 2 is not understood"],
  ["show:\n  - gone.svg", "gone.svg"],
  [`show:\n${"  - circle\n".repeat(33)}`, "has room for 32"],
  [drawing(["points:", "  - [1, 2]", "  - [1, 2]", "  - [1, 2, 3]"]), "point 3 must be x and y"],
  [drawing(["points:", "  - [1, 2]", "  - [1, 2]", "\tinterval: 1"]), "line 6"],
  [drawing(["points: [[1, 2]]", "interval: 0"]), "interval must be"],
  [drawing(["points: [[1, 2], [50, 0]]", "interval: 1", "extent: [20, 20]"]), "does not hold point 2"],
])("%j is refused, with the cause", (text, words) => {
  expect(() => read(text)).toThrow(words);
});
