// Describing the rig, and trying its parts.
import * as z from "zod";
import { armsOf } from "../../../shared/parts.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import type { Settings } from "../../../shared/settings.js";
import { checkCalibrationMoves, fitRigFile } from "../../procedures/rig-file-checks.js";
import { InputError, RigError } from "../../errors.js";
import { formatRigFile, parseRigFile } from "../../files/rig-file.js";
import { presetFor } from "../../files/rig-boards.js";
import { PRESET_NAMES } from "../../files/rig-presets.js";
import { withCalibration, withoutCalibration } from "../../procedures/match-checks.js";
import { flashBlob } from "../../procedures/flash.js";
import { jog } from "../../procedures/jog.js";
import { eventText } from "../../procedures/retrain-events.js";
import { keepingTuning } from "../../procedures/tuning.js";
import type { RigLink } from "../../link/rig-link.js";
import type { LiveRig } from "../live-rig.js";
import { action, type Actions } from "./action.js";

/** A slider that has not been heard of for this long has been let go. */
const HOLD_MS = 500;
/** The actions here that cannot start the motors. */
export const HARMLESS_CHECKS = ["/preset", "/rig-file", "/rig-file/drop", "/jog/release"];

/** The settings to store, unless they need a new calibration first. */
async function calibrated(
  link: RigLink,
  { contents }: LiveRig,
  given: Settings,
): Promise<Settings | undefined> {
  const { stored, file } = contents;
  if (stored?.["calibration.stage"] !== "done" && given["calibration.stage"] !== "done") return undefined;
  return withCalibration(link, given, file.path).catch((error: unknown) => {
    if (error instanceof RigError) return undefined;
    throw error;
  });
}

/** `over` is the version of the file that `text` may replace. With none, it replaces any. */
async function useRigFile(
  link: RigLink,
  rig: LiveRig,
  { text, over }: { text: string; over?: string },
): Promise<{ stored: boolean; notes: string[] }> {
  const { contents, options } = rig;
  const { path } = contents.file;
  const notes: string[] = [];
  const file = parseRigFile(text, path, rig.board);
  checkCalibrationMoves(file, rig.board, path);
  const given = await fitRigFile(link, file, path, (note) => notes.push(note));
  contents.file.write(text, over);
  contents.setAside = undefined;
  const tuned = await keepingTuning(link, given, (event) => notes.push(eventText(event)));
  const ready = await calibrated(link, rig, tuned);
  await link.trying(() => Promise.resolve());
  options.sim?.rebuild(given);
  try {
    if (ready) await flashBlob(link, "settings", encodeSettings(ready));
  } finally {
    await rig.reload(link, { draft: ready ? undefined : withoutCalibration(tuned) });
  }
  return { stored: ready !== undefined, notes };
}

async function dropDraft(link: RigLink, rig: LiveRig): Promise<void> {
  await link.trying(() => Promise.resolve());
  const { contents, options } = rig;
  options.sim?.undoRebuild();
  if (contents.draft) contents.setAside = contents.file.read().version;
  await rig.reload(link, { draft: undefined });
}

export function checkActions(rig: LiveRig): Actions {
  let held = { motor: 0, amount: 0, until: 0 };
  const editing = <Value>(work: (link: RigLink) => Promise<Value>): Promise<Value> => {
    rig.check("edit");
    return rig.run(work);
  };
  return {
    "/preset": action(z.object({ name: z.enum(PRESET_NAMES) }), ({ name }) =>
      formatRigFile(presetFor(name, rig.board)),
    ),
    "/rig-file": action(z.object({ text: z.string(), over: z.string().optional() }), (request) =>
      editing((link) => useRigFile(link, rig, request)),
    ),
    "/rig-file/drop": () => editing((link) => dropDraft(link, rig)),
    // Only a press starts a motor. So a slider that is still held cannot undo a stop.
    "/jog": action(
      z.object({ motor: z.int().min(0), amount: z.number().min(-1).max(1), press: z.boolean().optional() }),
      ({ motor, amount, press }) => {
        const settings = rig.settingsFor("jog");
        if (motor >= armsOf(settings).length) throw new InputError(`The rig has no motor ${motor + 1}.`);
        const until = performance.now() + HOLD_MS;
        if (!press) {
          if (motor === held.motor && performance.now() < held.until) Object.assign(held, { amount, until });
          return;
        }
        // One that is still on its way back ends first.
        held.until = 0;
        const hold = (held = { motor, amount, until });
        const asked = (): number | undefined => (performance.now() < hold.until ? hold.amount : undefined);
        rig.begin("jog", (link) => jog(link, settings, motor, asked).then(() => undefined));
      },
    ),
    "/jog/release": () => void (held.until = 0),
  };
}
