import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { withRig, withSession } from "../../../host-trainer/cli/port.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { Refusal } from "../../../host-trainer/link/words.js";
import { findRig } from "../../../host-trainer/node/serial.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { ballplate, startBallplate, tempFolder } from "../../support/cli.js";
import { needs } from "../../support/posix.js";
import { learnedGains, rigWith } from "../../support/rigs.js";
import { serveRig } from "../../support/served-rig.js";
import { missingTerminals } from "../../support/terminals.js";

vi.mock("../../../host-trainer/node/serial.js", async (original) => ({
  ...(await original()),
  findRig: vi.fn(),
}));

const SIM = ["--port", "sim"];
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

/** A folder too deep for a socket's path, with the simulated rig of this process and of its children. */
function simFolder() {
  const folder = join(tempFolder(), "deep-".repeat(30));
  mkdirSync(folder);
  vi.stubEnv("BALLPLATE_SIM", join(folder, "sim.json"));
  onTestFinished(() => vi.unstubAllEnvs());
  return folder;
}

/** Holds the simulated rig in this process until the test ends. */
async function holdSim(begin) {
  let link, leave;
  const done = withRig({ port: "sim" }, async (opened) => {
    await begin(opened);
    link = opened;
    await new Promise((resolve) => (leave = resolve));
  }).catch((error) => error);
  onTestFinished(() => (leave(), done));
  await until(() => expect(link).toBeDefined());
  return { link, done };
}

describe("the simulated rig", () => {
  test("refuses a second command, names a holder that hangs, and is free once that is killed", async ({
    skip,
  }) => {
    needs("signals", skip);
    const monitor = startBallplate(simFolder(), "monitor", ...SIM);
    await until(() => expect(monitor.printed.stdout).toContain("http"));
    const holder = `\`ballplate monitor\` (process ${monitor.child.pid})`;
    const refused = await ballplate("status", ...SIM, "--json");
    expect(refused.stderr).toContain(`The simulated rig is in use by ${holder}`);
    expect(JSON.parse(refused.stdout)).toMatchObject({ exitCode: 4, holder: "monitor" });

    monitor.child.kill("SIGSTOP");
    // The time that `stop` gives a holder passes ten times as fast.
    const now = performance.now.bind(performance);
    const clock = vi.spyOn(performance, "now").mockImplementation(() => 10 * now());
    const stop = await ballplate("stop", ...SIM).finally(() => clock.mockRestore());
    expect(stop).toMatchObject({ code: 4, stdout: "" });
    expect(stop.stderr).toContain(`The motors may still be on: ${holder} has the rig, and does not answer.`);
    expect(stop.stderr).toContain("the rig's own stop switch");

    monitor.child.kill("SIGKILL");
    await monitor.done;
    expect((await ballplate("status", ...SIM)).code).toBe(0);
  });

  test("is stopped under a holder that waits for something else, and that holder says why it ended", async () => {
    const folder = simFolder();
    const { done } = await holdSim((link) => link.start("excite", 1));
    const stop = await ballplate("stop", ...SIM);
    expect(stop).toMatchObject({ code: 0, stdout: "The motors are off.\n" });
    expect(await done).toMatchObject({ exitCode: 130, message: "Interrupted by `ballplate stop`." });
    expect(JSON.parse(readFileSync(join(folder, "sim.json"), "utf8")).tracking).toBeUndefined();
  });

  test("is stopped under a holder that stays, and `stop` reports only what the rig then says", async () => {
    simFolder();
    async function stopUnder({ session }) {
      const link = new RigLink(session);
      await link.start("excite", 1);
      const status = vi.spyOn(session, "status").mockResolvedValueOnce(await link.status());
      const running = await ballplate("stop", ...SIM);
      expect(running).toMatchObject({ code: 4, stderr: expect.stringContaining("its motors are on") });
      status.mockRestore();

      const request = vi.spyOn(session, "request").mockRejectedValueOnce(new Refusal("stop-pressed"));
      const refused = await ballplate("stop", "--clear", ...SIM);
      expect(refused).toMatchObject({ code: 4, stderr: expect.stringContaining("is still open") });
      expect(request.mock.calls).toEqual([["clear"]]);

      await link.start("excite", 1);
      const stop = await ballplate("stop", ...SIM, "--json");
      expect(JSON.parse(stop.stdout)).toEqual({ mode: "idle", fault: "none" });
      expect((await ballplate("status", ...SIM)).code).toBe(4);
    }
    await withSession({ port: "sim" }, stopUnder, { stays: true });
  });

  test("that could not be saved is not started", async () => {
    vi.stubEnv("BALLPLATE_SIM", join(simFolder(), "missing", "sim.json"));
    expect(await ballplate("status", ...SIM)).toMatchObject({
      code: 2,
      stdout: "",
      stderr: expect.stringContaining("BALLPLATE_SIM"),
    });
  });
});

test.skipIf(missingTerminals)(
  "a serial port has one holder by any name, and `stop` ends a path that would outlast the holder",
  async () => {
    const folder = tempFolder();
    const rig = rigWith(PRESETS.servo, await learnedGains(PRESETS.servo));
    const { port } = await serveRig(rig);
    const alias = join(folder, "by-id");
    symlinkSync(port, alias);
    findRig.mockResolvedValue(port);
    const run = startBallplate(folder, "run", "circle", "--port", alias);
    await until(() => expect(rig.hardware.powered).toBe(true));

    for (const flags of [["--port", port], []]) {
      const { code, stderr } = await ballplate("status", ...flags);
      expect(code).toBe(4);
      expect(stderr).toContain(`${port} is in use by \`ballplate run\``);
    }
    expect(await ballplate("stop", "--clear")).toMatchObject({ code: 0, stdout: "The motors are off.\n" });
    expect(rig.hardware.powered).toBe(false);
    expect(await run.done).toMatchObject({
      code: 130,
      stderr: expect.stringContaining("`ballplate stop` has turned the motors off"),
    });
  },
);
