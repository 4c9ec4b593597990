import type { Point } from "../../shared/corner-map.js";
import { PANEL_SPAN } from "../../shared/protocol.js";
import { Random } from "../../shared/random.js";
import { halfWidths, type Settings } from "../../shared/settings.js";
import { PHYSICS_STEP, type PanelModel } from "./model.js";
import type { World } from "./physics.js";

/** The share of each sheet that the ball can reach. The rest is its border and its leads. */
const USED = 0.8;
/** The converter's own noise, as a share of its range. */
const HISS = 0.001;

/** How far along each sheet a place lies, from 0 at its minus pin to 1 at its plus pin. */
function alongSheets({ reversed, bow = 0 }: PanelModel, settings: Settings, x: number, y: number): number[] {
  const shares = halfWidths(settings).map((half, i) => [x, y][i] / half);
  return shares.map((share, i) => {
    const bowed = (share * (1 + bow * shares[1 - i] ** 2)) / (1 + Math.abs(bow));
    return 0.5 + ((reversed[i] ? -USED : USED) * bowed) / 2;
  });
}

/** What the firmware reads for a place of the plate. */
export function panelReading(model: PanelModel, settings: Settings, x: number, y: number): Point {
  const [across, along] = alongSheets(model, settings, x, y);
  return [PANEL_SPAN * across, PANEL_SPAN * (1 - along)];
}

/** Two resistive sheets, which the ball presses together. */
export class SimulatedPanel {
  /** The ball does not press, or a wire is off. */
  lifted = false;
  /** While set, the panel feels a finger at this place of the plate, in m, and not the ball. */
  lookAlike: Point | undefined;
  readonly #model: PanelModel;
  readonly #settings: Settings;
  readonly #world: World;
  readonly #random: Random;
  /** What is left of a dropout, in s. */
  #dropout = 0;

  constructor(model: PanelModel, settings: Settings, world: World, seed: number) {
    this.#model = model;
    this.#settings = settings;
    this.#world = world;
    this.#random = new Random(seed);
  }

  /** Lets one physics step pass. */
  step(): void {
    const { dropouts, dropoutTime } = this.#model;
    this.#dropout -= PHYSICS_STEP;
    if (this.#random.uniform() < dropouts * PHYSICS_STEP)
      this.#dropout = -dropoutTime * Math.log(1 - this.#random.uniform());
  }

  /** The voltage on `sense`, from 0 to 1, with `high` at 1 and `low` at 0. A sheet that nothing drives floats. */
  read(high: number, low: number, sense: number): number {
    const { sheets, contact, noise, spikeRate } = this.#model;
    const random = this.#random;
    const { lookAlike } = this;
    const [x, y] = this.#world.axes.map(
      ({ position }, i) => (lookAlike?.[i] ?? position) + noise * random.normal(),
    );
    const along = alongSheets(this.#model, this.#settings, x, y);
    const [top, bottom, tap] = [high, low, sense].map((pin) => this.#lead(pin, along));
    if (!top || !bottom || !tap) return random.uniform();
    const weighed = lookAlike !== undefined || this.#world.ball?.state !== "off";
    const pressed = weighed && !this.lifted && this.#dropout <= 0;
    let voltage: number;
    if (top.sheet === bottom.sheet) {
      voltage = pressed && random.uniform() >= spikeRate ? bottom.ohms / sheets[top.sheet] : random.uniform();
    } else {
      const current = pressed ? 1 / (top.ohms + contact + bottom.ohms) : 0;
      voltage = tap.sheet === top.sheet ? 1 - current * top.ohms : current * bottom.ohms;
    }
    return Math.max(0, Math.min(1, voltage + HISS * random.normal()));
  }

  /** A pin's sheet, and the resistance from the pin to the ball. */
  #lead(pin: number, along: number[]): { sheet: number; ohms: number } | undefined {
    const names = ["xMinus", "xPlus", "yMinus", "yPlus"] as const;
    const index = names.findIndex((name) => this.#settings[`touch.${name}Pin`] === pin);
    if (index < 0) return undefined;
    const sheet = index >> 1;
    return { sheet, ohms: this.#model.sheets[sheet] * (index % 2 ? 1 - along[sheet] : along[sheet]) };
  }
}
