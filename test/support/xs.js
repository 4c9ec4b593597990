// Runs code in a real XS engine.
import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";
import { xsWorker } from "./xs-engine.js";

/** An engine, until the running test ends. Each call gives the slots in use, and the result's bytes. */
export function startXs() {
  const worker = spawn(xsWorker(), [], { stdio: ["ignore", "inherit", "inherit", "pipe", "pipe"] });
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
