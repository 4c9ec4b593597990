import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { type Feel, FEELS, tuningOf } from "../../../../shared/learning/feel.js";
import { offersMarks } from "../../../procedures/setup/arms/mark-layout.js";
import { marksOffer, startWords } from "../../../procedures/setup/guide.js";
import type { Scene } from "../live.js";
import { Button, Card, Reason, Slider, type Tab } from "../parts.js";
import { JobProgress, ResultList } from "./job.js";

function CalibrateCard({ live, rig: { settings, job, results } }: Scene): VNode {
  const done = settings?.["calibration.stage"] === "done";
  const ours = job?.kind === "setup" && job.running ? job : undefined;
  const reason = live.reason("setup");
  const [marks, setMarks] = useState(false);
  const hasChoice = settings && offersMarks(settings);
  return (
    <Card title={`1. Calibrate${done && !ours ? " ✓" : ""}`}>
      {!ours && (
        <>
          <p>
            The rig finds out how it is wired, where the plate's edges are, and what is level.{" "}
            {settings && <strong>{startWords(settings)}</strong>}
          </p>
          {hasChoice && (
            <>
              <p class="hint">{marksOffer(settings)}</p>
              <label class="row">
                <input id="marks" type="checkbox" checked={marks} onChange={() => setMarks(!marks)} />
                Calibrate with marks
              </label>
            </>
          )}
          <Button
            id="setup"
            primary={!done}
            reason={reason}
            onClick={() => live.start("/setup", { marks: hasChoice && marks })}
          >
            Calibrate{done && " again"}
          </Button>
          <Reason text={reason} />
        </>
      )}
      {ours ? <JobProgress live={live} job={ours} /> : <ResultList results={results.setup} />}
    </Card>
  );
}

function LearnCard({ live, rig: { settings, job, steered, draft, misfit, results } }: Scene): VNode {
  const [chosen, choose] = useState<Feel>();
  const remembered = settings && tuningOf(settings);
  const feel = chosen ?? remembered?.feel;
  const done = steered.length > 0 && !draft && !misfit;
  const ours = job?.kind === "retrain" && job.running ? job : undefined;
  const reason = live.reason("retrain");
  return (
    <Card title={`2. Learn${done && !ours ? " ✓" : ""}`}>
      {!ours && (
        <>
          <p>
            The rig shakes the ball, works out how to steer it, and tries that out. It takes about three
            minutes. <strong>The plate will move.</strong>
          </p>
          <Slider
            id="feel"
            label="Feel"
            shown={remembered?.cost && !chosen ? "your own" : (feel ?? "normal")}
            range={[0, FEELS.length - 1]}
            value={FEELS.indexOf(feel ?? "normal")}
            reason={reason}
            onInput={(index) => choose(FEELS[index])}
          />
          <p class="hint">
            Softer is quieter, and kinder to the motors. Harder stays closer to the path. A new feel takes
            learning again, and the rig remembers it.
            {remembered?.cost && " It now has a Q and an R of your own, which moving the slider replaces."}
          </p>
          <Button
            id="retrain"
            primary={!done || feel !== remembered?.feel}
            reason={reason}
            onClick={() => live.start("/retrain", { feel: chosen })}
          >
            Learn{(done || misfit) && " again"}
          </Button>
          <Reason text={reason} />
        </>
      )}
      {ours ? <JobProgress live={live} job={ours} /> : <ResultList results={results.retrain} />}
    </Card>
  );
}

/** Says that the stored gains no longer fit, on whichever tab the user is. With `go`, it leads to the cure. */
export function LearnAgain({ rig, go }: Scene & { go?: (tab: Tab) => void }): VNode | null {
  const { misfit, settings, job } = rig;
  const isNextStep = settings?.["calibration.stage"] === "done" && !(job?.running && job.kind !== "jog");
  return misfit && isNextStep ? (
    <div id="learn-again" class="notice warning" role="status">
      <strong>The rig has to learn again.</strong> {misfit}
      {go && (
        <div class="row">
          <Button onClick={() => go("Set up")}>Go to Set up</Button>
        </div>
      )}
    </div>
  ) : null;
}

export function SetUpTab({ go, ...scene }: Scene & { go: (tab: Tab) => void }): VNode {
  const { live, rig } = scene;
  return (
    <>
      <CalibrateCard {...scene} />
      <LearnCard {...scene} />
      <div class="row">
        <Button id="next" primary reason={live.reason("track")} onClick={() => go("Play")}>
          Next: play
        </Button>
        {rig.hurries !== undefined && (
          <label>
            <input
              key={live.session}
              id="hurry"
              type="checkbox"
              defaultChecked={rig.hurries}
              onChange={({ currentTarget }) => void live.ask("/hurry", { on: currentTarget.checked })}
            />{" "}
            Fast-forward the simulator
          </label>
        )}
      </div>
      {!rig.job?.running && <Reason text={live.reason("track")} />}
    </>
  );
}
