import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { learnByButton } from "../../../bench/learning/by-button.js";
import { LAP_TIME } from "../../../firmware/learning/trial-path.js";
import { RigError } from "../../../host-trainer/errors.js";
import { openSerial } from "../../../host-trainer/node/serial.js";
import { blobId } from "../../../host-trainer/procedures/flash.js";
import { FakePreferences } from "../../../host-trainer/simulator/fake-preferences.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { FrameWriter, ID_AT, PAYLOAD_AT, TYPE_AT } from "../../../shared/link-frame.js";
import { REPLY, REQUESTS } from "../../../shared/protocol.js";
import { ballplate, tempFolder } from "../../support/cli.js";
import { advanceUntil, rigWith, variant } from "../../support/rigs.js";

vi.mock("../../../host-trainer/node/serial.js", () => ({ findRig: vi.fn(), openSerial: vi.fn() }));

/** Runs a command on a simulated rig that outlasts it. `meddle` sees each of the host's reads, and may change it. */
async function on(rig, words, meddle = (bytes) => bytes) {
  const cable = simulatedTransport(rig);
  openSerial.mockResolvedValue({
    ...cable,
    read: async (timeout) => {
      const bytes = await cable.read(timeout);
      return meddle(bytes) ?? bytes;
    },
  });
  const result = await ballplate(...words.split(" "), "--port", "bench");
  return { ...result, json: words.includes("--json") && JSON.parse(result.stdout) };
}

/** A `meddle` that acts once, when `due`. */
function once(due, act) {
  let done = false;
  return () => {
    if (done || !due()) return;
    done = true;
    act();
  };
}

/** The camera repeats its next sighting for ever. */
function freeze(camera) {
  const transmit = camera.transmit.bind(camera);
  let sent = "";
  camera.transmit = () => Buffer.from(/\$.*\d.*\r?\n/.exec((sent += Buffer.from(transmit())))?.[0] ?? "");
}

const machine = (rig) => rig.firmware.machine;
const at = (rig, stage, act) => once(() => machine(rig).learning.stage === stage, act);
const gainsOf = (rig) => machine(rig).stored.gains.slots.current;
/** The program's own handler, which is the newest. */
const ctrlC = () => process.listeners("SIGINT").at(-1)();

const taught = rigWith(PRESETS.servo);
learnByButton(taught);
/** A servo rig that has learned from its button, and has been switched off and on. */
const taughtRig = () =>
  rigWith(variant("servo"), undefined, { preferences: new FakePreferences(taught.preferences.toJSON()) });

describe("learn", () => {
  test("gives gains that run, backup, flash, simulate, retrain and rollback take like any others", async () => {
    const folder = tempFolder();
    vi.stubEnv("BALLPLATE_SIM", join(folder, "sim.json"));
    onTestFinished(() => vi.unstubAllEnvs());
    const succeed = async (...args) => {
      const { code, stdout, stderr } = await ballplate(...args, "--json");
      expect(code, stderr).toBe(0);
      return { ...JSON.parse(stdout), stderr };
    };
    const sim = (...args) => succeed(...args, "--port", "sim");

    const old = await sim("flash", "test/fixtures/gains-format-1.json");
    const learned = await sim("learn");
    expect(learned).toMatchObject({ kept: "new", outcome: "stored", previousGains: old.gains });
    expect(learned.stderr).toMatch(/25%, shaking[^]*trying gains[^]*stored new gains/);
    expect(await sim("status")).toMatchObject({
      mode: "idle",
      learning: { stage: "none", progress: 100, outcome: "stored" },
      stored: { gains: learned.gains },
    });
    expect((await sim("run", "circle", "--seconds", 10)).rmsError).toBeLessThan(0.005);

    await sim("backup", "--out", folder);
    const file = join(folder, "gains.json");
    expect(JSON.parse(readFileSync(file, "utf8")).format).toBe(2);
    expect((await succeed("simulate", file, "--seconds", 10)).rmsError).toBeLessThan(0.005);
    expect([(await sim("rollback")).gains, (await sim("flash", file)).gains]).toEqual([
      old.gains,
      learned.gains,
    ]);

    // Gains for so dear a command are far softer, so retrain measures both and finds its own the worse.
    const retrained = await sim("retrain", "--out", folder, "--Q", "80000,0,400,0", "--R", 27);
    expect(retrained.old.rmsError).toBeLessThan(retrained.new.rmsError);
  });

  test("takes over a rig that tracks, and keeps old gains that do better", async () => {
    const rig = taughtRig();
    rig.supervisor.start("track", 0);
    // The old gains have their lap first. After that the ball rolls badly.
    let trying = Infinity;
    const spoil = () => {
      if (machine(rig).learning.stage === "trying") trying = Math.min(trying, rig.time);
      if (rig.time > trying + 1000 * LAP_TIME) rig.hardware.model.mechanics.rollingFriction = 0.05;
    };
    const { code, json } = await on(rig, "learn --json", spoil);
    expect([code, json, rig.hardware.powered]).toMatchObject([
      0,
      { kept: "old", outcome: "old-better", gains: blobId(gainsOf(taught)) },
      false,
    ]);
  });

  test("with no rim, asks for the ball and has it taken off before the motors go off", async () => {
    const rig = rigWith(PRESETS.stepper);
    const first = await on(rig, "learn");
    expect([first.code, first.stderr]).toEqual([
      0,
      expect.stringMatching(/Hold the ball[^]*Take the ball off/),
    ]);
    await on(rig, "run circle");
    const second = await on(rig, "learn", at(rig, "centring", ctrlC));
    expect(second.stderr).toMatch(/^Take the ball off/);
    expect([rig.hardware.physics.ball.falls, rig.hardware.powered]).toEqual([0, false]);
  });

  test("joins learning that the button began, which status shows, and waits out a slow flash", async () => {
    const rig = rigWith(PRESETS.servo);
    machine(rig).learn();
    const { learner } = machine(rig);
    advanceUntil(rig, () => machine(rig).learning.progress === 20);
    const { stdout } = await on(rig, "status");
    expect(stdout).toMatch(/Mode +learning\nLearning +20%, shaking the ball/);
    expect(stdout).not.toContain("no gains yet");
    expect((await on(rig, "status --json")).json.learning).toEqual({
      stage: "shaking",
      progress: 20,
      outcome: "none",
    });

    let ended = Infinity;
    const silentWhileStoring = () => {
      if (!machine(rig).learner) ended = Math.min(ended, rig.time);
      return rig.time >= ended && rig.time < ended + 5000 ? new Uint8Array() : undefined;
    };
    const { code, stderr } = await on(rig, "learn", silentWhileStoring);
    expect([code, stderr, learner.outcome]).toEqual([
      0,
      expect.stringContaining("already learning"),
      "stored",
    ]);
  });

  test.each(["shaking", "trying"])(
    "Ctrl-C while %s stops the rig, and leaves the old gains",
    async (stage) => {
      const rig = taughtRig();
      const { code, stderr } = await on(rig, "learn", at(rig, stage, ctrlC));
      expect([code, stderr]).toEqual([130, expect.stringContaining("gains are as they were")]);
      rig.advance(1000);
      expect([rig.hardware.powered, gainsOf(rig)]).toEqual([false, gainsOf(taught)]);
    },
  );

  test("a Ctrl-C that comes too late says that the gains are stored", async () => {
    const rig = rigWith(PRESETS.servo);
    const { code, json } = await on(
      rig,
      "learn --json",
      once(() => gainsOf(rig), ctrlC),
    );
    expect([code, json.gains, rig.hardware.powered]).toEqual([0, blobId(gainsOf(rig)), false]);
  });

  test.each([
    ["a covered camera", 4, "no-ball", "sees no ball", ({ camera }) => (camera.covered = true)],
    ["an unplugged camera", 4, "no-ball", "camera sends nothing", ({ camera }) => (camera.unplugged = true)],
    ["a frozen camera", 3, "ball-still", "has not frozen", ({ camera }) => freeze(camera)],
    [
      "a camera that leaps to a fixed place",
      4,
      "no-ball",
      "look-alike",
      ({ camera }) => (camera.transmit = () => Buffer.from("$160,120\n")),
    ],
    ["a press", 4, "stopped", "by the rig's button", (hardware) => (hardware.buttonDown = true)],
    [
      "the emergency stop",
      4,
      "fault",
      "emergency stop was opened",
      (hardware) => (hardware.stopPressed = true),
    ],
  ])(
    "%s is exit %i, with the cause and the cure, which status repeats",
    async (_, code, outcome, words, spoil) => {
      const rig = rigWith(variant("lab", { settings: { "camera.kind": "text" } }));
      const { json } = await on(
        rig,
        "learn --json",
        at(rig, "shaking", () => spoil(rig.hardware)),
      );
      expect(json).toEqual({
        exitCode: code,
        code: expect.any(String),
        outcome,
        error: expect.stringContaining(words),
      });
      expect([rig.hardware.powered, gainsOf(rig)]).toEqual([false, undefined]);
      const { learning, problem } = (await on(rig, "status --json")).json;
      expect(learning).toMatchObject({ stage: "none", outcome, reason: expect.stringMatching(/learning/) });
      expect((await on(rig, "status")).stdout).toContain(outcome === "fault" ? problem : learning.reason);
    },
  );

  test("says so if the rig restarts, and that a rig whose cable is pulled goes on", async () => {
    const rig = taughtRig();
    const restarted = await on(
      rig,
      "learn",
      at(rig, "shaking", () => rig.restart()),
    );
    expect([restarted.code, restarted.stderr]).toEqual([4, expect.stringMatching(/restarted.*as they were/)]);
    let gone = false;
    const pulled = await on(rig, "learn", () => {
      if ((gone ||= machine(rig).learning.stage === "shaking"))
        throw new RigError("The connection was lost.");
    });
    expect([pulled.code, pulled.stderr]).toEqual([4, expect.stringMatching(/was lost.*goes on learning/)]);
  });

  test("a rig that is not set up is sent to setup", async () => {
    const rig = rigWith(PRESETS.servo, undefined, { preferences: new FakePreferences() });
    expect(await on(rig, "learn")).toMatchObject({
      code: 4,
      stderr: expect.stringContaining("`ballplate setup`"),
    });
  });

  test.each([1, 3])(
    "firmware 0.%i.0 is left running and sent to `firmware`; its status has no learning",
    async (minor) => {
      const rig = taughtRig();
      rig.supervisor.start("track", 0);
      // A result, and a status that ends with the board's name.
      const asOlder = (bytes) => {
        if (bytes[TYPE_AT] !== REPLY + REQUESTS.indexOf("status")) return bytes;
        const payload = bytes.slice(PAYLOAD_AT, PAYLOAD_AT + 1 + 38);
        payload[1 + 24] = minor;
        const frame = new FrameWriter().begin(bytes[TYPE_AT], bytes[ID_AT]);
        frame.copy(payload);
        return frame.bytes.slice(0, frame.finish());
      };
      const { code, stderr } = await on(rig, "learn", asOlder);
      expect([code, rig.hardware.powered]).toEqual([4, true]);
      expect(stderr).toContain(`0.${minor}.0, is too old to learn by itself. Run \`ballplate firmware\``);
      expect((await on(rig, "status --json", asOlder)).json).not.toHaveProperty("learning");
    },
  );
});
