import type { PresetName } from "../files/rig-presets.js";

/** What the page is told of the rig file. */
export interface RigFileView {
  rigFile: {
    path: string;
    /** Tells it from a file of the same name in another folder. */
    id: string;
    /** With no file to read, it describes what the rig has stored, or is empty. */
    text: string;
    exists: boolean;
    /** It changes with the file's text. A save names it, so that it cannot erase an edit that it has not seen. */
    version: string;
    /** Why the file cannot be read. */
    unreadable?: string;
    /** Whether the user has gone back to what the rig has stored, and the file has not changed since. */
    setAside: boolean;
  };
  /** Those that suit the rig's board. */
  presets: PresetName[];
  /** As the rig's status names it. The pins' rules go by this. */
  boardName: string;
}
