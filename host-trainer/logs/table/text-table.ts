import { readDelimited } from "./delimited.js";
import { checkOctaveText } from "./octave.js";
import { tooLongLines } from "./limits.js";
import { surveyText } from "./survey.js";
import type { ChooseColumns, Table } from "./table.js";
import { findTeleplot } from "./teleplot/detect.js";
import { readTeleplot } from "./teleplot/teleplot-table.js";

const PIECE_LENGTH = 65_536;

/** Reads delimited text of any common dialect, or Teleplot lines. Damage is listed, for the caller to judge. */
export function parseTable(text: string, name: string): Table {
  function* pieces(): Generator<string> {
    for (let at = 0; at < text.length; at += PIECE_LENGTH) yield text.slice(at, at + PIECE_LENGTH);
  }
  return readTextTable(pieces, name);
}

/** As `parseTable`, for a text that is never whole in memory. */
export function readTextTable(source: () => Iterable<string>, name: string, choose?: ChooseColumns): Table {
  const survey = surveyText(source, name);
  checkOctaveText(survey, name);
  if (survey.tooLong > survey.mostRows) throw tooLongLines(name);
  const teleplot = findTeleplot(survey.sample);
  return teleplot ? readTeleplot(survey, teleplot, name, choose) : readDelimited(survey, name, choose);
}
