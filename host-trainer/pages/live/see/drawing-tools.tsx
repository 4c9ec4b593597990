import type { VNode } from "preact";
import type { Point } from "../../../../shared/corner-map.js";
import type { Drawing } from "../drawing.js";
import type { Live } from "../live.js";
import { Button } from "../parts.js";

interface Props {
  live: Live;
  drawing: Drawing;
  /** Takes the stroke on, to be kept among the named drawings. */
  onName: (stroke: readonly Point[]) => void;
}

/** The buttons right under the picture. */
export function DrawingTools({ live, drawing, onName }: Props): VNode {
  const { stroke } = drawing;
  const empty = stroke ? undefined : "Draw on the plate first.";
  async function keep(): Promise<void> {
    if (await live.start("/draw", { points: stroke?.map(([x, y]) => ({ x, y })) })) drawing.setOpen(false);
  }
  function name(): void {
    drawing.setOpen(false);
    if (stroke) onName(stroke);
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
      <Button id="name-it" reason={live.reason("keep") ?? empty} onClick={name}>
        Keep under a name
      </Button>
    </div>
  );
}
