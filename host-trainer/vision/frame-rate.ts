/** The rate is judged over this long, in ms. */
const WINDOW_MS = 3000;
/** With no picture for this long, there is no rate. */
const STALL_MS = 1000;
/** Fewer pictures a second than this make a poor camera. */
const LOW_RATE = 20;
/** The rate is uneven if more than `share` of the gaps are over `late` times their mean. */
const UNEVEN = Object.freeze({ late: 1.6, share: 0.15 });

export interface FrameRate {
  perSecond: number;
  /** The cause and the cure, if the rate is low or uneven. */
  warning?: string;
}

/** Times a camera's pictures. */
export class FrameRateMeter {
  #timesMs: number[] = [];

  note(nowMs: number): void {
    const times = this.#timesMs;
    if (nowMs - (times.at(-1) ?? nowMs) > STALL_MS) times.length = 0;
    times.push(nowMs);
    while (nowMs - times[1] >= WINDOW_MS) times.shift();
  }

  rate(nowMs: number): FrameRate {
    const times = this.#timesMs;
    const last = times[times.length - 1];
    if (times.length < 2 || nowMs - last > STALL_MS) return { perSecond: 0 };
    const span = last - times[0];
    const perSecond = Math.round((1000 * (times.length - 1)) / span);
    if (span < WINDOW_MS) return { perSecond };
    if (perSecond < LOW_RATE) {
      const warning = `The camera gives only ${perSecond} pictures a second, so the ball will wobble. Add light: a camera slows down in the dark.`;
      return { perSecond, warning };
    }
    const gaps = times.slice(1).map((time, i) => time - times[i]);
    const late = gaps.filter((gap) => gap > (UNEVEN.late * span) / gaps.length).length;
    if (late <= UNEVEN.share * gaps.length) return { perSecond };
    const warning =
      `The camera's pictures come unevenly, up to ${Math.round(Math.max(...gaps))} ms apart, so the ball will wobble. ` +
      "Close other programs, and plug the camera straight into the computer, with no hub.";
    return { perSecond, warning };
  }
}
