import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { PATHS, type PathName } from "../../../../shared/paths.js";
import { PERCENTS } from "../../../../shared/protocol.js";
import type { Settings } from "../../../../shared/settings.js";
import { PATH_WORDS } from "../../../report/rig-words.js";
import { fastestPercent, lapOf, largestPercent } from "../../../procedures/path-scale.js";
import type { Scene } from "../live.js";
import { Button, Card, Reason, Slider } from "../parts.js";
import { type Choice, courseOf, followsPath, type Play } from "../play-state.js";
import { JobProgress, ResultList } from "./job.js";

const SLIDER_STEP_PERCENT = 5;

type Props = Scene & { play: Play };

const onStep = (percent: number): number => SLIDER_STEP_PERCENT * Math.floor(percent / SLIDER_STEP_PERCENT);

function PathCard(props: Props & { settings: Settings }): VNode {
  const { live, rig, play, settings } = props;
  const { path, size, speed } = play.choice;
  const lap = useMemo(() => lapOf(path, settings, rig.waypoints), [path, settings, rig.waypoints]);
  const fastestAt = (percent: number): number => onStep(fastestPercent(lap, percent, settings));
  const fastest = useMemo(() => fastestAt(size), [lap, size]);
  const missing =
    path === "waypoints" && !rig.waypoints ? "The rig has no path of yours yet. Draw one." : undefined;
  const reason = live.reason("track") ?? missing;
  const fixedReason =
    live.reason("steer") ?? missing ?? (path === "setpoint" ? "The middle has no size or speed." : undefined);
  const sized = (percent: number): Choice => ({
    path,
    size: percent,
    speed: Math.min(speed, fastestAt(percent)),
  });

  function run(choice: Choice): Promise<boolean> {
    play.drawing.setOpen(false);
    return live.start(`/run/${choice.path}`, { size: choice.size, speed: choice.speed });
  }
  /** A path that is running takes a change at once. Nothing else here starts the motors. */
  function apply(choice: Choice): void {
    play.choose(choice);
    if (!followsPath(props) || play.target || (choice.path === "waypoints" && !rig.waypoints)) return;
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
          onChange={({ currentTarget }) =>
            apply({ path: currentTarget.value as PathName, size: 100, speed: 100 })
          }
        >
          {PATHS.map((name) => (
            <option value={name}>{PATH_WORDS[name]}</option>
          ))}
        </select>
        <Button id="run" primary reason={reason} onClick={() => run(play.choice)}>
          Run
        </Button>
      </div>
      <Slider
        id="size"
        label="Size"
        shown={`${size}%`}
        range={[PERCENTS.least, onStep(largestPercent(path, settings, rig.waypoints))]}
        step={SLIDER_STEP_PERCENT}
        value={size}
        reason={fixedReason}
        onInput={(percent) => play.choose(sized(percent))}
        onChange={(percent) => apply(sized(percent))}
      />
      <Slider
        id="speed"
        label="Speed"
        shown={`${speed}%`}
        range={[PERCENTS.least, fastest]}
        step={SLIDER_STEP_PERCENT}
        value={speed}
        reason={fixedReason}
        onInput={(percent) => play.choose({ path, size, speed: percent })}
        onChange={(percent) => apply({ path, size, speed: percent })}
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

export function PlayTab(props: Props): VNode {
  const { settings } = props.rig;
  return (
    <>
      {settings?.["calibration.stage"] === "done" && <PathCard {...props} settings={settings} />}
      <DrawCard {...props} />
      <DiagnosisCard {...props} />
    </>
  );
}
