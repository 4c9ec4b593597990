import { createHash } from "node:crypto";
import { type Controls, NO_CONTROLS, wordFor } from "../controls.js";
import { type PageName, pageBundle } from "./bundle.js";
import { type Content, Html, markup } from "./html.js";

export interface Page {
  title: string;
  /** What goes below the title. */
  body: Content;
  /** Of the front end that asks for it. By default, its text names none. */
  controls?: Controls;
}

/**
 * A whole HTML document that needs no other file. Its security policy lets only its own script run, and lets
 * it load nothing from another site.
 */
export function renderDocument(name: PageName, title: string, body: Content): string {
  const { script, style } = pageBundle(name);
  const code = script.replace(/\r\n?/g, "\n").replace(/<(?=\/script|!--)/gi, "\\x3c");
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
<style>${new Html(style)}</style>
</head>
<body>
${body}
<script>${new Html(code)}</script>
</body>
</html>
`.markup;
}

/** A report. */
export function renderPage({ title, body, controls = NO_CONTROLS }: Page): string {
  const main = markup`<main>\n<h1>${title}</h1>\n${body}\n</main>`;
  return renderDocument("report", title, new Html(wordFor(controls, main.markup)));
}
