import fc from "fast-check";
import { expect, test } from "vitest";
import { readSvg } from "../../../host-trainer/drawing/svg/read-svg.js";
import { InputError } from "../../../host-trainer/errors.js";
import { deviation, isSound, linesOf, read, spelled, svg } from "../../support/svg.js";

const check = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 26, numRuns });
/** The bound on flattening, as a share of the drawing's size. */
const FLAT = 0.0005;

const quarters = (min, max) => fc.integer({ min: 4 * min, max: 4 * max }).map((value) => value / 4);
const coordinate = quarters(-100, 100);
const size = quarters(1, 100);
const point = fc.tuple(coordinate, coordinate);
const radians = (degrees) => (degrees * Math.PI) / 180;
const along = (count, place) => Array.from({ length: count + 1 }, (_, index) => place(index / count));

function turn(degrees, [x, y]) {
  const [cos, sin] = [Math.cos(radians(degrees)), Math.sin(radians(degrees))];
  return [cos * x - sin * y, sin * x + cos * y];
}

const factor = fc.constantFrom(-3, -1, -0.25, 0.5, 2, 7);
const angle = quarters(-360, 360);
const slant = quarters(-60, 60);
/** A transform's text, and what it does to a point. */
const transform = fc.oneof(
  point.map(([dx, dy]) => [`translate(${dx},${dy})`, ([x, y]) => [x + dx, y + dy]]),
  coordinate.map((dx) => [`translate( ${dx} )`, ([x, y]) => [x + dx, y]]),
  factor.map((k) => [`scale(${k})`, ([x, y]) => [k * x, k * y]]),
  fc.tuple(factor, factor).map(([j, k]) => [`scale (${j} ${k})`, ([x, y]) => [j * x, k * y]]),
  angle.map((a) => [`rotate(${a})`, (p) => turn(a, p)]),
  fc
    .tuple(angle, point)
    .map(([a, c]) => [
      `rotate(${a} ${c})`,
      ([x, y]) => turn(a, [x - c[0], y - c[1]]).map((value, axis) => value + c[axis]),
    ]),
  slant.map((a) => [`skewX(${a})`, ([x, y]) => [x + y * Math.tan(radians(a)), y]]),
  slant.map((a) => [`skewY(${a})`, ([x, y]) => [x, y + x * Math.tan(radians(a))]]),
  fc
    .tuple(factor, factor, point)
    .map(([b, c, [e, f]]) => [
      `matrix(0.1 ${b} ${c} 0.3 ${e} ${f})`,
      ([x, y]) => [0.1 * x + c * y + e, b * x + 0.3 * y + f],
    ]),
);
const transforms = fc.array(transform, { maxLength: 4 }).map((steps) => ({
  texts: steps.map(([text]) => text),
  move: (start) => steps.reduceRight((p, [, move]) => move(p), start),
}));

test("transforms compose as matrices do, in a list, in groups and through clones", () => {
  const corners = [
    [1, 2],
    [30, 5],
    [12, 40],
  ];
  const shape = (more) => `<polyline points="${corners.join(" ")}" ${more}/>`;
  check(100, transforms, ({ texts, move }) => {
    const clones = texts.map((text, i) => `<use id="u${i}" href="#u${i + 1}" transform="${text}"/>`).join("");
    for (const body of [
      shape(`transform="${texts.join(", ")}"`),
      texts.reduceRight((inner, text) => `<g transform="${text}">${inner}</g>`, shape("")),
      `<defs>${clones}${shape(`id="u${texts.length}"`)}</defs><use xlink:href="#u0"/>`,
    ])
      expect(deviation([corners.map(move)], linesOf(read(body)))).toBeLessThan(1e-9);
  });
});

test("a Bézier curve is flattened to within the bound, after its transforms", () => {
  const bezier = (points, t) =>
    points.length === 1
      ? points[0]
      : bezier(
          points.slice(1).map((p, i) => p.map((value, axis) => t * value + (1 - t) * points[i][axis])),
          t,
        );
  const controls = fc.uniqueArray(point, { minLength: 3, maxLength: 4, selector: String });
  check(80, controls, transforms, (points, { texts, move }) => {
    const data = `M${points[0]}${points.length === 3 ? "Q" : "C"}${points.slice(1).join(" ")}`;
    const lines = linesOf(read(`<path d="${data}" transform="${texts.join("")}"/>`));
    expect(deviation([along(400, (t) => move(bezier(points, t)))], lines)).toBeLessThan(FLAT);
    expect(lines[0].length).toBeLessThan(150);
  });
});

test("an arc follows the ellipse that its ends were taken from", () => {
  const sweep = quarters(-350, 350).filter((degrees) => Math.abs(degrees) >= 1);
  check(80, size, size, angle, angle, sweep, transforms, (rx, ry, tilt, from, by, { texts, move }) => {
    const place = (t) => {
      const [x, y] = turn(from + t * by, [1, 0]);
      return turn(tilt, [rx * x, ry * y]);
    };
    const flags = `${Number(Math.abs(by) > 180)}${Number(by > 0)}`;
    const path = `<path d="M${place(0)}A${rx} ${ry} ${tilt} ${flags}${place(1)}" transform="${texts.join(" ")}"/>`;
    expect(deviation([along(400, (t) => move(place(t)))], linesOf(read(path)))).toBeLessThan(FLAT);
  });
});

test("a shape equals its path", () => {
  check(40, point, size, size, size, size, ([x, y], w, h, a, b) => {
    const [rx, ry] = [Math.min(a, w / 2), Math.min(b, h / 2)];
    const corner = (dx, dy) => `a${rx} ${ry} 0 0 1 ${dx * rx} ${dy * ry}`;
    const oval = (p, q) => `M${x - p} ${y}a${p} ${q} 0 0 0 ${2 * p} 0a${p} ${q} 0 0 0 ${-2 * p} 0z`;
    const box = `rect x="${x}" y="${y}" width="${w}" height="${h}"`;
    const list = `${x},${y} ${x + w},${y + a} ${x - b},${y + h}`;
    for (const [shape, data] of [
      [box, `M${x} ${y}h${w}v${h}h${-w}z`],
      [
        `${box} rx="${a}" ry="${b}"`,
        `M${x} ${y + ry}${corner(1, -1)}H${x + w - rx}${corner(1, 1)}V${y + h - ry}${corner(-1, 1)}H${x + rx}${corner(-1, -1)}z`,
      ],
      [`circle cx="${x}" cy="${y}" r="${a}"`, oval(a, a)],
      [`ellipse cx="${x}" cy="${y}" rx="${a}" ry="${b}"`, oval(a, b)],
      [`line x1="${x}" y1="${y}" x2="${x + w}" y2="${y + h}"`, `M${x} ${y}l${w} ${h}`],
      [`polyline points="${list}"`, `M${list}`],
      [`polygon points="${list}"`, `M${list}z`],
    ])
      expect(deviation(linesOf(read(`<${shape}/>`)), linesOf(read(`<path d="${data}"/>`)))).toBeLessThan(
        FLAT,
      );
  });
});

const POINTS = { M: 1, L: 1, H: 1, V: 1, C: 3, S: 2, Q: 2, T: 1, A: 1, Z: 0 };
const bit = fc.constantFrom(0, 1);
const commands = fc.array(
  fc.tuple(
    fc.constantFrom(...Object.keys(POINTS)),
    fc.tuple(point, point, point),
    fc.tuple(size, size, angle, bit, bit),
  ),
  { maxLength: 8 },
);

/** Each command as its letter and its numbers. */
function written(moves, relative) {
  let [at, start] = [
    [9, 7],
    [1, 2],
  ];
  const parts = moves.map(([letter, some, arc]) => {
    const points = some.slice(0, POINTS[letter]);
    const numbers = points.flatMap(([x, y]) => (relative ? [x - at[0], y - at[1]] : [x, y]));
    const end = points.at(-1) ?? start;
    at = [letter === "V" ? at[0] : end[0], letter === "H" ? at[1] : end[1]];
    if (letter === "M") start = at;
    const values = { H: [numbers[0]], V: [numbers[1]], A: [...arc, ...numbers] }[letter] ?? numbers;
    return [relative ? letter.toLowerCase() : letter, values];
  });
  return [["M", [1, 2]], ["L", [9, 7]], ...parts];
}
const spaced = (parts) => parts.map(([letter, values]) => `${letter} ${values.join(" , ")}`).join("\n");
const drawn = (data) => read(`<path d="${data}"/>`);

test("relative commands equal absolute ones", () => {
  check(150, commands, (moves) => {
    expect(spelled(drawn(spaced(written(moves, true))))).toBe(spelled(drawn(spaced(written(moves, false)))));
  });
});

test("packed path data equals spaced path data", () => {
  function packed(parts) {
    let [data, previous, last] = ["", "", ""];
    for (const [letter, values] of parts) {
      if (letter !== previous || /[mz]/i.test(letter)) [data, last] = [data + letter, ""];
      previous = letter;
      values.forEach((value, index) => {
        const text = String(value).replace(/^(-?)0\./, "$1.");
        const touches = last === "" || text[0] === "-" || (text[0] === "." && last.includes("."));
        data += touches ? text : ` ${text}`;
        last = letter === "a" && (index === 3 || index === 4) ? "" : text;
      });
    }
    return data;
  }
  check(150, commands, (moves) => {
    expect(spelled(drawn(packed(written(moves, true))))).toBe(spelled(drawn(spaced(written(moves, true)))));
  });
});

function expectSketchOrRefusal(text) {
  try {
    expect(isSound(readSvg(text, "cat.svg"))).toBe(true);
    return 1;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect([error.code, error.message]).toEqual([
      "bad-drawing",
      expect.stringMatching(/^cat\.svg .+\. [A-Z].+\.$/s),
    ]);
    return 0;
  }
}

const SAMPLE = `<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY thin "stroke-width:1">]>${svg(
  `<style>.a, #b { fill: red; /* warm */ opacity: 1 !important }</style>
  <defs><symbol id="s" viewBox="0 0 4 4"><circle cx="2" cy="2" r="2"/></symbol>
  <clipPath id="c"><rect width="90" height="90"/></clipPath></defs>
  <g id="b" transform="rotate(5 1 2) scale(2)" clip-path="url(#c)" style="&thin;">
  <path class="a" d="M1 1c2 3 4 5 6 1s2 2 4 0q1 5 3 3t2 2a5 3 20 1 0 4 4z"/>
  <rect x="1mm" width="20%" height="9" rx="2"/><use href="#s" width="8" height="8"/></g>
  <svg x="5" width="30" height="20" viewBox="1 1 9 9"><polygon points="1,2 5,6 9,2"/></svg>`,
  'width="100" height="100" viewBox="0 0 100 100" transform="scale(1)"',
)}`;

test("any numbers at all give a sound sketch or a refusal", () => {
  const extreme = fc.constantFrom(
    ..."0 -1 1e308 -1e308 1e29 1e-29 1e-160 5e-324 1e999 NaN 90 1e15".split(" "),
    "",
  );
  const count = SAMPLE.match(/(?<![\w.#/])\d+/g).length;
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat(count - 1)), fc.oneof(extreme, fc.double())), {
    maxLength: 5,
  });
  let sketches = 0;
  check(300, changes, (list) => {
    const values = new Map(list);
    let index = 0;
    sketches += expectSketchOrRefusal(
      SAMPLE.replace(/(?<![\w.#/])\d+/g, (old) => values.get(index++) ?? old),
    );
  });
  expect(sketches).toBeGreaterThan(120);
  expect(sketches).toBeLessThan(270);
});

test("a damaged file gives a sound sketch or a refusal", () => {
  const scrap = fc.oneof(
    fc.string({ maxLength: 3, unit: "binary" }),
    fc.constantFrom(
      "",
      '"',
      "<g>",
      "</g>",
      '<use href="#b"/>',
      "&thin;",
      "/*",
      "{",
      "}",
      "%",
      "e",
      "z",
      "__proto__",
    ),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(SAMPLE.length)), fc.nat(4), scrap), {
    minLength: 1,
    maxLength: 2,
  });
  let sketches = 0;
  check(700, edits, (list) => {
    const text = list.reduce(
      (old, [at, cut, added]) => old.slice(0, at) + added + old.slice(at + cut),
      SAMPLE,
    );
    sketches += expectSketchOrRefusal(text);
  });
  expect(sketches).toBeGreaterThan(70);
});

test("a random text gives a sound sketch or a refusal, as a file or as path data", () => {
  const data = fc.string({ unit: fc.constantFrom(..."MmLlHvCsQtAaZz0112345  ,.-e"), maxLength: 30 });
  check(300, fc.string({ unit: "binary" }), data, (text, d) => {
    expectSketchOrRefusal(text);
    expectSketchOrRefusal(svg(`<path d="M0 0 ${d}"/>`));
  });
});
