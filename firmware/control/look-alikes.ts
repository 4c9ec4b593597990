import { BALL_GAIN } from "../../shared/numbers.js";
import type { Outline } from "../../shared/outline.js";
import { BLIND_SPELL } from "../../shared/protocol.js";
import { NEAR_RIM } from "../../shared/thresholds.js";
import type { Trail } from "./trail.js";

/** A ball may gain this speed unseen, in m/ms. */
const SPEED_GAIN = 0.00025;
/** How much of its way a camera that stalls may leave out. */
const STALL_MS = 200;
/** What has settled within this share of the half width is the ball, though it has not moved. */
const MIDDLE = 0.3;
const SETTLED_SIGHTINGS = 30;
/**
 * A suspect may be the ball after all, if a level plate could have left the ball there: near the rim, or close to where
 * it vanished. A plate with a rim tests it once, with a tilt in rad. The times count from when it came into view.
 */
const TEST_TILT = 0.06;
const TEST_FROM_MS = 6000;
const TEST_UNTIL_MS = 7000;
/**
 * A hand may also have put the ball anywhere, in an instant. So every suspect is tested again and again, with a tilt
 * that takes a ball some way toward the middle and back, and loses none that is hidden. Later ones suit a sticky ball.
 */
const SWAY = Object.freeze({ fromMs: 8000, everyMs: 10_000, gentle: 0.015, firm: 0.04, firmAfterMs: 30_000 });
/** That way, in multiples of the least that shows a suspect to roll. */
const SWAY_MOVES = 3;

/**
 * Tells the ball from a lamp, a glint or a finger that the sensor shows in its place. A ball cannot leap, so what turns
 * up too far from it is a suspect. A lamp cannot roll, so a suspect that moves, and outlasts a blind spell, is the ball.
 * Units are m and ms.
 */
export class LookAlikes {
  /** Whether `weigh` has anything to do. */
  unsure = true;
  /** What a plate with no ball is held at, for x and y, in rad. */
  readonly tilt = [0, 0];
  readonly #outline: Outline;
  readonly #jump: number;
  /** Further than a lamp's sightings scatter. */
  readonly #move: number;
  /** Whether the ball's trail has shown itself to be a ball's. Only a leap from such a trail is suspect. */
  #trusted = false;
  /** Where the suspect turned up. It may come and go, so it is remembered until a trusted trail is back. */
  #x = Infinity;
  #y = Infinity;
  /** The age of the ball's trail when the suspect came into view. */
  #since = Infinity;
  /** From the ball's last sighting to the rival's first, or 0 if the ball was lost by then. */
  #distance = 0;
  #gap = 0;

  /** `jump` is the most by which a sighting of the ball misses. */
  constructor(outline: Outline, jump: number) {
    this.#outline = outline;
    this.#jump = jump;
    this.#move = 2 * jump;
  }

  /** In each step with a ball. */
  weigh(trail: Trail): void {
    const settled = trail.length > SETTLED_SIGHTINGS && this.#outline.encloses(trail.x, trail.y, MIDDLE);
    if (settled || !trail.isNear(trail.startX, trail.startY, this.#move)) this.#trusted = true;
    if (!this.#trusted || trail.age >= this.#since) return;
    this.#forget();
    this.unsure = false;
  }

  /** At the first sighting of a rival to the ball's trail. */
  meet(rival: Trail, trail: Trail): void {
    this.#distance = trail.length > 0 ? Math.hypot(rival.x - trail.x, rival.y - trail.y) : 0;
    this.#gap = trail.age - rival.age;
  }

  /**
   * At each sighting of a rival that has lasted long enough to count: whether to take it for the ball. While the motors
   * are off, a hand may put the ball anywhere.
   */
  admits(rival: Trail, trail: Trail, first: boolean, powered: boolean): boolean {
    this.unsure = true;
    const stays = rival.isNear(this.#x, this.#y, first ? this.#jump : this.#move);
    if (first && !stays) {
      if (!powered || !this.#trusted || !this.#hasLeapt(rival, trail)) return this.#admit(rival, trail);
      this.#x = rival.startX;
      this.#y = rival.startY;
    }
    if (trail.age < this.#since) this.#since = trail.age;
    if (first || stays || trail.age < 1000 * BLIND_SPELL) return false;
    this.#forget();
    return this.#admit(rival, trail);
  }

  /** In each step with no ball, with whether the sensor shows something else. */
  setTilt(trail: Trail, inView: boolean): void {
    const time = trail.age - this.#since;
    const { tilt } = this;
    tilt[0] = tilt[1] = 0;
    if (!inView || !(time > TEST_FROM_MS && time < Infinity)) return;
    const inward = time < TEST_UNTIL_MS ? this.#firstTest(trail) : this.#sway(time - SWAY.fromMs);
    if (inward === 0) return;
    const distance = Math.hypot(this.#x, this.#y);
    tilt[0] = distance > 0 ? (-inward * this.#x) / distance : inward;
    tilt[1] = distance > 0 ? (-inward * this.#y) / distance : 0;
  }

  #firstTest(trail: Trail): number {
    const outline = this.#outline;
    const close = trail.isNear(this.#x, this.#y, 2 * this.#move);
    return outline.rim && (close || !outline.encloses(this.#x, this.#y, NEAR_RIM)) ? TEST_TILT : 0;
  }

  /** The tilt toward the middle, `time` ms after the first sway began. */
  #sway(time: number): number {
    const size = time < SWAY.firmAfterMs ? SWAY.gentle : SWAY.firm;
    const quarters =
      (time % SWAY.everyMs) / (1000 * Math.sqrt((SWAY_MOVES * this.#move) / (BALL_GAIN * size)));
    return quarters < 0 || quarters > 4 ? 0 : quarters > 1 && quarters < 3 ? -size : size;
  }

  #hasLeapt(rival: Trail, trail: Trail): boolean {
    const before = Math.hypot(trail.slopeX, trail.slopeY);
    const after = Math.hypot(rival.slopeX, rival.slopeY);
    const way = (SPEED_GAIN + Math.max(before, after)) * this.#gap + Math.min(before, after) * STALL_MS;
    return this.#distance > this.#jump + way;
  }

  /** What turns up where the ball vanished has its trust. */
  #admit(rival: Trail, trail: Trail): true {
    if (!trail.isNear(rival.x, rival.y, this.#move)) this.#trusted = false;
    this.#since = Infinity;
    this.tilt[0] = this.tilt[1] = 0;
    return true;
  }

  #forget(): void {
    this.#x = this.#y = this.#since = Infinity;
  }
}
