import type { VNode } from "preact";
import { oneLap } from "../../../procedures/show-rules.js";
import { pathWords } from "../../../report/rig-words.js";
import type { Scene } from "../live.js";
import { Button, Card, Reason } from "../parts.js";
import { type Choice, courseOf, followsPath, type Play, restsWithMotorsOff } from "../play-state.js";
import { PathOptions, ScaleSliders, unscaledReason } from "../show/path-controls.js";
import { isBuiltIn, type ShowStage } from "../show/stage.js";
import { JobProgress, ResultList } from "./job.js";

type Props = Scene & { play: Play };

function requestFor({ path, size, speed }: Choice): [route: string, body?: object] {
  if (isBuiltIn(path)) return [`/run/${path}`, { size, speed }];
  if (path === "show" || path === "list") return [`/run/${path}`];
  return ["/run/list", { steps: [{ ...oneLap(path), size, speed }] }];
}

function PathCard(props: Props & { stage: ShowStage }): VNode {
  const { live, rig, play, stage } = props;
  const { path } = play.choice;
  const missing =
    path === "waypoints" && !rig.waypoints ? "The rig has no path of yours yet. Draw one." : undefined;
  const reason = live.reason(isBuiltIn(path) ? "track" : "perform") ?? missing;
  const fixedReason = live.reason("steer") ?? reason ?? unscaledReason(path, stage);

  function run(choice: Choice): Promise<boolean> {
    play.drawing.setOpen(false);
    return live.start(...requestFor(choice));
  }
  /** A path that is running takes a change at once. Nothing else here starts the motors. */
  function apply(choice: Choice): void {
    play.choose(choice);
    if (!followsPath(props) || restsWithMotorsOff(props) || play.target) return;
    if (choice.path === "waypoints" && !rig.waypoints) return;
    void run(choice).then((done) => {
      if (!done) play.choose(courseOf(props));
    });
  }
  return (
    <Card title="Follow a path">
      <div class="row">
        <select
          id="path"
          aria-label="Path"
          value={path}
          onChange={({ currentTarget }) => apply({ path: currentTarget.value, size: 100, speed: 100 })}
        >
          <PathOptions stage={stage} />
          {(stage.steps.length > 0 || path === "show") && <option value="show">{pathWords("show")}</option>}
          {path === "list" && <option value="list">{pathWords("list")}</option>}
        </select>
        <Button id="run" primary reason={reason} onClick={() => run(play.choice)}>
          Run
        </Button>
      </div>
      <ScaleSliders
        stage={stage}
        value={play.choice}
        reason={fixedReason}
        onInput={(scale) => play.choose({ path, ...scale })}
        onChange={(scale) => apply({ path, ...scale })}
      />
      {fixedReason ? (
        <Reason text={fixedReason} />
      ) : (
        <p class="hint">The sliders go as far as the plate and its motors allow.</p>
      )}
      {rig.steered.length === 1 && (
        <p class="notice warning">
          These gains steer only along {rig.steered[0]}. Learn again, under Set up, for both ways.
        </p>
      )}
    </Card>
  );
}

function DrawCard({ live, rig, play: { drawing } }: Props): VNode {
  const reason = live.reason("track");
  return (
    <Card title="Draw your own">
      <p>
        The rig closes the loop, chooses a speed, and keeps the path for its button too.
        {rig.waypoints && " It has room for one, so a new one replaces the last."}
        {rig.showVersion && " With a name, it is kept among the drawings instead, in full detail."}
      </p>
      <Button
        id="draw"
        reason={reason}
        onClick={() => {
          drawing.setOpen(true);
          // The picture comes first on the page.
          scrollTo(0, 0);
        }}
      >
        Draw a path
      </Button>
      {rig.job?.kind === "store" && <JobProgress live={live} job={rig.job} />}
      {!(rig.job?.kind === "store" && rig.job.running) && <Reason text={reason} />}
    </Card>
  );
}

function DiagnosisCard({ live, rig: { diagnosing, results } }: Scene): VNode {
  const reason = live.reason("diagnose");
  return (
    <Card title="Why is it not better?">
      <Button
        id="diagnose"
        reason={diagnosing ? "It is being looked at." : reason}
        onClick={() => live.ask("/diagnose")}
      >
        Look at this run
      </Button>
      {diagnosing ? <progress aria-label="Progress" /> : <Reason text={reason} />}
      {!diagnosing && <ResultList results={results.diagnose} />}
    </Card>
  );
}

export function PlayTab(props: Props & { stage: ShowStage | undefined }): VNode {
  const { stage } = props;
  return (
    <>
      {stage?.settings["calibration.stage"] === "done" && <PathCard {...props} stage={stage} />}
      <DrawCard {...props} />
      <DiagnosisCard {...props} />
    </>
  );
}
