import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { drawCharts } from "./draw-charts.js";
import { type Content, Html, markup } from "./html.js";
import { STYLE } from "./style.js";

export interface Page {
  title: string;
  /** What goes below the title. */
  body: Content;
  /** CSS to add to the common style. */
  style?: string;
  /** JavaScript to run once the charts are drawn. It sees the global `uPlot`, and may talk to its own server. */
  script?: string;
}

function uplotFile(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`uplot/dist/${name}`), "utf8");
}

/**
 * A whole HTML document that needs no other file. Its security policy lets only its own scripts run, and lets
 * it load nothing from another site.
 */
export function renderPage({ title, body, style = "", script = "" }: Page): string {
  const code = [uplotFile("uPlot.iife.min.js"), `(${drawCharts.toString()})(uPlot);`, script]
    .join("\n")
    .replace(/\r\n?/g, "\n")
    .replace(/<(?=\/script|!--)/gi, "\\x3c");
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(code).digest("base64")}'`,
    "style-src 'unsafe-inline'",
    "img-src data:",
    "connect-src 'self'",
  ].join("; ");
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(uplotFile("uPlot.min.css") + STYLE + style)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
${body}
</main>
<script>${new Html(code)}</script>
</body>
</html>
`.markup;
}
