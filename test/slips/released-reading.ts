// Reads, through the exported types, what the second release had in every value and the first did not.
import { type AxisTraining, type Learner, PRESETS, type RigModel, type Training, train } from "ballplate";
import { createController, exportLaw, parseLog, toGainsFile } from "ballplate";

export const learnerOf = ({ learner }: AxisTraining): Learner => learner;
export const learners = (training: Training): Learner[] =>
  Object.values(training.axes).map((axis) => axis.learner);

const mine: RigModel = { ...PRESETS.touch, settings: { ...PRESETS.touch.settings, "plate.rim": false } };
export const hasRim: boolean = mine.settings["plate.rim"];
export const feel: string = mine.settings["tuning.feel"].toUpperCase();
mine.settings["plate.rim"] = true;

const training: Training = train(parseLog(""));
export const header: string = exportLaw(toGainsFile(training), "c");
export const controller = createController(training.gains, "x");
