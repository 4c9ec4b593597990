import { messageOf } from "../errors.js";

/** The cause and the cure of a file system error, as a clause with no full stop. */
export function explainFileError(error: unknown, action: "read" | "write"): string {
  switch ((error as NodeJS.ErrnoException).code) {
    case "ENOENT":
      return action === "read"
        ? "there is no such file. Check the path"
        : "its folder does not exist. Create the folder, or check the path";
    case "ENOTDIR":
      return "a part of its path is not a folder. Check the path";
    case "EISDIR":
      return "it is a folder. Name a file in it";
    case "EACCES":
    case "EPERM":
      return `you have no permission to ${action} it. Change the permissions, or use another path`;
    case "EROFS":
      return "its disk is read-only. Use another path";
    case "ENOSPC":
    case "EDQUOT":
      return "the disk is full. Free some room, or use another disk";
    case "EBUSY":
      return "another program holds it. Close it there";
    default:
      return messageOf(error);
  }
}
