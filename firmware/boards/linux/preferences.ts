import { Directory, File } from "file";
import type { Preferences } from "../../board.js";

const FOLDER = "preferences";
const UNFINISHED = `${FOLDER}/unfinished`;

/**
 * One file a key, replaced by renaming. The SDK's `Preference` for Linux deletes its one file before it
 * writes the next, so a kill in between loses every key.
 */
export function openPreferences(): Preferences {
  Directory.create(FOLDER);
  return {
    get(domain: string, key: string): ArrayBuffer | undefined {
      const path = `${FOLDER}/${domain}.${key}`;
      if (!File.exists(path)) return undefined;
      const file = new File(path);
      const value = file.length > 0 ? file.read(ArrayBuffer) : new ArrayBuffer(0);
      file.close();
      return value;
    },
    set(domain: string, key: string, value: ArrayBuffer): void {
      File.delete(UNFINISHED);
      const file = new File(UNFINISHED, true);
      file.write(value);
      file.close();
      File.rename(UNFINISHED, `${domain}.${key}`);
    },
    delete(domain: string, key: string): void {
      File.delete(`${FOLDER}/${domain}.${key}`);
    },
  };
}
