import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Scene } from "../live.js";
import { Button, Card, fixed, Reason, Slider, Words } from "../parts.js";
import type { Webcam } from "./webcam.js";

/** Fewer pictures a second than this make a poor camera. */
const SLOW = 20;

export function WebcamPicture({ webcam }: { webcam: Webcam }): VNode {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.append(webcam.canvas), [webcam]);
  const { on, taught, sighting, rate } = webcam;
  function teach({ clientX, clientY }: MouseEvent): void {
    const { left, top, width, height } = webcam.canvas.getBoundingClientRect();
    webcam.teach((clientX - left) / width, (clientY - top) / height);
  }
  const hint = !taught
    ? "Click the ball to teach its colour."
    : sighting
      ? "The ring marks the ball."
      : "No ball is in view.";
  return (
    <section>
      <h2>Your webcam</h2>
      <div id="webcam" ref={box} hidden={!on} onClick={teach} />
      <div class="caption">
        <p id="webcam-hint">{on ? hint : "It is off."}</p>
        <output>{on && `${rate} pictures a second`}</output>
      </div>
      {on && rate > 0 && rate < SLOW && (
        <p class="hint">That is slow. A webcam speeds up in brighter light.</p>
      )}
    </section>
  );
}

export function WebcamTab({ live, event, webcam }: Scene & { webcam: Webcam }): VNode {
  const { on, taught, devices, feeds, problem } = webcam;
  const set = (changes: Partial<Pick<Webcam, "tolerance" | "showsMask" | "feeds" | "problem">>): void => {
    Object.assign(webcam, changes);
    live.changed();
  };
  const unsupported = webcam.supported
    ? undefined
    : "This browser cannot time a camera's pictures. Update it.";
  const off = on ? undefined : "Start the camera first.";
  const untaught = off ?? (taught ? undefined : "Click the ball in the picture first.");
  const reason = live.reason("webcam") ?? untaught;
  return (
    <>
      <Card title="1. Choose a camera">
        <div class="row">
          {on && (
            <select
              id="camera"
              aria-label="Camera"
              value={webcam.deviceId}
              onChange={({ currentTarget }) => void webcam.start(currentTarget.value)}
            >
              {devices.map(({ deviceId, label }, i) => (
                <option value={deviceId}>{label || `Camera ${i + 1}`}</option>
              ))}
            </select>
          )}
          <Button
            id="camera-power"
            primary={!on}
            reason={unsupported}
            onClick={() => (on ? webcam.stop() : webcam.start(webcam.deviceId))}
          >
            {on ? "Switch it off" : "Start the camera"}
          </Button>
        </div>
        <Reason text={unsupported} />
        {problem && (
          <p id="webcam-problem" class="notice bad" role="alert">
            <Words text={problem} />
          </p>
        )}
      </Card>
      <Card title="2. Click the ball">
        <p>
          {taught && <i class="swatch" style={{ background: `rgb(${taught.colour.join(" ")})` }} />}
          In the mask, only the ball should be white, wherever it rolls.
        </p>
        <label title={untaught}>
          <input
            id="mask"
            type="checkbox"
            disabled={!!untaught}
            checked={webcam.showsMask}
            onChange={({ currentTarget }) => set({ showsMask: currentTarget.checked })}
          />{" "}
          Show the mask
        </label>
        <Slider
          id="tolerance"
          label="Tolerance"
          shown={`${fixed(100 * webcam.tolerance)}%`}
          range={[30, 200]}
          step={5}
          value={Math.round(100 * webcam.tolerance)}
          reason={off}
          onInput={(percent) => set({ tolerance: percent / 100 })}
        />
        <Reason text={untaught} />
      </Card>
      <Card title="3. Give it to the rig">
        <p>
          Keep this tab in view. While it is hidden or closed, the rig has no camera and holds the plate
          level.
        </p>
        <Button
          id="feed-rig"
          primary={!feeds}
          reason={feeds ? undefined : reason}
          onClick={() => set({ feeds: !feeds, problem: "" })}
        >
          {feeds ? "Take it from the rig" : "Use it as the rig's camera"}
        </Button>
        {feeds ? <p class="value">To the rig, the ball is {event.ball}.</p> : <Reason text={reason} />}
      </Card>
    </>
  );
}
