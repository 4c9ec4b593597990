// What the live page says, and when.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { wordFor } from "../../../host-trainer/controls.js";
import { describeFault, FAULT_WORDS, REFUSAL_WORDS } from "../../../host-trainer/link/words.js";
import { PAGE_CONTROLS } from "../../../host-trainer/monitor/controls.js";
import { handPrompt, isOver } from "../../../host-trainer/monitor/hand-prompt.js";
import {
  activityWords,
  durationWords,
  restWords,
  startWords,
} from "../../../host-trainer/pages/live/show/words.js";
import { waypointLoop } from "../../../host-trainer/procedures/waypoint-loop.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { ACTIVITIES, MODES } from "../../../shared/protocol.js";
import { NO_PIN } from "../../../shared/settings.js";

test("no refusal, fault or text of the page's own names a terminal command", () => {
  for (const text of [...Object.values(REFUSAL_WORDS), ...Object.keys(FAULT_WORDS).map(describeFault)])
    expect(wordFor(PAGE_CONTROLS, text)).not.toMatch(/ballplate|terminal|--|retrain|flash a|setup|status/i);
  const folder = new URL("../../../host-trainer/pages/live/", import.meta.url);
  const commands = readdirSync(new URL("../../cli/commands/", folder)).map((name) => name.replace(".ts", ""));
  const command = new RegExp(`ballplate (${commands.join("|")})\\b`);
  for (const file of readdirSync(folder, { recursive: true }).filter((name) => /\.tsx?$/.test(name))) {
    const code = readFileSync(new URL(file, folder), "utf8").replace(/\/\*[^]*?\*\/|^ *\/\/.*/gm, "");
    expect(command.exec(code)?.[0], file).toBeUndefined();
  }
});

test("a drawing that is too long is not told about a file's columns", () => {
  const points = Array.from({ length: 5000 }, (_, i) => ({ x: i % 2 ? 0.1 : -0.1, y: 0 }));
  expect(() => waypointLoop(points, PRESETS.servo.settings, "The drawing")).toThrow(/Shorten it\.$/);
});

test("a ball is asked for only in the modes that would balance it, and to be taken only while it is there", () => {
  const modesThatAsk = (ball, asked) => MODES.filter((mode) => handPrompt({ mode, ball }, asked)).sort();
  expect(modesThatAsk("lost")).toEqual(["excite", "track"]);
  expect(modesThatAsk("lost", "place")).not.toContain("homing");
  for (const ball of ["seen", "coasting", "silent"]) expect(modesThatAsk(ball)).toEqual([]);
  expect(modesThatAsk("lost", "remove")).toEqual([]);
  const storing = { mode: "excite", learning: { stage: "storing" } };
  expect(["seen", "lost"].map((ball) => handPrompt({ ...storing, ball }))).toEqual([
    "Take the ball off the plate.",
    undefined,
  ]);
});

test("a job's request ends when it is met", () => {
  const [on, off, empty] = [
    { mode: "excite", ball: "seen" },
    { mode: "idle", ball: "seen" },
    { mode: "excite", ball: "lost" },
  ];
  expect([isOver("place", empty, on), isOver("place", on, on)]).toEqual([true, false]);
  // A hand that hides the ball for a moment has not taken it.
  expect([isOver("remove", on, off), isOver("remove", on, empty)]).toEqual([true, false]);
  expect([isOver("rest", off, on), isOver("rest", off, off)]).toEqual([true, false]);
});

test("a show's pauses, its rests and its start are told as they are on this rig", () => {
  const [{ settings }, rimless] = [PRESETS.servo, PRESETS.stepper.settings];
  const told = ACTIVITIES.filter((activity) => activityWords({ activity }, settings));
  expect(told).toEqual(["resting", "visitor", "waiting", "held"]);
  expect(restWords(settings)).toMatch(/motors off.*starts again by itself/);
  for (const words of [restWords(rimless), activityWords({ activity: "resting" }, rimless)])
    expect(words).toContain("in the middle");
  for (const [change, words] of [
    [{}, "the rig's button starts"],
    [{ "loop.atPowerUp": "track" }, "by itself at power-up"],
    [{ "panel.buttonPin": NO_PIN }, "has no button"],
    [{ "camera.kind": "host" }, "the computer is its camera"],
    [{ "board.kind": "lines" }, "the computer drives its motors"],
  ])
    expect(startWords({ ...settings, ...change })).toContain(words);
  expect([59.6, 125, 3599.9, 5400].map((seconds) => durationWords(seconds).replace(/\s/g, " "))).toEqual([
    "1 min",
    "2 min 5 s",
    "1 h",
    "1 h 30 min",
  ]);
});
