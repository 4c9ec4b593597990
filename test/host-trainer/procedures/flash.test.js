import { expect, test } from "vitest";
import { RigError } from "../../../host-trainer/errors.js";
import { readGainsFile } from "../../../host-trainer/files/gains-file.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { blobId, flashBlob } from "../../../host-trainer/procedures/flash.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { trueSettings } from "../../../host-trainer/simulator/true-settings.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { Random } from "../../../shared/random.js";
import { withTuning } from "../../../shared/learning/feel.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import { encodeWaypoints, MAX_WAYPOINTS } from "../../../shared/waypoints.js";
import { largestGains, rigWith } from "../../support/rigs.js";

const { dt, axes } = readGainsFile("test/fixtures/gains-format-1.json");
const oldGains = { dt, axes };
const BLOBS = { old: encodeGains(oldGains), new: encodeGains({ dt, axes: { x: axes.x, y: axes.x } }) };

/** Flashes the new gains through `spoil(cable, rig)`, restarts, and tells what was said and what the rig holds. */
async function flashThrough(spoil) {
  const rig = rigWith(PRESETS.lab, oldGains);
  const cable = simulatedTransport(rig);
  const link = await RigLink.open(cable);
  spoil(cable, rig);
  const said = await flashBlob(link, "gains", BLOBS.new).then(
    () => "verified",
    (error) => (expect(error).toBeInstanceOf(RigError), error.message),
  );
  rig.restart();
  const { current } = rig.firmware.machine.stored.gains.slots;
  const holds = Object.keys(BLOBS).find((name) => Buffer.compare(BLOBS[name], current) === 0);
  expect(rig.supervisor.check("track", 0)).toBe("ok");
  const truthful = { old: /still has its old/, new: /verified|has stored the new/ }[holds].test(said);
  if (!truthful)
    expect(said).toContain(
      `either its old gains or the new, whole. To tell which, call \`rig.status()\`: it shows ${blobId(BLOBS.new)}`,
    );
  return { said, holds, truthful };
}

test.each(["request", "reply"])("cut off at any %s, it leaves one set whole and says which", async (lost) => {
  const outcomes = [];
  for (let frames = 0; outcomes.at(-1)?.said !== "verified"; frames++) {
    const cut = (cable) => {
      const { read, write } = cable;
      let left = frames;
      cable.write = (bytes) => (left-- > 0 || (lost === "reply" && left === -1)) && write(bytes);
      cable.read = async (timeout) => (await read(timeout)).subarray(0, left < 0 ? 0 : undefined);
    };
    outcomes.push(await flashThrough(cut));
  }
  expect(outcomes.map(({ holds }) => holds).join(" ")).toMatch(/^(old )+(new ?)+$/);
  // Only the commit's own exchange leaves the host unable to know.
  expect(outcomes.filter(({ truthful }) => !truthful).length).toBe(1);
});

test("the largest settings, gains and waypoints can be replaced again and again", async () => {
  const settings = withTuning(trueSettings(PRESETS.stewart), { feel: "soft" });
  const rig = rigWith(PRESETS.stewart);
  const link = await RigLink.open(simulatedTransport(rig));
  for (let round = 1; round <= 4; round++) {
    const loop = Array.from({ length: MAX_WAYPOINTS }, (_, k) => ({
      t: k + round * Math.sign(k),
      x: 0.05 * Math.sin((2 * Math.PI * k) / (MAX_WAYPOINTS - 1)),
      y: 0,
    }));
    await flashBlob(link, "waypoints", encodeWaypoints(loop));
    await flashBlob(link, "gains", encodeGains(largestGains(round)));
    await flashBlob(link, "settings", encodeSettings({ ...settings, "limits.lateMs": 20 + round }));
  }
  rig.restart();
  const { stored } = rig.firmware.machine;
  expect(stored.settings.value["limits.lateMs"]).toBe(24);
  expect([stored.gains.slots.current, stored.gains.slots.previous]).toEqual(
    [4, 3].map((mark) => encodeGains(largestGains(mark))),
  );
});

test("over a line that corrupts 1% of its bytes, it gets through", async () => {
  const random = new Random(1);
  const garble = (bytes) => bytes.map((byte) => (random.uniform() < 0.01 ? random.uniform(0, 256) : byte));
  for (let round = 0; round < 100; round++) {
    const outcome = await flashThrough((cable) => {
      const { read, write } = cable;
      cable.write = (bytes) => write(garble(bytes));
      cable.read = async (timeout) => garble(await read(timeout));
    });
    expect(outcome).toMatchObject({ said: "verified", holds: "new" });
  }
});

test("a power cut at any write of the store leaves the old set", async () => {
  let writes = 0;
  for (; ; writes++) {
    const { said, holds } = await flashThrough((_, rig) => rig.preferences.cutPowerAfter(writes));
    if (said === "verified") break;
    expect(holds).toBe("old");
  }
  expect(writes).toBeGreaterThan(2);
});
