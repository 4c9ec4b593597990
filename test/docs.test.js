import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";
import { PRESET_NAMES, presetSettings } from "../host-trainer/files/rig-presets.js";
import { pinsInUse } from "../shared/parts.js";

test.each(PRESET_NAMES)("the picture of the %s rig shows the pins that its preset uses", (name) => {
  const shown = [...readFileSync(`docs/rigs/${name}.svg`, "utf8").matchAll(/GP(\d+)/g)];
  // The picture has the direction pins that an ESCON does without.
  const settings = { ...presetSettings(name), ...(name === "lab" && { "motors.kind": "pwm-direction" }) };
  const used = pinsInUse(settings).filter((key) => key !== "panel.ledPin");
  expect(shown.map(([, pin]) => Number(pin)).sort()).toEqual(used.map((key) => settings[key]).sort());
});

const SOURCE_FOLDERS = ["bench", "docs", "examples", "firmware", "host-trainer", "scripts", "shared", "test"];
const FILES = [
  ...readdirSync("."),
  ...SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll(sep, "/")}`),
  ),
];

const proseOf = (page) => readFileSync(page, "utf8").replace(/^ *```[^]*?^ *```/gm, "");

/** As GitHub makes them from the headings. */
function anchorsOf(page) {
  const anchors = [];
  for (const [, heading] of proseOf(page).matchAll(/^#+ (.*)/gm)) {
    const words = heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "");
    const first = words.replaceAll(" ", "-");
    let anchor = first;
    for (let repeat = 1; anchors.includes(anchor); repeat++) anchor = `${first}-${repeat}`;
    anchors.push(anchor);
  }
  return anchors;
}

function exists(path, anchor) {
  return existsSync(path) && (!anchor || (path.endsWith(".md") && anchorsOf(path).includes(anchor)));
}

test.each(FILES.filter((name) => name.endsWith(".md")))("every link in %s leads somewhere", (page) => {
  const targets = [...proseOf(page).matchAll(/\]\((?![a-z]+:)([^)\s]+)/g)].map(([, target]) => target);
  const broken = targets.filter((target) => {
    const [path, anchor] = target.split("#");
    return !exists(path ? join(dirname(page), path) : page, anchor);
  });
  expect(broken).toEqual([]);
});

test("every page of the manual that the source names exists", () => {
  // Fixtures and the tests of releases speak of the manual as it was then.
  const sources = FILES.filter(
    (name) => /\.(c|h|ino|js|py|service|tsx?)$/.test(name) && !/^test\/(fixtures|released)\//.test(name),
  );
  const mentions = sources.flatMap((source) =>
    [...readFileSync(source, "utf8").matchAll(/\b(docs\/[\w/-]+\.\w+)(?:#([\w-]+))?/g)].map(
      ([, path, anchor]) => ({ source, path, anchor }),
    ),
  );
  expect(mentions.length).toBeGreaterThan(0);
  expect(mentions.filter(({ path, anchor }) => !exists(path, anchor))).toEqual([]);
});
