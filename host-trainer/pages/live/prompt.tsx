import type { VNode } from "preact";
import type { Scene } from "./live.js";

/** What the user's hand has to do. It floats over every tab, so it moves nothing under a finger. */
export function Prompt({ live, rig: { prompt, job, hurries } }: Scene): VNode | null {
  // A question shows its own.
  return prompt && !live.stale && !job?.question ? (
    <p id="errand" class="notice warning floating" role="alert">
      {prompt} {hurries !== undefined && "The simulator does that for you."}
    </p>
  ) : null;
}
