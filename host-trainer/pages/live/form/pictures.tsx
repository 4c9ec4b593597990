import type { VNode } from "preact";
import lab from "../../../../docs/rigs/lab.svg";
import servo from "../../../../docs/rigs/servo.svg";
import stepper from "../../../../docs/rigs/stepper.svg";
import stewart from "../../../../docs/rigs/stewart.svg";
import threeArm from "../../../../docs/rigs/three-arm.svg";
import touch from "../../../../docs/rigs/touch.svg";
import { PRESET_WORDS, type PresetName } from "../../../files/rig-presets.js";

/** The manual's drawings have the rig on the left, and its wiring to a Pico on the right. */
function rigOnly(drawing: string): string {
  const cropped = drawing
    .replace(/viewBox="[^"]*" width="\d+"/, 'viewBox="0 15 350 385"')
    .replace(/<text.*<\/text>/g, "");
  return `data:image/svg+xml,${encodeURIComponent(cropped)}`;
}

const PICTURES: Record<PresetName, string> = {
  lab: rigOnly(lab),
  servo: rigOnly(servo),
  touch: rigOnly(touch),
  "three-arm": rigOnly(threeArm),
  stepper: rigOnly(stepper),
  stewart: rigOnly(stewart),
};

interface Props {
  presets: PresetName[];
  chosen?: PresetName;
  onChoose: (name: PresetName) => void;
}

export function Pictures({ presets, chosen, onChoose }: Props): VNode {
  return (
    <div class="presets" role="group" aria-label="The nearest rig">
      {presets.map((name) => (
        <button data-preset={name} aria-pressed={name === chosen} onClick={() => onChoose(name)}>
          <img src={PICTURES[name]} alt="" width={350} height={385} />
          {PRESET_WORDS[name]}
        </button>
      ))}
    </div>
  );
}
