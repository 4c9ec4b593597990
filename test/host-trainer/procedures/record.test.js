import { expect, test } from "vitest";
import { RigError } from "../../../host-trainer/errors.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { parseLog } from "../../../host-trainer/logs/parse.js";
import { recordLog } from "../../../host-trainer/procedures/record.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { rigWith, variant } from "../../support/rigs.js";

/** Records 10 s on a servo rig. `atRow` holds what happens, by row. */
async function record(atRow, manual) {
  const rig = rigWith(variant("servo", { optics: { dropRate: 0 } }));
  const [cable, interrupt] = [simulatedTransport(rig), new AbortController()];
  const onRow = ({ rows }) => atRow[rows]?.({ rig, cable, interrupt });
  const { log, failure } = await recordLog(await RigLink.open(cable, interrupt.signal), {
    seconds: 10,
    onRow,
    manual,
  });
  const { stretches } = parseLog(log.text()).axes.x;
  return {
    rig,
    failure,
    text: log.text(),
    stretches,
    lengths: stretches.map(({ position }) => position.length),
  };
}

test("a stretch with no ball is marked, parts the log, and is made up for", async () => {
  const cover =
    (covered) =>
    ({ rig }) =>
      (rig.hardware.camera.covered = covered);
  const { text, lengths, rig } = await record({ 100: cover(true), 120: cover(false) });
  expect(text).toMatch(/# no ball\n[\d.]+,,,/);
  expect([lengths.length, lengths[0] + lengths[1], rig.hardware.powered]).toEqual([2, 250, false]);
});

test("samples that the link loses part the log too", async () => {
  const { lengths } = await record({ 100: ({ rig }) => (rig.advance(80), rig.receive()) });
  expect(lengths).toEqual([100, 150]);
});

test("after Ctrl-C the motors are off at once, and the rows are a log", async () => {
  const { rig, lengths, failure } = await record({ 60: ({ interrupt }) => interrupt.abort() });
  expect([lengths, failure.exitCode, rig.hardware.powered]).toEqual([[60], 130, false]);
});

test("after a pulled cable the rig stops by itself, and the rows are a log", async () => {
  const pull = ({ cable }) =>
    Object.assign(cable, { write() {}, read: () => Promise.reject(new RigError("Gone.")) });
  const { rig, lengths, failure } = await record({ 60: pull });
  rig.advance(1020);
  expect([lengths, failure.message, rig.hardware.powered]).toEqual([[60], "Gone.", false]);
});

test("manual excitation logs the host's tilt", async () => {
  const { stretches, text } = await record({}, () => [0.005, 0]);
  expect(text).toContain("# excitation: manual");
  expect(stretches[0].command[100]).toBeCloseTo(0.005, 6);
});
