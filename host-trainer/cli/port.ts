import type { Command } from "commander";
import { RigLink } from "../link/rig-link.js";
import type { Transport } from "../link/transport.js";
import type { SimPort, SimPortOptions } from "../simulator/sim-port.js";
import type { OutputOptions } from "./output.js";

export interface PortFlags extends OutputOptions {
  port?: string;
}

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export function addPortFlag(command: Command): Command {
  return command.option("--port <PORT>", "the rig's serial port, or sim; not needed with one rig attached");
}

async function openTransport({ port }: PortFlags, options: SimPortOptions): Promise<Transport | SimPort> {
  if (port === "sim") return (await import("../simulator/sim-port.js")).openSimPort(options);
  const { findRig, openSerial } = await import("../link/serial.js");
  return openSerial(port ?? (await findRig()));
}

/**
 * Opens the rig for `work`, and closes it however that ends. The first Ctrl-C lets `work` wind down, and
 * a second one ends the program at once.
 */
export async function withRig<Value>(
  flags: PortFlags,
  work: (link: RigLink, transport: Transport | SimPort) => Promise<Value>,
  options: SimPortOptions = {},
): Promise<Value> {
  const transport = await openTransport(flags, options);
  const interrupt = new AbortController();
  const abort = (): void => interrupt.abort();
  for (const signal of STOP_SIGNALS) process.once(signal, abort);
  try {
    return await work(await RigLink.open(transport, interrupt.signal), transport);
  } finally {
    for (const signal of STOP_SIGNALS) process.off(signal, abort);
    await transport.close();
  }
}

/** A command line to suggest, for the same rig. */
export function suggest({ port }: PortFlags, command: string): string {
  return `\`ballplate ${command}${port === undefined ? "" : ` --port ${port}`}\``;
}
