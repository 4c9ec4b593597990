import { isatty } from "node:tty";
import { type Command, InvalidArgumentError } from "commander";
import { seesThroughComputer } from "../../../shared/parts.js";
import { action, option } from "../../controls.js";
import { InputError, Interrupted, RigError } from "../../errors.js";
import type { RigLink } from "../../link/rig-link.js";
import type { OpenSession } from "../../node/open-session.js";
import { picturesOfFile } from "../../node/video/ffmpeg.js";
import { checkOutputs } from "../../text/write.js";
import { type Click, clickOnMovingBall, followBall, type Followed } from "../../vision/footage.js";
import { type Circle, contains, type Picture } from "../../vision/picture.js";
import { examples, numbersOf } from "../arguments.js";
import { circleWords, saveCloseUp, showCloseUp } from "../ball-picture.js";
import { withHeartbeat } from "../heartbeat.js";
import { beginStep, printResult } from "../output.js";
import { addPortFlag, type PortFlags, withRig } from "../port.js";
import { Questions } from "../questions.js";
import { movesBall, offerBall, teachMovingBall } from "../teach-ball.js";

interface Flags extends PortFlags {
  ball?: Click;
  out?: string;
  yes?: boolean;
}

function clickOf(text: string): Click {
  const [x, y, frame = 0, ...more] = numbersOf(text);
  if (x >= 0 && y >= 0 && Number.isInteger(frame) && frame >= 0 && more.length === 0) return { x, y, frame };
  throw new InvalidArgumentError(
    "Give a point on the ball in pixels from the top left, and perhaps a frame from 0, such as 320,240 or 320,240,15.",
  );
}

export function define(command: Command): void {
  addPortFlag(command)
    .description("follow the ball in a video or a picture; with no file, teach the rig's camera its ball")
    .argument("[FILE]", "a video or a picture that ffmpeg reads")
    .option(
      "--ball <X,Y[,FRAME]>",
      "a point on the ball, in pixels (default: the round thing that moves)",
      clickOf,
    )
    .option("--out <PNG>", "with a file: save a close-up of the circle that was taken for the ball")
    .option("--yes", "with no file: ask nothing, and rock the plate at once")
    .addHelpText(
      "after",
      examples(
        "ballplate find plate.mp4",
        "ballplate find plate.mp4 --ball 320,240",
        "ballplate find --camera webcam",
      ),
    )
    .action((file: string | undefined, flags: Flags) =>
      file === undefined ? teachCamera(flags) : withHeartbeat(() => followInFile(file, flags)),
    );
}

const rounded = (value: number): number => Math.round(100 * value) / 100;
const circleJson = ({ x, y, radius }: Circle): Circle => ({
  x: rounded(x),
  y: rounded(y),
  radius: rounded(radius),
});

function missError({ x, y }: Click, picture: Picture): InputError {
  const [column, row] = [x, y].map(Math.round);
  return contains(picture, x, y)
    ? new InputError(
        `Nothing round lies at ${column},${row}. Give a point inside the ball, in a frame where it is sharp and nothing touches it.`,
        { code: "no-ball" },
      )
    : new InputError(
        `${column},${row} lies outside the picture, which is ${picture.width} × ${picture.height} pixels.`,
      );
}

function summary({ taught, balls }: Followed & { taught: Circle }, { frame }: Click): string[] {
  if (balls.length === 1) return [`The ball is ${circleWords(taught)}.`];
  const found = balls.filter(Boolean).length;
  let longest = { length: 0, end: 0 };
  for (let at = 0, length = 0; at < balls.length; at++) {
    length = balls[at] ? 0 : length + 1;
    if (length > longest.length) longest = { length, end: at };
  }
  return [
    `The ball is ${circleWords(taught)} in frame ${frame}.`,
    `It was found in ${found} of ${balls.length} frames (${Math.floor((100 * found) / balls.length)}%).`,
    ...(longest.length > 1
      ? [`The longest gap is from frame ${longest.end + 1 - longest.length} to ${longest.end}.`]
      : []),
  ];
}

async function followInFile(path: string, flags: Flags): Promise<void> {
  if (flags.camera !== undefined) throw new InputError(`Give a file or ${option("camera")}, not both.`);
  if (flags.out !== undefined) checkOutputs([flags.out], [path]);
  const footage = (): AsyncIterable<Picture> => picturesOfFile(path);
  beginStep("Looking for a ball that moves");
  const click = flags.ball ?? (await clickOnMovingBall(footage));
  if (!click) {
    throw new InputError(
      `Nothing round moves in ${path}. Give a point on the ball, in pixels, as in ${option("ball", "320,240")}.`,
      {
        code: "no-ball",
      },
    );
  }
  beginStep("Following the ball");
  const followed = await followBall(footage, click);
  if (!followed.taught) {
    if (followed.picture) throw missError(click, followed.picture);
    throw new InputError(`${path} has no frame ${click.frame}. Its last is ${followed.frameCount - 1}.`);
  }
  const { taught, picture, balls } = followed;
  if (flags.out !== undefined) await saveCloseUp(flags.out, picture, taught);
  showCloseUp(picture, taught);
  const frames = balls.map((ball) => (ball ? [rounded(ball.x), rounded(ball.y)] : null));
  printResult(
    flags,
    { frames, ball: { ...circleJson(taught), frame: click.frame } },
    summary(followed, click),
  );
}

async function teach(
  link: RigLink,
  { video }: OpenSession,
  click?: Click,
  questions?: Questions,
): Promise<Circle> {
  const settings = await link.settingsIfAny();
  if (!settings)
    throw new RigError(`The rig has no settings yet. ${action("setup")}, which also teaches the camera.`);
  if (!video) {
    const cure = seesThroughComputer(settings)
      ? `name the camera with ${option("camera", link.session.transport.simulatedTime ? "sim" : "webcam")}`
      : "teach this rig's own sensor by its own means";
    throw new InputError(`Give a video or a picture to look at, or ${cure}.`);
  }
  // Another ball would make a rig that is tracking leap.
  await link.stop();
  if (click) {
    while (!video.news && !video.problem) await link.statusAfter(100);
    const [shown, taught] = [
      await video.tasks.run("snapshot"),
      await video.tasks.run("teach", click.x, click.y),
    ];
    if (taught) return offerBall(link, video, taught, questions);
    throw shown ? missError(click, shown.picture) : video.silenceError();
  }
  const warning = "Put the ball on the plate, and keep clear: the plate will rock. Start?";
  if (questions && movesBall(link, settings) && !(await link.waitFor(questions.confirm(warning))))
    throw new Interrupted("Nothing was changed.");
  return teachMovingBall(link, video, settings, questions);
}

async function teachCamera(flags: Flags): Promise<void> {
  if (flags.out !== undefined)
    throw new InputError(`${option("out")} is for a video or a picture. Name one, or leave it out.`);
  const questions = !flags.yes && (flags.port !== "sim" || isatty(0)) ? new Questions() : undefined;
  try {
    const circle = await withRig(flags, (link, rig) => teach(link, rig, flags.ball, questions), {
      camera: "awaited",
      teaches: true,
      stdin: false,
    });
    printResult(flags, { ball: circleJson(circle) }, [
      "The camera knows the ball, and this folder remembers it.",
    ]);
  } finally {
    questions?.close();
  }
}
