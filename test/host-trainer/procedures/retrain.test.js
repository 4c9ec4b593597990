import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readGainsFile } from "../../../host-trainer/files/gains-file.js";
import { RigLink } from "../../../host-trainer/link/rig-link.js";
import { retrainToFolder } from "../../../host-trainer/node/retrain-to-folder.js";
import { PRESETS } from "../../../host-trainer/simulator/presets.js";
import { simulatedTransport } from "../../../host-trainer/simulator/transport.js";
import { encodeGains } from "../../../shared/gains-blob.js";
import { rigWith } from "../../support/rigs.js";

test("in a thread, it goes through its stages, and leaves the rig with the gains in its folder", async () => {
  const folder = mkdtempSync(join(tmpdir(), "retrain-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const link = await RigLink.open(simulatedTransport(rigWith(PRESETS.servo)));
  const events = [];
  const { kept, log, gains } = await retrainToFolder(link, {
    folder,
    seconds: 25,
    R: 200,
    onEvent: (event) => events.push(event),
  });
  const stages = events.flatMap(({ stage }) => stage ?? []);
  expect([kept, ...stages]).toEqual(["new", "recording", "learning", "trying", "storing"]);
  expect(events.flatMap(({ share }) => share ?? [])).toEqual(
    Array.from({ length: 25 }, (_, i) => (i + 1) / 25),
  );
  expect(readFileSync(log, "utf8").match(/^\d/gm)).toHaveLength(Math.ceil(25 / readGainsFile(gains).dt));
  expect(await link.read("gains")).toEqual(encodeGains(readGainsFile(gains)));
});
