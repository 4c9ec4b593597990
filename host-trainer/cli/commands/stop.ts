import type { Command } from "commander";
import { RigError } from "../../errors.js";
import type { Stopped as Reply } from "../../node/rig-lock.js";
import type { RigLink } from "../../link/rig-link.js";
import { motorsAreOn, type Status } from "../../link/telemetry.js";
import { describeFault, SHOW_DAMAGED_WORDS } from "../../link/words.js";
import { ownerWords, RigInUse } from "../../node/open-session.js";
import { examples } from "../arguments.js";
import { printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";

interface Flags extends PortFlags {
  clear?: boolean;
}

/** A program that has the rig tells only the mode and the fault. */
type Stopped = Reply & Pick<Status, "showDamaged">;

/** How long the rig's owner may take, and when the user is told not to wait for it. */
const OWNER_PATIENCE_MS = 8000;
const SLOW_MS = 2000;

const BY_HAND = "If the plate moves, press the rig's own stop switch or its button, or cut its power.";

export function define(command: Command): void {
  addPortFlag(command)
    .description("turn the motors off, even while another command has the rig")
    .option("--clear", "also clear a fault, once its cause is mended")
    .addHelpText("after", examples("ballplate stop", "ballplate stop --clear"))
    .action(run);
}

async function stopFreeRig(flags: Flags): Promise<Stopped> {
  const progress = { stopped: false };
  // No mistake in --camera may keep the motors on.
  const first = async (link: RigLink): Promise<void> => {
    await link.stop();
    progress.stopped = true;
  };
  const work = async (link: RigLink): Promise<Stopped> => {
    if (flags.clear) await link.clearFault();
    return link.status();
  };
  try {
    return await withRig(flags, work, { first, needs: "port" });
  } catch (error) {
    if (error instanceof RigError && !progress.stopped) error.add(BY_HAND);
    throw error;
  }
}

/** Gives nothing once the owner has let go of the rig. */
async function stopHeldRig({ taken }: RigInUse, flags: Flags, end: number): Promise<Stopped | undefined> {
  const owner = ownerWords(taken.owner);
  const warn = (): void => printNote(`Waiting for ${owner}, which has the rig. ${BY_HAND}`);
  const timer = setTimeout(warn, taken.answers ? SLOW_MS : 0);
  const patience = Math.max(0, end - performance.now());
  const answer = await taken
    .askToStop({ clear: flags.clear ?? false }, patience)
    .finally(() => clearTimeout(timer));
  if (typeof answer !== "string") return answer;
  if (answer === "gone" && patience > 0) return undefined;
  throw new RigError(
    `The motors may still be on: ${owner} has the rig, and does not answer. ${BY_HAND} ` +
      "Then end that process, and run this again.",
  );
}

async function stopRig(flags: Flags): Promise<Stopped> {
  const end = performance.now() + OWNER_PATIENCE_MS;
  for (;;) {
    const stopped = await stopFreeRig(flags).catch((error: unknown) => {
      if (error instanceof RigInUse) return stopHeldRig(error, flags, end);
      throw error;
    });
    if (stopped) return stopped;
  }
}

async function run(flags: Flags): Promise<void> {
  const { mode, fault, showDamaged } = await stopRig(flags);
  if (motorsAreOn({ mode }))
    throw new RigError(`The rig was told to stop, but its motors are on (mode ${mode}). ${BY_HAND}`);
  printResult(flags, { mode, fault, showDamaged }, [
    "The motors are off.",
    ...(showDamaged ? [SHOW_DAMAGED_WORDS] : []),
    ...(fault === "none" ? [] : [describeFault(fault)]),
  ]);
}
