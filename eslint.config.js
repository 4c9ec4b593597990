import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import imports from "./scripts/import-rules.js";

/** Forbids, in `files`, each import whose path matches one of the [regex, message] pairs. */
const forbid = (files, ...pairs) => ({
  files,
  rules: {
    "no-restricted-imports": ["error", { patterns: pairs.map(([regex, message]) => ({ regex, message })) }],
  },
});
const noHost = ["/host-trainer/|^node:", "The firmware cannot use host code."];
const noFirmware = ["/firmware/", "Only simulator/ and computer/ import firmware/."];

const host = (...names) => names.map((name) => `host-trainer/${name}`);
/** Lowest first. A file imports only from its own layer and those before it. docs/architecture.md says what each holds. */
const LAYERS = [
  "shared/",
  "firmware/",
  ...host(
    "",
    "text/",
    "logs/",
    "learning/",
    "inspection/",
    "drawing/",
    "files/",
    "export/",
    "vision/",
    "link/",
    "report/",
  ),
  ...host(
    "diagnosis/",
    "procedures/",
    "computer/",
    "simulator/",
    "comparison/",
    "race/",
    "library/",
    "toolchain/",
    "node/",
  ),
  ...host("serve/", "monitor/", "pages/", "public-types.ts", "index.ts", "cli/"),
];
/** The core, and the pages. */
const PORTABLE = host(
  "drawing/**",
  "vision/**",
  "link/**",
  "procedures/**",
  "learning/**",
  "inspection/**",
  "computer/**",
  "simulator/**",
  "library/**",
  "pages/**",
);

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
  { ...forbid(["host-trainer/**"], noFirmware), ignores: host("simulator/**", "computer/**") },
  {
    files: ["{shared,firmware,host-trainer}/**/*.{ts,tsx}"],
    plugins: { imports },
    rules: { "imports/no-cycle": "error", "imports/layers": ["error", ...LAYERS] },
  },
  { files: PORTABLE.map((folder) => `${folder}/*.{ts,tsx}`), rules: { "imports/no-node": "error" } },
);
