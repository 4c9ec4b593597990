import type { Action, Controls } from "../controls.js";

const COMMANDS: Partial<Record<Action, string>> = {
  "setup-marks": "setup --marks",
  "stop-other": "stop",
  clear: "stop --clear",
  "store-show": "run PATH PATH --keep",
  "clear-show": "show --clear",
  "remove-drawing": "show --remove",
};
/** The flags that are not their option's name in kebab case. */
const FLAGS: Partial<Record<string, string>> = { columns: "column", discount: "gamma", Q: "Q", R: "R" };

const spaced = (value?: string): string => (value === undefined ? "" : ` ${value}`);

export const CLI_CONTROLS: Controls = {
  action: (name, argument) =>
    name === "pipe-tracker"
      ? "pipe a tracker in, as in `TRACKER | ballplate …`"
      : `run \`ballplate ${COMMANDS[name] ?? name}${spaced(argument)}\``,
  option: (name, value) =>
    `--${FLAGS[name] ?? name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}${spaced(value)}`,
};
