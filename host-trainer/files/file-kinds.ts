// Which files hold drawings and shows.
import { existsSync, statSync } from "node:fs";
import { InputError } from "../errors.js";
import { readText } from "../text/read.js";
import { plain } from "./yaml.js";

export const isSvgFile = (path: string): boolean => /\.svgz?$/i.test(path);

/** Whether a word is meant as a file, and not as a drawing's name. */
export const namesDrawingFile = (word: string): boolean => isSvgFile(word) || /\.csv$/i.test(word);

/** Throws for a kind of file that people would expect to be drawn. */
export function refusePicture(path: string): void {
  if (!/\.(png|jpe?g|gif|bmp|webp|pdf|ai|eps|dxf)$/i.test(path)) return;
  throw new InputError(
    `Cannot draw ${path}: a drawing must be an SVG file. Open it in a drawing program such as Inkscape, trace it if ` +
      "it is made of pixels, and save it as SVG.",
    { code: "bad-drawing" },
  );
}

const SHOW_KEY = /^\s*\{?\s*["']?(show|drawings)["']?\s*:/im;
/** A rig file has no lists. */
const LIST_ENTRY = /^\s*- +[\p{L}"'{]/mu;
const RIG_SECTION = /^\s*(board|loop|plate|camera|motors|limits|calibration)(\.\w+)?:/m;

/** It goes by the content, so a show file may have any name. A pipe is not looked into: that would empty it. */
export function isShowFile(path: string): boolean {
  if (namesDrawingFile(path) || !existsSync(path) || !statSync(path).isFile()) return false;
  try {
    const text = plain(readText(path, "file"));
    return (
      (SHOW_KEY.test(text) || (/\.ya?ml$/i.test(path) && LIST_ENTRY.test(text))) && !RIG_SECTION.test(text)
    );
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
