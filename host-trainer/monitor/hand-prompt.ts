// What the user's hand has to do at the rig, for just as long as that is so.
import { type HandRequest, handRequestWords } from "../link/hand-requests.js";
import { motorsAreOn, type Status } from "../link/telemetry.js";

const seesBall = ({ ball }: Status): boolean => ball === "seen" || ball === "coasting";

/** Whether a job's request is over, going by two statuses in a row. Any other ends with the job's next step. */
export function isOver(request: HandRequest, before: Status, now: Status): boolean {
  if (request === "place") return !seesBall(before) && seesBall(now);
  if (request === "remove") return motorsAreOn(before) && !motorsAreOn(now);
  return request === "rest" && !motorsAreOn(before) && motorsAreOn(now);
}

/** `asked` is the running job's request. With none, a rig that would balance a ball asks for one. */
export function handPrompt(status: Status, asked: HandRequest | undefined): string | undefined {
  const request = status.learning?.stage === "storing" ? "remove" : asked;
  if (request === "remove") return seesBall(status) ? handRequestWords(request) : undefined;
  // A plate that is still finding level would drop the ball.
  if (status.mode === "homing") return undefined;
  if (request) return handRequestWords(request);
  const balances = status.mode === "track" || status.mode === "excite";
  return balances && status.ball === "lost"
    ? `The rig sees no ball. ${handRequestWords("place")}`
    : undefined;
}
