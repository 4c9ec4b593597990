import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fullShow } from "../../../bench/emulator/show.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { decodeShow, encodeShow } from "../../../host-trainer/link/show-blob.js";
import { flashBlob } from "../../../host-trainer/procedures/flash.js";
import {
  checkDrawings,
  checkSteps,
  drawingName,
  withoutDrawing,
} from "../../../host-trainer/procedures/show-rules.js";
import { readShow, storeShow } from "../../../host-trainer/procedures/show.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig, storing } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { crc32 } from "../../../shared/checksums.js";
import { MAX_SHOW_BYTES, SHOW_LIMITS } from "../../../shared/show.js";
import { advanceUntil, learnedGains } from "../../support/rigs.js";
import { lap, ringDrawing, sampleShow } from "../../support/shows.js";

const settings = trueSettings(PRESETS.servo);
const show = sampleShow(settings);
const other = { drawings: [ringDrawing(settings, { lobes: 4 })], steps: [lap("ring")] };
const rigOn = (preferences) => new SimulatedRig(PRESETS.servo, { preferences });
const connect = (rig) => RigLink.open(simulatedTransport(rig));
const blobOn = async (preferences) => (await connect(rigOn(preferences))).readShow();

function resealed(blob) {
  new DataView(blob.buffer).setInt32(blob.length - 4, crc32(blob, 0, blob.length - 4), true);
  return blob;
}

test("a show comes back from its blob to within a few µm, and gives that blob again", () => {
  const blob = encodeShow(show);
  const { drawings, steps } = decodeShow(blob);
  expect([steps, drawings.map(({ name }) => name)]).toEqual([show.steps, ["ring", "Zoë"]]);
  expect(drawings[1].points.flat()).toEqual(
    show.drawings[1].points.flat().map((place) => expect.closeTo(place, 5)),
  );
  expect(encodeShow({ drawings, steps })).toEqual(blob);
});

test("a show at every limit fits, and outlasts a restart", async () => {
  const { drawings } = fullShow(settings);
  const missing = SHOW_LIMITS.allPoints - drawings.reduce((sum, { points }) => sum + points.length, 0);
  drawings[0].points.push(...drawings[0].points.slice(0, missing));
  const largest = { drawings, steps: Array(SHOW_LIMITS.steps).fill(lap(drawings[15].name, { laps: 99 })) };
  expect(encodeShow(largest).length).toBeLessThanOrEqual(MAX_SHOW_BYTES);
  const rig = rigOn(storing(settings));
  await storeShow(await connect(rig), largest);
  expect(await blobOn(rig.preferences)).toEqual(encodeShow(largest));
});

test("version 1 of a stored show opens whole, and plays", async () => {
  const contents = JSON.parse(readFileSync("test/fixtures/preferences-show-1.json", "utf8"));
  const rig = rigOn(
    new FakePreferences({ ...storing(settings, await learnedGains(PRESETS.servo)).toJSON(), ...contents }),
  );
  const link = await connect(rig);
  const { drawings, steps } = await readShow(link);
  expect(steps).toEqual([lap("Zoë", { size: 80, speed: 120, laps: 2 }), { rest: 300 }, lap("circle")]);
  expect(drawings).toMatchObject([{ name: "Zoë", interval: 0.5, points: { length: 20 } }]);
  expect(drawings[0].points[0]).toEqual([expect.closeTo(0.096, 5), 0]);
  await link.track("show", true);
  advanceUntil(rig, () => rig.supervisor.activity === "following");
  expect(rig.supervisor.plate.axes[0].reference).toBeCloseTo(0.8 * 0.093, 2);
});

test.each([0, 1, 2])(
  "a power cut at any write leaves the old show or the new, after %i earlier ones",
  async (earlier) => {
    const start = rigOn(storing(settings));
    for (const stored of [other, show].slice(2 - earlier)) await storeShow(await connect(start), stored);
    const old = await blobOn(start.preferences);
    const outcomes = [];
    for (let writes = 0, done = false; !done; writes++) {
      const rig = rigOn(new FakePreferences(start.preferences.toJSON()));
      rig.preferences.cutPowerAfter(writes);
      const next = { ...show, steps: [lap("circle")] };
      done = await storeShow(await connect(rig), next).then(
        () => true,
        (error) => void expect(error.code).toBe("storage-failed"),
      );
      expect(await blobOn(rig.preferences)).toEqual(done ? encodeShow(next) : old);
      expect((await (await connect(rigOn(rig.preferences))).status()).showDamaged).toBeUndefined();
      outcomes.push(done);
    }
    expect(outcomes.length).toBeGreaterThan(5);
  },
);

test("a damaged show is reported, leaves the rig its other paths, and can be stored again", async () => {
  const contents = storing(settings, undefined, undefined, show).toJSON();
  contents["show/0.2"] = `ffff${contents["show/0.2"].slice(4)}`;
  const link = await connect(rigOn(new FakePreferences(contents)));
  expect(await link.status()).toMatchObject({ showDamaged: true, path: "rectangle" });
  await storeShow(link, show);
  const { showDamaged, path } = await link.status();
  expect([showDamaged, path]).toEqual([undefined, "show"]);
  await storeShow(link, { drawings: show.drawings, steps: [] });
  expect((await link.status()).path).toBe("rectangle");
});

test("the rig refuses a commit with no pages, or with a page missing, and keeps its show", async () => {
  const rig = rigOn(storing(settings, undefined, undefined, other));
  const link = await connect(rig);
  await storeShow(link, show);
  const [old, blob] = [encodeShow(other), encodeShow(show)];
  await expect(link.commit("show", old, true)).rejects.toMatchObject({ code: "bad-blob" });
  await link.sendShow(old.subarray(0, 512));
  await expect(link.session.request("page", { fill: (frame) => frame.u8(2) })).rejects.toMatchObject({
    code: "bad-request",
  });
  await expect(link.commit("show", old, true)).rejects.toMatchObject({ code: "bad-blob" });
  expect(await blobOn(rig.preferences)).toEqual(blob);
});

test("whatever a blob with a right checksum says, the rig refuses it or keeps its reference on the plate", async () => {
  const stored = storing(settings, await learnedGains(PRESETS.servo)).toJSON();
  const small = {
    drawings: [ringDrawing(settings, { count: 20, interval: 0.4 })],
    steps: [lap("ring"), lap("circle")],
  };
  const changes = fc.array(fc.tuple(fc.integer({ min: 2, max: 30 }), fc.nat(255)), {
    minLength: 1,
    maxLength: 2,
  });
  let played = 0;
  const check = async (bytes) => {
    const blob = encodeShow(small);
    for (const [at, value] of bytes) blob[at] = value;
    const rig = rigOn(new FakePreferences(stored));
    const link = await connect(rig);
    const refusal = await flashBlob(link, "show", resealed(blob)).catch((error) => error);
    if (refusal) return void expect(refusal.code).toBe("bad-blob");
    played++;
    await link.track("show", true).catch((error) => expect(error.code).toBe("no-show"));
    for (let left = 100; left > 0; left--) {
      rig.advance(200);
      const { onPath, plate } = rig.supervisor;
      if (onPath)
        expect(plate.outline.outward(...plate.axes.map(({ reference }) => reference))).toBeLessThan(0.81);
    }
    expect(rig.firmware.machine.latch.error).toBe("");
  };
  await fc.assert(fc.asyncProperty(changes, check), { seed: 1, numRuns: 40 });
  expect(played).toBeGreaterThan(10);
});

test.each([
  [
    [lap("star")],
    'no path or drawing named "star". It has setpoint, step, composite, rectangle, circle, figure-eight, "ring", "Zoë".',
  ],
  [[lap("waypoints")], "no waypoints"],
  [[lap("circle"), lap("ring", { size: 130 })], "Step 2: The plate has room for ring up to a size of 125%."],
  [[lap("circle", { speed: 300 })], "a speed of up to"],
  [[lap("circle", { speed: 10 })], "from 20 up"],
  [[lap("circle", { laps: 100 })], "from 1 to 99"],
  [[{ rest: 0.5 }, lap("circle")], "Step 1: A rest is a whole number"],
  [[{ rest: 5 }], "only rests"],
  [Array(33).fill(lap("circle")), "room for 32"],
])("steps that cannot be played are refused: %#", (steps, words) => {
  expect(() => checkSteps(steps, { settings, drawings: show.drawings })).toThrow(words);
});

test("drawings have room and names of their own", () => {
  const rings = (count, points) =>
    Array.from({ length: count }, (_, i) => ringDrawing(settings, { name: `${i}`, count: points }));
  expect(() => checkDrawings(rings(8, 960))).not.toThrow();
  expect(() => checkDrawings(rings(8, 970))).toThrow("7700 points in all");
  expect(() => checkDrawings(rings(17, 10))).toThrow("room for 16");
  expect(() => checkDrawings([...rings(1, 10), ...rings(1, 10)])).toThrow("Two drawings");
  expect(["circle", " a\n b ", "", "ë".repeat(30)].map(drawingName)).toEqual([
    "my-circle",
    "a b",
    "drawing",
    "ë".repeat(20),
  ]);
  expect(withoutDrawing({ ...other, steps: [lap("ring"), { rest: 5 }] }, "ring")).toEqual({
    drawings: [],
    steps: [],
  });
});
