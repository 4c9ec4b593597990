import { describe, expect, test } from "vitest";
import { readSvg, SVG_LIMITS } from "../../../host-trainer/drawing/svg/read-svg.js";
import { deviation, linesOf, read, refusalOf, spelled, svg } from "../../support/svg.js";

const LINE = '<path d="M1 2 3 4"/>';
const PAGE = 'viewBox="0 0 100 100"';
/** A second line, with these attributes. */
const other = (attributes = "") => `<path d="M5 6 7 8" ${attributes}/>`;
const refusal = (text) => refusalOf(() => readSvg(text, "cat.svg"));

test("y points upward, and the strokes have no order to keep", () => {
  const strokes = [
    {
      points: [
        [1, -2],
        [3, -4],
      ],
      closed: false,
    },
  ];
  expect(read(LINE)).toEqual({ strokes, ordered: false, leftOut: [] });
});

describe("coordinates", () => {
  const nested = (rule) =>
    `<svg x="10" width="40" height="20" viewBox="1 2 2 2" overflow="visible" preserveAspectRatio="${rule}">${LINE}</svg>`;
  const symbol = `<symbol id="s" viewBox="0 0 10 10">${LINE}</symbol>`;
  test.each([
    ['<line x1="1in" y1="72pt" x2="25.4mm" y2="1.27cm"/>', "96,96 96,48"],
    ['<line x1="1pc" y1="2em" x2="50%" y2="50%" font-size="10"/>', "16,20 100,50"],
    ['<path d="M1e1-0L+.5e2.5 09 00"/>', "10,0 50,0.5 9,0"],
    ['<path d="M1 1h4v4zl0 4"/>', "1,1 5,1 5,5 1,1; 1,1 1,5"],
    ['<path d="M1 1A0 5 0 0 1 4 4A5 5 0 1 1 4 4"/>', "1,1 4,4"],
    ['<path d="M1 1h4v4" fill="red"/>', "1,1 5,1 5,5 1,1"],
    ['<path d="M1 1h4h4" fill="red"/>', "1,1 5,1 9,1"],
    [nested(""), "20,0 40,20"],
    [nested("none"), "10,0 50,20"],
    [nested("xMaxYMid"), "30,0 50,20"],
    [nested("xMinYMax slice"), "10,-20 50,20"],
    [`${symbol}<use href="#s" x="5" width="20" height="20"/>`, "7,4 11,8"],
    [`<defs>${other('id="a"')}</defs><use href="#a" x="1" transform="scale(2)"/>`, "12,12 16,16"],
    [other('transform="scale(9)" style="transform: translate(10%, 1px) rotate(.25turn)"'), "14,6 12,8"],
    [other('style="transform: scaleY(-1); transform-origin: center"'), "5,94 7,92"],
    [`<a href="page.html">${LINE}</a>`, "1,2 3,4"],
    [`<switch><desc/>${other('systemLanguage="fr"')}${LINE}${other()}</switch>`, "1,2 3,4"],
  ])("%s", (body, lines) => expect(spelled(read(body, 'viewBox="0 0 200 100"'))).toBe(lines));

  test("the page's size scales its viewBox", () => {
    expect(spelled(read(LINE, 'width="1in" height="1in" viewBox="1 0 48 48"'))).toBe("0,4 4,8");
  });

  test.each([
    ["M0 0C0 9 9 9 9 0S18-9 18 0", "M0 0C0 9 9 9 9 0C9-9 18-9 18 0"],
    ["M0 0Q5 9 9 0T18 0 27 0", "M0 0Q5 9 9 0Q13-9 18 0Q23 9 27 0"],
    ["M0 0Q5 9 9 0S18-9 18 0T20 5", "M0 0Q5 9 9 0C9 0 18-9 18 0L20 5"],
    ["M0 0A1 -2 0 0 1 20 0", "M0 0A10 20 0 0 1 20 0"],
  ])("%s is %s", (short, long) => {
    const [one, two] = [short, long].map((data) => linesOf(read(`<path d="${data}"/>`)));
    expect(deviation(one, two)).toBeLessThan(1e-9);
  });
});

describe("what does not show is not drawn", () => {
  const sheet = (css) => `<style>${css}</style>`;
  test.each([
    other('display="none"'),
    other('style="visibility: hidden"'),
    other('opacity="0.0"'),
    other('stroke="NONE"'),
    other('stroke="transparent"'),
    other('stroke="rgba(1, 2, 3, 0)" fill="#ff000000"'),
    other('stroke-width="0px"'),
    other('stroke="none" fill="red"'),
    other('transform="scale(0 1)"'),
    '<circle r="4" fill="red" fill-opacity="0" stroke-opacity="0%"/>',
    '<rect width="0" height="5"/><circle r="-1"/><path d=""/>',
    `<g style="display:none">${other('display="inline"')}</g>`,
    `<g stroke="none"><g>${other('stroke="inherit"')}</g></g>`,
    `<defs>${other('id="a"')}</defs><use href="#a" stroke="none"/>`,
    sheet("<![CDATA[ /* } */ .a, .b { stroke: none } ]]>") + other('class="c b" stroke="red"'),
    sheet("#i { display: none } .a { display: inline }") + other('id="i" class="a"'),
    sheet("path.a { stroke: none !important }") + other('class="a" style="stroke: red"'),
    ...["defs", "clipPath", "mask", "marker", "pattern", "metadata", "symbol"].map(
      (name) => `<${name}>${other()}</${name}>`,
    ),
    '<x:path xmlns:x="urn:editor" d="M5 6 7 8"/>',
    '<text display="none">Hi</text><text><tspan> </tspan></text>',
  ])("%s", (body) => {
    const sketch = read(LINE + body);
    expect([spelled(sketch), sketch.leftOut]).toEqual(["1,2 3,4", []]);
  });

  test.each([
    `<g visibility="hidden">${other('visibility="visible"')}</g>`,
    other('stroke="rgb(9, 0, 0)" opacity=".1"'),
    sheet(".a { stroke: none }") + other('class="a" style="stroke: red"'),
    sheet(".a { stroke: none } .b { stroke: red } rect.a { display: none }") + other('class="b a"'),
    sheet("@font-face { font-family: a } @keyframes k { to { opacity: 0 } }") + other(),
    `<clipPath id="c"><rect width="9" height="9"/></clipPath>${other('clip-path="url(#c)"')}`,
  ])("but this shows: %s", (body) => {
    const sketch = read(body);
    expect([spelled(sketch), sketch.leftOut]).toEqual(["5,6 7,8", []]);
  });
});

describe("what is left out is told", () => {
  const clip = (shape) => `<clipPath id="c">${shape}</clipPath>${other(`clip-path="url('#c')"`)}`;
  test.each([
    ['<image href="a.png"/><image/>', 1, /^Left out 2 images\./],
    ["<text><tspan>Hi</tspan></text>", 1, /^Left out 1 piece of text\. Convert text to paths/],
    ["<foreignObject/>", 1, /^Left out 1 foreign object/],
    ['<use href="dog.svg#a"/><style>@import "a.css";</style>', 1, /^Did not follow 2 references/],
    ['<use href="#gone"/>', 1, /^Left out 1 clone whose original/],
    ['<rect width="100%" height="100%" fill="white" stroke="none"/>', 1, /^Left out 1 background/],
    ['<path d="M-5-5H105V105H-5z" fill="#fff" stroke="#fff"/>', 1, /^Left out 1 background/],
    ['<circle cx="150" r="9"/><path d="M-20 10 10-20"/>', 1, /^Left out 2 shapes that lie off the page/],
    ['<path d="M-20 50H120"/>', 2, /^Kept the whole of 1 shape/],
    [clip('<rect x="50" width="9" height="9"/>'), 1, /^Left out 1 shape that clipping hides/],
    [clip('<rect width="6" height="9"/>'), 2, /^Ignored the clipping or masking of 1 shape/],
    [clip('<circle r="9"/>'), 2, /^Ignored the clipping/],
    [`<mask id="m"/>${other('mask="url(#m)"')}`, 2, /^Ignored the clipping/],
    [`<marker id="m"/>${other('marker-end="url(#m)"')}`, 2, /^Left out the markers/],
    ['<path d="M5 5h0"/><path d="M0 0c0 1e-323 0 0 1e-323 0"/>', 1, /^Left out 2 dots/],
    ["<style>g > path { display: none } g a { color: red }</style>", 1, /^Ignored 1 style rule/],
    [other('transform="spin(3)"') + '<circle r="3ft"/>', 2, /^Ignored 2 sizes or transforms/],
  ])("%s", (body, count, sentence) => {
    const { strokes, leftOut } = read(LINE + body, PAGE);
    expect([strokes.length, leftOut]).toEqual([count, [expect.stringMatching(sentence)]]);
  });

  test.each([
    [`${LINE}<rect width="100" height="100" fill="white"/>`, 2],
    [`${LINE}<circle cx="50" cy="50" r="50" fill="red" stroke="none"/>`, 2],
    ['<rect width="100" height="100" fill="red" stroke="none"/>', 1],
  ])("a frame, a disc or a lone rectangle is no background: %s", (body, count) => {
    const { strokes, leftOut } = read(body, PAGE);
    expect([strokes.length, leftOut]).toEqual([count, []]);
  });
});

describe("the forms of XML", () => {
  test.each([
    `\ufeff\n<?xml version="1.0" encoding="UTF-16"?><!-- by hand -->${svg(LINE)}`,
    '<s:svg xmlns:s="http://www.w3.org/2000/svg"><s:path d="M1 2 3 4" stroke="red"/></s:svg>',
    '<svg><defs><path id="a" d="M1 2 3 4" editor:d="M0 0"/></defs><use xlink:href="#a" stroke="red"/></svg>',
    `<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [
      <!ENTITY ns_svg "http://www.w3.org/2000/svg"> <!ENTITY ns_own "urn:own"> <!ENTITY st0 'fill:none;stroke:#000;'>
    ]><svg xmlns="&ns_svg;" xmlns:i="&ns_own;"><switch><foreignObject requiredExtensions="&ns_own;"/>
      <g i:extraneous="self"><path style="&st0;" d="M1,2l2,2"/></g></switch><i:pgf>eJzs</i:pgf></svg>`,
  ])("%s", (text) => {
    const sketch = readSvg(text, "cat.svg");
    expect([spelled(sketch), sketch.leftOut]).toEqual(["1,2 3,4", []]);
  });

  test("an entity from another file is empty", () => {
    const { strokes, leftOut } = readSvg(
      `<!DOCTYPE svg [<!ENTITY e SYSTEM "dog.svg">]>${svg(`${LINE}&e;`)}`,
      "cat.svg",
    );
    expect([strokes.length, leftOut]).toEqual([1, [expect.stringMatching(/^Did not follow 1 reference/)]]);
  });
});

describe("refusals name the file, the cause and the cure", () => {
  test.each([
    ["", /^cat\.svg is not XML.*save it as a plain, uncompressed SVG\.$/],
    ["\x1f\x8b\x08", /is not XML/],
    ["<html><svg/></html>", /is not an SVG: it begins with <html>/],
    [`\n${svg("\n<g>")}`, /has broken XML on line 3/],
    [svg(LINE).slice(0, -3), /has broken XML/],
    [svg(""), /has nothing to draw\. It needs a visible path/],
    [
      svg('<rect width="100" height="100" fill="red" stroke="none"/><text>Hi</text>', PAGE),
      /nothing to draw.*Convert text/,
    ],
    [
      svg('\n<path d="M1 2 L3 x"/>'),
      /path data that breaks at character 9, in the <path> on line 2\. Delete or redraw/,
    ],
    [svg('<path d="L1 2"/>'), /path data that breaks at character 1/],
    [svg('<path d="M1 2 3 4z 5 6"/>'), /path data that breaks at character 11/],
    [svg('<path d="M1 2A1 1 0 2 0 3 3"/>'), /path data that breaks/],
    [svg('<polygon points="1 2 3"/>'), /list of points that breaks at its end/],
    [svg('<path d="M1 2 NaN 4"/>'), /not finite/],
    [svg('<circle r="1e999"/>'), /not finite/],
    [svg(other('transform="scale(1e200) scale(1e200)"')), /not finite/],
    [svg(LINE, 'transform="scale(1e200)"'), /not finite/],
    [svg('<use id="a" href="#a"/>'), /copies itself without end/],
    [svg('<g id="a"><use href="#b"/></g><g id="b"><use href="#a"/></g>'), /copies itself without end/],
    [`<!DOCTYPE svg [<!ENTITY a "&a;&a;">]>${svg("&a;")}`, /entity that holds elements or other entities/],
  ])("%j", (text, message) => expect(refusal(text)).toMatch(message));
});

describe("limits", () => {
  /** `count` levels of groups, each of which clones the one below `copies` times. */
  const clones = (shape, count, copies) => {
    const levels = Array.from(
      { length: count },
      (_, i) => `<g id="g${i + 1}">${`<use href="#g${i}"/>`.repeat(copies)}</g>`,
    );
    return svg(`<defs><g id="g0">${shape}</g>${levels.join("")}</defs><use href="#g${count}"/>`);
  };

  test("bytes, as UTF-8 and with entities written out", () => {
    const full = svg(LINE).padEnd(SVG_LIMITS.bytes);
    expect(readSvg(full, "cat.svg").strokes).toHaveLength(1);
    expect(refusal(`${full} `)).toMatch(/larger than 10 MB/);
    expect(refusal(svg(`<desc>${"€".repeat(SVG_LIMITS.bytes / 3)}</desc>`))).toMatch(/larger than 10 MB/);
    const entity = `<!DOCTYPE svg [<!ENTITY a "${"x".repeat(100_000)}">]>`;
    expect(refusal(entity + svg("&a;".repeat(100)))).toMatch(/larger than 10 MB/);
  });

  test("nesting, of groups and of clones", () => {
    const nested = (depth) => svg("<g>".repeat(depth - 3) + LINE + "</g>".repeat(depth - 3));
    expect(readSvg(nested(SVG_LIMITS.nesting), "cat.svg").strokes).toHaveLength(1);
    for (const text of [nested(SVG_LIMITS.nesting + 1), nested(50_000), clones(LINE, 5000, 1)])
      expect(refusal(text)).toMatch(/nested more than 100 deep/);
  });

  test("elements, in the file and after cloning", () => {
    for (const text of [
      svg(`<defs>${"<g/>".repeat(SVG_LIMITS.elements)}</defs>`),
      clones("<desc/>".repeat(99), 30, 10),
    ])
      expect(refusal(text)).toMatch(/more than 100,000 elements/);
  });

  test("characters, of attributes and of rules that apply again and again", () => {
    const long = "x".repeat(100_000);
    const styled = svg(`<style>g { fill: red; a: ${long} }</style>${"<g/>".repeat(400)}`);
    for (const text of [clones(`<g data-a="${long}"/>`, 3, 10), styled])
      expect(refusal(text)).toMatch(/more than 30,000,000 characters/);
  });

  test("points, as written and once flattened", () => {
    const curves = svg(`<path d="M0 0${"c900 900-900 900 0 0".repeat(8000)}"/>`);
    for (const text of [clones(`<path d="${"M0 0".repeat(1000)}"/>`, 3, 10), curves])
      expect(refusal(text)).toMatch(/more than 500,000 points/);
  });

  test("one path may be longer than a call can take arguments", () => {
    expect(read(`<path d="m0 0${" 1 1".repeat(150_000)}"/>`).strokes[0].points.length).toBe(150_001);
  });
});
