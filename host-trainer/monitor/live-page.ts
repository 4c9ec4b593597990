import { markup } from "../report/html.js";
import { renderDocument } from "../report/page.js";

/** The live page, which pages/live fills in. `token` lets its script, and no other page's, command the rig. */
export function renderLivePage(rigName: string, token: string): string {
  const body = markup`<div id="app" data-rig="${rigName}" data-token="${token}"></div>
<noscript>This page needs JavaScript.</noscript>`;
  return renderDocument("live", `Live: ${rigName}`, body);
}
