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

export default defineConfig(
  { ignores: ["dist", "ballplate-demo"] },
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
  forbid(["host-trainer/**"], noFirmware),
  forbid(["host-trainer/simulator/**"]),
  forbid(["host-trainer/pages/**"], noFirmware, ["^node:", "pages/ runs in the browser."]),
  forbid(["host-trainer/learning/**"], noFirmware, [
    "^node:|^serialport$|/(cli|files|link|report|simulator)/",
    "learning/ does no IO.",
  ]),
);
