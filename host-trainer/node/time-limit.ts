import { createContext, Script } from "node:vm";
import type { TimeLimit } from "../procedures/drive.js";

const script = new Script("call()");
let context: { call?: () => unknown } | undefined;

/** Node.js can end a script that runs too long, together with whatever that has called. */
export const timeLimit: TimeLimit = <Value>(call: () => Value, milliseconds: number) => {
  context ??= createContext({});
  context.call = call;
  try {
    return { value: script.runInContext(context, { timeout: Math.ceil(milliseconds) }) as Value };
  } catch (error) {
    if ((error as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT")
      return undefined;
    throw error;
  }
};
