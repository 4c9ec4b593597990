// No command costs the user a file that it was not told to replace.
import {
  appendFileSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { ballplate, tempFolder } from "../../support/cli.js";
import { needs } from "../../support/posix.js";

const SIM = ["--port", "sim"];
const [GAINS, LOG] = ["test/fixtures/gains-format-1.json", "test/fixtures/log-format-1.csv"];

let at;
beforeEach(() => {
  const folder = tempFolder();
  at = (...names) => join(folder, ...names);
  vi.stubEnv("BALLPLATE_SIM", at("sim.json"));
});
afterEach(() => vi.unstubAllEnvs());

async function succeed(...args) {
  const result = await ballplate(...args);
  expect(result.code, result.stderr).toBe(0);
  return result;
}

/** The text of each file in a folder, by its name. */
const contents = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => [name, readFileSync(join(folder, name), "utf8")]),
  );

const WRITERS = [
  ["record", ...SIM, "--out"],
  ["train", LOG, "--out"],
  ["train", LOG, "--out", "/dev/null", "--report"],
  ["inspect", LOG, "--report"],
  ["simulate", GAINS, "--report"],
  ["export", GAINS, "--to", "c", "--out"],
  ["run", "circle", ...SIM, "--record"],
  ["run", "circle", ...SIM, "--report"],
  ["diagnose", LOG, "--report"],
  ["compare", "--report"],
];

async function expectRefused(writers, path, words) {
  for (const args of writers) {
    const { code, stderr } = await ballplate(...args, path);
    expect([code, stderr], args.join(" ")).toEqual([2, expect.stringMatching(words)]);
  }
}

describe("an output", () => {
  const ALL = [...WRITERS, ["init", "--force"]];

  test("is never the simulated rig's file, even before that exists, or through a link", async ({ skip }) => {
    needs("links", skip);
    symlinkSync("sim.json", at("link"));
    for (const name of ["sim.json", "link"]) await expectRefused(ALL, at(name), /overwrite .*simulated rig/);
    expect(existsSync(at("sim.json"))).toBe(false);

    await succeed("status", ...SIM);
    linkSync(at("sim.json"), at("twin"));
    const before = contents(at());
    for (const name of ["sim.json", "link", "twin"])
      await expectRefused(ALL, at(name), /overwrite .*simulated rig/);
    vi.stubEnv("BALLPLATE_SIM", at("another.json"));
    await expectRefused(ALL, at("sim.json"), /overwrite a simulated rig/);
    expect(contents(at())).toEqual(before);
  });

  test("is never a rig file, whatever its name, unless init is forced to write one", async () => {
    await succeed("init", at("mine.conf"));
    writeFileSync(at("short.yml"), "plate: { width: 0.3 }\n");
    const before = contents(at());
    for (const name of Object.keys(before)) await expectRefused(WRITERS, at(name), /overwrite a rig file/);
    expect(contents(at())).toEqual(before);
    await succeed("init", "--force", at("short.yml"));
    expect(contents(at())["short.yml"]).toBe(before["mine.conf"]);
  });
});

describe("backup", () => {
  const backUp = () => ballplate("backup", "--out", at("backup"), ...SIM);

  async function earlierBackup() {
    writeFileSync(at("path.csv"), "0.1,0\n0,0.1\n-0.1,0\n");
    await succeed("flash", GAINS, at("path.csv"), ...SIM);
    expect(await backUp()).toMatchObject({ code: 0, stderr: "" });
    rmSync(at("sim.json"));
  }

  test.each([
    ["rig.yaml", "# My notes\nformat: 1\n"],
    ["gains.json", '{"of": "another program"}'],
    ["waypoints.csv", "0,0\n0.1,0\n"],
    ["bug-report.txt", "It wobbles."],
  ])("refuses a folder with the user's own %s", async (name, text) => {
    mkdirSync(at("backup"));
    writeFileSync(at("backup", name), text);
    expect(await backUp()).toMatchObject({ code: 2, stderr: expect.stringContaining(name) });
    expect(contents(at("backup"))).toEqual({ [name]: text });
  });

  test.each([
    ["as it was written", () => undefined],
    ["from before there were bug reports", () => rmSync(at("backup", "bug-report.txt"))],
    ["with the user's notes in it", () => appendFileSync(at("backup", "rig.yaml"), "# My notes\n")],
  ])("takes the place of an earlier one %s, which is kept whole and apart", async (_, change) => {
    await earlierBackup();
    change();
    const earlier = contents(at("backup"));
    const kept = at("backup", ".earlier", "copy");
    expect(await backUp()).toMatchObject({ code: 0, stderr: expect.stringContaining(kept) });
    expect(Object.keys(contents(at("backup")))).toEqual(["bug-report.txt", "rig.yaml"]);
    expect(await backUp()).toMatchObject({ code: 0, stderr: expect.stringContaining(`${kept}-2`) });
    expect(contents(kept)).toEqual(earlier);

    const all = readdirSync(at("backup")).map((name) => at("backup", name));
    const { stdout } = await succeed("flash", ...all, ...SIM, "--json");
    expect(Object.keys(JSON.parse(stdout))).toEqual(["settings"]);
  });
});

test("demo keeps what its folder had under its names, but not its own files over again", async () => {
  const mine = { "gains.json": "my gains", "log.csv": "my log" };
  for (const [name, text] of Object.entries(mine)) writeFileSync(at(name), text);
  const demo = () => succeed("demo", "--preset", "servo", "--out", at());
  expect((await demo()).stderr).toContain(at(".earlier", "copy"));
  expect(contents(at(".earlier", "copy"))).toEqual(mine);
  await demo();
  expect(readdirSync(at(".earlier"))).toEqual(["copy"]);
});
