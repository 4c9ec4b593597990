import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Scene } from "../live.js";
import { Button, Card, fixed, Reason, type Tab, Words } from "../parts.js";
import type { BrowserCamera } from "./browser-camera.js";
import type { Webcam } from "./webcam.js";

type Props = Scene & { webcam: Webcam };

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

function hintOf({ shown, browser, monitor }: Webcam): string {
  if (browser.starting) return "The camera is starting, and choosing its exposure.";
  if (!shown.on) return shown === monitor ? "No picture has come yet." : "It is off.";
  if (!shown.taught) return "Click the ball.";
  return shown.viewfinder.ball ? "The ring marks the ball." : "No ball is in view.";
}

export function WebcamPicture({ webcam }: { webcam: Webcam }): VNode {
  const box = useRef<HTMLDivElement>(null);
  const { shown, monitor } = webcam;
  const { viewfinder, on, miss } = shown;
  useLayoutEffect(() => box.current?.replaceChildren(viewfinder.canvas), [viewfinder]);
  useEffect(() => (shown === monitor ? monitor.watch() : undefined), [shown]);
  return (
    <section>
      <h2>{shown === monitor && monitor.view ? capitalised(monitor.view.name) : "Your webcam"}</h2>
      <div
        id="webcam"
        ref={box}
        hidden={!on}
        onClick={(click) => void shown.teach(...viewfinder.pixelAt(click))}
      />
      <div class="caption">
        <p id="webcam-hint">{hintOf(webcam)}</p>
        <output>{on && `${shown.perSecond} pictures a second`}</output>
      </div>
      {miss && (
        <p id="webcam-miss" class="notice warning" role="status">
          <Words text={miss} />
        </p>
      )}
      {(on ? shown.warnings : []).map((warning) => (
        <p class="hint webcam-warning">
          <Words text={warning} />
        </p>
      ))}
    </section>
  );
}

function Chooser({ camera, primary }: { camera: BrowserCamera; primary: boolean }): VNode {
  const { on, starting, devices, deviceId } = camera;
  const unsupported = camera.supported
    ? undefined
    : "This browser cannot time a camera's pictures. Update it.";
  const listed = devices.some((device) => device.deviceId === deviceId);
  return (
    <>
      <div class="row">
        {devices.length > 0 && (
          <select
            id="camera"
            aria-label="Camera"
            value={listed ? deviceId : ""}
            onChange={({ currentTarget }) => void camera.start(currentTarget.value)}
          >
            <option value="" hidden>
              Choose a camera…
            </option>
            {devices.map(({ deviceId: id, label }, i) => (
              <option key={id} value={id}>
                {label || `Camera ${i + 1}`}
              </option>
            ))}
          </select>
        )}
        <Button
          id="camera-power"
          primary={primary && !on}
          reason={unsupported}
          onClick={() => (on ? camera.stop() : starting || camera.start(listed ? deviceId : undefined))}
        >
          {on ? "Switch it off" : primary ? "Start the camera" : "Try this browser's camera"}
        </Button>
      </div>
      <Reason text={unsupported} />
    </>
  );
}

function CameraCard({ webcam: { browser, monitor } }: Props): VNode {
  const { view } = monitor;
  const problem = browser.problem || (browser.on ? undefined : view?.problem);
  return (
    <Card title={view?.on ? "1. The camera" : "1. Choose a camera"}>
      {view?.on && (
        <p>
          {view.simulated
            ? `The simulator draws what its camera sees. ${view.taught ? "The rig finds the ball in these pictures." : "Until you click the ball, the rig is simply told where it is."}`
            : `The rig sees through ${view.name}, even while this page is hidden or closed.`}
        </p>
      )}
      {(!view?.on || view.simulated || browser.on) && <Chooser camera={browser} primary={!view} />}
      {problem && (
        <p id="webcam-problem" class="notice bad" role="alert">
          <Words text={problem} />
        </p>
      )}
    </Card>
  );
}

function BallCard({ webcam: { shown } }: Props): VNode {
  const { closeUp } = shown.viewfinder;
  return (
    <Card title={`2. Click the ball${shown.taught ? " ✓" : ""}`}>
      {closeUp ? (
        <div id="taught">
          <img src={closeUp.url} alt="The circle that was taken for the ball" />
          <p>
            It took this circle, {fixed(2 * closeUp.circle.radius)} pixels across. If the ring is not around
            the whole ball, click again.
          </p>
        </div>
      ) : (
        <p>
          {shown.taught
            ? "The ball is remembered. If you change it or move the camera, click it again."
            : "Put the ball on the plate, away from the rim, and click it in the picture. With no rim, steady it with a fingertip."}
        </p>
      )}
    </Card>
  );
}

function FeedCard({ live, event, webcam: { browser } }: Props): VNode {
  const { on, taught, feeds } = browser;
  const unready = !on
    ? "Start the camera first."
    : taught
      ? undefined
      : "Click the ball in the picture first.";
  const reason = live.reason("webcam") ?? unready;
  return (
    <Card title="3. Give it to the rig">
      <p>
        Keep this tab in view. While it is hidden or closed, the rig has no camera and holds the plate level.
      </p>
      <Button
        id="feed-rig"
        primary={!feeds}
        reason={feeds ? undefined : reason}
        onClick={() => browser.feed(!feeds)}
      >
        {feeds ? "Take it from the rig" : "Use it as the rig's camera"}
      </Button>
      {feeds ? <p class="value">To the rig, the ball is {event.ball}.</p> : <Reason text={reason} />}
    </Card>
  );
}

export function WebcamTab({ go, ...props }: Props & { go: (tab: Tab) => void }): VNode {
  const { shown, browser } = props.webcam;
  const serves = shown === browser ? browser.feeds : shown.on && shown.taught;
  const next = props.live.reason("track") ? "Set up" : "Play";
  return (
    <>
      <CameraCard {...props} />
      <BallCard {...props} />
      {shown === browser && <FeedCard {...props} />}
      {serves && (
        <div class="row">
          <Button id="next" primary onClick={() => go(next)}>
            Next: {next.toLowerCase()}
          </Button>
        </div>
      )}
    </>
  );
}
