import type { VNode } from "preact";
import type { ShowStep } from "../../../../shared/show.js";
import { oneLap, showSeconds, type Stage } from "../../../procedures/show-rules.js";
import { pathWords } from "../../../report/rig-words.js";
import { Button, Card, Reason } from "../parts.js";
import { stepsPlayed } from "../play-state.js";
import { JobProgress } from "../tabs/job.js";
import { stepsText } from "./show-edit.js";
import { hasPath } from "./stage.js";
import { StepRow } from "./step-row.js";
import type { ShowProps } from "./props.js";
import { durationWords, restWords, startWords } from "./words.js";

const USUAL_REST_SECONDS = 30;

/** What the editor's own controls cannot rule out. */
function problemOf(steps: readonly ShowStep[], stage: Stage): string | undefined {
  const lost = steps.findIndex((step) => "path" in step && !hasPath(step.path, stage));
  if (lost >= 0)
    return `The rig does not have the path of step ${lost + 1}. Choose another, or remove the step.`;
  return steps.length > 0 && steps.every((step) => "rest" in step)
    ? "A show needs a path too, and not only rests."
    : undefined;
}

function Overtaken({ stage, edit }: ShowProps): VNode {
  const names = stage.steps.map((step) => ("rest" in step ? "rest" : pathWords(step.path)));
  return (
    <div id="show-overtaken" class="notice warning" role="alert">
      The rig's show was changed elsewhere while you edited this one. It is now: {names.join(", ") || "empty"}
      .
      <div class="row">
        <Button id="show-mine" onClick={edit.keepMine}>
          Keep my changes
        </Button>
        <Button id="show-theirs" onClick={edit.discard}>
          Take the rig's show
        </Button>
      </div>
    </div>
  );
}

export function ShowCard(props: ShowProps): VNode {
  const { live, event, rig, stage, edit } = props;
  const { steps, unsaved, overtaken } = edit;
  const job = rig.job?.kind === "show" ? rig.job : undefined;
  const problem = problemOf(steps, stage);
  const played = stepsPlayed(props, stage);
  const playing = played && stepsText(played) === stepsText(steps) ? event.playing : undefined;
  const saveReason =
    live.reason("keep") ?? problem ?? (overtaken ? "Choose first which show to keep." : undefined);
  const playReason = live.reason("perform") ?? problem;
  return (
    <Card title="The show">
      {steps.length === 0 && (
        <p>Add paths, drawings and rests. The rig plays them in turn, again and again.</p>
      )}
      <ol id="show-steps" class="items">
        {steps.map((_, index) => (
          <StepRow
            index={index}
            stage={stage}
            edit={edit}
            secondsLeft={playing?.step === index ? playing.secondsLeft : undefined}
          />
        ))}
      </ol>
      <div class="row">
        <Button id="add-path" reason={edit.full} onClick={() => edit.add(oneLap("circle"))}>
          Add a path
        </Button>
        <Button id="add-rest" reason={edit.full} onClick={() => edit.add({ rest: USUAL_REST_SECONDS })}>
          Add a rest
        </Button>
      </div>
      <Reason text={edit.full} />
      {steps.length > 0 && !problem && (
        <p id="show-time" class="value">
          One round takes about {durationWords(showSeconds(steps, stage))}.
        </p>
      )}
      {overtaken && <Overtaken {...props} />}
      {unsaved && (
        <p id="show-unsaved" class="hint">
          <span class="chip warning">not saved</span> Play tries your changes without saving them. Saving
          turns the motors off.
        </p>
      )}
      <div class="row">
        <Button
          id="save-show"
          primary={unsaved}
          reason={saveReason ?? (unsaved ? undefined : "There are no changes to save.")}
          onClick={() => {
            edit.noteSaving();
            void live.start("/show/save", { steps, over: stage.steps });
          }}
        >
          Save to the rig
        </Button>
        <Button
          id="play-show"
          primary={!unsaved}
          reason={playReason ?? (steps.length > 0 ? undefined : "Add a step first.")}
          onClick={() => (unsaved ? live.start("/run/list", { steps }) : live.start("/run/show"))}
        >
          Play
        </Button>
        {unsaved && (
          <Button id="discard-show" onClick={edit.discard}>
            Discard changes
          </Button>
        )}
      </div>
      {job && !(unsaved && job.outcome?.tone === "good") && <JobProgress live={live} job={job} />}
      {!job?.running && <Reason text={event.showDamaged ? problem : playReason} />}
      <p id="rest-words" class="hint">
        {restWords(stage.settings)}
      </p>
      <p id="start-words" class="hint">
        {startWords(stage.settings)}
      </p>
    </Card>
  );
}
