// The browser's side of each page is in pages/. A build bundles it once. From source, it is bundled on demand.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type * as esbuild from "esbuild";
import { packageRoot } from "../files/package.js";

const PAGES = ["report", "live"] as const;
export type PageName = (typeof PAGES)[number];

export interface Bundle {
  script: string;
  style: string;
}

const CREDITS = {
  report: "/* Includes uPlot (c) Leon Sorokin, under the MIT licence. */",
  live: "/* Includes uPlot (c) Leon Sorokin and Preact (c) Jason Miller, under the MIT licence. */",
};

const bundles = new Map<PageName, Bundle>();
const builtFile = (name: PageName): URL => new URL(`${name}.bundle.json`, import.meta.url);

function bundle(name: PageName): Bundle {
  const { buildSync } = createRequire(import.meta.url)("esbuild") as typeof esbuild;
  const [script, style] = ["main.ts", "main.css"].map(
    (entry) =>
      buildSync({
        entryPoints: [join(packageRoot(), "host-trainer/pages", name, entry)],
        bundle: true,
        minify: true,
        write: false,
        loader: { ".svg": "text" },
        target: "es2022",
        banner: { js: CREDITS[name] },
      }).outputFiles[0].text,
  );
  return { script, style };
}

/** The build's last step. */
export function writeBundles(): void {
  for (const name of PAGES) writeFileSync(builtFile(name), JSON.stringify(bundle(name)));
}

export function pageBundle(name: PageName): Bundle {
  const read = (): Bundle => JSON.parse(readFileSync(builtFile(name), "utf8")) as Bundle;
  const found = bundles.get(name) ?? (import.meta.url.endsWith(".ts") ? bundle(name) : read());
  bundles.set(name, found);
  return found;
}
