// Reports show the rig that they are about.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { renderDiagnosis } from "../../../host-trainer/diagnosis/report.js";
import { train } from "../../../host-trainer/learning/train.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { retrainToFolder } from "../../../host-trainer/node/retrain-to-folder.js";
import { renderRace } from "../../../host-trainer/race/results.js";
import { renderReport } from "../../../host-trainer/report/report.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { withTuning } from "../../../shared/learning/feel.js";
import { openPage } from "../../support/browser.js";
import { tempFile, tempFolder } from "../../support/cli.js";
import { beamRows, toCsv } from "../../support/logs.js";
import { rigWith } from "../../support/rigs.js";

const ROUND = { ...PRESETS.stepper.settings, "plate.shape": "round", "plate.width": 0.2 };
const training = train(parseLog(toCsv("t,s_x,u_x", beamRows())));
const { gains } = training;
const run = { dt: gains.dt, axes: { x: training.axes.x.trace, y: training.axes.x.trace } };
const step = { position: 0, velocity: 0, angle: 0, rate: 0, command: 0, reference: 0.01 };
const samples = [0, 1, 2].map((sequence) => ({
  sequence,
  mode: "track",
  ball: "seen",
  onPath: true,
  axes: [step, step],
}));

const textOf = (html) => html.replace(/^[^]*<main>|<\/main>[^]*$/g, "").replace(/<[^>]*>/g, " ");

const REPORTS = {
  training: (settings) => renderReport({ title: "", gains, training, run, settings }),
  diagnosis: (settings) => renderDiagnosis({ samples, settings, path: "figure-eight" }),
  race(settings) {
    const heats = [{ contender: "PID", path: "figure-eight", run }];
    return renderRace({ heats, settings, delays: [0, 0], where: "your rig", simulated: false, notes: [] });
  },
};

test("each report draws the rig's own plate, and names its own parts", async (context) => {
  const { page, errors } = await openPage(context);
  for (const render of Object.values(REPORTS)) {
    for (const [settings, tag, size, parts, foreign] of [
      [
        ROUND,
        "ellipse",
        [200, 200],
        "3 steppers, a touch panel, and a round plate 200 mm across with no rim",
        /camera|servo/,
      ],
      [
        PRESETS.touch.settings,
        "path",
        [220, 160],
        "2 servos, a touch panel, and a plate of 220 mm by 160 mm",
        /camera|stepper/,
      ],
      [
        PRESETS.lab.settings,
        "path",
        [1000, 1000],
        "2 current-driven motors, a camera",
        /panel|servo|stepper/,
      ],
    ]) {
      await page.goto(pathToFileURL(tempFile("report.html", render(settings))).href);
      const drawn = await page.$eval(".plate", (plate) => {
        const { width, height } = plate.getBBox();
        const scale = plate.closest("figure").dataset.millimetresPerUnit;
        return [plate.tagName, [width, height].map((units) => Math.round(units * scale))];
      });
      const text = await page.innerText("main");
      expect([drawn, text]).toEqual([[tag, size], expect.stringContaining(parts)]);
      expect(text).not.toMatch(foreign);
      expect(text).not.toContain("figure-eight");
    }
  }
  expect(errors).toEqual([]);
});

test("the report of a bare log claims no shape and no parts", () => {
  const html = renderReport({ title: "", gains, training, run });
  expect(textOf(html)).toContain("The sensor reports the ball");
  expect(textOf(html)).not.toMatch(/camera|panel|servo|stepper/);
  expect(html).not.toContain('class="plate"');
});

test("a report gives the feel, and says if it is not the one that was asked for", () => {
  const withFeel = (more) => textOf(renderReport({ title: "", gains, training, ...more }));
  expect(withFeel({})).toContain("no set feel");
  expect(withFeel({ training: { ...training, feel: "hard" } })).toContain("The gains have the hard feel.");
  expect(withFeel({ feel: { wanted: "hard", reached: "normal" } })).toContain(
    "The hard feel was asked for, but the gains have the normal feel.",
  );
  expect(REPORTS.diagnosis(withTuning(ROUND, { feel: "soft" }))).toContain("the soft feel");
});

test("a retraining's report has the rig's parts and the feel", async () => {
  const link = await RigLink.open(simulatedTransport(rigWith(PRESETS.stepper)));
  const folder = join(tempFolder(), "training");
  const { report } = await retrainToFolder(link, { folder, seconds: 30, feel: "soft" });
  const text = textOf(readFileSync(report, "utf8"));
  expect(text).toMatch(
    /3 steppers, a touch panel.* The gains have the soft feel[^]*, figure eight[^]*The touch panel reports/,
  );
  expect(text).not.toMatch(/camera|servo|figure-eight/);
});
