// What tells one rig from another, however the way to it is spelled.
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { destination } from "../text/write.js";

/** Of the rig that is kept in this file, which need not exist. Each save replaces the file, so its folder stands for it. */
export function fileIdentity(stateFile: string): string {
  const file = destination(stateFile);
  const { dev, ino } = statSync(dirname(file), { bigint: true });
  const place = ino === 0n ? file : `${dev.toString()}:${ino.toString()}/${basename(file)}`;
  const ignoresCase = process.platform === "win32" || process.platform === "darwin";
  // Released versions lock the simulated rig by this name.
  return `sim ${ignoresCase ? place.toLowerCase() : place}`;
}

/** Of the rig on this serial port, if there is such a port. */
export function portIdentity(path: string, platform = process.platform): string | undefined {
  if (platform === "win32") return `port ${path.replace(/^[\\/]{2}[.?][\\/]/, "").toUpperCase()}`;
  if (!existsSync(path)) return undefined;
  // macOS has two devices for each port.
  return `port ${realpathSync(path).replace(/^\/dev\/cu\./, "/dev/tty.")}`;
}
