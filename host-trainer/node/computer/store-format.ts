// What a rig on this computer keeps between commands. The loop's process writes it, and needs no more than this for that.
import type { PreferenceContents } from "../../computer/stored-preferences.js";

export const STORE_FORMAT = 1;

export interface RigStore {
  /** The port that it was last used on, by `portName`. */
  port: string;
  preferences: PreferenceContents;
}

export function formatStore({ port, preferences }: RigStore): string {
  return `${JSON.stringify({ format: STORE_FORMAT, port, preferences }, undefined, 2)}\n`;
}
