import type { VNode } from "preact";
import type { Drawing } from "../drawing.js";
import type { Live } from "../live.js";
import { Button } from "../parts.js";

/** Keep, Undo and Cancel, right under the picture. */
export function DrawingTools({ live, drawing }: { live: Live; drawing: Drawing }): VNode {
  const { stroke } = drawing;
  const empty = stroke ? undefined : "Draw on the plate first.";
  async function keep(): Promise<void> {
    if (await live.start("/draw", { points: stroke?.map(([x, y]) => ({ x, y })) })) drawing.setOpen(false);
  }
  return (
    <div id="drawing-tools" class="row">
      <Button id="keep" primary reason={live.reason("track") ?? empty} onClick={keep}>
        Keep and run
      </Button>
      <Button id="undo" reason={empty} onClick={drawing.undo}>
        Undo
      </Button>
      <Button id="discard" onClick={drawing.cancel}>
        Cancel
      </Button>
    </div>
  );
}
