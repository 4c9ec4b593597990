import type { VNode } from "preact";
import { armsOf, hasSwitches, runsOnComputer } from "../../../../shared/parts.js";
import { NO_PIN, type Settings } from "../../../../shared/settings.js";
import type { Scene } from "../live.js";
import { Button, Card, fixed, Reason, type Tab } from "../parts.js";
import { JogCard } from "./jog.js";
import { RigFileCard } from "./rig-file.js";

function InputsCard({ event: { inputs, problem }, settings }: Scene & { settings: Settings }): VNode {
  if (!inputs) {
    return (
      <Card title="Inputs">
        <Reason text={problem ?? "The rig's firmware does not tell them. Update it to see them."} />
      </Card>
    );
  }
  const { buttonDown, stopOpen, switches, joystick } = inputs;
  const wired = (pin: number, state: string): string => (pin === NO_PIN ? "not wired" : state);
  const rows: [name: string, state: string, lit: boolean][] = [
    ["Button", wired(settings["panel.buttonPin"], buttonDown ? "pressed" : "not pressed"), buttonDown],
    [
      "Emergency stop",
      wired(settings["panel.stopPin"], stopOpen ? "open: the rig stops" : "closed"),
      stopOpen,
    ],
    ["Joystick", joystick?.map((share) => `${fixed(100 * share)}%`).join(", ") ?? "not wired", false],
    ...(hasSwitches(settings) ? armsOf(settings) : []).map((arm, i): (typeof rows)[number] => {
      const closed = (switches & (1 << i)) !== 0;
      return [`Switch ${arm}`, closed ? "closed" : "open", closed];
    }),
  ];
  return (
    <Card title="Inputs">
      <dl id="inputs">
        {rows.map(([name, state, lit]) => (
          <div>
            <dt>{name}</dt>
            <dd class={`value chip ${lit ? "warning" : ""}`}>{state}</dd>
          </div>
        ))}
      </dl>
      <p class="hint">Once the rig has learned, its button starts the path.</p>
    </Card>
  );
}

export function CheckTab({ go, ...scene }: Scene & { go: (tab: Tab) => void }): VNode {
  const { settings, reasons } = scene.rig;
  const { camera, sight } = scene.event;
  const needsWebcam = camera?.on ? !camera.taught : reasons.webcam === undefined && sight === "silent";
  return (
    <>
      <RigFileCard {...scene} />
      {settings && (
        <>
          <JogCard {...scene} settings={settings} />
          {!runsOnComputer(settings) && <InputsCard {...scene} settings={settings} />}
          <div class="row">
            <Button id="next" primary onClick={() => go(needsWebcam ? "Webcam" : "Set up")}>
              Next: {needsWebcam ? "the webcam" : "set up"}
            </Button>
          </div>
        </>
      )}
    </>
  );
}
