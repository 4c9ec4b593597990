// Rows for a serial plotter, such as `x:1.5,u:-2`, name every value.

const LABEL = /\b([a-z]\w*) ?[:=] ?/gi;

function isLabelled(line: string): boolean {
  return /^\s*>?[a-z]\w* ?[:=] ?[-+.\d]/i.test(line);
}

/** The labels as a header, and the rest of the line as its row. */
function takeApart(line: string): { header: string; row: string } {
  const parts = line.replace(/^\s*>/, "").split(LABEL);
  let [header, row] = [parts[1], parts[0] + parts[2]];
  for (let i = 3; i < parts.length; i += 2) {
    header += `,${parts[i]}`;
    row += parts[i + 1];
  }
  return { header, row };
}

/** The labels as a header, if most of the lines have labels. */
export function labelsOf(lines: string[]): string | undefined {
  const labelled = lines.filter(isLabelled);
  return labelled.length > lines.length / 2 ? takeApart(labelled[labelled.length >> 1]).header : undefined;
}

/**
 * Makes a function that takes the labels off each line in turn. The header takes the place of the first row, so that
 * every line keeps its number.
 */
export function labelRemover(labels: string | undefined): (line: string) => string {
  let isFirst = true;
  return (line) => {
    if (labels === undefined || !isLabelled(line)) return line;
    const { header, row } = takeApart(line);
    if (header !== labels) return line;
    if (!isFirst) return row;
    isFirst = false;
    return header;
  };
}
