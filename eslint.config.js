import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

/** Forbids, in `files`, each import whose path matches one of the [regex, message] pairs. */
const forbid = (files, ...pairs) => ({
  files,
  rules: {
    "no-restricted-imports": ["error", { patterns: pairs.map(([regex, message]) => ({ regex, message })) }],
  },
});
const noHost = ["/host-trainer/|^node:", "The firmware cannot use host code."];
const noFirmware = ["/firmware/", "Only simulator/ imports firmware/."];
const noCommands = ["/cli/", "Nothing but cli/ imports cli/."];
const noIo = ["^node:|^serialport$|/logs/read\\.js$", "This folder does no IO."];

const HOST_FOLDERS = readdirSync(new URL("host-trainer", import.meta.url)).filter(
  (name) => !name.includes("."),
);
/** Of the host's other folders, `folder` imports only those `below` it. */
function onlyImports(folder, below, ...pairs) {
  const others = HOST_FOLDERS.filter((name) => name !== folder && !below.includes(name));
  const upward = [
    `\\./(${others.join("|")})/`,
    "Imports run one way: text, logs, learning, inspection, cli.",
  ];
  return forbid([`host-trainer/${folder}/**`], noFirmware, upward, ...pairs);
}

export default defineConfig(
  { ignores: ["dist", "ballplate-demo", "test/slips"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["**/*.ts", "**/*.tsx"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    },
  },
  forbid(["shared/**"], ["^(?!\\./)", "shared/ imports nothing outside itself."]),
  forbid(["shared/learning/**"], ["^(?!\\.\\.?/[^.])", "shared/ imports nothing outside itself."]),
  forbid(["firmware/**"], noHost, ["^(?!\\.)", "Only boards/ imports Moddable modules."]),
  forbid(["firmware/boards/**", "firmware/main.ts"], noHost),
  forbid(["host-trainer/**"], noFirmware, noCommands),
  forbid(["host-trainer/simulator/**"], noCommands),
  forbid(["host-trainer/pages/**"], noFirmware, noCommands, ["^node:", "pages/ runs in the browser."]),
  onlyImports("text", []),
  onlyImports("logs", ["text"]),
  onlyImports("learning", ["logs"], noIo),
  onlyImports("inspection", ["logs", "learning"], noIo),
  onlyImports("files", ["text", "logs", "learning"]),
);
