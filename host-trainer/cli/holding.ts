// Which rig a command line means, and what the user is told when another command has it.
import { accessSync, constants } from "node:fs";
import { dirname } from "node:path";
import { InputError, RigError } from "../errors.js";
import { explainFileError } from "../text/file-error.js";
import { simFile } from "../text/rig-files.js";
import { destination } from "../text/write.js";
import { type Hold, type RigHolder, holdRig, type StopHandler, type Taken } from "../link/holder.js";
import { portIdentity, simIdentity } from "../link/rig-identity.js";
import { printNote } from "./output.js";

export function holderWords(holder: RigHolder | undefined): string {
  return holder ? `\`ballplate ${holder.command}\` (process ${holder.pid})` : "another ballplate command";
}

export class RigInUse extends RigError {
  readonly taken: Taken;

  /** `stop` is the command line that stops this rig. */
  constructor(port: string, taken: Taken, stop: string) {
    const { holder, answers } = taken;
    const cure = !answers
      ? ", which is busy or suspended. Wait for it, or end that process."
      : holder?.stays
        ? `. Use that, or end it with Ctrl-C in its terminal. To turn the motors off, ${stop} still works.`
        : `. Wait for it, or end it with ${stop} or with Ctrl-C in its terminal.`;
    super(`${port === "sim" ? "The simulated rig" : port} is in use by ${holderWords(holder)}${cure}`);
    this.taken = taken;
    if (holder) this.details = { holder: holder.command, pid: String(holder.pid) };
  }
}

function withSimFile<Value>(action: (path: string) => Value): Value {
  const path = simFile();
  try {
    return action(path);
  } catch (error) {
    throw new InputError(
      `Cannot write ${path}: ${explainFileError(error, "write")}. ` +
        "The simulated rig is kept there, unless BALLPLATE_SIM names another file.",
    );
  }
}

/** A simulated rig is saved when the command ends, which is too late to find that it cannot be. */
export function checkSimCanBeKept(): void {
  withSimFile((path) => accessSync(dirname(destination(path)), constants.W_OK));
}

/** Takes the rig on `port`, or throws `RigInUse`. A port that is not there has no holder: opening it will fail. */
export async function holdPort(
  port: string,
  me: RigHolder,
  onStop: StopHandler,
  stop: string,
): Promise<Hold | undefined> {
  const identity = port === "sim" ? withSimFile(simIdentity) : portIdentity(port);
  if (identity === undefined) return undefined;
  const hold = await holdRig(identity, me, onStop);
  if ("holder" in hold) throw new RigInUse(port, hold, stop);
  if (hold.unannounced !== undefined) {
    printNote(
      `warning: No other command can see this one or stop it (${hold.unannounced}). Run one at a time.`,
    );
  }
  return hold;
}
