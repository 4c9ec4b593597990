import { type Content, type Html, markup } from "./html.js";

/** A card with a heading. */
export function section(heading: Content, ...content: Content[]): Html {
  return markup`<section><h2>${heading}</h2>\n${content}</section>\n`;
}

export function subsection(heading: string, ...content: Content[]): Html {
  return markup`<div><h3>${heading}</h3>${content}</div>\n`;
}

export function paragraph(...content: Content[]): Html {
  return markup`<p>${content}</p>\n`;
}

/** The sentence to read first. */
export function lead(...content: Content[]): Html {
  return markup`<p class="lead">${content}</p>\n`;
}

/** A quieter paragraph. */
export function remark(...content: Content[]): Html {
  return markup`<p class="remark">${content}</p>\n`;
}

const BASES = {
  measured: "Measured on the rig",
  simulated: "Simulated",
  predicted: "Predicted, not measured",
};
/** Where a figure comes from. */
export type Basis = keyof typeof BASES;

export function badge(basis: Basis): Html {
  return markup` <span class="badge ${basis}">${BASES[basis]}</span>`;
}

export function list(items: readonly Content[]): Html {
  return markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>\n`;
}

/** A coloured box, for a verdict. */
export function notice(tone: "good" | "warning" | "bad", heading: string, ...content: Content[]): Html {
  return markup`<div class="notice ${tone}"><strong>${heading}</strong>${content}</div>\n`;
}

/** A row of headline numbers, keyed by their labels. */
export function figures(values: Record<string, string>): Html {
  const tiles = Object.entries(values).map(
    ([label, value]) => markup`<div><dt>${label}</dt><dd>${value}</dd></div>`,
  );
  return markup`<dl class="figures">${tiles}</dl>\n`;
}

/** Blocks side by side, or one below the other on a narrow screen. */
export function columns(...blocks: Content[]): Html {
  return markup`<div class="columns">${blocks}</div>\n`;
}

/** A short cell, such as a number and its unit, stays on one line. */
function dataCell(cell: Content): Html {
  return markup`<td${typeof cell === "string" && cell.length <= 16 && markup` class="short"`}>${cell}</td>`;
}

/** The first cell of each row names it. A table too wide for the screen scrolls by itself. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): Html {
  const head = headings.map((heading) => markup`<th scope="col">${heading}</th>`);
  const body = rows.map(
    ([name, ...cells]) => markup`<tr><th scope="row">${name}</th>${cells.map(dataCell)}</tr>\n`,
  );
  return markup`<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>${body}</tbody></table></div>\n`;
}
