import type { Settings } from "../../shared/settings.js";
import type { RigLink } from "../link/rig-link.js";
import { centreBall, stepsIn } from "./wait.js";

/** How long the ball lies in the middle before the next step, and how long the user has to take it. */
const SETTLING_SECONDS = 0.5;
const TAKING_SECONDS = 15;
/** The ball has been taken once it has been gone for this long. */
const GONE_SECONDS = 0.5;

/** Asks the user to take the ball, which the rig goes on holding, and waits a while for that. */
export async function waitForRemoval(
  link: RigLink,
  settings: Settings,
  isSeen: () => Promise<boolean>,
): Promise<void> {
  link.ask("remove");
  let gone = 0;
  for (
    let left = stepsIn(TAKING_SECONDS, settings);
    left > 0 && gone < stepsIn(GONE_SECONDS, settings);
    left--
  )
    gone = (await isSeen()) ? 0 : gone + 1;
}

/** Within `keepingBall`, has the ball taken off and turns the motors off, as storing a blob needs. */
export async function putBallAway(link: RigLink, settings: Settings): Promise<void> {
  if (!link.rests) return;
  link.stopResting();
  await link.stoppingAfter(async () => {
    const { mode, ball } = await link.status();
    if (mode !== "excite" || ball === "lost" || ball === "silent") return;
    await link.start("excite", 0);
    await waitForRemoval(link, settings, async () => (await link.nextActiveSample()).ball === "seen");
  });
}

/**
 * A plate with no rim drops the ball when its motors go off. So there the rig holds the ball in the middle between the
 * steps of `work`, and the user takes it off at the end. An error still turns the motors off at once.
 */
export async function keepingBall<Value>(
  link: RigLink,
  settings: Settings,
  work: () => Promise<Value>,
): Promise<Value> {
  if (settings["plate.rim"] || link.rests) return work();
  try {
    return await link.restingBy(
      () => centreBall(link, settings, SETTLING_SECONDS),
      async () => {
        const value = await work();
        await putBallAway(link, settings);
        return value;
      },
    );
  } finally {
    await link.stop().catch(() => undefined);
  }
}

/** Turns the motors off. If they are balancing a ball on a plate with no rim, the user is first asked to take it. */
export async function stopGently(link: RigLink, settings: Settings): Promise<void> {
  const { mode, ball } = await link.status();
  const balances = mode === "track" && (ball === "seen" || ball === "coasting");
  if (balances && !settings["plate.rim"])
    await keepingBall(link, settings, () => centreBall(link, settings, SETTLING_SECONDS));
  else await link.stop();
}
