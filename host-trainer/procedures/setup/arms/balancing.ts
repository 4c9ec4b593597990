import type { Point } from "../../../../shared/corner-map.js";
import type { ArmMix } from "../../../../shared/mixing.js";
import { BALL_GAIN, clamp, ease } from "../../../../shared/numbers.js";
import { Outline } from "../../../../shared/outline.js";
import { Random } from "../../../../shared/random.js";
import { balancingBandwidth, NEAR_RIM } from "../../../../shared/thresholds.js";
import { RigError } from "../../../errors.js";
import { waitForRemoval } from "../../ball-keeping.js";
import { noBallError, PLACING_LIMIT } from "../../wait.js";
import { swayWords } from "../events.js";
import { untilAnswered } from "../guide.js";
import { pixelDistance as distance } from "../rolling.js";
import { shareThread } from "../../../turns.js";
import { ArmModel, usualNoise } from "./arm-model.js";
import { MissSpectrum } from "./miss-spectrum.js";
import type { PlateMap } from "./plate-map.js";
import { Prodding } from "./prodding.js";
import { type ArmSession, type Moment, STEP } from "./session.js";
import { Smoothing } from "./smoothing.js";

/** In m/s². */
const MAX_PULL = 0.9;
/** Further out than this, something may touch the ball: a rough map can put a rim well inside its true place. */
const CLEAR = { rim: 0.75, noRim: NEAR_RIM };
/** Beyond this, the ball is not on the plate. */
const OFF = 1.15;
/** A sighting this many half widths from the ball is false, unless `LEAPS` come in a row. */
const LEAP = 0.25;
const LEAPS = 3;
/** The ball has gone once it is unseen for this long. */
const GONE_SECONDS = 0.4;
/** A ball is being held once it has stayed within `STIRRED_METRES` for this long, no further out than `MIDDLE`. */
const HELD_SECONDS = 0.3;
const STIRRED_METRES = 0.0025;
const MIDDLE = 0.55;
/** One that lies still for this long may have been let go on a level plate, and is prodded. */
const LYING_SECONDS = 2;
/** One that stays at the rim for this long gets a blind kick. */
const STUCK_SECONDS = 2.5;
const KICK_SECONDS = 0.8;
/** It takes this long to show the ball somewhere else. */
const SHOWING_SECONDS = 3;
/** Setup gives up after this many falls, or this long with a rolling ball, in one attempt to balance it. */
const MAX_FALLS = 15;
const PATIENCE_SECONDS = 90;
/** A fall shows that the model was wrong, so it gets back this share of its first uncertainty. */
const DOUBT_AFTER_FALL = 0.4;

/** Where the ball should be along one axis, in SI units. */
export interface Goal {
  position: number;
  velocity: number;
  acceleration: number;
}

/** One step: where the arms were, and the ball's place in m if it was sighted, `age` s before. */
export interface TrackPoint {
  places: readonly number[];
  ball?: { place: Point; age: number };
}

const restAt = (place: Point): Goal[] =>
  place.map((position) => ({ position, velocity: 0, acceleration: 0 }));

/** Balances the ball from the host, while it learns what the arms do. */
export class Balancing {
  /** What it steers by. */
  readonly model: ArmModel;
  session: ArmSession;
  readonly #map: PlateMap;
  readonly #outline: Outline;
  readonly #prodding: Prodding;
  readonly #random = new Random(2);
  readonly #spectrum = new MissSpectrum();
  readonly #smoothing: Smoothing;
  /** These learn alongside. */
  #models: ArmModel[];
  /** The ball's last place, while it rolls. */
  #place: Point | undefined;
  #leaps = 0;
  #unseen = 0;
  #time = 0;

  constructor(session: ArmSession, map: PlateMap) {
    this.session = session;
    this.#map = map;
    this.#outline = new Outline(session.settings);
    this.#prodding = new Prodding(Math.min(...this.#outline.halfWidths));
    this.#smoothing = new Smoothing(usualNoise(session.settings));
    this.model = this.#newModel();
    this.#models = [this.model];
  }

  /** The frequency at which the ball's picture has been seen to sway, if any. */
  get swayHertz(): number | undefined {
    return this.#spectrum.resonanceHertz;
  }

  /** Learns from steps in which the ball rolled by itself. */
  async study(moments: readonly Moment[]): Promise<void> {
    for (const moment of moments) {
      await shareThread();
      this.#take(moment, true);
    }
    this.#place = undefined;
  }

  /** Goes on until the ball has rolled clear of the edge for `seconds`: `inARow`, or in all. */
  async balance(seconds: number, inARow = true): Promise<void> {
    const { rim } = this.#outline;
    let [clear, stuck, falls] = [0, 0, 0];
    for (let time = 0; clear < seconds; time += STEP) {
      if (time > PATIENCE_SECONDS + seconds || falls > MAX_FALLS) throw this.#failure();
      if (!this.#place) {
        falls++;
        if (!rim && time > 0) this.model.doubt(DOUBT_AFTER_FALL);
        await (rim ? this.#find() : this.#awaitRelease());
        this.#smoothing.restart();
      }
      await this.#steer();
      if (this.#isClear(this.#place)) [clear, stuck] = [clear + STEP, 0];
      else if (inARow) clear = 0;
      if (!rim || (stuck += STEP) < STUCK_SECONDS) continue;
      const kick = this.session.each(() => this.#random.uniform(-0.6, 0.6) * this.session.reach);
      for (stuck = KICK_SECONDS; stuck > 0; stuck -= STEP) this.#take(await this.session.step(kick), true);
      this.#smoothing.restart();
    }
  }

  /** A model from `seconds` of balancing alone, with none of the falls, blows and hands that came before. */
  async measure(seconds: number): Promise<ArmModel> {
    const fresh = this.#newModel();
    if (this.#place) fresh.restart(this.#place);
    this.#models = [this.model, fresh];
    await this.balance(seconds, false);
    this.#models = [this.model];
    return fresh;
  }

  /** Leads the ball through a goal for each step, by this mixing alone. Returns nothing if it comes near the edge. */
  async lead(goals: readonly Goal[][], mixing: readonly ArmMix[]): Promise<TrackPoint[] | undefined> {
    const track: TrackPoint[] = [];
    for (const goal of goals) {
      const [alongX, alongY] = this.#pullToward(goal).map((pull) => pull / BALL_GAIN);
      const moment = await this.#move(mixing.map(({ x, y, level }) => level + x * alongX + y * alongY));
      const place = this.#place;
      if (!place || !this.#isClear(place)) return undefined;
      const ball = this.#unseen === 0 && moment.sighting ? { place, age: moment.sighting.age } : undefined;
      track.push({ places: moment.places, ball });
    }
    return track;
  }

  /** Leads the ball to a place, and balances it there until the user has answered. */
  async showAt<Answer>(place: Point, ask: () => Promise<Answer>): Promise<Answer> {
    const [x, y] = this.#place ?? [0, 0];
    for (let time = 0; time < SHOWING_SECONDS; time += STEP) {
      const share = ease((1.5 * time) / SHOWING_SECONDS);
      await this.#steer(false, [x + share * (place[0] - x), y + share * (place[1] - y)]);
    }
    return untilAnswered(ask(), () => this.#steer(false, place));
  }

  /** Before the arms do something else. With no rim, the user takes the ball while it is still being balanced. */
  async letGo(): Promise<void> {
    const { link, settings } = this.session;
    if (!this.#outline.rim && this.#place) {
      await waitForRemoval(link, settings, async () => {
        await this.#steer(false);
        return this.session.blindFor < GONE_SECONDS / 2;
      });
    }
    this.#place = undefined;
    this.#smoothing.restart();
  }

  #isClear(place: Point | undefined): boolean {
    return (
      place !== undefined && this.#outline.outward(...place) < CLEAR[this.#outline.rim ? "rim" : "noRim"]
    );
  }

  #newModel(): ArmModel {
    return new ArmModel(this.session.places, this.session.settings);
  }

  /** One step. Without `learning`, a hand may take hold of the ball at any time. */
  async #steer(learning = true, goal: Point = [0, 0]): Promise<void> {
    await this.#move(
      this.#placesFor(this.#place ? this.#pullToward(restAt(goal)) : [0, 0], learning),
      learning,
    );
  }

  /** Along x and y, in m/s². */
  #pullToward(goals: readonly Goal[]): number[] {
    const { timeConstant } = this.#smoothing;
    const bandwidth = balancingBandwidth(this.model.lag + STEP + 2 * timeConstant);
    return this.model.foresee(timeConstant).map(({ position, velocity }, axis) => {
      const goal = goals[axis];
      const correction =
        bandwidth * (bandwidth * (goal.position - position) + 1.8 * (goal.velocity - velocity));
      return clamp(goal.acceleration + correction, MAX_PULL);
    });
  }

  async #move(wanted: readonly number[], learning = true): Promise<Moment> {
    const moment = await this.session.step(this.#smoothing.next(this.session.places, wanted));
    this.#take(moment, this.#outline.rim, learning);
    return moment;
  }

  #placesFor(pull: readonly number[], prodded: boolean): number[] {
    const places = this.model.placesFor(pull);
    const prods = this.#prodding.next(this.model.strengths);
    const excess = Math.max(1, ...places.map((place) => Math.abs(place) / this.session.reach));
    return places.map((place, arm) => place / excess + (prodded ? prods[arm] : 0));
  }

  #placeIn({ sighting }: Moment): Point | undefined {
    const place = sighting && this.#map.placeOf(sighting.pixel);
    return place && this.#outline.outward(...place) < OFF ? place : undefined;
  }

  /** With `pickUp`, any ball that turns up is taken to roll. */
  #take(moment: Moment, pickUp: boolean, learning = true): void {
    const place = this.#placeIn(moment);
    const free = learning && this.#isClear(this.#place) && (!place || this.#isClear(place));
    const { unrest } = this.#spectrum;
    this.#time += STEP;
    for (const model of this.#models)
      model.advance(moment.places, unrest, this.#place && (free ? "free" : "touched"));
    if (this.#place) this.model.forget();
    if ((this.#unseen += STEP) > GONE_SECONDS) this.#place = undefined;
    if (!place || !(this.#place ?? pickUp)) return;
    const leapt = !this.#place || this.model.missOf(place) > LEAP * this.#outline.halfWidths[0];
    if (this.#place && leapt && ++this.#leaps < LEAPS) return;
    if (leapt) this.#pickUp(place);
    const age = moment.sighting?.age ?? 0;
    const [miss] = this.#models.map((model) => model.correct(place, age, unrest));
    if (!leapt) {
      this.#spectrum.add(miss, this.#time - age, free);
      this.#smoothing.adapt(this.#spectrum.unrest);
    }
    this.#place = place;
    this.#leaps = this.#unseen = 0;
  }

  #pickUp(place: Point): void {
    for (const model of this.#models) model.restart(place);
    this.#place = place;
    this.#unseen = 0;
  }

  async #find(): Promise<void> {
    for (let time = 0; !this.#place; time += STEP) {
      if (time > PLACING_LIMIT) throw noBallError(this.session.sample, this.session.settings);
      if (Math.round(time / STEP) === Math.round(LYING_SECONDS / STEP)) this.session.link.ask("place");
      this.#take(await this.session.step(this.#placesFor([0, 0], false)), true);
    }
  }

  /** A hand that holds the ball would teach the model that the arms do nothing. So learning starts once it has let go. */
  async #awaitRelease(): Promise<void> {
    const { session } = this;
    session.link.ask("place");
    let anchor: Point | undefined;
    let [still, seen, stirs] = [0, 0, 0];
    for (let time = 0; time < PLACING_LIMIT; time += STEP) {
      const moment = await session.step(this.#placesFor([0, 0], still > LYING_SECONDS));
      this.#take(moment, false);
      const place = this.#placeIn(moment);
      if (session.blindFor > GONE_SECONDS) anchor = undefined;
      still = anchor ? still + STEP : 0;
      if (!place) continue;
      if (anchor && distance(place, anchor) < STIRRED_METRES) {
        const share = 1 / Math.min(++seen, 15);
        if (still < HELD_SECONDS)
          anchor = [anchor[0] + share * (place[0] - anchor[0]), anchor[1] + share * (place[1] - anchor[1])];
        stirs = 0;
      } else if (anchor && still > HELD_SECONDS) {
        // One stray sighting is noise.
        if (++stirs < 2 || distance(place, anchor) > this.#outline.halfWidths[0] * MIDDLE) continue;
        this.#pickUp(place);
        return;
      } else [anchor, still, seen] = [this.#outline.outward(...place) < MIDDLE ? place : undefined, 0, 1];
    }
    if (session.sample.ball !== "seen") throw noBallError(session.sample, session.settings);
    throw new RigError(
      "The ball never rolled from the middle. Hold it still there and let go. If you did, check the motors' power.",
    );
  }

  #failure(): RigError {
    const usualCures =
      "Check each motor's power and wires, the plate's size in the rig file, that the frame and the sensor are " +
      "firm, and that the plate is within about 4° of level with all arms in the middle of their travel.";
    const { swayHertz, session } = this;
    return new RigError(
      `The arms could not balance the ball. ${swayHertz ? swayWords(session.settings["sensor.kind"], swayHertz) : usualCures}`,
    );
  }
}
