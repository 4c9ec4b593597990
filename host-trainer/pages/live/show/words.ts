// What the page says about steps, and about what the rig is doing in them.
import { runsOnComputer, seesThroughComputer } from "../../../../shared/parts.js";
import { NO_PIN, type Settings } from "../../../../shared/settings.js";
import { restsUnpowered } from "../../../../shared/show.js";
import type { LiveEvent } from "../../../monitor/events.js";

/** No line break parts the two. */
const amount = (count: number, unit: string): string => `${count}\u00a0${unit}`;

/** Such as "45 s", "2 min 5 s" or "1 h 30 min". */
export function durationWords(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return amount(whole, "s");
  const [count, unit, smaller] = whole < 3600 ? [whole, "min", "s"] : [Math.round(whole / 60), "h", "min"];
  return amount(Math.floor(count / 60), unit) + (count % 60 > 0 ? ` ${amount(count % 60, smaller)}` : "");
}

/** Why the ball is not following its path, if there is a plain reason. */
export function activityWords({ activity, playing }: LiveEvent, settings: Settings): string | undefined {
  if (activity === "waiting") return "The rig is waiting for the ball. It goes on by itself once it sees it.";
  if (activity === "held") return "The ball seems to be held. The rig goes on by itself once it is let go.";
  if (activity === "visitor")
    return "A visitor is steering. The rig goes on by itself once the joystick is let go.";
  if (activity !== "resting") return undefined;
  const resting = `The rig is resting for another ${durationWords(playing?.secondsLeft ?? 0)}`;
  return restsUnpowered(settings)
    ? `${resting}, with its motors off. Then the plate starts again by itself.`
    : `${resting}, and keeps the ball in the middle.`;
}

export function restWords(settings: Settings): string {
  return restsUnpowered(settings)
    ? "On this rig, a rest turns the motors off so that they cool. After it, the plate starts again by itself."
    : "On this rig, the motors stay on during a rest, and keep the ball in the middle.";
}

export function startWords(settings: Settings): string {
  if (runsOnComputer(settings))
    return "This rig needs the computer for its show, because the computer drives its motors.";
  if (seesThroughComputer(settings))
    return "This rig needs the computer for its show, because the computer is its camera.";
  const hasButton = settings["panel.buttonPin"] !== NO_PIN;
  if (settings["loop.atPowerUp"] === "track")
    return `With no computer, the saved show starts by itself at power-up.${hasButton ? " The rig's button stops it and starts it." : ""}`;
  const powerUp =
    'at power-up, set "At power-up" to "start moving by itself" in the rig\'s settings, under Check.';
  return hasButton
    ? `With no computer, the rig's button starts the saved show. To start it ${powerUp}`
    : `This rig has no button. To start the saved show with no computer ${powerUp}`;
}
