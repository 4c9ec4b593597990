// The package's types reach this file's, so it exports nothing that needs those of Node.js.
import { LIBRARY_CONTROLS, wordFor } from "../controls.js";
import type { RigEvent } from "../library/rig-types.js";
import type { Rig } from "../library/rig.js";
import { namedPort } from "./choose-port.js";
import { openSession } from "./open-session.js";
import { rigOn } from "./rig-host.js";

export interface OpenOptions {
  /** As `--port`, and as that it may be left to `BALLPLATE_PORT`, to the folder's last port, or to the one Pico. */
  port?: string;
  /** As `--camera`. With neither this nor calls of `sight`, a rig whose camera is the host is blind. */
  camera?: string;
  /** Have the simulated rig run in real time. Otherwise its time passes only within calls, as fast as it can. */
  realTime?: boolean;
  /** Gets progress, warnings and requests. By default, those that a person at a real rig must see go to stderr. */
  onEvent?: (event: RigEvent) => void;
}

/** Takes a rig for this program, until `close`. Other programs are refused meanwhile, but can still stop it. */
export async function openRig({ port, camera, realTime, onEvent }: OpenOptions = {}): Promise<Rig> {
  port = namedPort(port);
  onEvent ??= ({ code, message, warning }) => {
    if (port !== "sim" && (warning || code === "hand" || code === "note")) console.error(message);
  };
  const onNote = (text: string): void =>
    onEvent({ code: "note", message: wordFor(LIBRARY_CONTROLS, text), warning: false });
  const owner = { command: "", stays: true };
  return rigOn(await openSession({ port, camera, owner, onNote, sim: { paced: realTime } }), {
    camera,
    onEvent,
  });
}
