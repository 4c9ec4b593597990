// A message often ends with what to do, and that differs by front end: the CLI has `ballplate setup`, the page a
// Calibrate button, and the library `rig.setUp()`. So the core only marks the control that it means, with the functions
// here, and each front end fills the marks in with `wordFor` as it shows the message.

/** What a user can have the rig or the host do, and how to say that where there is no control for it. */
const ACTIONS = {
  init: "describe the rig in a rig file",
  firmware: "update the rig's firmware, with `ballplate firmware` in a terminal",
  setup: "calibrate the rig",
  "setup-marks": "calibrate the rig from marks",
  retrain: "retrain the rig",
  learn: "let the rig learn by itself",
  record: "record a log",
  inspect: "inspect the log",
  train: "train on the log",
  flash: "store gains on the rig",
  backup: "make a backup",
  run: "run a path",
  "store-show": "store some paths as its show",
  "clear-show": "clear the show",
  "remove-drawing": "remove the drawing",
  find: "teach the camera its ball",
  monitor: "open the live page",
  "pipe-tracker": "give it a tracker's sightings",
  status: "read the rig's status",
  stop: "stop the rig",
  "stop-other": "stop the program that has the rig",
  clear: "clear the fault",
} as const;
export type Action = keyof typeof ACTIONS;

/** A front end's words for its controls. It gives none for a control that it lacks. */
export interface Controls {
  /** An order, such as "press Calibrate". `argument` is a file or a path that the action is to be given. */
  action(name: Action, argument?: string): string | undefined;
  /** Such as "--dt 0.033". `name` is the library's name for the option. */
  option(name: string, value?: string): string | undefined;
}

export const NO_CONTROLS: Controls = { action: () => undefined, option: () => undefined };

const MARK = /⟦(action|option) ([\w-]+)(?: ([^⟧]*))?⟧/g;
const OFFER = /⟪([^⟫]*)⟫/g;

const mark = (...parts: (string | number | undefined)[]): string =>
  `⟦${parts.filter((part) => part !== undefined).join(" ")}⟧`;

/** Marks an order. At the start of a sentence it gets a capital. */
export const action = (name: Action, argument?: string): string => mark("action", name, argument);

/** Marks an option, and perhaps the value to give it. */
export const option = (name: string, value?: string | number): string => mark("option", name, value);

/** Marks text that a front end leaves out unless it has every control that the text names. */
export const ifOffered = (text: string): string => `⟪${text}⟫`;

/** Fills in the marks of `text`. */
export function wordFor(controls: Controls, text: string): string {
  const own = (kind: string, name: string, value?: string): string | undefined =>
    kind === "action" ? controls.action(name as Action, value) : controls.option(name, value);
  const offered = (part: string): boolean =>
    [...part.matchAll(MARK)].every(([, kind, name, value]) => own(kind, name, value) !== undefined);
  const kept = text.replace(OFFER, (_, part: string) => (offered(part) ? part : ""));
  return kept.replace(MARK, (_, kind: string, name: string, value: string | undefined, at: number) => {
    const words = own(kind, name, value);
    if (kind === "option") return words ?? (value === undefined ? `the ${name} option` : `${name} ${value}`);
    const order = words ?? (name in ACTIONS ? ACTIONS[name as Action] : name);
    const opens = /(^|[.?!] |\n *)$/.test(kept.slice(Math.max(0, at - 8), at));
    return opens ? order[0].toUpperCase() + order.slice(1) : order;
  });
}

/** A value as JSON, with the marks of all its strings filled in. */
export function jsonFor(controls: Controls, value: unknown, indent?: number): string {
  const fill = (_: string, part: unknown): unknown =>
    typeof part === "string" ? wordFor(controls, part) : part;
  return JSON.stringify(value, fill, indent);
}

const CALLS: Partial<Record<Action, string>> = {
  setup: "rig.setUp()",
  "setup-marks": "rig.setUp({ marks: true })",
  retrain: "rig.retrain()",
  run: "rig.track()",
  status: "rig.status()",
  stop: "rig.stop()",
  clear: "rig.stop({ clear: true })",
  record: "rig.record()",
  flash: "rig.flash()",
  train: "train()",
};

/** The library's words. An error's `message` has them, since a program may read that at any time. */
export const LIBRARY_CONTROLS: Controls = {
  action: (name) => CALLS[name] && `call \`${CALLS[name]}\``,
  option(name, value) {
    if (value === undefined) return `\`${name}\``;
    const numbers = value.split(",").every((part) => part !== "" && Number.isFinite(Number(part)));
    const typed = numbers || value === "true" ? value : JSON.stringify(value);
    return `\`${name}: ${name === "columns" || (numbers && value.includes(",")) ? `[${typed}]` : typed}\``;
  },
};
