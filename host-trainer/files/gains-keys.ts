// Tells a mistyped key of a gains file from another program's note. A key that was passed over would change the law.
import { AXES } from "../../shared/gains.js";
import { resembled, slips } from "./spelling.js";
import { clipped, isMapping, unquoted } from "./typed-values.js";

/** What a key holds. */
export type Kind = "number" | "list" | "axes";
export type Keys = Readonly<Record<string, Kind>>;

/** Words in their own right, each within a slip or two of a key. */
const OTHER_WORDS = new Set(["stats", "interval", "internal", "preference", "reused"]);

function kindOf(value: unknown): Kind | undefined {
  if (Array.isArray(value)) return "list";
  if (isMapping(value)) return Object.keys(value).some((key) => resembled(key, AXES)) ? "axes" : undefined;
  return typeof unquoted(value) === "number" ? "number" : undefined;
}

/**
 * Whether `key` was meant as `known`. Beside that key itself it never is, nor if it holds words. Otherwise another case
 * always is, and one slip is if it holds the same kind of value or `known` has some length. Two slips need both.
 */
function isMeantAs(group: Record<string, unknown>, key: string, known: string, kind: Kind): boolean {
  if (Object.hasOwn(group, known) || kindOf(group[key]) === undefined) return false;
  const alike = kindOf(group[key]) === kind;
  // `q` and `r` are common names, for a radius say. They stand for half of a cost only beside its other half.
  if (known === "Q" || known === "R") return alike && Object.hasOwn(group, known === "Q" ? "R" : "Q");
  const count = slips(key, known);
  if (count === 0) return true;
  if (OTHER_WORDS.has(key)) return false;
  const isLong = known.length > 3;
  return count === 1 ? alike || isLong : alike && isLong;
}

/** Names the first key of `group` that is a slip for one of `keys`. `at` is the group's path, with its dot. */
export function mistypedKey(group: unknown, keys: Keys, at: string): string | undefined {
  if (!isMapping(group)) return undefined;
  const names = Object.keys(keys);
  for (const key of Object.keys(group)) {
    const known = names.includes(key) ? undefined : resembled(key, names);
    if (known !== undefined && isMeantAs(group, key, known, keys[known]))
      return `the key "${at}${clipped(key)}" looks like a slip for "${known}". Spell it so, or if it is a note, give it another name`;
  }
  return undefined;
}

/** Names the first key of `axes` or `law` that is no axis. Notes have no place there. */
export function unknownAxis(group: unknown, name: string): string | undefined {
  const key = Object.keys(isMapping(group) ? group : {}).find((key) => !AXES.some((axis) => axis === key));
  if (key === undefined) return undefined;
  const axis = resembled(key.replace(/axis/i, ""), AXES);
  return `${name} has the key "${clipped(key)}", which is no axis. Name it ${axis ? `"${axis}"` : '"x" or "y"'}`;
}
