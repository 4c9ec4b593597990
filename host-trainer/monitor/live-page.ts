import { PATHS } from "../../shared/paths.js";
import { halfWidths, isServoRig, type Settings } from "../../shared/settings.js";
import { columns } from "../report/blocks.js";
import { markup } from "../report/html.js";
import { renderDocument } from "../report/page.js";
import { commandUnit } from "../report/words.js";

/** The live page. `token` lets its script, and no other page's, command the rig. */
export function renderLivePage(rigName: string, settings: Settings, token: string): string {
  const [x, y] = halfWidths(settings);
  const outline =
    settings["plate.shape"] === "round"
      ? markup`<circle id="outline" r="${x}"/>`
      : markup`<rect id="outline" x="${-x}" y="${-y}" width="${2 * x}" height="${2 * y}"/>`;
  const plate = markup`<figure><figcaption>From above, with the front at the bottom</figcaption>
<svg id="plate" viewBox="${[-x, -y, 2 * x, 2 * y].map((length) => 1.05 * length).join(" ")}" role="img" aria-label="The plate">
<g transform="scale(1 -1)">
${outline}
<path id="trail" stroke="var(--line-2)"/><path id="route" stroke="var(--muted)" stroke-dasharray="5 5"/>
<circle id="ball" r="${0.04 * Math.max(x, y)}" fill="var(--line-2)"/>
</g></svg></figure>`;
  const plots = markup`<div><figure><figcaption>Position (m), over seconds</figcaption><div id="positions"></div></figure>
<figure><figcaption>Command (${commandUnit(isServoRig(settings))})</figcaption><div id="commands"></div></figure></div>`;
  const body = markup`<div class="controls">
<select id="path" aria-label="Path">${PATHS.map((path) => markup`<option>${path}</option>`)}</select>
<button id="run">Run</button><button id="clear" hidden>Clear the fault</button><button id="stop">Stop (Esc)</button>
</div>
<div id="problem" class="notice bad" role="alert" hidden></div>
<dl class="figures"><div><dt>Mode</dt><dd id="mode">–</dd></div><div><dt>Ball</dt><dd id="sight">–</dd></div>
<div><dt>Recent error (RMS)</dt><dd id="error">–</dd></div></dl>
<section>${columns(plate, plots)}</section>`;
  const title = `Live: ${rigName}`;
  return renderDocument("live", title, markup`<main data-token="${token}"><h1>${title}</h1>${body}</main>`);
}
