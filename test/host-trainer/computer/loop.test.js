// The loop on a computer, against a fake of each port, in simulated time.
import { describe, expect, test } from "vitest";
import { presetFor } from "../../../host-trainer/files/rig-boards.js";
import { RigLink, runJob } from "../../../host-trainer/link/rig-link.js";
import { RigSession } from "../../../host-trainer/link/rig-session.js";
import { problemWords } from "../../../host-trainer/link/words.js";
import { flashBlob } from "../../../host-trainer/procedures/flash.js";
import { followPath, reachPath } from "../../../host-trainer/procedures/follow.js";
import { recordLog } from "../../../host-trainer/procedures/record.js";
import { setUp } from "../../../host-trainer/procedures/setup/setup.js";
import { scoreRun } from "../../../host-trainer/run.js";
import { modelFor } from "../../../host-trainer/simulator/presets.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { PATHS } from "../../../shared/paths.js";
import { inCli } from "../../support/cli.js";
import { calibratedOn, hostModel, portRig } from "../../support/ports.js";
import { advanceUntil, largestGains, learnedGains, worstError } from "../../support/rigs.js";

const KINDS = ["lines", "firmata", "pca9685"];
const CIRCLE = PATHS.indexOf("circle");
const GUIDE = { askCorner: async () => undefined };
const gainsOf = (preset) => learnedGains(hostModel(preset));

async function trackingOn(kind, preset = "three-arm") {
  const rig = portRig(kind, preset, { gains: await gainsOf(preset) });
  rig.supervisor.start("track", CIRCLE);
  advanceUntil(rig, () => rig.supervisor.onPath);
  return rig;
}

/** Sets the rig up, gives it gains, and returns its error on a circle, as the sensor sees it. */
async function setUpAndTrack(rig, file, gains, guide = GUIDE) {
  const run = await runJob(await rig.openSession(), async (link) => {
    const settings = await setUp(link, file, guide);
    await flashBlob(link, "gains", encodeGains(gains));
    return followPath(link, settings, gains, { path: "circle", seconds: 10 });
  });
  expect(run.failure).toBeUndefined();
  return scoreRun(run).rmsError;
}

test.each([
  ["lines", "three-arm"],
  ["firmata", "servo"],
  ["pca9685", "stewart"],
])("on %s, the %s preset is set up, and follows a circle", async (kind, preset) => {
  const rig = portRig(kind, preset);
  expect(await setUpAndTrack(rig, presetFor(preset, kind), await gainsOf(preset))).toBeLessThan(0.004);
  expect(Object.keys(rig.stored)).toEqual(expect.arrayContaining(["settings/0", "gains/0"]));
});

test.each([
  ["metres from the middle", (pixel) => (pixel - 140) / 1000, false],
  ["a 12-bit converter's steps", (pixel) => 16 * pixel, false],
  ["centimetres", (pixel) => pixel / 10, true],
])("a sensor may count in %s", async (_, convert, startsAgain) => {
  const rig = portRig("lines", "servo");
  let text = "";
  rig.filter = (part) => {
    if (!(text += part).endsWith("\n")) return "";
    const line = text.replace(/[\d.]+/g, (pixel) => convert(Number(pixel)).toExponential(5));
    return ((text = ""), line);
  };
  const codes = [];
  const guide = { ...GUIDE, onEvent: ({ code }) => codes.push(code) };
  expect(await setUpAndTrack(rig, presetFor("servo", "lines"), await gainsOf("servo"), guide)).toBeLessThan(
    0.004,
  );
  expect(codes.includes("rescaling")).toBe(startsAgain);
});

test("steppers and a touch panel behind a sketch rise from their rests, and are set up with no rim", async () => {
  const file = presetFor("stepper", "lines");
  // To the loop they are motors that take places, and a sensor that sends sightings.
  const model = modelFor({ ...file, "board.kind": "pico", "motors.kind": "servo", "sensor.kind": "camera" });
  const rig = portRig("lines", "stepper", { model });
  const places = [];
  const receive = rig.fake.receive.bind(rig.fake);
  rig.fake.receive = (bytes) => (places.push(String(bytes)), receive(bytes));
  const settings = await runJob(await rig.openSession(), (link) => setUp(link, file, GUIDE));
  expect(places.find((line) => line !== "@off\n")).toMatch(/^@-0\.9\d*,-0\.9\d*,-0\.9\d*\n$/);
  expect(settings).toMatchObject({ "calibration.stage": "done", "motors.kind": "stepper" });
  expect(rig.supervisor.check("excite", 0)).toBe("ok");
});

const STARTS = {
  homing: (rig) => rig.supervisor.start("manual", 0),
  arms: (rig) => rig.supervisor.start("arms", 0),
  manual: (rig) => rig.supervisor.start("manual", 0),
  excite: (rig) => rig.supervisor.start("excite", 1),
  learning: (rig) => rig.machine.learn(),
  track: (rig) => rig.supervisor.start("track", CIRCLE),
  driven: (rig) => rig.supervisor.startDriven(CIRCLE),
};

describe.each(KINDS)("on %s", (kind) => {
  async function rigIn(state) {
    const settings = { ...calibratedOn(kind, "three-arm"), "servos.rest1": "min" };
    const rig = portRig(kind, "three-arm", { settings, gains: await gainsOf("three-arm") });
    expect(STARTS[state](rig)).toBe("ok");
    rig.advance(state === "homing" ? 80 : 1500);
    expect([rig.supervisor.mode === "homing", rig.plant.powered]).toEqual([state === "homing", true]);
    return rig;
  }

  test.each(Object.keys(STARTS))(
    "an end that stalls in %s trips the rig, and lets go once it is back",
    async (state) => {
      const rig = await rigIn(state);
      rig.stalled = true;
      rig.advance(1400);
      expect(rig.machine.latch.fault).toBe("no-contact");
      rig.stalled = false;
      rig.advance(500);
      expect([rig.plant.powered, rig.machine.latch.fault]).toEqual([false, "no-contact"]);
      expect(rig.loop.trouble).toMatch(/stalled|stopped answering/);
      rig.supervisor.clear();
      expect(rig.loop.trouble).toBeUndefined();
    },
  );

  test.each(Object.keys(STARTS))("a late tick in %s is counted, and does not trip", async (state) => {
    const rig = await rigIn(state);
    rig.busyMs = 1500;
    rig.advance(1700);
    expect([rig.machine.latch.fault, rig.plant.powered, rig.loop.trouble]).toEqual(["none", true, undefined]);
    expect(rig.loop.timing.lateSteps).toBeGreaterThanOrEqual(37);
    expect(rig.loop.timing.worstLateMs).toBeCloseTo(1495, -1.2);
  });

  test.each(Object.keys(STARTS))("a stop in %s takes the power off", async (state) => {
    const rig = await rigIn(state);
    rig.supervisor.stop();
    rig.advance(40);
    expect(rig.plant.powered).toBe(false);
  });

  test("nothing starts while the other end is out of reach, and the cause is named", async () => {
    const rig = portRig(kind, "three-arm", { gains: await gainsOf("three-arm") });
    rig.stalled = true;
    rig.advance(1500);
    const session = await rig.openSession();
    const error = await runJob(session, (link) =>
      reachPath(link, calibratedOn(kind, "three-arm"), "circle", true),
    ).catch(inCli);
    expect(error).toMatch(/^The rig stopped\. .*(stalled|stopped answering)/);
    expect(inCli(problemWords(await session.status()))).toMatch(
      /(stalled|stopped answering).* Then run `ballplate stop --clear`/,
    );
    await expect(session.stop()).rejects.toThrow("told to let go, but may not have heard");
    rig.stalled = false;
    for (let ms = 0; ms < 400; ms++) expect((rig.advance(1), rig.plant.powered)).toBe(false);
    expect(await session.stop({ clear: true })).toMatchObject({ mode: "idle", fault: "none" });
  });

  test("a punctual loop tracks, and counts no late step", async () => {
    const rig = await trackingOn(kind);
    rig.advance(5000);
    expect(worstError(rig, 5000)).toBeLessThan(0.012);
    expect(rig.loop.timing).toMatchObject({ lateSteps: 0, worstLateMs: 0 });
    expect(rig.loop.timing.steps).toBeGreaterThan(250);
  });

  test("it never tracks by itself at power-up, nor drives current", async () => {
    const gains = await gainsOf("servo");
    const eager = portRig(kind, "servo", {
      gains,
      settings: { ...calibratedOn(kind, "servo"), "loop.atPowerUp": "track" },
    });
    expect([eager.supervisor.mode, eager.plant.powered]).toEqual(["idle", false]);
    const current = {
      ...calibratedOn(kind, "servo"),
      "motors.kind": "pwm-direction",
      "motors.fullScale": 20,
      "motors.directionPin1": 40,
      "motors.directionPin2": 41,
      "encoders.aPin1": 42,
    };
    const refused = portRig(kind, "servo", { settings: current });
    expect(refused.supervisor).toBeUndefined();
    expect(refused.loop.trouble).toContain("current-driven motors need a Pico");
  });
});

test.each(["firmata", "pca9685"])(
  "a %s that loses its power trips the rig, and works again once cleared",
  async (kind) => {
    const rig = await trackingOn(kind);
    rig.fake.restart();
    rig.advance(3000);
    expect([rig.machine.latch.fault, rig.plant.powered]).toEqual(["no-contact", false]);
    expect(rig.loop.trouble).toMatch(/restarted|lost its power/);
    rig.supervisor.clear();
    rig.supervisor.start("track", CIRCLE);
    advanceUntil(rig, () => rig.supervisor.onPath);
    expect(worstError(rig, 3000)).toBeLessThan(0.02);
  },
);

test("a spoilt I2C transfer or two trips nothing", async () => {
  const rig = await trackingOn("pca9685");
  rig.stalled = true;
  rig.advance(100);
  rig.stalled = false;
  rig.advance(1000);
  expect(rig.supervisor.onPath).toBe(true);
});

test("settings for another kind of port drive nothing", async () => {
  const rig = portRig("firmata", "servo", { settings: calibratedOn("pca9685", "servo") });
  const error = await runJob(await rig.openSession(), (link) => link.start("manual")).catch(inCli);
  expect(error).toMatch(/^This folder's rig was set up with a PCA9685, and this port leads to an Arduino/);
});

test.each([false, true])(
  "a pin that the Arduino lacks is refused with those that it has (set up: %s)",
  async (isSetUp) => {
    const rig = portRig("firmata", "servo", {
      settings: isSetUp ? calibratedOn("firmata", "servo") : undefined,
    });
    const file = { ...presetFor("servo", "firmata"), "motors.pwmPin2": 44 };
    const error = await runJob(await rig.openSession(), (link) => setUp(link, file, GUIDE)).catch(inCli);
    expect(error).toMatch(/^motors.pwmPin2 is 44, .* only on pins 2, 3, .*, 19\./);
    rig.advance(2000);
    expect(rig.loop.trouble).toBeUndefined();
  },
);

test.each([600, 900, 5000])(
  "sightings in bursts %i ms apart are named as that, and not as a missing ball",
  async (period) => {
    const rig = portRig("lines", "servo");
    let held = "";
    rig.filter = (text) => {
      held += text;
      const burst = rig.time % period === 0 ? held : "";
      held = held.slice(burst.length);
      return burst;
    };
    const error = await runJob(await rig.openSession(), (link) =>
      setUp(link, presetFor("servo", "lines"), GUIDE),
    ).catch(inCli);
    expect(error).toMatch(/come in bursts.*flush/);
    expect(error).not.toMatch(/no ball/);
  },
);

test("a log has the frame rate of a tracker whose first lines were a backlog", async () => {
  const rig = portRig("lines", "servo", { gains: await gainsOf("servo"), filter: () => "" });
  const { transport } = await rig.openSession();
  const session = await RigSession.open({ ...transport, simulatedTime: false });
  for (let i = 0; i < 20; i++) {
    rig.end.receive("$160,120\n");
    rig.advance(10);
  }
  rig.filter = (text) => text;
  expect((await session.status()).framePeriodMs).toBeLessThan(25);
  const { log } = await runJob(session, (link) => recordLog(link, { seconds: 1 }));
  // Half of a frame of 33 ms, and half a tick.
  expect(Number(/sensor-delay: (.*)/.exec(log.text())[1])).toBeCloseTo(0.0215, 2.6);
});

test("a save that fails keeps the old gains, and names its cause", async () => {
  const rig = portRig("lines", "servo", { gains: await gainsOf("servo") });
  const before = rig.stored;
  rig.save = () => {
    throw new Error("Cannot write it: the disk is full.");
  };
  const session = await rig.openSession();
  const error = await runJob(session, (link) => flashBlob(link, "gains", encodeGains(largestGains()))).catch(
    inCli,
  );
  expect(error).toBe("Cannot write it: the disk is full. The rig has kept what it had.");
  expect(rig.stored).toBe(before);
  expect(await new RigLink(session).read("gains")).toEqual(encodeGains(await gainsOf("servo")));
});
