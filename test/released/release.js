// The released version, taken from the git history, so that the promises are tested against the thing itself.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { describe } from "vitest";
import { packageRoot } from "../../host-trainer/files/package.js";
import { commandRunner } from "../support/cli.js";
import { CACHE, describeUnless } from "../support/sdk.js";

const COMMIT = "c0b0903";
const FOLDER = join(CACHE, `release-${COMMIT}`);
const SOURCES = ["shared", "firmware", "host-trainer", "package.json"];
/** The one change: a port may be a cable to a simulated rig, whose time passes as fast as it can be computed. */
const CABLES = `
import { openSerial as openPort } from "./serial-port.js";
export { findRig } from "./serial-port.js";
export const cables = new Map();
export const openSerial = async (path) => cables.get(path)?.() ?? openPort(path);
`;

const missingRelease =
  spawnSync("git", ["cat-file", "-e", `${COMMIT}^{commit}`], { cwd: packageRoot() }).status === 0
    ? undefined
    : `the git history here lacks the released commit ${COMMIT}`;

/** `describe`, unless the release or something else that the tests need is missing. */
export const withRelease = (alsoMissing) => describeUnless(describe, missingRelease ?? alsoMissing);

function build() {
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(join(CACHE, "draft-"));
  try {
    const archive = join(draft, "sources.tar");
    execFileSync("git", ["archive", "--output", archive, COMMIT, ...SOURCES], { cwd: packageRoot() });
    execFileSync("tar", ["-xf", archive], { cwd: draft });
    buildSync({
      absWorkingDir: draft,
      entryPoints: readdirSync(draft, { recursive: true }).filter((name) =>
        /^(?!.*boards).*\.ts$/.test(name),
      ),
      outbase: ".",
      outdir: ".",
      format: "esm",
      target: "es2022",
    });
    const serial = join(draft, "host-trainer/link/serial");
    renameSync(`${serial}.js`, `${serial}-port.js`);
    writeFileSync(`${serial}.js`, CABLES);
    renameSync(draft, FOLDER);
  } catch (error) {
    // Another test file may have made the same build meanwhile.
    if (!existsSync(FOLDER)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

/** One of the release's modules, by its path in the repository, less the extension. */
export function released(name) {
  if (!existsSync(FOLDER)) build();
  return import(pathToFileURL(join(FOLDER, `${name}.js`)).href);
}

/** Runs one command line of the release in this process. */
export const releasedBallplate = commandRunner(async (args) =>
  (await released("host-trainer/cli/program")).runProgram(args),
);
