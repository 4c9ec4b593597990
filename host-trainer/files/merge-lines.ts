// Joins two edits of one text, line by line.

/** Puts `lines` in place of the base's lines from `from` up to `to`. */
interface Hunk {
  from: number;
  to: number;
  lines: string[];
}

/** Lines that both sides changed, each in its own way. */
export interface Conflict {
  mine: string[];
  theirs: string[];
}

/** Two texts whose changed lines make more pairs than this count as one change. */
const MOST_PAIRS = 1_000_000;

/** By the longest common subsequence. Lines that are changed one for one make a hunk each. */
function hunksOf(base: string[], edited: string[]): Hunk[] {
  let [start, tail] = [0, 0];
  const shorter = Math.min(base.length, edited.length);
  while (start < shorter && base[start] === edited[start]) start++;
  while (start + tail < shorter && base.at(-1 - tail) === edited.at(-1 - tail)) tail++;
  const [old, fresh] = [base, edited].map((lines) => lines.slice(start, lines.length - tail));
  if (old.length * fresh.length > MOST_PAIRS) return [{ from: start, to: start + old.length, lines: fresh }];

  const common = Array.from({ length: old.length + 1 }, () => new Uint16Array(fresh.length + 1));
  for (let i = old.length - 1; i >= 0; i--)
    for (let j = fresh.length - 1; j >= 0; j--)
      common[i][j] =
        old[i] === fresh[j] ? common[i + 1][j + 1] + 1 : Math.max(common[i + 1][j], common[i][j + 1]);

  const hunks: Hunk[] = [];
  let open: Hunk | undefined;
  for (let [i, j] = [0, 0]; i < old.length || j < fresh.length;) {
    if (old[i] === fresh[j]) {
      [i, j, open] = [i + 1, j + 1, undefined];
      continue;
    }
    if (!open) hunks.push((open = { from: start + i, to: start + i, lines: [] }));
    if (j === fresh.length || (i < old.length && common[i + 1][j] >= common[i][j + 1])) open.to = start + ++i;
    else open.lines.push(fresh[j++]);
  }
  return hunks.flatMap((hunk) =>
    hunk.lines.length === hunk.to - hunk.from
      ? hunk.lines.map((line, i) => ({ from: hunk.from + i, to: hunk.from + i + 1, lines: [line] }))
      : hunk,
  );
}

/** The base's lines from `from` up to `to`, after these hunks. */
function applied(base: string[], from: number, to: number, hunks: Hunk[]): string[] {
  const changed = hunks.flatMap((hunk, i) => [
    ...base.slice(i > 0 ? hunks[i - 1].to : from, hunk.from),
    ...hunk.lines,
  ]);
  return [...changed, ...base.slice(hunks.at(-1)?.to ?? from, to)];
}

/** `base` with the changes of both sides. In each conflict it has the lines of the `winner`. */
export function mergeLines(
  texts: { base: string; mine: string; theirs: string },
  winner: keyof Conflict,
): { text: string; conflicts: Conflict[] } {
  const base = texts.base.split("\n");
  const hunks = (["mine", "theirs"] as const)
    .flatMap((side) => hunksOf(base, texts[side].split("\n")).map((hunk) => ({ ...hunk, side })))
    .sort((a, b) => a.from - b.from || a.to - b.to);

  const overlaps: { from: number; to: number; hunks: typeof hunks }[] = [];
  for (const hunk of hunks) {
    const last = overlaps.at(-1);
    if (last && (hunk.from < last.to || hunk.to === last.from)) {
      last.to = Math.max(last.to, hunk.to);
      last.hunks.push(hunk);
    } else overlaps.push({ from: hunk.from, to: hunk.to, hunks: [hunk] });
  }

  const conflicts: Conflict[] = [];
  const merged = overlaps.map(({ from, to, hunks: own }): Hunk => {
    const linesOf = (side: keyof Conflict): string[] =>
      applied(
        base,
        from,
        to,
        own.filter((hunk) => hunk.side === side),
      );
    if (own.every(({ side }) => side === own[0].side)) return { from, to, lines: linesOf(own[0].side) };
    const both = { mine: linesOf("mine"), theirs: linesOf("theirs") };
    if (both.mine.join("\n") !== both.theirs.join("\n")) conflicts.push(both);
    return { from, to, lines: both[winner] };
  });
  return { text: applied(base, 0, base.length, merged).join("\n"), conflicts };
}
