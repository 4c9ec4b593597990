import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Point } from "../../../shared/corner-map.js";
import type { Activity, ModeName } from "../../../shared/protocol.js";
import type { JobView } from "../../monitor/events.js";
import { type Live, type Scene, useLive } from "./live.js";
import { CheckTab } from "./tabs/check.js";
import { PlayTab } from "./tabs/play.js";
import { LearnAgain, SetUpTab } from "./tabs/set-up.js";
import { type Tab, TABS, Words } from "./parts.js";
import { type Choice, usePlay } from "./play-state.js";
import { Prompt } from "./prompt.js";
import { Charts } from "./see/charts.js";
import { Figures } from "./see/figures.js";
import { PlateView } from "./see/plate-view.js";
import { SensorView } from "./see/sensor-view.js";
import { useDroppedFile, useNewDrawing } from "./show/new-drawing.js";
import { useStage } from "./show/stage.js";
import { ShowTab } from "./show/tab.js";
import { WebcamTab, WebcamPicture } from "./webcam/tab.js";
import { Webcam } from "./webcam/webcam.js";

const MODE_WORDS: Record<ModeName, string> = {
  idle: "idle: motors off",
  fault: "fault: motors off",
  nudge: "nudging a motor",
  homing: "finding level",
  manual: "tilting",
  excite: "balancing",
  track: "tracking",
  arms: "moving the arms",
};

/** These take the place of "tracking". */
const ACTIVITY_WORDS: Partial<Record<Activity, string>> = {
  resting: "resting: goes on by itself",
  held: "the ball is held",
  visitor: "a visitor steers",
};

const JOB_TABS: Partial<Record<JobView["kind"], Tab>> = {
  setup: "Set up",
  retrain: "Set up",
  drawings: "Show",
  show: "Show",
};

/** Where a user would go next with this rig. */
function firstTab({ rig }: Scene): Tab {
  if (rig.job?.running) return JOB_TABS[rig.job.kind] ?? "Play";
  if (rig.settings?.["calibration.stage"] !== "done") return "Check";
  return rig.steered.length > 0 && !rig.misfit ? "Play" : "Set up";
}

function Problem({ live }: { live: Live }): VNode {
  const { event, stale, refusal } = live;
  const fault = event?.faulted && !stale;
  const text = stale ?? (fault ? event.problem : event?.trouble) ?? refusal;
  return (
    <div id="problem" class="notice bad" role="alert" hidden={!text}>
      <Words text={text} /> {fault && refusal && <Words text={refusal} />}{" "}
      {fault && (
        <button id="clear" onClick={() => void live.ask("/clear")}>
          Clear the fault
        </button>
      )}
    </div>
  );
}

function StopWarning({ live }: { live: Live }): VNode | null {
  return live.stopState === "overdue" ? (
    <div id="stop-warning" role="alert">
      <strong>Stop is not confirmed. The motors may still be on.</strong> Cut the power now, or press the
      rig's stop switch. This page keeps trying.
    </div>
  ) : null;
}

function Workspace(scene: Scene): VNode {
  const { live, rig } = scene;
  const [tab, showTab] = useState(() => firstTab(scene));
  function setTab(name: Tab): void {
    showTab(name);
    scrollTo(0, 0);
  }
  const webcam = useMemo(() => new Webcam(live), [live]);
  const stage = useStage(scene);
  const play = usePlay(scene, stage);
  const fresh = useNewDrawing(scene, stage?.settings);
  const [edited, setEdited] = useState<Choice>();
  useDroppedFile((file) => {
    fresh.open(file);
    setTab("Show");
  });
  function name(stroke: readonly Point[]): void {
    fresh.trace(stroke);
    setTab("Show");
  }
  const { settings, job } = rig;
  // A procedure that waits for the user must not do so out of sight.
  const waiting = job?.question?.id;
  useEffect(() => {
    if (waiting) showTab("Set up");
  }, [waiting]);
  const calibrating = job?.running && job.kind === "setup";
  const placed = settings?.["calibration.stage"] === "done" && !calibrating ? settings : undefined;
  return (
    <>
      <nav role="tablist">
        {TABS.map((name) => (
          <button role="tab" aria-selected={name === tab} onClick={() => setTab(name)}>
            {name}
          </button>
        ))}
      </nav>
      <LearnAgain {...scene} go={tab === "Set up" ? undefined : setTab} />
      <div class={`workspace ${tab === "Check" || tab === "Set up" ? "" : "picture-first"}`}>
        <div class={`picture ${tab === "Show" ? "of-show" : ""}`}>
          {tab === "Webcam" ? (
            <WebcamPicture webcam={webcam} />
          ) : placed && stage && tab !== "Check" ? (
            <PlateView
              {...scene}
              stage={stage}
              play={tab === "Play" ? play : undefined}
              fresh={tab === "Show" ? fresh.preview : undefined}
              edited={edited}
              onName={name}
            />
          ) : (
            <SensorView {...scene} />
          )}
          {settings && <Figures {...scene} settings={settings} />}
        </div>
        <div class="panel" role="tabpanel" aria-label={tab}>
          {tab === "Check" && <CheckTab {...scene} go={setTab} />}
          {tab === "Set up" && <SetUpTab {...scene} go={setTab} />}
          {tab === "Play" && <PlayTab {...scene} play={play} stage={stage} />}
          {tab === "Show" && <ShowTab {...scene} stage={stage} fresh={fresh} onStep={setEdited} />}
          {tab === "Webcam" && <WebcamTab {...scene} webcam={webcam} go={setTab} />}
        </div>
      </div>
      {placed && <Charts live={live} settings={placed} />}
      <Prompt {...scene} />
    </>
  );
}

export function App({ live, rigName }: { live: Live; rigName: string }): VNode {
  useLive(live);
  useEffect(() => {
    const onKey = ({ key, repeat }: KeyboardEvent): void => {
      if (key === "Escape" && (!repeat || live.stopState === "confirmed")) live.stop();
    };
    addEventListener("keydown", onKey, true);
    return () => removeEventListener("keydown", onKey, true);
  }, [live]);
  const { event, rig, stale } = live;
  const mode = event && !stale && !event.outOfReach ? event.mode : undefined;
  const doing = event?.learning
    ? `learning by itself: ${event.learning}`
    : mode && (ACTIVITY_WORDS[event?.activity ?? "none"] ?? MODE_WORDS[mode]);
  return (
    <>
      <header>
        <div class="bar">
          <h1>
            ballplate <small>{rigName}</small>
          </h1>
          <span
            id="mode"
            class={`chip ${!mode ? "" : mode === "fault" ? "bad" : mode === "idle" ? "good" : "warning"}`}
          >
            {mode ? doing : "unknown"}
          </span>
          <button id="stop" onClick={() => live.stop()}>
            Stop <kbd>Esc</kbd>
          </button>
        </div>
        <StopWarning live={live} />
        <Problem live={live} />
      </header>
      <main class={stale ? "stale" : undefined}>
        {event && rig ? <Workspace live={live} event={event} rig={rig} /> : <p>Waiting for the rig…</p>}
      </main>
    </>
  );
}
