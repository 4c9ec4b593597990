import type { ColumnSummary, ResponseSummary } from "../inspection/summary.js";
import { milliseconds, significant } from "../quantities.js";

/** A table of the columns, below its headings. */
export function columnRows(columns: ColumnSummary[]): string[][] {
  const rows = columns.map(({ position, heading = "", least, most, name = "" }) => [
    String(position),
    heading.slice(0, 40),
    Number.isNaN(least) ? "no numbers" : `${significant(least, 4)} to ${significant(most, 4)}`,
    name,
  ]);
  return [["Column", "Heading", "Values", "Read as"], ...rows];
}

export function responseLines(responses: ResponseSummary[], columns: ColumnSummary[]): string[] {
  const label = (name: string): string => {
    const column = columns.find((candidate) => candidate.name === name);
    if (!column || column.heading === name) return name;
    // An oscilloscope's channel number would pass for a column's.
    const { heading = "", position } = column;
    return `${name} (${/^\d*$/.test(heading) ? `column ${position}` : heading})`;
  };
  if (responses.length === 0) return ["The unbroken stretches are too short to tell. Record for longer."];
  // On a circular path, every command goes with every axis. Another axis's matters only if it explains more.
  const explainsMore = ({ ball, heldOutFit }: ResponseSummary): boolean =>
    responses.every((other) => other.ball !== ball || other.heldOutFit <= heldOutFit);
  return responses
    .filter((response) => response.command === response.ball || (response.moves && explainsMore(response)))
    .map(({ command, ball, moves, gain, lag, assumed, unshaken }) => {
      const [u, s] = [label(`u_${command}`), label(`s_${ball}`)];
      if (!moves) return `${u} does not visibly move ${s} as a tilt would.`;
      const when = unshaken ? "after a lag that this log cannot show" : `${milliseconds(lag)} later`;
      if (assumed === "scale") {
        return (
          `${u} moves ${s}${gain < 0 ? " the other way" : ""}, ${when}. ` +
          "How strongly is not known, since a scale was guessed from just that."
        );
      }
      const caveat = assumed ? " That confirms nothing, since the step is a guess." : "";
      return `${u} moves ${s} by ${significant(gain, 2)} m/s² per rad of tilt, ${when}.${caveat}`;
    });
}
