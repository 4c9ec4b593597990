// What the words of a heading suggest. A hint is believed only as far as the column's values bear it out.
import type { Column } from "../table/table.js";

const HINTS = Object.freeze({
  setpoint:
    /^(r|ref|reference|sp|set|setpoint|setpt|target|goal|des|desired|soll|consigne)[xy]?$|^[xy](d|ref|sp|des)$/,
  rate: /^(v|vel|velocity|speed|rate|dot|deriv|derivative)[xy]?$/,
  tilt: /^(rot|rotation|angle|ang|theta|phi|alpha|tilt|pitch|roll|servo|motor|pwm|cmd|command|out|output|deg|rad)[xy]?\d*$/,
  ball: /^(ball|pos|position|dist|distance|mm|cm)[xy]?$/,
  sum: /^(i|int|integ|integral|iterm|sum)[xy]?$/,
  raw: /^(raw|meas|measured|filt|filtered|est|estimate|estimated|smooth|smoothed)$/,
  seen: /^(is|has|ball)*(detect|detected|detection|seen|found|valid|visible|present|touch|touched|pressed)$|^(hasball|ballok|inview)$/,
  lost: /^(is|ball)*(lost|missing|noball|notfound|notseen|notdetected|invalid)$/,
});
export type Hint = keyof typeof HINTS;

/** `ballX_raw` has the words ball, x and raw. */
function wordsOf({ heading }: Column): string[] {
  const spaced = (heading?.text ?? "").slice(0, 200).replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

export function hints(column: Column, hint: Hint): boolean {
  const words = wordsOf(column);
  return [...words, words.join("")].some((word) => HINTS[hint].test(word));
}

/** Whether a heading is another's with a word of this hint added, as `offset_vel` is to `offset`. */
export function isNamedAfter(column: Column, other: Column, hint: Hint): boolean {
  const rest = wordsOf(column).filter((word) => !HINTS[hint].test(word));
  return hints(column, hint) && rest.length > 0 && rest.join() === wordsOf(other).join();
}
