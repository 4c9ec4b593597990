import type { VNode } from "preact";
import type { Settings } from "../../../../shared/settings.js";
import { jogHome } from "../../../procedures/jog.js";
import { AT, type Live } from "../live.js";
import { fixed } from "../parts.js";

/** While an arm is jogged, a row ends with each arm's place. */
const FIRST_ARM = AT.error + 1;
/** An arm is drawn this many degrees from level at either end of its travel. */
const DRAWN_SWING = 50;
/** In halves of the travel: an arm that is further than this from its start has moved. */
const MOVED = 0.005;

/** Where each arm has been sent, with the one that has moved marked. */
export function ArmPlaces({ live, settings }: { live: Live; settings: Settings }): VNode {
  const row = live.rows.at(-1);
  return (
    <div id="arms">
      {jogHome(settings).map((home, i) => {
        const place = row?.[FIRST_ARM + i] ?? undefined;
        const state = place === undefined ? "unknown" : Math.abs(place - home) > MOVED ? "moved" : "";
        return (
          <div key={i} id={`arm-${i + 1}`} class={state}>
            <svg viewBox="-8 -28 48 56" aria-hidden>
              <path class="travel" d="M0 0L20.6 -24.5A32 32 0 0 1 20.6 24.5Z" />
              <path class="arm" d="M0 0H32" transform={`rotate(${-DRAWN_SWING * (place ?? home)})`} />
              <circle r="5" />
            </svg>
            <span>Arm {i + 1}</span>
            <output>{place === undefined ? "–" : `${fixed(50 * (place + 1))}%`}</output>
          </div>
        );
      })}
    </div>
  );
}
