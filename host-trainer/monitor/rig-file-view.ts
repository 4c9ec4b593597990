import type { PresetName } from "../files/rig-presets.js";

/** What the page is told of the rig file. */
export interface RigFileView {
  rigFile: { path: string; text: string; exists: boolean };
  /** Those that suit the rig's board. */
  presets: PresetName[];
}
