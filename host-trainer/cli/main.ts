#!/usr/bin/env node
import { lacksWorkingFolder } from "../text/file-error.js";
import { runInThread } from "./command-thread.js";
import { guardStreams, reportCrash, reportFailure } from "./failure.js";
import { withHeartbeat } from "./heartbeat.js";

/** These touch no rig, and compute for seconds on end without looking up. */
const COMPUTING = ["demo", "inspect", "train", "simulate", "compare", "diagnose"];
/** These work until they are done, and ask nothing. The rest are quick, or are quiet with good reason. */
const WORKING = ["firmware", "retrain", "learn", "record", "race", "flash", "rollback", "backup", "show"];

async function main(args: string[]): Promise<number> {
  const [name] = args;
  const wantsHelp = args.includes("--help") || args.includes("-h");
  // No thread starts without a working folder.
  if (COMPUTING.includes(name) && !wantsHelp && !lacksWorkingFolder())
    return withHeartbeat(() => runInThread(args));
  const { runProgram } = await import("./program.js");
  const works = WORKING.includes(name) || (name === "setup" && args.includes("--yes"));
  return works ? withHeartbeat(() => runProgram(args)) : runProgram(args);
}

const args = process.argv.slice(2);
guardStreams();
process.on("uncaughtException", (error) => process.exit(reportCrash(error, args)));
process.exitCode = await main(args).catch((error: unknown) => reportFailure(error, args));
