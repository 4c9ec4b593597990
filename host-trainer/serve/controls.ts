import type { Action, Controls } from "../controls.js";
import { snakeCase } from "../text/casing.js";

const CALLS: Partial<Record<Action, string>> = {
  setup: "`set_up`",
  "setup-marks": "`set_up` with `marks`",
  retrain: "`retrain`",
  run: "`track`",
  status: "`status`",
  stop: "`stop`",
  clear: "`stop` with `clear`",
  record: "`record`",
  flash: "`flash`",
};
/** The library's options that are functions, which no line of JSON can give. */
const LACKING = ["askCorner"];

/** The names are the same in a request and in the Python client. */
export const SERVE_CONTROLS: Controls = {
  action: (name) => CALLS[name] && `call ${CALLS[name]}`,
  option: (name, value) =>
    LACKING.includes(name) ? undefined : `\`${snakeCase(name)}${value === undefined ? "" : `=${value}`}\``,
};
