import { describe, expect, test } from "vitest";
import { eventLine } from "../../../host-trainer/cli/setup-guide.js";
import { handRequestWords } from "../../../host-trainer/link/hand-requests.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { mapFromMarks } from "../../../host-trainer/procedures/setup/arms/marks.js";
import { PlateMap, withMap } from "../../../host-trainer/procedures/setup/arms/plate-map.js";
import { fitMap } from "../../../host-trainer/procedures/setup/map-fit.js";
import { setUpWithWarnings } from "../../../host-trainer/procedures/setup/setup.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { panelReading } from "../../../host-trainer/simulator/panel.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { SimulatedRig } from "../../../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { bent, straightened } from "../../../shared/lens.js";
import { settingsProblem } from "../../../shared/settings-checks.js";
import { cornerPixels, halfWidths, lensOf } from "../../../shared/settings.js";
import { inCli } from "../../support/cli.js";
import { rebuilt } from "../../support/mechanisms.js";

const ROUND = PRESETS["three-arm"];
const RECTANGLE = rebuilt("three-arm", {
  "plate.shape": "rectangle",
  "plate.width": 0.22,
  "plate.depth": 0.18,
});
const RIMLESS = rebuilt("three-arm", { "plate.rim": false });

/** A camera that aims at the middle from `distance` m, slanted by `slant` rad. It takes a point in m to a pixel. */
function camera({ distance, slant = 0, fisheye = false }) {
  const [cos, sin] = [Math.cos(slant), Math.sin(slant)];
  return (x, y, z = 0) => {
    const [up, depth] = [y * cos + z * sin, distance + y * sin - z * cos];
    const slope = Math.hypot(x, up) / depth || 1e-9;
    const scale = ((800 * distance) / depth) * (fisheye ? Math.atan(slope) / slope : 1);
    return [160 + scale * x, 120 - scale * up];
  };
}
const ORDINARY = camera({ distance: 0.5, slant: 0.03 });
const SLIGHTLY_SLANTED = camera({ distance: 0.35, slant: 0.14 });
const SLANTED = camera({ distance: 0.3, slant: 0.45 });
const FISHEYE = camera({ distance: 0.12, fisheye: true });
const SLANTED_FISHEYE = camera({ distance: 0.17, slant: 0.3, fisheye: true });

const ring = (count, [across, along]) =>
  Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count).map((angle) => [
    across * Math.cos(angle),
    along * Math.sin(angle),
  ]);

/** The RMS distance in mm between true and mapped places, in the middle and where the paths run. */
function errorOf(map, see) {
  const places = [
    [0, 0],
    ...ring(
      12,
      map.halfWidths.map((half) => half / 2),
    ),
  ];
  const misses = places.flatMap((place) => map.placeOf(see(...place)).map((at, i) => at - place[i]));
  return (1000 * Math.hypot(...misses)) / Math.sqrt(places.length);
}

async function calibrate(model, see, guide) {
  const rig = new SimulatedRig(model, { preferences: new FakePreferences() });
  const { physics } = rig.hardware;
  physics.see = (missX, missY) => {
    const [x, y] = physics.axes;
    return see(x.position + missX, y.position + missY, -x.position * x.angle - y.position * y.angle);
  };
  const link = await RigLink.open(simulatedTransport(rig));
  const requests = [];
  link.job.onHandRequest = (request) => requests.push(handRequestWords(request));
  const found = await setUpWithWarnings(link, model.settings, {
    askCorner: async () => undefined,
    ...guide,
  });
  const { settings, warnings } = found;
  const map = new PlateMap(cornerPixels(settings), halfWidths(settings), lensOf(settings));
  return { error: errorOf(map, see), warnings: inCli(warnings.join()), requests, map };
}

describe("from the rim alone, with no hand,", () => {
  test.each([
    ["a well-placed camera over a round plate is true", ROUND, ORDINARY, 1, /^$/],
    ["a slant too slight to flatten the rim is corrected", ROUND, SLIGHTLY_SLANTED, 1.5, /^$/],
    ["a slanted one is partly corrected, with a warning", ROUND, SLANTED, 7, /from one side.*--marks/],
    ["a rectangle on arms shows both slant and lens", RECTANGLE, SLANTED_FISHEYE, 1, /^$/],
  ])("%s", async (_, model, see, limit, warning) => {
    const { error, warnings, requests } = await calibrate(model, see);
    expect(error).toBeLessThan(limit);
    expect(warnings).toMatch(warning);
    expect(requests).toEqual([]);
  });

  test("a close fisheye's lens is guessed, with a warning", async () => {
    const { map, warnings } = await calibrate(ROUND, FISHEYE);
    expect(map.lens.barrel).toBeGreaterThan(0);
    expect(warnings).toMatch(/close to the plate.*--marks/);
  });

  test("a bowed panel gets a warning, and a grid of marks then corrects it", async () => {
    const model = { ...PRESETS.touch, panel: { ...PRESETS.touch.panel, bow: 0.06 } };
    const see = (x, y) => panelReading(model.panel, model.settings, x, y);
    const [byRim, byMarks] = [await calibrate(model, see), await calibrate(model, see, { marks: true })];
    expect([byRim.warnings, byMarks.warnings]).toEqual([expect.stringMatching(/bowed.*--marks/), ""]);
    expect(byMarks.error).toBeLessThan(byRim.error / 2);
  });
});

test.each([
  ["a round rim and five marks", ROUND, 5],
  ["nine marks and no rim", RIMLESS, 9],
])("%s show a slanted fisheye", async (_, model, count) => {
  const { error, warnings, requests } = await calibrate(model, SLANTED_FISHEYE, { marks: true });
  expect(error).toBeLessThan(1.2);
  expect(warnings).toBe("");
  expect(new Set(requests.filter((text) => /the mark|of the plate\.$/.test(text))).size).toBe(count);
});

test("marks do without a rim that the camera cannot see", async () => {
  const rig = new SimulatedRig(ROUND, { preferences: new FakePreferences() });
  const { camera: sensor, physics } = rig.hardware;
  const [radius] = halfWidths(ROUND.settings);
  const said = [""];
  Object.defineProperty(sensor, "covered", {
    get: () =>
      said.at(-1).startsWith("Moving") &&
      Math.hypot(...physics.axes.map(({ position }) => position)) > 0.9 * radius,
  });
  const guide = {
    onEvent: (event) => said.push(eventLine(event)),
    askCorner: async () => undefined,
    marks: true,
  };
  const { warnings } = await setUpWithWarnings(
    await RigLink.open(simulatedTransport(rig)),
    ROUND.settings,
    guide,
  );
  expect(said.join()).toMatch(/by the marks alone.*nine marks/);
  expect(warnings).toEqual([]);
});

describe("a hand that holds the ball on marks", () => {
  const PANEL = (x, y) => [150 + 1300 * x, 150 - 1700 * y];

  /** `slip(place, visit)` is how far the hand misses a mark, in m. */
  async function hold({ settings }, see, slip, rimSize) {
    const [asked, said] = [[], []];
    let pixel;
    const session = {
      settings: { ...settings, "loop.stepMs": 20 },
      blindFor: Infinity,
      step: async () => ({ sighting: { pixel } }),
      link: {
        ask({ mark }) {
          const visit = asked.filter((place) => `${place}` === `${mark}`).length;
          const [x, y] = slip(mark.map(Math.sign).join(), visit) ?? [0, 0];
          asked.push(mark);
          pixel = see(mark[0] + x, mark[1] + y);
        },
      },
    };
    const radii = halfWidths(settings).map((half) => half * rimSize);
    const rim = rimSize && {
      evidence: { landmarks: [], rim: ring(40, radii).map((place) => see(...place)) },
    };
    const map = await mapFromMarks(session, { onEvent: (event) => said.push(eventLine(event)) }, rim);
    return {
      error: errorOf(map, see),
      asked: asked.map((mark) => mark.map(Math.sign).join()),
      said: said.join(),
      map,
    };
  }

  const LAYOUTS = [
    ["a panel", PRESETS.stepper, PANEL, 9, undefined],
    ["a camera with no rim", RIMLESS, SLANTED_FISHEYE, 9, undefined],
    ["a camera with a rim", ROUND, SLANTED_FISHEYE, 5, 1],
  ];

  test.each(LAYOUTS)(
    "under %s is asked again for any mark that it misses",
    async (_, model, see, count, rim) => {
      const { asked } = await hold(model, see, () => undefined, rim);
      expect(asked).toHaveLength(count);
      for (const missed of asked) {
        const result = await hold(
          model,
          see,
          (mark, visit) => (mark === missed && visit === 0 ? [0.01, -0.008] : undefined),
          rim,
        );
        expect(result.asked.slice(count)).toContain(missed);
        expect(result.error).toBeLessThan(0.3);
        expect(result.said).not.toContain("warning");
      }
    },
  );

  test.each(LAYOUTS)("under %s may swap two marks", async (_, model, see, _count, rim) => {
    const width = 1.2 * halfWidths(model.settings)[0];
    const swap = (mark, visit) =>
      visit === 0 ? { "-1,0": [width, 0], "1,0": [-width, 0] }[mark] : undefined;
    expect((await hold(model, see, swap, rim)).error).toBeLessThan(0.3);
  });

  test.each(LAYOUTS)(
    "under %s has a wrongly drawn mark left out, and named",
    async (_, model, see, _count, rim) => {
      const { error, said } = await hold(
        model,
        see,
        (mark) => (mark === "1,0" ? [0, 0.012] : undefined),
        rim,
      );
      expect(said).toMatch(/warning: Setup left out the mark \d+ mm right of the middle,/);
      expect(error).toBeLessThan(0.3);
    },
  );

  test("is refused if several marks stay wrong", async () => {
    const slip = (mark) => ({ "1,0": [0, 0.015], "-1,1": [0.015, 0], "0,-1": [-0.015, 0] })[mark];
    await expect(hold(PRESETS.stepper, PANEL, slip)).rejects.toThrow(
      "The marks do not agree with each other",
    );
  });

  test("outweighs a rim that is not of the stated size", async () => {
    const { error, said } = await hold(ROUND, ORDINARY, () => undefined, 1.4);
    expect(said).toMatch(/nine marks.*warning: The rim is not where/);
    expect(error).toBeLessThan(0.3);
  });
});

test("a lens that is too strong for the settings is fitted as far as they allow", async () => {
  const see = camera({ distance: 0.05, fisheye: true });
  const [radius] = halfWidths(ROUND.settings);
  const landmarks = [[0, 0], ...ring(4, [radius / 2, radius / 2])].map((place) => ({
    place,
    pixel: see(...place),
    spread: 0.001,
  }));
  const { map } = await fitMap(
    { landmarks, rim: ring(40, [radius, radius]).map((place) => see(...place)) },
    ROUND.settings,
  );
  expect(map.lens.barrel).toBeGreaterThan(0.5);
  expect(settingsProblem(withMap(ROUND.settings, map))).toBeUndefined();
});

test.each([0.2, -0.05])("a barrel of %f bends back what it straightens", (barrel) => {
  const lens = { column: 150, row: 110, barrel };
  expect(bent(lens, straightened(lens, [240, 60]))).toEqual([expect.closeTo(240, 9), expect.closeTo(60, 9)]);
});

test.each([
  [[-0.05, 0], "50 mm left of the middle."],
  [[0, 0.04], "40 mm behind the middle."],
  [[0.05, -0.04], "50 mm right of the middle and 40 mm toward you."],
])("the mark at %j is named in mm", (mark, words) => {
  expect(handRequestWords({ mark })).toBe(`Hold the ball still on the mark ${words}`);
});
