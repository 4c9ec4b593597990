import type { Point } from "../../shared/corner-map.js";
import { Random } from "../../shared/random.js";
import { CAMERA_PROTOCOLS, type CameraProtocol, type CameraFrame } from "./camera-protocols.js";
import { Ringing } from "./flaws.js";
import { PHYSICS_STEP, type Optics, type RigModel } from "./model.js";
import { CENTRE } from "./optics.js";
import type { World } from "./physics.js";

const BITS_PER_BYTE = 10;
/** A wandering delay forgets itself in about this many s. */
const WANDER_SECONDS = 2.5;

/** Takes where the camera would report the ball, at a time in ms, and gives what it reports instead. */
export type Sight = (pixel: Point | undefined, nowMs: number) => Point | undefined;

/** A camera on a UART, with its own clock, delay, noise and dropped frames. Its mast may sway. */
export class SimulatedCamera {
  /** A hand covers the ball. */
  covered = false;
  unplugged = false;
  /** While set, the camera takes something at this place of the plate, in m, for the ball. */
  lookAlike: Point | undefined;
  /** How many of the next pictures each show the ball somewhere at random. */
  falseSightings = 0;
  /** The share of bytes that the line garbles. */
  lineNoise = 0;
  sight: Sight | undefined;

  readonly #world: World;
  readonly #optics: Optics;
  readonly #protocol: CameraProtocol;
  readonly #random: Random;
  readonly #bytesPerStep: number;
  readonly #mast: Ringing[];
  /** How far the mast has moved the picture along x and y, in m on the plate. */
  readonly #swayed = [0, 0];
  /** Where the delay is in its range, from 0 to 1. */
  #wandered = 0.5;
  #outUntil = 0;
  #time = 0;
  #nextExposure: number;
  #exposures = 0;
  readonly #developing: { readyAt: number; picture: CameraFrame }[] = [];
  #latest: CameraFrame = { number: 0, pixel: undefined };
  #fresh = false;
  #matched = 0;
  #unsent: number[] = [];
  #lineCredit = 0;
  #sent: number[] = [];

  constructor(model: RigModel, world: World, seed: number) {
    this.#world = world;
    this.#optics = model.optics;
    this.#protocol = CAMERA_PROTOCOLS[model.settings["camera.kind"]];
    this.#random = new Random(seed);
    this.#bytesPerStep = (model.settings["camera.baud"] / BITS_PER_BYTE) * PHYSICS_STEP;
    const { sway } = model.optics;
    this.#mast = sway ? [new Ringing(sway), new Ringing(sway)] : [];
    this.#nextExposure = this.#random.uniform() / model.optics.framesPerSecond;
  }

  /** Lets one physics step pass. */
  step(): void {
    this.#time += PHYSICS_STEP;
    for (let i = 0; i < this.#mast.length; i++)
      this.#swayed[i] =
        (this.#optics.sway?.shift ?? 0) * this.#mast[i].step(this.#world.axes[i].angle, PHYSICS_STEP);
    if (this.#time >= this.#nextExposure) this.#expose();
    if (this.#developing.length > 0 && this.#time >= this.#developing[0].readyAt) {
      this.#latest = this.#developing.splice(0, 1)[0].picture;
      this.#fresh = true;
      if (!this.#protocol.request) this.#send();
    }
    this.#lineCredit = this.#unsent.length > 0 ? this.#lineCredit + this.#bytesPerStep : 0;
    if (this.#lineCredit < 1) return;
    const bytes = this.#unsent.splice(0, Math.floor(this.#lineCredit));
    this.#lineCredit -= bytes.length;
    for (const byte of bytes) {
      const garbled = this.lineNoise > 0 && this.#random.uniform() < this.lineNoise;
      this.#sent.push(garbled ? Math.floor(this.#random.uniform(0, 256)) : byte);
    }
  }

  /** Takes bytes from the board. */
  receive(bytes: Iterable<number>): void {
    const { request } = this.#protocol;
    if (!request) return;
    for (const byte of bytes) {
      this.#matched = byte === request[this.#matched] ? this.#matched + 1 : Number(byte === request[0]);
      if (this.#matched < request.length) continue;
      this.#matched = 0;
      this.#send();
    }
  }

  /** Hands over the bytes that have reached the board since the last call. */
  transmit(): number[] {
    const bytes = this.#sent;
    this.#sent = [];
    return bytes;
  }

  #expose(): void {
    const { framesPerSecond, noise, dropRate, unevenness, outages } = this.#optics;
    const random = this.#random;
    const interval = (1 + (unevenness ? random.uniform(0, unevenness) : 0)) / framesPerSecond;
    this.#nextExposure += interval;
    if (outages && random.uniform() < outages.perSecond * interval)
      this.#outUntil = this.#time + random.uniform(0.3, 1) * outages.seconds;
    if (random.uniform() < dropRate || this.#time < this.#outUntil) return;
    const { lookAlike } = this;
    const [x, y] = this.#world.axes.map(
      ({ position }, i) =>
        (lookAlike ? lookAlike[i] - position : 0) + this.#swayed[i] + noise * random.normal(),
    );
    let pixel: Point | undefined = this.#world.see(x, y);
    if (this.covered || (this.#world.ball?.state === "off" && !lookAlike)) pixel = undefined;
    if (this.falseSightings > 0) {
      this.falseSightings--;
      pixel = [random.uniform(0, 2 * CENTRE[0]), random.uniform(0, 2 * CENTRE[1])];
    }
    if (this.sight) pixel = this.sight(pixel, 1000 * this.#time);
    const readyAt = this.#time + this.#nextDelay(interval);
    this.#developing.push({ readyAt, picture: { number: ++this.#exposures, pixel } });
  }

  /** In s, for a picture that comes `interval` s after the last. */
  #nextDelay(interval: number): number {
    const { delay, wander } = this.#optics;
    if (!wander) return delay;
    const walked = this.#wandered + 0.4 * Math.sqrt(interval / WANDER_SECONDS) * this.#random.normal();
    // It turns back at both ends of its range.
    this.#wandered = 1 - Math.abs(1 - Math.abs(walked));
    return delay + wander * this.#wandered;
  }

  #send(): void {
    // A camera that outruns its line skips pictures.
    if (this.unplugged || this.#unsent.length > 0) return;
    this.#unsent = this.#protocol.encode(this.#latest, this.#fresh);
    this.#fresh = false;
  }
}
