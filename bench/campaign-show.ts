// The show that a rig plays through the day of faults, and the visitors that it meets.
import { PreferenceBanks } from "../firmware/storage/preference-banks.js";
import { StoredShow } from "../firmware/storage/stored-show.js";
import { oneLap } from "../host-trainer/procedures/show-rules.js";
import type { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import type { Point } from "../shared/corner-map.js";
import type { Activity } from "../shared/protocol.js";
import type { Settings } from "../shared/settings.js";
import type { Drawing, Show } from "../shared/show.js";
import { BALLS, Visitor } from "./campaign-visitors.js";
import type { Dice } from "./dice.js";
import { ringDrawing } from "./ring-drawing.js";

export const VISITS = [
  "holds the ball",
  "drags the ball",
  "takes the ball",
  "swaps the ball",
  "steers",
] as const;
export type Visit = (typeof VISITS)[number];
/** What the show is doing when a visitor comes. */
export const MOMENTS = ["following", "gliding", "resting", "approaching"] as const satisfies Activity[];
export type Moment = (typeof MOMENTS)[number];

/** In ms. A rig that is left alone must be back in its show after `RETURN`, which has room for a rest. */
const TICK = 10;
const RETURN = 90_000;
/** It is back once the true ball has kept within this many half widths of a path for `STEADY` ms. */
const NEAR = 0.35;
const STEADY = 1000;
/** In ms: no visitor holds the ball for longer, since that looks the same as dead motors. */
const LONGEST_HOLD = 60_000;
const LONGEST_ABSENCE = 180_000;
/** In half widths: how far out a visitor goes on a plate with a rim, and with none. */
const REACH = { rim: 0.99, edge: 0.7 };

/** Two shows, which differ in every page of their blobs. */
export function campaignShows(settings: Settings): Show[] {
  const ring = (name: string, lobes: number, share: number): Drawing =>
    ringDrawing(settings, { name, lobes, share });
  return [
    {
      drawings: [ring("trefoil", 3, 0.7), ring("oval", 2, 0.5)],
      steps: [
        oneLap("trefoil"),
        oneLap("rectangle"),
        { rest: 8 },
        oneLap("oval"),
        { ...oneLap("figure-eight"), size: 80 },
        oneLap("step"),
      ],
    },
    {
      drawings: [ring("oval", 2, 0.6), ring("clover", 4, 0.5), ring("trefoil", 3, 0.6)],
      steps: [
        oneLap("clover"),
        { rest: 5 },
        oneLap("circle"),
        oneLap("oval"),
        oneLap("composite"),
        oneLap("trefoil"),
      ],
    },
  ];
}

/** The show's blob as a restart would find it, unless it is damaged. */
export function storedShow({ preferences }: SimulatedRig): Uint8Array | undefined {
  const show = new StoredShow(new PreferenceBanks(preferences));
  const blob = new Uint8Array(show.length);
  show.read(0, blob, blob.length);
  return show.corrupt ? undefined : blob;
}

/** Leaves the rig alone, and says whether it gets back into its show. */
export function returnsToShow(rig: SimulatedRig): boolean {
  let steady = 0;
  for (let left = RETURN; left > 0 && steady < STEADY && rig.supervisor.powered; left -= TICK) {
    rig.advance(TICK);
    const { player, activity, plate } = rig.supervisor;
    const near = plate.axes.every(
      ({ reference, halfWidth }, i) =>
        Math.abs(rig.hardware.physics.axes[i].position - reference) < NEAR * halfWidth,
    );
    steady = player && activity === "following" && near ? steady + TICK : 0;
  }
  return steady >= STEADY;
}

/** Visitors who do what they like with the ball and the joystick. */
export class Audience {
  readonly #rig: SimulatedRig;
  readonly #dice: Dice;
  readonly #visitor: Visitor;

  constructor(rig: SimulatedRig, dice: Dice) {
    this.#rig = rig;
    this.#dice = dice;
    this.#visitor = new Visitor(rig);
  }

  /** The owner's own ball is back on the plate. */
  restoreBall(): void {
    this.#visitor.swap("same");
  }

  /** Waits for the moment, and returns whether it came. The visitor comes in any case. */
  visit(visit: Visit, moment: Moment): boolean {
    const came = this.#await(moment);
    const visitor = this.#visitor;
    const dice = this.#dice;
    if (visit === "steers") this.#steer();
    else {
      if (visit === "takes the ball" || visit === "swaps the ball") {
        visitor.take(dice.scale(TICK, LONGEST_ABSENCE), this.#anywhere());
        if (visit === "swaps the ball") visitor.swap(dice.pick(Object.keys(BALLS) as (keyof typeof BALLS)[]));
      }
      const end = this.#rig.time + dice.scale(500, LONGEST_HOLD / 2);
      while (visit === "drags the ball" && this.#rig.time < end)
        visitor.drag(this.#anywhere(), dice.scale(0.03, 0.2));
      const longest = visit === "holds the ball" ? LONGEST_HOLD : LONGEST_HOLD / 6;
      visitor.hold(dice.scale(500, longest), dice.chance(0.5) ? dice.uniform(0, 0.002) : 0);
      visitor.letGo();
    }
    return came;
  }

  #await(moment: Moment): boolean {
    const rig = this.#rig;
    // The ball is caught again after any visit.
    if (moment === "approaching") this.visit("takes the ball", "following");
    for (let left = 2 * RETURN; left > 0 && rig.supervisor.activity !== moment; left -= TICK)
      rig.advance(TICK);
    const came = rig.supervisor.activity === moment;
    for (let left = this.#dice.uniform(0, 2500); left > 0 && rig.supervisor.activity === moment; left -= TICK)
      rig.advance(TICK);
    return came;
  }

  #steer(): void {
    const { hardware } = this.#rig;
    const dice = this.#dice;
    for (let moves = dice.scale(1, 20); moves > 0; moves--) {
      hardware.joystick = [0, 1].map(() => (dice.chance(0.4) ? dice.pick([-1, 1]) : dice.around(1)));
      this.#visitor.wait(dice.scale(100, 5000));
    }
    hardware.joystick = [0, 0];
  }

  #anywhere(): Point {
    const { outline } = this.#rig.supervisor.plate;
    const [x, y] = outline.halfWidths.map((half) => this.#dice.around(1.2 * half));
    const share = Math.min(1, REACH[outline.rim ? "rim" : "edge"] / outline.outward(x, y));
    return [share * x, share * y];
  }
}
