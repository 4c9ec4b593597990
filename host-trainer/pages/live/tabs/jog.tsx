import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { armsOf } from "../../../../shared/parts.js";
import { isServoRig, type Settings } from "../../../../shared/settings.js";
import { DEGREES_PER_RADIAN } from "../../../angles.js";
import { jogsFromRest } from "../../../procedures/jog.js";
import { AT, type Live, type Scene } from "../live.js";
import { Card, fixed, Reason } from "../parts.js";
import { ArmPlaces } from "../see/arm-places.js";
import { Outcome } from "./job.js";

/** A held slider says so this often, in ms. When it no longer does, its motor stops. */
const REPEAT = 100;
const KEYS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"];

function JogSlider(props: {
  live: Live;
  motor: number;
  label: string;
  least: number;
  reason?: string;
}): VNode {
  const { live, motor, label, least, reason } = props;
  const [percent, setPercent] = useState(0);
  const hold = useRef<{ amount: number; timer: number; stops: number } | undefined>(undefined);

  function release(): void {
    setPercent(0);
    if (!hold.current) return;
    clearInterval(hold.current.timer);
    hold.current = undefined;
    live.request("/jog/release").catch(() => undefined);
  }
  async function send(press: boolean): Promise<void> {
    const held = hold.current;
    if (held?.stops !== live.stops || !(await live.start("/jog", { motor, amount: held.amount, press })))
      release();
  }
  function press(): void {
    if (hold.current) return;
    hold.current = {
      amount: 0,
      timer: window.setInterval(() => void send(false), REPEAT),
      stops: live.stops,
    };
    void send(true);
  }
  useEffect(() => {
    const endings = ["pointerup", "pointercancel", "keyup", "blur", "contextmenu"];
    for (const ending of endings) addEventListener(ending, release);
    return () => {
      for (const ending of endings) removeEventListener(ending, release);
      release();
    };
  }, []);

  return (
    <label class="field" title={reason}>
      <span>{label}</span>
      <input
        id={`motor-${motor + 1}`}
        class="jog"
        type="range"
        min={least}
        max={100}
        step={5}
        value={percent}
        disabled={!!reason}
        onPointerDown={({ button }) => {
          if (button === 0) press();
        }}
        onKeyDown={({ key, repeat }) => {
          if (KEYS.includes(key) && !repeat) press();
        }}
        onBlur={release}
        onInput={({ currentTarget }) => {
          if (!hold.current) currentTarget.valueAsNumber = 0;
          else hold.current.amount = currentTarget.valueAsNumber / 100;
          setPercent(currentTarget.valueAsNumber);
        }}
      />
      <output>{fixed(percent)}%</output>
    </label>
  );
}

function advice(settings: Settings): string {
  if (jogsFromRest(settings))
    return "The plate must lie on its rests first. A reversed stepper only buzzes, which calibration puts right.";
  return isServoRig(settings)
    ? "It moves from the middle of its travel, and goes back when you let go."
    : "It pushes the plate a degree at a time, and one encoder should count. The plate is free when you let go.";
}

/** Each motor on a slider that moves it only while it is held. */
export function JogCard({ live, rig, settings }: Scene & { settings: Settings }): VNode {
  const reason = live.reason("jog");
  const angles = [0, 1].map(
    (axis) => `${fixed(DEGREES_PER_RADIAN * (live.rows.at(-1)?.[AT.tilt + axis] ?? 0), 2)}°`,
  );
  if (settings["calibration.encodersCrossed"]) angles.reverse();
  return (
    <Card title="Motors">
      <p>Keep your hands clear, then hold and drag a slider to move its motor. {advice(settings)}</p>
      {armsOf(settings).map((arm, motor) => (
        <JogSlider
          key={arm}
          live={live}
          motor={motor}
          label={`Motor ${arm}`}
          least={jogsFromRest(settings) ? 0 : -100}
          reason={reason}
        />
      ))}
      {isServoRig(settings) ? (
        <>
          <ArmPlaces live={live} settings={settings} />
          <p class="hint">
            While you hold a slider, this shows where each arm is sent, from 0 to 100% of its travel. Only the
            marked arm should move on the rig.
          </p>
        </>
      ) : (
        <p id="encoders" class="value">
          Encoder 1: {angles[0]} · Encoder 2: {angles[1]}
        </p>
      )}
      <Reason text={reason} />
      {rig.job?.kind === "jog" && rig.job.outcome?.tone === "bad" && <Outcome job={rig.job} />}
    </Card>
  );
}
