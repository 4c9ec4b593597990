import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { packageRoot, packageVersion } from "../../files/package.js";
import type { OpenSession } from "../../node/open-session.js";
import { rigOn } from "../../node/rig-host.js";
import { SERVE_CONTROLS } from "../../serve/controls.js";
import { errorFields, serve } from "../../serve/server.js";
import { jsonLine } from "../../text/json-lines.js";
import { checkOutputs, writeAtomic } from "../../text/write.js";
import { examples } from "../arguments.js";
import { printResult } from "../output.js";
import { addPortFlag, type PortFlags, withSession } from "../port.js";
import { addSimulationFlags, chosenSimulation, type SimulationFlags } from "../simulation.js";

interface Flags extends PortFlags, SimulationFlags {
  realTime?: boolean;
  client?: string;
}

export function define(command: Command): void {
  addSimulationFlags(
    addPortFlag(command),
    "serve a simulated rig of this kind, ready set up, and keep nothing",
  )
    .description("serve a rig to another program, as lines of JSON on standard input and output")
    .option("--real-time", "run a simulated rig in real time, and not only while it is asked to")
    .option("--client <FILE>", "only write the Python client, which has a Gymnasium environment")
    .addHelpText(
      "after",
      examples(
        "ballplate serve --client ballplate.py",
        `echo '{"call": "status"}' | ballplate serve --port sim`,
      ),
    )
    .action((flags: Flags) => (flags.client === undefined ? run(flags) : writeClient(flags.client, flags)));
}

function writeClient(file: string, flags: Flags): void {
  checkOutputs([file], []);
  writeAtomic(file, readFileSync(join(packageRoot(), "examples/ballplate.py"), "utf8"));
  printResult(flags, { client: file }, [`Wrote the Python client to ${file}. It says how it is used.`]);
}

async function run(flags: Flags): Promise<void> {
  const send = (message: object): void => void process.stdout.write(jsonLine(message));
  async function serveOn(opened: OpenSession, { signal }: AbortController): Promise<void> {
    const onEvent = (event: object): void => send({ event });
    const rig = rigOn(opened, { camera: flags.camera, controls: SERVE_CONTROLS, onEvent });
    const simulatedTime = opened.session.transport.simulatedTime === true;
    send({ ready: { version: packageVersion(), simulatedTime } });
    await serve(rig, { input: process.stdin, send, simulatedTime, signal }).finally(() => rig.close());
  }
  try {
    const sim = { paced: flags.realTime, model: chosenSimulation(flags)?.model };
    await withSession(flags, serveOn, { stays: true, stdin: false, sim });
  } catch (error) {
    // With --json, the program's own report of the error is this line.
    if (!flags.json) send({ error: errorFields(error) });
    throw error;
  } finally {
    process.stdin.destroy();
  }
}
