const count = (amount: number, one: string, many = `${one}s`): string =>
  `${amount} ${amount === 1 ? one : many}`;

const SENTENCES = {
  image: (n) => `Left out ${count(n, "image")}. To draw a picture, trace it into paths first.`,
  text: (n) =>
    `Left out ${count(n, "piece")} of text. Convert text to paths in your drawing program, or give the words as a text instead of an SVG.`,
  foreign: (n) => `Left out ${count(n, "foreign object")}, such as a piece of a web page.`,
  outside: (n) =>
    `Did not follow ${count(n, "reference")} to other files. Put what they hold in the SVG itself.`,
  missing: (n) => `Left out ${count(n, "clone")} whose original is not in the file.`,
  background: (n) =>
    `Left out ${count(n, "background rectangle")} that ${n === 1 ? "fills" : "fill"} the page.`,
  offPage: (n) => `Left out ${count(n, "shape that lies", "shapes that lie")} off the page.`,
  overEdge: (n) =>
    `Kept the whole of ${count(n, "shape that runs", "shapes that run")} over the page's edge.`,
  clippedAway: (n) => `Left out ${count(n, "shape")} that clipping hides.`,
  clipped: (n) => `Ignored the clipping or masking of ${count(n, "shape")}, so hidden parts may be drawn.`,
  marker: (n) => `Left out the markers, such as arrowheads, of ${count(n, "shape")}.`,
  dot: (n) => `Left out ${count(n, "dot")} with no length to draw.`,
  rule: (n) => `Ignored ${count(n, "style rule")} too complex to read, so shapes may be missing or extra.`,
  value: (n) => `Ignored ${count(n, "size or transform", "sizes or transforms")} that could not be read.`,
} satisfies Record<string, (amount: number) => string>;
export type Omission = keyof typeof SENTENCES;

/** Counts the ways in which the strokes differ from the picture. */
export class LeftOut {
  readonly #counts = new Map<string, number>();

  add(kind: Omission): void {
    this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + 1);
  }

  sentences(): string[] {
    return Object.entries(SENTENCES).flatMap(([kind, sentence]) => {
      const amount = this.#counts.get(kind);
      return amount ? [sentence(amount)] : [];
    });
  }
}
