import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { formatRigFile } from "../../../host-trainer/files/rig-file.js";
import { presetSettings } from "../../../host-trainer/files/rig-presets.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { ballplate, tempFolder } from "../../support/cli.js";
import { rigWith } from "../../support/rigs.js";
import { describeUnless } from "../../support/sdk.js";
import { serveRig } from "../../support/served-rig.js";
import { missingTerminals, startInTerminal } from "../../support/terminals.js";

const CORNER_WORDS = ["front left", "front right", "back right", "back left"];
const BAD_PIN = { "motors.pwmPin2": 22 };

function rigFile(preset, changes) {
  const folder = tempFolder();
  const path = join(folder, "rig.yaml");
  writeFileSync(path, formatRigFile({ ...presetSettings(preset), ...changes }));
  return { folder, path };
}

/** A user who believes the hints. */
async function rehearse(preset, start = "y") {
  const terminal = startInTerminal(rigFile(preset).folder, "ballplate setup --port sim");
  terminal.answer("Start\\?", () => `${start}\n`);
  terminal.answer("lies in the (.*) corner", ([, corner]) => `${CORNER_WORDS.indexOf(corner) + 1}\n`);
  terminal.answer("lies at (\\d+) o'clock", ([, hour]) => `13\n${hour}\n`);
  terminal.answer("Press Enter", () => "\n");
  expect(await terminal.done, terminal.screen).toBe(0);
  return terminal.screen;
}

test("--marks is refused for a rig that is calibrated from its corners", async () => {
  const { code, stderr } = await ballplate("setup", rigFile("servo").path, "--marks");
  expect([code, stderr]).toEqual([2, expect.stringContaining("--marks is for")]);
});

describeUnless(describe, missingTerminals)("on a pseudo-terminal", () => {
  test("the simulated rig asks for corners, and takes the answers", async () => {
    expect(await rehearse("servo")).toMatch(
      /Put the ball on it[^]*which corner[^]*Axis y: motor 1 \(reversed\)/,
    );
  });

  test("it asks for the hour on a round plate", async () => {
    expect(await rehearse("three-arm")).toMatch(
      /draw five marks[^]*m to start with marks[^]*at what o'clock[^]*has stored its settings/,
    );
  });

  test("the offer of marks can be taken, and they replace the hours", async () => {
    const screen = await rehearse("three-arm", "m");
    expect(screen).toMatch(/Hold the ball still on the mark[^]*Press Enter[^]*has stored its settings/);
    expect(screen).not.toContain("at what o'clock");
  });

  test("with steppers and no rim it asks for the rests, and for the ball only later", async () => {
    expect(await rehearse("stepper")).toMatch(
      /on its rests now. Leave the ball off[^]*Hold the ball[^]*Press Enter/,
    );
  });

  test("a bad pin is refused before the simulated rig is rebuilt or a question asked", async () => {
    const { folder } = rigFile("servo", BAD_PIN);
    const terminal = startInTerminal(folder, "ballplate setup --port sim");
    expect([await terminal.done, existsSync(join(folder, "ballplate-sim.json"))]).toEqual([2, false]);
    expect(terminal.screen).toContain("would work for motors.pwmPin2");
  });

  test.each([[["setup", "--yes"]], [["flash"]]])(
    "%j sends nothing to a board that lacks a pin",
    async (words) => {
      const { port, requests } = await serveRig(rigWith(PRESETS.servo));
      const { code, stderr } = await ballplate(...words, rigFile("servo", BAD_PIN).path, "--port", port);
      expect([code, stderr]).toEqual([2, expect.stringContaining("would work for motors.pwmPin2")]);
      expect(new Set(requests)).toEqual(new Set(["status"]));
    },
  );
});
