// Describing the rig, and trying its parts.
import * as z from "zod";
import { armsOf } from "../../../shared/parts.js";
import { encodeSettings } from "../../../shared/settings-blob.js";
import type { Settings } from "../../../shared/settings.js";
import { checkRigFile } from "../../procedures/rig-file-checks.js";
import { InputError, RigError } from "../../errors.js";
import { formatRigFile, parseRigFile } from "../../files/rig-file.js";
import { PRESET_NAMES, presetSettings } from "../../files/rig-presets.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { withCalibration, withoutCalibration } from "../../procedures/match-checks.js";
import { flashBlob } from "../../procedures/flash.js";
import { jog } from "../../procedures/jog.js";
import { eventText } from "../../procedures/retrain-events.js";
import { keepingTuning } from "../../procedures/tuning.js";
import type { Desk } from "../desk.js";
import { action, type Actions } from "./action.js";

/** A slider that has not been heard of for so many ms has been let go. */
const HOLD = 500;

/** The settings to store, unless they need a new calibration first. */
async function calibrated({ link, holdings }: Desk, given: Settings): Promise<Settings | undefined> {
  const { stored, rigFile } = holdings;
  if (stored?.["calibration.stage"] !== "done" && given["calibration.stage"] !== "done") return undefined;
  return withCalibration(link, given, rigFile.path).catch((error: unknown) => {
    if (error instanceof RigError) return undefined;
    throw error;
  });
}

async function useRigFile(desk: Desk, text: string): Promise<{ stored: boolean; notes: string[] }> {
  const { link, holdings, options } = desk;
  const { path } = holdings.rigFile;
  const given = parseRigFile(text, path);
  await checkRigFile(link, given, path);
  checkOutputs([path], [], path);
  writeAtomic(path, text);
  const notes: string[] = [];
  const tuned = await keepingTuning(link, given, (event) => notes.push(eventText(event)));
  const ready = await calibrated(desk, tuned);
  await link.trying(() => Promise.resolve());
  options.sim?.rebuild(given);
  try {
    if (ready) await flashBlob(link, "settings", encodeSettings(ready));
  } finally {
    await desk.reload({ draft: ready ? undefined : withoutCalibration(tuned) });
  }
  return { stored: ready !== undefined, notes };
}

async function dropDraft(desk: Desk): Promise<void> {
  const { link, holdings, options } = desk;
  await link.trying(() => Promise.resolve());
  if (holdings.stored) options.sim?.rebuild(holdings.stored);
  await desk.reload({ draft: undefined });
}

export function checkActions(desk: Desk): Actions {
  let held = { motor: 0, amount: 0, until: 0 };
  const editing = <Value>(work: () => Promise<Value>): Promise<Value> => {
    desk.check("edit");
    return desk.inTurn(work);
  };
  return {
    "/preset": action(z.object({ name: z.enum(PRESET_NAMES) }), ({ name }) =>
      formatRigFile(presetSettings(name)),
    ),
    "/rig-file": action(z.object({ text: z.string() }), ({ text }) => editing(() => useRigFile(desk, text))),
    "/rig-file/drop": () => editing(() => dropDraft(desk)),
    // Only a press starts a motor. So a slider that is still held cannot undo a stop.
    "/jog": action(
      z.object({ motor: z.int().min(0), amount: z.number().min(-1).max(1), press: z.boolean().optional() }),
      ({ motor, amount, press }) => {
        const settings = desk.settingsFor("jog");
        if (motor >= armsOf(settings).length) throw new InputError(`The rig has no motor ${motor + 1}.`);
        const until = performance.now() + HOLD;
        if (!press) {
          if (motor === held.motor && performance.now() < held.until) Object.assign(held, { amount, until });
          return;
        }
        // One that is still on its way back ends first.
        held.until = 0;
        const hold = (held = { motor, amount, until });
        const asked = (): number | undefined => (performance.now() < hold.until ? hold.amount : undefined);
        desk.begin("jog", () => jog(desk.link, settings, motor, asked).then(() => undefined));
      },
    ),
    "/jog/release": () => void (held.until = 0),
  };
}
