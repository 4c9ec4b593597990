import type { Command } from "commander";
import { type Show, SHOW_LIMITS } from "../../../shared/show.js";
import { InputError } from "../../errors.js";
import { resembled } from "../../files/spelling.js";
import type { RigLink } from "../../link/rig-link.js";
import { encodeShow } from "../../link/show-blob.js";
import { activityWords, SHOW_DAMAGED_WORDS } from "../../link/words.js";
import { showSeconds, stepSeconds, withoutDrawing } from "../../procedures/show-rules.js";
import { stageOf } from "../../procedures/show.js";
import { storedId } from "../../procedures/stored-blobs.js";
import { rounded } from "../../rounding.js";
import { collected, examples } from "../arguments.js";
import { alignColumns, printNote, printResult } from "../output.js";
import { addPortFlag, type PortFlags, suggest, withRig } from "../port.js";
import { isSameShow, lenient, sendShow, showOn } from "../show-change.js";
import { counted, drawingFacts, durationWords, sizeWords, stepsWords, stepWords } from "../show-lines.js";

interface Flags extends PortFlags {
  remove?: string[];
  clear?: boolean;
}

export function define(command: Command): void {
  addPortFlag(command)
    .description("list the rig's drawings and the steps of its show, or remove some")
    .option("--remove <NAME>", "remove this drawing, and the steps that play it; may be repeated", collected)
    .option("--clear", "remove all the show's steps, and keep the drawings")
    .addHelpText(
      "after",
      examples("ballplate show", "ballplate show --remove heart", "ballplate show --clear"),
    )
    .action(run);
}

function checkHas({ drawings }: Show, name: string): void {
  const names = drawings.map((drawing) => drawing.name);
  if (names.includes(name)) return;
  const near = resembled(name, names);
  const has =
    names.length > 0 ? `It has ${names.map((other) => `"${other}"`).join(", ")}.` : "It has no drawings.";
  throw new InputError(
    `The rig has no drawing named "${name}". ${near ? `It looks like a slip for "${near}".` : has}`,
    {
      code: "bad-show",
    },
  );
}

async function change(link: RigLink, before: Show, flags: Flags): Promise<Show> {
  const { clear } = flags;
  const remove = (flags.remove ?? []).map((name) => name.normalize());
  for (const name of remove) checkHas(before, name);
  const next = remove.reduce(withoutDrawing, clear ? { ...before, steps: [] } : before);
  const mends = clear && (await link.status()).showDamaged;
  if (mends || !isSameShow(before, next)) await sendShow(link, encodeShow(next));
  const lost = before.steps.length - next.steps.length;
  for (const name of new Set(remove)) printNote(`Removed the drawing "${name}".`);
  if (mends) printNote("Cleared the damaged show.");
  else if (clear && lost > 0) printNote(`Cleared the show. It was: ${stepsWords(before.steps)}.`);
  else if (lost > 0) printNote(`That took ${counted(lost, "step")} out of the show.`);
  return next;
}

async function describe(
  link: RigLink,
  show: Show,
  flags: Flags,
): Promise<{ value: object; lines: string[] }> {
  const [status, stage] = [await link.status(), lenient(await stageOf(link, show))];
  const drawings = show.drawings.map(drawingFacts);
  const steps = show.steps.map((step) => ({ ...step, seconds: rounded(stepSeconds(step, stage), 6) }));
  const seconds = rounded(showSeconds(show.steps, stage), 6);
  const room = {
    drawings: SHOW_LIMITS.drawings - drawings.length,
    points: drawings.reduce((left: number, { points }) => left - points, SHOW_LIMITS.allPoints),
    steps: SHOW_LIMITS.steps - steps.length,
  };
  const playing = status.path === "show" ? status.playing : undefined;
  const { showDamaged } = status;
  const value = {
    id: storedId(await link.showChecksum()),
    drawings,
    steps,
    seconds,
    room,
    playing,
    showDamaged,
  };
  if (showDamaged) return { value, lines: [SHOW_DAMAGED_WORDS] };

  const drawingRows = drawings.map((one) => [
    one.name,
    String(one.points),
    sizeWords(one),
    durationWords(one.lapSeconds),
  ]);
  const stepRows = steps.map((step, i) => [String(i + 1), stepWords(step), durationWords(step.seconds)]);
  const lines = [
    ...(drawings.length > 0
      ? alignColumns([["Drawing", "Points", "Size", "Lap"], ...drawingRows])
      : [`The rig has no drawings. To store one: ${suggest(flags, "flash FILE.svg")}.`]),
    "",
    ...(steps.length > 0
      ? [
          ...alignColumns([["Step", "Plays", "Takes"], ...stepRows]),
          `The show takes ${durationWords(seconds)}${steps.length > 1 ? " with the glides between its steps" : ""}, and then starts again.`,
        ]
      : [`The rig has no show. To make one: ${suggest(flags, "run circle figure-eight --keep")}.`]),
    ...(playing ? [`The rig is ${String(activityWords(status))}.`] : []),
    "",
    `There is room for ${counted(room.drawings, "more drawing")}, with ${counted(room.points, "point")} in all, ` +
      `and for ${counted(room.steps, "more step")}.`,
  ];
  return { value, lines };
}

async function run(flags: Flags): Promise<void> {
  const { value, lines } = await withRig(
    flags,
    async (link) => {
      link.checkShows();
      return describe(link, await change(link, await showOn(link), flags), flags);
    },
    { needs: "store" },
  );
  printResult(flags, value, lines);
}
