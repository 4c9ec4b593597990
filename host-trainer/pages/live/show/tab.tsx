import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import type { PathStep } from "../../../../shared/show.js";
import type { Scene } from "../live.js";
import { Card, Reason, Words } from "../parts.js";
import { DrawingsCard } from "./drawings-card.js";
import type { NewDrawing } from "./new-drawing.js";
import { ShowCard } from "./show-card.js";
import { useShowEdit } from "./show-edit.js";
import type { ShowStage } from "./stage.js";

interface Props extends Scene {
  stage: ShowStage | undefined;
  fresh: NewDrawing;
  /** Gets the step that is being edited, for the plate's picture. */
  onStep: (step: PathStep | undefined) => void;
}

function Cards(props: Props & { stage: ShowStage }): VNode {
  const { event, rig, stage, onStep } = props;
  const edit = useShowEdit(rig.rigFile.id, stage);
  const step = edit.steps.at(edit.opened ?? Infinity);
  useEffect(() => {
    onStep(step && "path" in step ? step : undefined);
    return () => onStep(undefined);
  }, [step]);
  return (
    <>
      {event.showDamaged && (
        <p id="show-damaged" class="notice bad" role="alert">
          <Words text={rig.reasons.perform ?? ""} />
        </p>
      )}
      <DrawingsCard {...props} edit={edit} />
      <ShowCard {...props} edit={edit} />
    </>
  );
}

export function ShowTab(props: Props): VNode {
  const { live, rig, stage } = props;
  if (stage?.known && rig.showVersion && stage.settings["calibration.stage"] === "done")
    return <Cards {...props} stage={stage} />;
  return (
    <Card title="Drawings and the show">
      <p>The rig can keep SVG drawings and texts, and play them in turn with other paths.</p>
      <Reason text={live.reason("keep")} />
    </Card>
  );
}
