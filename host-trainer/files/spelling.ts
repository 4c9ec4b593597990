// How near a word is to a known one.

/** What is left of a word once its case, and the way that its parts are joined, are set aside. */
export function folded(word: string): string {
  return word.toLowerCase().replace(/[\s\p{Cf}_-]/gu, "");
}

/** How many letters must be added, dropped, changed or swapped with their neighbour. Any more than `most` is `most + 1`. */
function edits(a: string, b: string, most: number): number {
  if (a === b) return 0;
  if (most === 0 || Math.abs(a.length - b.length) > most) return most + 1;
  let same = 0;
  while (a[same] === b[same]) same++;
  const after = (fromA: number, fromB: number): number =>
    edits(a.slice(same + fromA), b.slice(same + fromB), most - 1);
  const swapped = a[same] === b[same + 1] && a[same + 1] === b[same];
  return 1 + Math.min(after(1, 0), after(0, 1), after(1, 1), swapped ? after(2, 2) : most);
}

/**
 * How many slips of the finger turn `known` into `word`: 0 if they differ only by case, and Infinity if `word` is
 * another word. A long word may have two slips. A short one with another first letter, such as `zeta` beside `beta`, is
 * no slip.
 */
export function slips(word: string, known: string): number {
  if (word.length > 3 * known.length + 10) return Infinity;
  const [a, b] = [folded(word), folded(known)];
  const isOther = b.length < 3 || (b.length < 5 && !a.startsWith(b[0]) && !a.startsWith(b[1] + b[0]));
  const most = isOther ? 0 : b.length < 7 ? 1 : 2;
  const count = edits(a, b, most);
  return count > most ? Infinity : count;
}

/** The known word that `word` is most likely a slip for, if any. */
export function resembled(word: string, known: readonly string[]): string | undefined {
  const counts = known.map((other) => slips(word, other));
  const fewest = Math.min(...counts);
  return fewest < Infinity ? known[counts.indexOf(fewest)] : undefined;
}
