import { isatty } from "node:tty";
import type { Command } from "commander";
import { type BoardKind, isGimbal } from "../../../shared/parts.js";
import type { Settings } from "../../../shared/settings.js";
import { InputError, Interrupted } from "../../errors.js";
import { DEFAULT_RIG_FILE, readRigFile } from "../../files/rig-file.js";
import type { RigLink } from "../../link/rig-link.js";
import type { VideoFeed } from "../../node/video/video-feed.js";
import { withoutCalibration } from "../../procedures/match-checks.js";
import { describeCalibration } from "../../procedures/setup/findings.js";
import type { Guide } from "../../procedures/setup/guide.js";
import { setUpWithWarnings } from "../../procedures/setup/setup.js";
import { tryOut } from "../../procedures/setup/try-out.js";
import type { SimPort } from "../../simulator/sim-port.js";
import { isMissing } from "../../text/file-error.js";
import { examples } from "../arguments.js";
import { chooseCamera, rememberedCamera } from "../../node/camera-choice.js";
import { STDIN_SOURCE } from "../../node/camera-sources.js";
import { expectedBoard } from "../../node/choose-port.js";
import { withHeartbeat } from "../heartbeat.js";
import { beginStep, printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";
import { Questions } from "../questions.js";
import { fitRigFile, settingsOn } from "../../procedures/rig-file-checks.js";
import { askingGuide, askToStart, silentGuide } from "../setup-guide.js";
import { needsTeaching, teachMovingBall } from "../teach-ball.js";

interface Flags extends PortFlags {
  yes?: boolean;
  marks?: boolean;
}

export function define(command: Command): void {
  addPortFlag(command)
    .description("check the wiring, calibrate the sensor and the level, and store the result on the rig")
    .argument("[RIG_FILE]", "the rig file", DEFAULT_RIG_FILE)
    .option("--yes", "ask nothing: start at once, and take the sensor's picture for the view from the front")
    .option("--marks", "also calibrate from marks that you hold the ball on, which show what a rim cannot")
    .addHelpText("after", examples("ballplate setup", "ballplate setup rig.yaml --port sim"))
    .action(run);
}

/** The file's settings, and those as the rig's board will have them. */
function readGiven(path: string, flags: Flags, board: BoardKind): [file: Settings, given: Settings] {
  if (isMissing(path))
    throw new InputError(
      `There is no rig file ${path}. Write one with ${suggest({ port: board === "pico" ? undefined : flags.port }, "init")}.`,
    );
  const file = readRigFile(path, board);
  // Opening the simulated rig rebuilds it to the file, so that is already too late. A Pico's pins wait for its name.
  const given = settingsOn(flags.port === "sim" ? "simulated" : board === "pico" ? "" : board, file, path);
  if (flags.marks && isGimbal(given)) {
    throw new InputError(
      "--marks is for a rig with more than two motors, steppers, a touch panel, a round plate or no rim. " +
        `The rig in ${path} is calibrated from its corners and edges, which show the perspective and the lens: leave it out.`,
    );
  }
  return [file, given];
}

/**
 * A sign of life would write over an answer as it is typed, so there is none while the guide waits for one. Nor does a
 * simulated rig race ahead meanwhile.
 */
async function withHeartbeatBetweenQuestions<Value>(
  guide: Guide,
  sim: SimPort | undefined,
  work: (guide: Guide) => Promise<Value>,
): Promise<Value> {
  let hush = (): void => undefined;
  let ended = false;
  function beat(): void {
    sim?.hurry(Infinity);
    if (!ended) void withHeartbeat(() => new Promise<void>((resolve) => (hush = resolve)));
  }
  function quietly<Answer>(ask: () => Promise<Answer>): () => Promise<Answer> {
    return () => {
      hush();
      sim?.hurry(1);
      return ask().finally(beat);
    };
  }
  beat();
  try {
    return await work({
      ...guide,
      askCorner: quietly(guide.askCorner),
      askHour: guide.askHour && quietly(guide.askHour.bind(guide)),
      confirm: guide.confirm && quietly(guide.confirm.bind(guide)),
    });
  } finally {
    ended = true;
    hush();
  }
}

async function teachIfNeeded(
  link: RigLink,
  video: VideoFeed,
  given: Settings,
  questions?: Questions,
): Promise<void> {
  const wired = withoutCalibration(given);
  link.checkParts(wired);
  await link.trying(async () => {
    await tryOut(link, wired);
    await link.clearFault();
    if (await needsTeaching(link, video, wired)) await teachMovingBall(link, video, wired, questions);
  });
}

async function run(path: string, flags: Flags): Promise<void> {
  const board = await expectedBoard(flags.port);
  const [file, given] = readGiven(path, flags, board);
  const choice = { ...flags, board, stdin: true };
  const source = chooseCamera(choice, given, true, await rememberedCamera(choice));
  const asks = !flags.yes && (flags.port !== "sim" || isatty(0));
  const questions = asks ? new Questions(source === STDIN_SOURCE) : undefined;
  try {
    const start = questions && (await askToStart(questions, given, flags.marks ?? false));
    if (start === "no") throw new Interrupted("Nothing was changed.");
    const marks = start === "marks" || flags.marks;
    const { settings, warnings } = await withRig(
      flags,
      async (link, rig) => {
        if (rig.video) await teachIfNeeded(link, rig.video, given, questions);
        const sim = flags.yes ? undefined : rig.sim;
        const guide = questions ? askingGuide(questions, sim) : silentGuide(sim);
        const work = (through: Guide): ReturnType<typeof setUpWithWarnings> =>
          setUpWithWarnings(link, given, { ...through, marks });
        beginStep("Calibrating");
        // With --yes, the whole command has a heartbeat already.
        return flags.yes ? work(guide) : withHeartbeatBetweenQuestions(guide, sim, work);
      },
      {
        sim: { rebuild: given, paced: asks },
        settings: given,
        camera: "awaited",
        teaches: true,
        first: (link) => fitRigFile(link, file, path, printNote),
      },
    );
    for (const warning of warnings) printNote(`warning: ${warning}`);
    printResult(flags, { settings, warnings }, [
      ...describeCalibration(settings),
      `The rig has stored its settings. Next: ${suggest(flags, "retrain")}, or ${suggest(flags, "learn")}.`,
    ]);
  } finally {
    questions?.close();
  }
}
