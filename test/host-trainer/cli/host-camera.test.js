import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, constants, openSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { formatRigFile } from "../../../host-trainer/files/rig-file.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { CORNERS } from "../../../shared/corner-map.js";
import { builtProgram, startBallplate, tempFolder } from "../../support/cli.js";
import { learnedGains, rigWith, variant } from "../../support/rigs.js";
import { describeUnless } from "../../support/sdk.js";
import { serveRig } from "../../support/served-rig.js";
import { missingTerminals, startInTerminal } from "../../support/terminals.js";

const MODEL = variant("servo", { settings: { "camera.kind": "host" } });
const gains = await learnedGains(MODEL, { horizon: 30 });
const until = (check) => vi.waitUntil(check, { timeout: 60_000, interval: 10 });
const refusal = (code, words) => ({ code, stderr: expect.stringContaining(words) });

async function bench(model = MODEL, options = {}) {
  const folder = tempFolder();
  const rig = rigWith(model, gains, options);
  const served = await serveRig(rig);
  const args = (words) => [...words.map(String), "--port", served.port];
  writeFileSync(join(folder, "rig.yaml"), formatRigFile(model.settings));
  execFileSync("mkfifo", [join(folder, "ball")]);
  return {
    folder,
    rig,
    served,
    start: (...words) => startBallplate(folder, ...args(words)),
    /** With the tracker piped in. */
    piped(...words) {
      const started = startBallplate(folder, ...args(words));
      started.child.stdin.on("error", () => undefined);
      served.tracker = (lines) => started.child.stdin.write(lines);
      return started;
    },
    /** With neither a pipe nor a terminal, or with `stdin` piped but no terminal. */
    async detached(stdin, ...words) {
      const options = { cwd: folder, detached: true, stdio: [stdin, "ignore", "pipe"] };
      const child = spawn(process.execPath, [builtProgram(), ...args(words)], options);
      child.stdin?.write("$none\n");
      let stderr = "";
      child.stderr.on("data", (text) => (stderr += text));
      return { code: (await once(child, "close"))[0], stderr };
    },
    /** Has the tracker write to the named pipe, and returns what makes it leave. */
    trackToPipe() {
      let pipe = openSync(join(folder, "ball"), constants.O_RDWR | constants.O_NONBLOCK);
      served.tracker = (lines) => writeSync(pipe, lines);
      // The rig's time, and so its camera, stands still until the host sends something.
      served.tracker("$none\n");
      const leave = () => {
        served.tracker = () => undefined;
        if (pipe) closeSync(pipe);
        pipe = undefined;
      };
      onTestFinished(leave);
      return leave;
    },
  };
}

describeUnless(describe, missingTerminals)("a camera on the host, over a pseudo-terminal", () => {
  test("run tracks from piped sightings, stays, and stops the rig when they end", async () => {
    const { rig, served, piped } = await bench();
    const { child, printed, done } = piped("run", "circle", "--json");
    await until(() => printed.stderr.includes("The rig is tracking: circle"));
    const since = rig.time;
    await until(() => rig.time > since + 2000);
    const [x, y] = rig.hardware.physics.axes;
    expect([rig.supervisor.onPath, Math.hypot(x.position, y.position)]).toEqual([
      true,
      expect.closeTo(0.075, 1.5),
    ]);
    served.tracker = () => undefined;
    child.stdin.end();
    const { code, stdout, stderr } = await done;
    expect([code, JSON.parse(stdout), rig.hardware.powered]).toEqual([
      0,
      { path: "circle", stopped: true },
      false,
    ]);
    expect([stderr.includes("this command stays"), stderr.match(/have ended/g).length]).toEqual([true, 1]);
  });

  test("a named pipe's writer may come late, go and come back, and Ctrl-C stops the rig", async () => {
    const { rig, start, trackToPipe } = await bench();
    const { child, printed, done } = start("run", "setpoint", "--camera", "ball");
    await until(() => printed.stderr.includes("Waiting for the first sighting from ball"));
    expect(rig.hardware.powered).toBe(false);
    const leave = trackToPipe();
    await until(() => printed.stderr.includes("The rig is tracking"));
    leave();
    await until(() => rig.supervisor.plate.ball.state === "silent");
    trackToPipe();
    await until(() => rig.supervisor.plate.ball.state === "seen");
    expect(printed.stderr).toMatch(/has closed ball[^]*is back on ball/);
    child.kill("SIGINT");
    expect([(await done).code, rig.hardware.powered]).toEqual([0, false]);
  });

  test("learn shakes the ball by piped sightings, and stops the rig when they end", async () => {
    const { rig, served, piped } = await bench();
    const { child, done } = piped("learn");
    await until(() => rig.firmware.machine.learning.stage === "shaking");
    served.tracker = () => undefined;
    child.stdin.end();
    expect(await done).toMatchObject(refusal(4, "The sightings ended before the rig had learned"));
    expect([rig.firmware.machine.learning.outcome, rig.hardware.powered]).toEqual(["stopped", false]);
  });

  test("learn stops the rig even if Ctrl-C comes again and again", async () => {
    const { rig, piped } = await bench();
    const { child, done } = piped("learn");
    await until(() => rig.firmware.machine.learner);
    const hammer = setInterval(() => child.kill("SIGINT"), 1);
    await done.finally(() => clearInterval(hammer));
    expect([rig.firmware.machine.learning.outcome, rig.hardware.powered]).toEqual(["stopped", false]);
  });

  test("status sees the ball, and ends although the tracker goes on", async () => {
    const { piped } = await bench();
    expect(JSON.parse((await piped("status", "--json").done).stdout).ball).toBe("seen");
  });

  test("of the lines that piled up, only the newest is sent", async () => {
    const { served, start } = await bench();
    const { child, done } = start("status");
    child.stdin.write(Array.from({ length: 3000 }, (_, i) => `$${i},1\n`).join(""));
    expect([(await done).code, served.sightings]).toEqual([0, [[2999, 1]]]);
  });

  test("text with no sighting is quoted beside the form expected, and nothing moves", async () => {
    const { served, start } = await bench();
    const { child, done } = start("record");
    child.stdin.end("158 103\n");
    expect(await done).toMatchObject(refusal(2, '"158 103". Each line must be $COLUMN,ROW'));
    expect(served.requests).not.toContain("start");
  });

  test("with no source, only a command that needs the ball is refused", async () => {
    const { detached } = await bench();
    expect(await detached("ignore", "run")).toMatchObject(refusal(2, "nothing supplies its sightings"));
    expect(await detached("ignore", "setup")).toMatchObject(refusal(2, "nothing supplies its sightings"));
    expect(await detached("ignore", "status")).toEqual({ code: 0, stderr: "" });
  });

  test("monitor passes a tracker's sightings on to a rig that has no settings yet", async () => {
    const { folder, served, piped } = await bench(MODEL, { preferences: new FakePreferences() });
    rmSync(join(folder, "rig.yaml"));
    const { child, printed } = piped("monitor");
    await until(() => printed.stdout.includes("The live page is at"));
    child.stdin.write("$12,34\n");
    await until(() => served.sightings.length > 0);
    expect(served.sightings).toEqual([[12, 34]]);
  });

  test("another kind of rig refuses --camera, once it has stopped, and leaves standard input alone", async () => {
    const { rig, served, start } = await bench(PRESETS.servo);
    rig.supervisor.start("excite", 0);
    expect(await start("stop", "--camera", "ball").done).toMatchObject(refusal(2, "has camera.kind text"));
    const { child, done } = start("status");
    child.stdin.end("$1,2\n");
    expect([await done, served.sightings, rig.hardware.powered]).toMatchObject([
      { code: 0, stderr: "" },
      [],
      false,
    ]);
  });

  test("with the camera on standard input and no terminal, questions and arrow keys fail clearly", async () => {
    const { detached } = await bench();
    expect(await detached("pipe", "setup")).toMatchObject(refusal(2, "no terminal for the answers"));
    expect(await detached("pipe", "record", "--manual")).toMatchObject(
      refusal(2, "no terminal for --manual"),
    );
  });

  test("setup asks on the terminal, and forwards standard input while it waits for the answer", async () => {
    const { folder, rig, served, trackToPipe } = await bench();
    trackToPipe();
    const terminal = startInTerminal(folder, `trap : INT; ballplate setup --port ${served.port} < ball`);
    terminal.answer("Start\\?", () => "y\n");
    await until(() => terminal.screen.includes("which corner"));
    const [sent, asked] = [served.sightings.length, served.requests.length];
    await until(() => served.sightings.length > sent + 10 && served.requests.length > asked);
    terminal.type(`${CORNERS.indexOf(rig.hardware.cornerOfBall()) + 1}\n`);
    await until(() => served.requests.slice(asked).includes("tilt"));
    terminal.type("\x03");
    expect([await terminal.done, rig.hardware.powered]).toEqual([130, false]);
  });

  test("a log that is too short fails retrain's thread with the training's exit status", async () => {
    const { rig, piped } = await bench();
    const { code, stderr } = await piped("retrain", "--seconds", 1).done;
    expect([code, rig.hardware.powered], stderr).toEqual([3, false]);
  });
});
