import { expect, test } from "vitest";
import { errorsOf, play, trainedRig } from "../../../bench/drawing/stage.js";
import { textSketch } from "../../../host-trainer/drawing/text.js";
import { planDrawing } from "../../../host-trainer/procedures/plan-drawing.js";
import { oneLap, showSeconds } from "../../../host-trainer/procedures/show-rules.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";

test("a rig with no rim writes a text and glides on to a circle, within 3 mm", async () => {
  const { rig, settings } = await trainedRig(PRESETS.stepper);
  const { drawing, strokes } = planDrawing(textSketch("Zoe", 1.3), settings, "Zoe");
  const show = { drawings: [drawing], steps: ["Zoe", "circle"].map(oneLap) };
  const moments = await play(rig, show, showSeconds(show.steps, { ...show, settings }));
  expect(errorsOf(moments).rms).toBeLessThan(0.003);
  for (const [x, y] of strokes.flat())
    expect(Math.min(...moments.map(({ ball }) => Math.hypot(ball[0] - x, ball[1] - y)))).toBeLessThan(0.003);
});
