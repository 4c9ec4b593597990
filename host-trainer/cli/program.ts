import { Command, CommanderError } from "commander";
import { packageVersion } from "../files/package.js";
import { reportFailure } from "./failure.js";
import { printJson } from "./output.js";

/** Loaded on demand, so that a command does not wait for the others' libraries. */
const COMMANDS = new Map<string, () => Promise<{ define(command: Command): void }>>([
  ["demo", () => import("./commands/demo.js")],
  ["init", () => import("./commands/init.js")],
  ["firmware", () => import("./commands/firmware.js")],
  ["find", () => import("./commands/find.js")],
  ["setup", () => import("./commands/setup.js")],
  ["retrain", () => import("./commands/retrain.js")],
  ["learn", () => import("./commands/learn.js")],
  ["run", () => import("./commands/run.js")],
  ["show", () => import("./commands/show.js")],
  ["stop", () => import("./commands/stop.js")],
  ["status", () => import("./commands/status.js")],
  ["diagnose", () => import("./commands/diagnose.js")],
  ["monitor", () => import("./commands/monitor.js")],
  ["record", () => import("./commands/record.js")],
  ["inspect", () => import("./commands/inspect.js")],
  ["train", () => import("./commands/train.js")],
  ["simulate", () => import("./commands/simulate.js")],
  ["compare", () => import("./commands/compare.js")],
  ["race", () => import("./commands/race.js")],
  ["serve", () => import("./commands/serve.js")],
  ["export", () => import("./commands/export.js")],
  ["flash", () => import("./commands/flash.js")],
  ["rollback", () => import("./commands/rollback.js")],
  ["backup", () => import("./commands/backup.js")],
]);

/** Runs one command line and returns its exit status. */
export async function runProgram(args: string[]): Promise<number> {
  const program = new Command("ballplate")
    .description("Teach a ball-on-plate rig to follow a path from under a minute of its own data.")
    .version(packageVersion())
    .addHelpText("after", "\nExample:\n  ballplate demo")
    .showHelpAfterError("Add --help to see the options.")
    .exitOverride();
  for (const [name, load] of COMMANDS) {
    if (COMMANDS.has(args[0]) && name !== args[0]) continue;
    const command = program.command(name);
    (await load()).define(command);
    command.option("--json", "print the result as one JSON value");
  }

  try {
    await program.parseAsync(args, { from: "user" });
    return 0;
  } catch (error) {
    if (!(error instanceof CommanderError)) return reportFailure(error, args);
    if (error.exitCode === 0) return 0;
    // Commander has printed its own message.
    if (args.includes("--json")) printJson({ error: error.message, exitCode: 2, code: "bad-input" });
    return 2;
  }
}
