// The files that hold a rig, which no output may take the place of.
import { InputError } from "../errors.js";
import { readText } from "./read.js";

/** Where the rig behind the port `sim` is kept between commands. */
export function simFile(): string {
  return process.env.BALLPLATE_SIM || "ballplate-sim.json";
}

/** Where a rig whose loop runs on this computer keeps its settings, its gains and its port. */
export function storeFile(): string {
  return process.env.BALLPLATE_RIG || "ballplate-rig.json";
}

/** Where the ball that a rig's camera was taught is kept: beside the rig's store, or the simulated rig. */
export function cameraFile(simulated: boolean): string {
  return `${(simulated ? simFile() : storeFile()).replace(/\.json$/i, "")}-camera.json`;
}

/** What a file is, if it describes a rig or keeps one, under whatever name. */
export function rigIn(path: string): "a rig file" | "a simulated rig" | "a rig's store" | undefined {
  try {
    const text = readText(path, "file");
    if (/"hardware": *"[\da-f]+",\s*"preferences"/.test(text)) return "a simulated rig";
    if (/"port": *".*",\s*"preferences"/.test(text)) return "a rig's store";
    const hasSection = /^(loop|plate|camera|motors): *(#.*)?$/m.test(text);
    return hasSection || /\.ya?ml$/i.test(path) ? "a rig file" : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
