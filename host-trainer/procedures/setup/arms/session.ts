import type { Point } from "../../../../shared/corner-map.js";
import { armReach } from "../../../../shared/mixing.js";
import { clamp } from "../../../../shared/numbers.js";
import { armsOf } from "../../../../shared/parts.js";
import type { Settings } from "../../../../shared/settings.js";
import type { RigLink } from "../../../link/rig-link.js";
import { type Sample, stepsBetween } from "../../../link/telemetry.js";
import { stepsIn } from "../../wait.js";
import { tryOut } from "../try-out.js";

/** Setup steers from the host, so it takes short steps whatever the rig's own are. In s. */
export const STEP = 0.02;
/** In shares of an arm's travel a second. */
const GLIDING_SPEED = 0.8;

/** One control step. */
export interface Moment {
  /** Where the arms were sent in it. */
  places: readonly number[];
  /** A sighting that has come since the step before, and its age in s. */
  sighting?: { pixel: Point; age: number };
  /** A bit for each closed switch. */
  switches: number;
}

/** The rig in arms mode: the host places each arm, a step at a time, and gets the sensor's raw sightings. */
export class ArmSession {
  readonly link: RigLink;
  readonly settings: Settings;
  /** Places count from this share of the travel, and go no further from it than `reach`. */
  origin = 0;
  reach: number;
  /** Where the arms were last sent. */
  places: readonly number[];
  /** The latest sample. */
  sample: Sample;
  /** Since the last sighting, in s. */
  blindFor = Infinity;
  readonly #sent = new Map<number, readonly number[]>();
  #request = 0;
  #applied: readonly number[];

  private constructor(link: RigLink, settings: Settings, sample: Sample, start: number) {
    this.link = link;
    this.settings = settings;
    this.sample = sample;
    this.reach = armReach(settings);
    this.places = this.#applied = armsOf(settings).map(() => start);
  }

  /** Starts with all arms at `start`, which is where homing leaves them. */
  static async open(link: RigLink, given: Settings, start = 0): Promise<ArmSession> {
    const settings = { ...given, "loop.stepMs": 1000 * STEP };
    await tryOut(link, settings);
    await link.start("arms");
    for (;;) {
      const sample = await link.nextActiveSample();
      if (sample.raw) return new ArmSession(link, settings, sample, start);
    }
  }

  /** A place for each arm, from its index. */
  each(place: (arm: number) => number): number[] {
    return this.places.map((_, arm) => place(arm));
  }

  /** Sends the arms to these places, and waits for the next step. */
  async step(places = this.places): Promise<Moment> {
    // A host that has fallen behind first catches up, or it would steer by old news.
    if (places !== this.places && this.link.backlog === 0) {
      this.places = places.map((place) => clamp(place, this.reach));
      this.#request = (this.#request % 255) + 1;
      this.#sent.set(this.#request, this.places);
      await this.link.placeArms(
        this.#request,
        this.places.map((place) => this.origin + place),
      );
    }
    const last = this.sample;
    const { raw } = (this.sample = await this.link.nextActiveSample());
    this.#applied = this.#sent.get(raw?.request ?? 0) ?? this.#applied;
    this.blindFor += STEP * stepsBetween(last, this.sample);
    const sighting = raw?.sighting;
    const moment = { places: this.#applied, switches: raw?.switches ?? 0 };
    if (!sighting || sighting.age > this.blindFor - STEP / 4) return moment;
    this.blindFor = sighting.age;
    return { ...moment, sighting };
  }

  /** Takes steps for `seconds`, with the places for each share of that time. */
  async play(seconds: number, placesAt?: (share: number) => readonly number[]): Promise<Moment[]> {
    const steps = stepsIn(seconds, this.settings);
    const moments: Moment[] = [];
    while (moments.length < steps) moments.push(await this.step(placesAt?.((moments.length + 1) / steps)));
    return moments;
  }

  /** Moves all arms gently, so that they arrive together. */
  async glide(goals: readonly number[]): Promise<Moment[]> {
    const from = this.places;
    const { "steppers.speed": speed, "steppers.travel": travel } = this.settings;
    const longest = Math.max(...goals.map((goal, arm) => Math.abs(goal - from[arm])));
    const moments = await this.play(longest / Math.min(GLIDING_SPEED, speed / travel), (share) =>
      goals.map((goal, arm) => from[arm] + share * (goal - from[arm])),
    );
    return [...moments, ...(await this.play(5 * STEP, () => [...goals]))];
  }
}

export function pixelsOf(moments: readonly Moment[]): Point[] {
  return moments.flatMap(({ sighting }) => (sighting ? [sighting.pixel] : []));
}
