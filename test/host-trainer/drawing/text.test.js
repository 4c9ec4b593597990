import fc from "fast-check";
import { expect, test } from "vitest";
import { TEXT_LIMITS, textSketch } from "../../../host-trainer/drawing/text.js";
import { InputError } from "../../../host-trainer/errors.js";
import { deviation, distanceTo, isSound, refusalOf, spanOf, spelled } from "../../support/svg.js";

const ASCII = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index));
const LATIN = [..."àáâãäåæçèéêëìíîïðñòóôõöøùúûüýþÿßÀÉÎÑÖØÅÆÇÞŁłŒœĐđčřšžůőűąężćğışțāėĵệ♥"];
const linesOf = (text, aspect = 1) => textSketch(text, aspect).strokes.map(({ points }) => points);

/** The strokes, split before each one that does not start on earlier ink. */
function rowsOf(text, aspect) {
  const rows = [];
  for (const line of linesOf(text, aspect))
    if (distanceTo(rows.at(-1) ?? [], line[0]) < 1e-6) rows.at(-1).push(line);
    else rows.push([line]);
  return rows;
}

test("each character has a shape of its own, in one piece", () => {
  const characters = [...ASCII, ...LATIN];
  const sketches = characters.map((character) => textSketch(character, 1));
  expect(sketches.every((sketch) => isSound(sketch) && sketch.ordered && sketch.leftOut.length === 0)).toBe(
    true,
  );
  expect(new Set(sketches.map(spelled)).size).toBe(characters.length);
  expect(characters.filter((character) => rowsOf(character).length > 1)).toEqual([]);
});

test("letters stand upright on the baseline", () => {
  for (const character of "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789bdfhkl")
    expect([character, spanOf(linesOf(character), 1)]).toEqual([character, { low: 0, high: 12 }]);
  for (const character of "acemnorsuvwxz") expect(spanOf(linesOf(character), 1)).toEqual({ low: 0, high: 8 });
  for (const character of "gjpqy") expect(spanOf(linesOf(character), 1).low).toBeLessThan(-4);
});

test("a join sags below the baseline, so that an F is not an E", () => {
  const lines = linesOf("FH");
  expect(distanceTo(lines, [spanOf(lines, 0).low + 4, 0])).toBeGreaterThan(1.5);
});

test("an accent is added to its letter, however it was typed", () => {
  expect(linesOf("e\u0308")).toEqual(linesOf("ë"));
  expect(linesOf("ë").slice(0, linesOf("e").length)).toEqual(linesOf("e"));
  expect(spanOf(linesOf("É"), 1).high).toBeGreaterThan(14);
  expect(spanOf(linesOf("ç"), 1).low).toBeLessThan(-3);
  expect(deviation(linesOf("Ann’s…"), linesOf("Ann's..."))).toBe(0);
});

test("what the font lacks is named once", () => {
  const sketch = textSketch("Zả猫猫👩‍🔬\x07 ½", 9);
  expect(sketch.strokes).toEqual(textSketch("Za", 9).strokes);
  expect(sketch.leftOut).toEqual([
    'Left out "猫", "👩‍🔬", U+0007, "½", which the font does not have.',
    'Left an accent off "ả", because the font does not have it.',
  ]);
});

test.each([
  ["Zoe 42", 1, 2],
  ["Zoe 42", 3, 1],
  ["A B", 1, 1],
  ["Maximilian", 1, 1],
  ["Happy birthday dear old Maximilian", 1, 3],
  ["A\r\n\nB", 9, 2],
  ["Happy birthday dear\nZoe", 1, 2],
])("%j on a plate of aspect %d takes %d centred lines", (text, aspect, count) => {
  const rows = rowsOf(text, aspect);
  expect(rows).toHaveLength(count);
  rows.forEach((row, index) => {
    expect(spanOf(row, 0).low).toBeCloseTo(-spanOf(row, 0).high);
    if (index > 0) expect(spanOf(row, 1).high).toBeLessThan(spanOf(rows[index - 1], 1).low);
  });
});

test("the limit counts characters as a reader does", () => {
  expect(isSound(textSketch(` ${"e\u0301".repeat(TEXT_LIMITS.characters)}\n`, 1))).toBe(true);
});

test.each([
  [" \n", 1, /nothing to draw\. Use Latin letters/],
  ["猫", 1, /nothing to draw\. Left out "猫"/],
  ["a".repeat(41), 1, /more than 40 characters.*Shorten it/],
  ["a\nb\nc\nd", 1, /has 4 lines, and at most 3 fit/],
  ["a", NaN, /width over its depth/],
])("%j is refused", (text, aspect, message) => {
  expect(refusalOf(() => textSketch(text, aspect))).toMatch(message);
});

test("any text in the font hangs together, line by line", () => {
  const word = fc.string({ unit: fc.constantFrom(...ASCII, ...LATIN), minLength: 1, maxLength: 6 });
  const lines = fc.array(fc.array(word, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 2 });
  const property = fc.property(lines, (rows) => {
    const text = rows.map((words) => words.join(" ")).join("\n");
    expect([isSound(textSketch(text, 1)), rowsOf(text).length]).toEqual([true, 2]);
  });
  fc.assert(property, { seed: 26, numRuns: 60 });
});

test("any text at all gives a sound sketch or a refusal", () => {
  const unit = fc.oneof(
    fc.string({ unit: "binary", maxLength: 1 }),
    fc.constantFrom(..."aij'- \n\u0301\u0327\ufe0f¨ﬃ⑽"),
  );
  const property = fc.property(fc.string({ unit }), (text) => {
    try {
      return isSound(textSketch(text, 1.3));
    } catch (error) {
      return error instanceof InputError;
    }
  });
  fc.assert(property, { seed: 26, numRuns: 300 });
});
