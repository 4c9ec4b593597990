// The released versions, taken from the git history, so that the promises are tested against the things themselves.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { describe } from "vitest";
import { packageRoot } from "../../host-trainer/files/package.js";
import { commandRunner } from "../support/cli.js";
import { CACHE, describeUnless } from "../support/sdk.js";

const SOURCES = ["shared", "firmware", "host-trainer", "package.json"];
const BUNDLER = "host-trainer/report/bundle.js";
/** The one change: a port may be a cable to a simulated rig, whose time passes as fast as it can be computed. */
const CABLES = `
import { openSerial as openPort } from "./serial-port.js";
export { findRig } from "./serial-port.js";
export const cables = new Map();
export const openSerial = async (path) => cables.get(path)?.() ?? openPort(path);
`;

function build(commit, folder) {
  mkdirSync(CACHE, { recursive: true });
  const draft = mkdtempSync(join(CACHE, "draft-"));
  try {
    const archive = join(draft, "sources.tar");
    execFileSync("git", ["archive", "--output", archive, commit, ...SOURCES], { cwd: packageRoot() });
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
    if (existsSync(join(draft, BUNDLER)))
      execFileSync(process.execPath, ["-e", `import("./${BUNDLER}").then((m) => m.writeBundles())`], {
        cwd: draft,
      });
    renameSync(draft, folder);
  } catch (error) {
    // Another test file may have made the same build meanwhile.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function release(commit, firmware) {
  const folder = join(CACHE, `release-${commit}`);
  const at = (name) => {
    if (!existsSync(folder)) build(commit, folder);
    return join(folder, name);
  };
  const load = (name) => import(pathToFileURL(at(`${name}.js`)).href);
  return {
    commit,
    firmware,
    /** Where a file of its repository is. Each source has its JavaScript beside it. */
    at,
    /** One of its modules, by its path in the repository, less the extension. */
    load,
    /** Runs one of its command lines in this process. */
    ballplate: commandRunner(async (args) => (await load("host-trainer/cli/program")).runProgram(args)),
  };
}

export const [FIRST, SECOND] = [release("c0b0903", "0.1.0"), release("9edbd82", "0.5.0")];

/** A `describe` for each release that the git history here has. */
export function describeReleases(define) {
  for (const each of [FIRST, SECOND]) {
    const { status } = spawnSync("git", ["cat-file", "-e", `${each.commit}^{commit}`], {
      cwd: packageRoot(),
    });
    const missing =
      status === 0 ? undefined : `the git history here lacks the released commit ${each.commit}`;
    describeUnless(describe, missing)(`against the release of firmware ${each.firmware}`, () => define(each));
  }
}
