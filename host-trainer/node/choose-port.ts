// Which rig a command is for: the one that it names, the one that its folder remembers, or the one Pico that is attached.
import type { BoardKind } from "../../shared/parts.js";
import { option } from "../controls.js";
import { InputError, RigError } from "../errors.js";
import { isMissing } from "../text/file-error.js";
import { storeFile } from "../text/rig-files.js";
import { boardBehind } from "./computer/port-name.js";

export const PORT_VARIABLE = "BALLPLATE_PORT";

export const namedPort = (port: string | undefined): string | undefined =>
  port ?? (process.env[PORT_VARIABLE] || undefined);

async function rememberedPort(): Promise<string | undefined> {
  if (isMissing(storeFile())) return undefined;
  return (await import("./computer/read-store.js")).readStore(storeFile())?.port;
}

/** The board that `choosePort` will lead to, if it leads anywhere. It opens nothing. */
export async function expectedBoard(port: string | undefined): Promise<BoardKind> {
  return boardBehind(port ?? (await rememberedPort()));
}

export async function choosePort(port: string | undefined): Promise<string> {
  if (port === "")
    throw new InputError(`${option("port")} is empty. Give the rig's port, or leave ${option("port")} out.`);
  if (port !== undefined) return port;
  const remembered = await rememberedPort();
  const serial = await import("./serial.js");
  if (remembered === undefined) return serial.findRig();
  // A stop must never go to the wrong one of two rigs.
  const picos = serial.rigsIn(await serial.listPorts()).filter((path) => !remembered.endsWith(`:${path}`));
  if (picos.length === 0) return remembered;
  throw new RigError(
    `This folder's rig is on ${remembered}, and there is also a Pico on ${picos.join(" and ")}. ` +
      `Choose one with ${option("port")}. If the Pico has taken its place, move ${storeFile()} away.`,
    { code: "no-rig" },
  );
}
