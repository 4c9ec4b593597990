// A real XS engine from npm. It is fetched on first use, so that no install of the package has to compile it.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { CACHE } from "./sdk.js";

const PACKAGE = "@agoric/xsnap@0.15.0";
const SHA_512 = "ZBm4DZxbtfacxMHVVdJjZi0Y8zOxN77vpu1WwI5RWfPkaRh0aHkz/dVdTGKXalDNzWfz183lljKxlxl3/h0n+A==";
const FOLDER = join(CACHE, "xsnap");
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

/** An engine, until the running test ends. Each call gives the slots in use, and the result's bytes. */
export function startXs() {
  if (!existsSync(WORKER)) install();
  const worker = spawn(WORKER, [], { stdio: ["ignore", "inherit", "inherit", "pipe", "pipe"] });
  onTestFinished(() => worker.kill());
  const chunks = worker.stdio[4][Symbol.asyncIterator]();

  // Both ways, a message is "LENGTH:BYTES,". A good reply is ".METER\x01RESULT".
  async function ask(message) {
    worker.stdio[3].write(`${Buffer.byteLength(message)}:${message},`);
    let reply = Buffer.alloc(0);
    while (!(reply.length > reply.indexOf(":") + 1 + parseInt(reply.toString("latin1", 0, 12)))) {
      const { value, done } = await chunks.next();
      if (done) throw new Error("XS stopped.");
      reply = Buffer.concat([reply, value]);
    }
    const body = reply.subarray(reply.indexOf(":") + 1, -1);
    if (body.toString("latin1", 0, 1) !== ".") throw new Error(`XS threw: ${body}`);
    const { currentHeapCount, allocate } = JSON.parse(body.subarray(1, body.indexOf(1)));
    return { slots: currentHeapCount, bytes: allocate, result: body.subarray(body.indexOf(1) + 1) };
  }
  return {
    load: (path) => ask(`m${path}`),
    evaluate: (code) => ask(`e${code}`),
    /** Calls the global `handleCommand`. */
    command: () => ask("?"),
  };
}
