import type { Action, Controls } from "../controls.js";

const ORDERS: Partial<Record<Action, string>> = {
  init: "describe the rig under Check",
  firmware: "update the rig's firmware, as the manual shows under Connect your board",
  setup: "press Calibrate",
  "setup-marks": "press Calibrate, measuring from marks",
  retrain: "press Learn",
  backup: "make a backup, as the manual's list of commands shows",
  find: "click the ball under Webcam",
  monitor: "open the Webcam tab",
  stop: "press Stop",
  clear: "press Clear the fault",
};

export const PAGE_CONTROLS: Controls = {
  action: (name) => ORDERS[name],
  option: (name, value) => (name === "feel" ? ["the", value, "feel"].filter(Boolean).join(" ") : undefined),
};
