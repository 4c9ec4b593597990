// Teaches a camera its ball with no page: the plate is rocked, and the ball is what moves.
import type { Settings } from "../../shared/settings.js";
import { action } from "../controls.js";
import { Interrupted, RigError } from "../errors.js";
import type { RigLink } from "../link/rig-link.js";
import type { VideoFeed } from "../node/video/video-feed.js";
import { awaitRollingByHand, rock, rocksByItself } from "../procedures/rock.js";
import { checkOutputs } from "../text/write.js";
import type { Circle } from "../vision/picture.js";
import type { TaughtBall } from "../vision/video-tracker.js";
import { circleWords, saveCloseUp, showCloseUp } from "./ball-picture.js";
import { printNote } from "./output.js";
import type { Questions } from "./questions.js";

/** How often the plate is rocked for a ball that does not show. */
const TRIES = 2;
/** How long a camera has to show a ball that it was taught before, in ms. */
const GLANCE = Object.freeze({ each: 100, all: 2000 });

/** Whether the camera has to be taught. With no rim, the ball may just not be on the plate yet. */
export async function needsTeaching(link: RigLink, video: VideoFeed, settings: Settings): Promise<boolean> {
  if (!video.memory || !settings["plate.rim"]) return !video.memory;
  for (let waited = 0; !video.news?.ball && waited < GLANCE.all; waited += GLANCE.each)
    await link.statusAfter(GLANCE.each);
  if (!video.news?.ball) printNote("The camera does not see the ball that it was taught.");
  return !video.news?.ball;
}

/** Whether the motors move the ball. If not, the user does. */
export const movesBall = (link: RigLink, settings: Settings): boolean =>
  link.can.steering && rocksByItself(settings);

async function movingBall(
  link: RigLink,
  video: VideoFeed,
  settings: Settings,
  round: number,
  questions?: Questions,
): Promise<TaughtBall | undefined> {
  const byMotors = movesBall(link, settings);
  const task =
    "Roll the ball about the plate for six seconds, with a fingertip or by tilting the plate. The motors stay off.";
  if (byMotors) printNote("Rocking the plate, to see which thing is the ball.");
  else if (questions) await link.waitFor(questions.ask(`${task} Press Enter to begin.`));
  else printNote(task);
  await video.tasks.run("startFilming");
  await (byMotors ? rock(link, settings, round) : awaitRollingByHand(link));
  return link.waitFor(video.tasks.run("teachMoving"));
}

/** Shows what was taught, and keeps it unless the user says that it is not the ball. */
export async function offerBall(
  link: RigLink,
  video: VideoFeed,
  taught: TaughtBall,
  questions?: Questions,
): Promise<Circle> {
  const { picture, circle } = taught;
  const file = video.file.path.replace(/\.json$/, ".png");
  checkOutputs([file], []);
  await saveCloseUp(file, picture, circle);
  showCloseUp(picture, circle);
  printNote(`It takes ${circleWords(circle)}, for the ball. ${file} shows that with a green ring.`);
  if (questions && !(await link.waitFor(questions.confirm("Is the ring around the whole ball?"))))
    throw new Interrupted(
      `Nothing was taught. To choose the ball yourself, ${action("monitor")} and click it.`,
    );
  await video.keep(taught);
  return circle;
}

/** `settings` must be in use. With no `questions`, what moves is taken for the ball unasked. */
export async function teachMovingBall(
  link: RigLink,
  video: VideoFeed,
  settings: Settings,
  questions?: Questions,
): Promise<Circle> {
  for (let round = 0; round < TRIES; round++) {
    const taught = await movingBall(link, video, settings, round, questions);
    if (taught) return offerBall(link, video, taught, questions);
  }
  throw new RigError(
    "Nothing round moved in the camera's picture. Check that the ball is on the plate and rolls, and that the camera " +
      `sees the plate in good light. Or ${action("monitor")}, which shows the picture, and click the ball.`,
    { code: "no-ball" },
  );
}
