// Whatever the system refuses, the user gets a cause and a cure, the right status, and one JSON value.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { reportFailure } from "../../../host-trainer/cli/failure.js";
import { freeName } from "../../../host-trainer/text/folders.js";
import { ballplate, builtProgram, commandRunner, tempFolder } from "../../support/cli.js";
import { needs, testNeeding } from "../../support/posix.js";

afterEach(() => vi.unstubAllEnvs());

const RAW = /\bE[A-Z]{3,}\b|Error:|\n\s+at /;
const notLinux = process.platform !== "linux";

function expectWords({ code, stdout, stderr }, words, exitCode = 2) {
  expect(JSON.parse(stdout)).toEqual({
    error: expect.stringContaining(words),
    exitCode,
    code: expect.any(String),
  });
  expect([code, stderr]).toEqual([exitCode, expect.stringContaining(words)]);
  expect(stderr).not.toMatch(RAW);
}

/** Gives the path of a name in a folder of awkward files. */
function awkwardFolder() {
  const folder = tempFolder();
  writeFileSync(join(folder, "file"), "mine");
  symlinkSync("gone/there", join(folder, "dangling"));
  symlinkSync("loop", join(folder, "loop"));
  vi.stubEnv("BALLPLATE_SIM", join(folder, "sim.json"));
  return (name) => join(folder, name === "long" ? "n".repeat(300) : name);
}

const ANY_PATH = { loop: "in a circle", long: "too long", "file/below": "not a folder" };
const FOLDERS = { ...ANY_PATH, file: "is a file. Name a folder", dangling: "is a link to gone/there" };
const OUTPUTS = { ...ANY_PATH, ".": "is a folder", dangling: "a link into a folder that does not exist" };
const INPUTS = { ...ANY_PATH, ".": "is a folder" };

testNeeding("links").each([
  ["backup --port sim --out", FOLDERS],
  ["demo --out", FOLDERS],
  ["firmware --out", FOLDERS],
  ["init", OUTPUTS],
  ["record --port sim --out", OUTPUTS],
  ["setup --port sim", INPUTS],
  ["run --port sim", INPUTS],
  ["flash --port sim", INPUTS],
])("%s names what is wrong with its path, before it touches the rig", async (line, paths) => {
  const at = awkwardFolder();
  for (const [name, words] of Object.entries(paths))
    expectWords(await ballplate(...line.split(" "), at(name), "--json"), words);
  expect(existsSync(at("sim.json"))).toBe(false);
});

test("a default name passes over a link that leads nowhere", ({ skip }) => {
  needs("links", skip);
  const at = awkwardFolder();
  expect(freeName(at("dangling"))).toBe(at("dangling-2"));
});

test("a port that is empty, or no serial port, is named as such", async ({ skip }) => {
  needs("links", skip);
  expectWords(await ballplate("status", "--port", "", "--json"), "--port is empty");
  expectWords(
    await ballplate("status", "--port", awkwardFolder()("file"), "--json"),
    "another kind of file",
    4,
  );
});

test("a busy port for the page is named as such", async ({ skip }) => {
  needs("links", skip);
  awkwardFolder();
  const server = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const result = await ballplate("monitor", "--port", "sim", "--listen", server.address().port, "--json");
  expectWords(result, "(address already in use). Choose another with --listen");
});

test("a system error that no command foresaw is put in words, and a fault of the program is not hidden", async ({
  skip,
}) => {
  needs("links", skip);
  const report = (error) => commandRunner((args) => reportFailure(error, args))("--json");
  const path = awkwardFolder()("loop");
  const failureOf = async (action) => action().catch((error) => error);
  expectWords(await report(await failureOf(async () => readdirSync(path))), `${path}: its links lead round`);
  expectWords(await report(spawnSync(join(tempFolder(), "tool")).error), "Check that it is installed");
  await expect(report(new TypeError("a bug"))).rejects.toThrow("a bug");
});

/** Runs a shell's command line in an empty folder. There `ballplate` is the built program. */
function inShell(line) {
  const { status, stdout, stderr } = spawnSync(
    "sh",
    ["-c", `ballplate() { "$NODE" "$PROGRAM" "$@"; }; ${line}`],
    {
      cwd: tempFolder(),
      encoding: "utf8",
      env: { ...process.env, NODE: process.execPath, PROGRAM: builtProgram() },
    },
  );
  return { code: status, stdout, stderr };
}

test.skipIf(notLinux).each(["init", "demo"])(
  "%s says so when its working folder has been deleted",
  (name) => {
    expectWords(inShell(`rmdir "$PWD"; ballplate ${name} --json`), "has been deleted. Change to another");
  },
);

test.skipIf(notLinux)("a result that cannot be printed is an error, unless its reader has had enough", () => {
  expect(inShell("ballplate init > /dev/full")).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(
      /^error: Cannot write the result to standard output: the disk is full.*\n$/,
    ),
  });
  expect(inShell('{ ballplate init; echo "$?" >&2; } | true').stderr).toBe("0\n");
});

test.skipIf(notLinux).each(["status", "stop", "run circle --seconds 1", "flash gains.json"])(
  "%s --json prints one value, the error, when the simulated rig cannot be saved",
  (line) => {
    const { stdout, ...rest } = inShell(
      `cp "${join(process.cwd(), "test/fixtures/gains-format-1.json")}" gains.json; ` +
        "ballplate flash gains.json --port sim > /dev/null 2>&1; " +
        `trap '' XFSZ; ulimit -f 1; ballplate ${line} --port sim --json`,
    );
    expectWords({ stdout, ...rest }, "Cannot write ballplate-sim.json");
    expect(JSON.parse(stdout).code).toBe("unwritable-file");
  },
);

test("a failure after the result, even a fault of the program, adds no second JSON value", () => {
  const cli = (name) => JSON.stringify(new URL(`${name}.js`, pathToFileURL(builtProgram())));
  const run = (first) => {
    const program = `const [{ guardStreams, reportCrash }, { printJson }] = [await import(${cli("failure")}), await import(${cli("output")})];
      guardStreams(); ${first}; process.exitCode = reportCrash(new TypeError("a bug"), ["--json"]);`;
    const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", program]);
    return [status, JSON.parse(stdout)];
  };
  expect(run("printJson({ url: 'here' })")).toEqual([1, { url: "here" }]);
  expect(run("")).toEqual([1, { error: "a bug", exitCode: 1, code: "bug" }]);
});
