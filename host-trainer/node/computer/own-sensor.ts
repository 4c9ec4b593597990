import { LINES_BAUD } from "../../computer/lines-end.js";
import { ifOffered, option } from "../../controls.js";
import { type BallplateError, RigError } from "../../errors.js";
import { SIGHTING_FORM } from "../../link/sightings.js";
import { Tracker } from "../tracker.js";
import type { LoopProcess } from "./loop-process.js";

/** The sightings of a port's other end. They go straight to the loop, so this only knows how they fare. */
export class OwnSensor extends Tracker {
  readonly #loop: LoopProcess;

  constructor(loop: LoopProcess, say: (text: string) => void) {
    super(loop.name === "program" ? "your program" : loop.name, say);
    this.#loop = loop;
  }

  get started(): boolean {
    return this.#loop.report.sighted === true;
  }

  get ended(): boolean {
    return this.#loop.failure !== undefined;
  }

  silenceError(): BallplateError {
    const { failure, report, name } = this.#loop;
    if (failure !== undefined) return new RigError(failure, { code: "no-answer" });
    const cure =
      name === "program"
        ? "It must print one for each picture, and flush it: output that is buffered does not arrive."
        : `Check that it runs your sketch, at ${LINES_BAUD} baud.`;
    return new RigError(
      `No sighting has come from ${this.name}${report.stray ? `, only ${report.stray}` : ""}. ${cure} ${SIGHTING_FORM}` +
        ifOffered(` If it only drives the motors, name a tracker's pipe with ${option("camera")}.`) +
        (report.errorOutput ?? ""),
      { code: "no-sensor" },
    );
  }
}
