import type { Point } from "../../shared/corner-map.js";
import { sensorDelayOf } from "../../shared/learning/timing.js";
import { commandLimit } from "../../shared/mixing.js";
import { Outline } from "../../shared/outline.js";
import { halfWidths, isServoRig, type Settings } from "../../shared/settings.js";
import { AT_RIM, NEAR_RIM } from "../../shared/thresholds.js";
import { shortFloat } from "../files/float.js";
import { logCells, logColumns } from "../link/log-row.js";
import { type Sample, type Status, stepsBetween } from "../link/telemetry.js";
import { Excitation } from "./excitation.js";

/** A log in the making. It is a valid file after every row. */
export class RecordedLog {
  /** The rows that have the ball. */
  usableRows = 0;
  rows = 0;
  /** Whether the last row has the ball. */
  inView = true;
  /** Where the last row has the ball, in m from the centre, even if that is at the rim. Missing if it is not seen. */
  ball: Point | undefined;
  /** Whether that is too far out to learn from. */
  nearRim = false;
  readonly #excitation: Excitation[];
  readonly #lines: string[];
  readonly #settings: Settings;
  readonly #outline: Outline;
  #step = 0;
  #last: Sample | undefined;

  constructor(settings: Settings, { firmware, board, framePeriodMs }: Status, excitation: string) {
    const delay = sensorDelayOf(settings, framePeriodMs);
    this.#settings = settings;
    this.#outline = new Outline(settings);
    this.#excitation = halfWidths(settings).map(
      (half) => new Excitation(settings["loop.stepMs"] / 1000, half, isServoRig(settings)),
    );
    this.#lines = [
      "# format: 1",
      `# firmware: ${firmware} on ${board}`,
      `# excitation: ${excitation}`,
      `# limit: ${shortFloat(commandLimit(settings))}`,
      `# half-width: ${shortFloat(Math.min(...halfWidths(settings)))}`,
      `# ${delay.exact ? "" : "least-"}sensor-delay: ${shortFloat(delay.seconds)}`,
      logColumns(settings).join(","),
    ];
  }

  get usableSeconds(): number {
    return (this.usableRows * this.#settings["loop.stepMs"]) / 1000;
  }

  /** For x and y: how much of the tilting that learning needs there has been, from 0 to 1. */
  get excitation(): Point {
    return [this.#excitation[0].share, this.#excitation[1].share];
  }

  /** Rows, and all other lines. */
  get lines(): number {
    return this.#lines.length;
  }

  /** A sample that the link lost leaves a gap in time. One with no ball leaves its cells empty. */
  add(sample: Sample): void {
    const { ball, axes } = sample;
    this.#step += stepsBetween(this.#last ?? sample, sample);
    this.#last = sample;
    const outward = this.#outline.outward(axes[0].position, axes[1].position);
    // A log has no column for the plate's shape, so a ball at a round rim is left out.
    const inView = ball === "seen" && !(this.#outline.round && outward > AT_RIM);
    this.ball = ball === "seen" ? [axes[0].position, axes[1].position] : undefined;
    this.nearRim = ball === "seen" && outward > NEAR_RIM;
    this.#excitation.forEach((axis, i) => axis.add(axes[i], inView && !this.nearRim));
    if (this.inView && !inView) this.#lines.push("# no ball");
    this.inView = inView;
    this.#lines.push(logCells(this.#settings, this.#step, sample, inView).join(","));
    this.rows++;
    if (inView) this.usableRows++;
  }

  /** The file, or what follows its first `after` lines. */
  text(after = 0): string {
    return `${this.#lines.slice(after).join("\n")}\n`;
  }
}
