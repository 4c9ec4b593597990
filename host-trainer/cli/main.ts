#!/usr/bin/env node
import { runInThread } from "./command-thread.js";
import { withHeartbeat } from "./heartbeat.js";

/** These touch no rig, and compute for seconds on end without looking up. */
const COMPUTING = ["demo", "inspect", "train", "simulate", "compare", "diagnose"];
/** These work until they are done, and ask nothing. The rest are quick, or are quiet with good reason. */
const WORKING = ["firmware", "retrain", "learn", "record", "flash", "rollback", "backup"];

async function main(args: string[]): Promise<number> {
  const [name] = args;
  const wantsHelp = args.includes("--help") || args.includes("-h");
  if (COMPUTING.includes(name) && !wantsHelp) return withHeartbeat(() => runInThread(args));
  const { runProgram } = await import("./program.js");
  const works = WORKING.includes(name) || (name === "setup" && args.includes("--yes"));
  return works ? withHeartbeat(() => runProgram(args)) : runProgram(args);
}

process.exitCode = await main(process.argv.slice(2));
