// A real XS engine from npm. It is fetched on first use, so that no install of the package has to compile it.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const PACKAGE = "@agoric/xsnap@0.15.0";
const SHA_512 = "ZBm4DZxbtfacxMHVVdJjZi0Y8zOxN77vpu1WwI5RWfPkaRh0aHkz/dVdTGKXalDNzWfz183lljKxlxl3/h0n+A==";
const FOLDER = fileURLToPath(new URL("../../node_modules/.cache/ballplate/xsnap", import.meta.url));
const SYSTEM = { linux: "lin", darwin: "mac" }[process.platform];
const WORKER = join(FOLDER, `xsnap-native/xsnap/build/bin/${SYSTEM}/release/xsnap-worker`);

const hasCompiler = ["cc", "make"].every((tool) => spawnSync(tool, ["--version"]).status === 0);

/** Why the engine cannot be had here, or undefined if it can. */
export const missingXs = SYSTEM && hasCompiler ? undefined : "XS needs Linux or macOS, with cc and make";

function install() {
  mkdirSync(FOLDER, { recursive: true });
  const run = (program, ...args) =>
    execFileSync(program, args, { cwd: FOLDER, stdio: "pipe", maxBuffer: 1e8 });
  const [{ filename }] = JSON.parse(run("npm", "pack", PACKAGE, "--json", "--prefix", FOLDER));
  if (
    createHash("sha512")
      .update(readFileSync(join(FOLDER, filename)))
      .digest("base64") !== SHA_512
  ) {
    throw new Error(`${PACKAGE} does not have the expected checksum.`);
  }
  run("tar", "xzf", filename, "--strip-components=1");
  run(process.execPath, "src/build.js");
}

/** The program, which is built if it is not there yet. */
export function xsWorker() {
  if (!existsSync(WORKER)) install();
  return WORKER;
}
