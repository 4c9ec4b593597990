// From a port's name to a running loop, with the store of the folder that the command is in.
import { accessSync, constants } from "node:fs";
import { dirname } from "node:path";
import { option } from "../../controls.js";
import { InputError, messageOf, RigError } from "../../errors.js";
import { storeFile } from "../../text/rig-files.js";
import { destination, writeAtomic, writing } from "../../text/write.js";
import { PORT_VARIABLE } from "../choose-port.js";
import { LoopProcess } from "./loop-process.js";
import { type ComputerPort, portName } from "./port-name.js";
import { readStore } from "./read-store.js";
import { formatStore } from "./store-format.js";

/**
 * For work that needs only part of a rig. A backup needs only the `store`, so the rig may be unplugged. A stop needs only
 * the `port`, so no trouble with the folder can keep the motors on.
 */
export type Needs = "store" | "port";

export interface ComputerOptions {
  /** Whether the other end's sightings count. */
  isSensor: boolean;
  needs?: Needs;
  onNote: (text: string) => void;
}

async function checkComplete(port: ComputerPort): Promise<void> {
  if (port.kind === "program" && port.command === "") {
    throw new InputError(
      "This rig is run by your own program, and no file may say what is run. " +
        `Give ${option("port", '"program:python3 my_rig.py"')}, or set ${PORT_VARIABLE} to that.`,
    );
  }
  if (port.kind === "program" || port.device !== "") return;
  const { attachedWords, listPorts } = await import("../serial.js");
  throw new RigError(
    `Name the board's serial port, as in ${option("port", `${port.kind}:DEVICE`)}. ${attachedWords(await listPorts())}`,
    {
      code: "no-rig",
    },
  );
}

/** Call it with the store locked. A port that opens is remembered there. */
export async function openComputer(
  port: ComputerPort,
  { isSensor, needs, onNote }: ComputerOptions,
): Promise<LoopProcess> {
  const path = storeFile();
  const offline = needs === "store";
  if (!offline) await checkComplete(port);
  if (needs === "port") return LoopProcess.open({ port, stored: {}, isSensor }, onNote);
  const store = readStore(path);
  try {
    if (!offline) writing(path, () => accessSync(dirname(destination(path)), constants.W_OK));
  } catch (error) {
    // What is stored can still run, as on a Pi whose card is read-only.
    if (!store) throw error;
    onNote(`warning: Nothing new can be stored. ${messageOf(error)}`);
  }
  const stored = store?.preferences ?? {};
  const loop = await LoopProcess.open({ port, storePath: path, stored, isSensor, offline }, onNote);
  // A store that holds a rig takes another kind of port only with that port's settings.
  const mayMove = Object.keys(stored).length === 0 || store?.port.startsWith(port.kind);
  try {
    if (!offline && mayMove && store?.port !== portName(port))
      writeAtomic(path, formatStore({ port: portName(port), preferences: stored }));
  } catch (error) {
    onNote(`warning: The port could not be remembered. ${messageOf(error)}`);
  }
  return loop;
}
