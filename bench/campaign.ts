import { Slots } from "../firmware/storage/slots.js";
import { RigError } from "../host-trainer/errors.js";
import { RigLink } from "../host-trainer/link/rig-link.js";
import { sameBytes } from "../host-trainer/bytes.js";
import { encodeShow } from "../host-trainer/link/show-blob.js";
import { flashBlob } from "../host-trainer/procedures/flash.js";
import { storeShow } from "../host-trainer/procedures/show.js";
import { type Arm, StepperArm } from "../host-trainer/simulator/arms.js";
import type { RigModel } from "../host-trainer/simulator/model.js";
import type { SimulatedPanel } from "../host-trainer/simulator/panel.js";
import { SimulatedRig, storing } from "../host-trainer/simulator/simulated-rig.js";
import { simulatedTransport } from "../host-trainer/simulator/transport.js";
import { trueSettings } from "../host-trainer/simulator/true-settings.js";
import { encodeGains } from "../shared/gains-blob.js";
import type { Gains } from "../shared/gains.js";
import { pinsInUse } from "../shared/parts.js";
import { SHOW } from "../shared/paths.js";
import { commandLimit } from "../shared/mixing.js";
import { encodeSettings } from "../shared/settings-blob.js";
import { ARMS, halfWidths, isServoRig, type Settings } from "../shared/settings.js";
import type { Show } from "../shared/show.js";
import { LEARNING_BREACHES, type LearningPlan, UpsetLearning } from "./campaign-learning.js";
import { LONGEST_STRAIN, type MotorFault, motorFaultsOf, suffer } from "./campaign-motors.js";
import {
  Audience,
  campaignShows,
  type Moment,
  MOMENTS,
  returnsToShow,
  storedShow,
  type Visit,
  VISITS,
} from "./campaign-show.js";
import { bringTo, type StateName, statesOf } from "./campaign-stages.js";
import { Dice } from "./dice.js";

const CLOCK_WRAP = 2 ** 31;
/** Storing a show takes fewer writes to the flash than this. */
const SHOW_WRITES = 24;
const LINK_NOISE = 0.01;
/** In ms: a jam or a lost encoder is mended after this long, if it has not stopped the rig. */
const MENDING = 20_000;
/** The trips that a jam or a lost encoder may cause. */
const MOTOR_TRIPS = ["no-response", "homing", "lost-steps", "angle", "rate"];

/** The counts that must stay at zero. */
export const BREACHES = [
  "Gains lost",
  "Settings lost",
  "Show lost",
  "Needed its owner",
  "Left running by a host",
  "False trips",
  "Strains of over 1 s",
  ...LEARNING_BREACHES,
];

/** How far an arm is from the middle of its travel, as a share of the way to an end. A stepper cannot pass its rest. */
function travelUsed(arm: Arm, index: number, settings: Settings): number {
  if (arm instanceof StepperArm) return arm.angle / -arm.rest;
  if (!arm.powered) return 0;
  const [low, high] = [settings[`servos.minPulse${ARMS[index]}`], settings[`servos.maxPulse${ARMS[index]}`]];
  return Math.abs(2e6 * arm.pulse - high - low) / (high - low);
}

/** A preset that tracks at power-up, and has an emergency stop and a joystick. */
export function campaignModel(preset: RigModel): RigModel {
  const { settings } = preset;
  const used = pinsInUse(settings)
    .filter((key) => key !== "panel.stopPin" && !key.startsWith("panel.joystick"))
    .map((key) => settings[key]);
  const [stop, stickX, stickY] = [...Array(used.length + 3).keys()].filter((pin) => !used.includes(pin));
  return {
    ...preset,
    settings: {
      ...settings,
      "loop.atPowerUp": "track",
      "panel.stopPin": stop,
      "panel.joystickXPin": stickX,
      "panel.joystickYPin": stickY,
      // The drivers can give more than the limit, so that only the firmware holds a command to it.
      "motors.fullScale": 1.5 * settings["motors.fullScale"],
    },
  };
}

/** A simulated rig that plays a show to visitors while one thing after another goes wrong. */
export class Campaign {
  /** How often each thing happened, by name. */
  readonly counts = new Map<string, number>(BREACHES.map((name) => [name, 0]));
  /** The largest command at the motor drivers, as a share of the limit, or of an arm's travel. */
  largestCommand = 0;
  /** The longest that a stalled or blind motor had more than 70% of its limit, in ms. */
  longestStrain = 0;
  readonly learning: UpsetLearning;
  readonly #rig: SimulatedRig;
  readonly #settings: Uint8Array;
  readonly #blobs: Uint8Array[];
  /** What the flash may hold after the trouble at hand: the gains from before it, or those that it stores. */
  #allowed: Uint8Array[];
  /** The same for the show. */
  #allowedShows: Uint8Array[];
  readonly #shows: Show[];
  readonly #audience: Audience;
  readonly #random = new Dice(1);
  /** With whether the owner is there, and so starts the show again afterward. */
  readonly #troubles: { name: string; happen: () => void | Promise<void>; owner: boolean }[];

  /** The model is a `campaignModel`. The rig starts with the first set of gains, and is flashed with either. */
  constructor(model: RigModel, sets: Gains[]) {
    this.#blobs = sets.map(encodeGains);
    this.#shows = campaignShows(model.settings);
    this.#allowedShows = [encodeShow(this.#shows[0])];
    const preferences = storing(trueSettings(model), sets[0], undefined, this.#shows[0]);
    this.#rig = new SimulatedRig({ ...model, mechanics: { ...model.mechanics } }, { preferences });
    this.#audience = new Audience(this.#rig, this.#random);
    this.#settings = encodeSettings(trueSettings(model));
    this.#allowed = [this.#blobs[0]];
    this.learning = new UpsetLearning(this.#rig, this.#random, {
      count: (name) => this.#count(name),
      connect: () => this.#connect(),
      powerCut: () => this.#powerCut(),
      dropOut: () => this.#dropOut(),
      falseBall: () => this.#falseBall(),
      motorFault: () => this.#motorFault(this.#random.pick(motorFaultsOf(model.settings))),
    });
    const { hardware } = this.#rig;
    const cameraTroubles = {
      "Bursts of false detections": () => this.#camera({ falseSightings: this.#whole(1, 5) }),
      "Bursts of camera line noise": () => this.#camera({ lineNoise: this.#random.uniform(0.001, 0.1) }),
    };
    const alone = {
      "Sensor dropouts": () => this.#dropOut(),
      "False balls on the path": () => this.#falseBall(),
      // A panel spikes all the time.
      ...(!hardware.panel && cameraTroubles),
      "Power cuts": () => this.#powerCut(),
      "Power cuts while flashing": () => this.#cutFlash(),
      "Power cuts while storing a show": () => this.#cutShow(this.#whole(0, SHOW_WRITES)),
      ...Object.fromEntries(
        VISITS.map((visit) => [`A visitor ${visit}`, () => this.#visit(visit, this.#random.pick(MOMENTS))]),
      ),
    };
    const withOwner = {
      "Faults in a chosen state": () => {
        const fault = this.#random.pick([...motorFaultsOf(model.settings), "False ball"] as const);
        this.upset(fault, this.#random.pick(statesOf(model.settings)));
      },
      "Host disconnects": () => this.#hostVisit(),
      Learning: () => this.learn(this.learning.randomPlan()),
    };
    this.#troubles = [alone, withOwner].flatMap((troubles) =>
      Object.entries(troubles).map(([name, happen]) => ({ name, happen, owner: troubles === withOwner })),
    );
    const advance = hardware.advance.bind(hardware);
    hardware.advance = (milliseconds) => {
      advance(milliseconds);
      this.#watchMotors();
    };
  }

  /** How often the ball has left a plate with no rim. */
  get falls(): number {
    return this.#rig.hardware.physics.ball?.falls ?? 0;
  }

  /** Goes on until the rig has run for `hours` in all. */
  async runUntil(hours: number): Promise<void> {
    const rig = this.#rig;
    while (rig.time < hours * 3.6e6) {
      const clock = rig.board.now();
      rig.advance(this.#whole(10_000, 50_000));
      if (rig.board.now() < clock) this.#count("Clock wraps");
      // It must also have got through the quiet time.
      if (!rig.supervisor.player) this.#leaveAlone("nothing");
      const { name, happen, owner } = this.#random.pick(this.#troubles);
      this.#count(name);
      if (owner) this.#audience.restoreBall();
      await happen();
      if (owner) this.#attend();
      else this.#leaveAlone(name);
    }
  }

  /** A visitor comes at a moment of the show, and the rig is then left alone. */
  visit(visit: Visit, moment: Moment): void {
    this.#visit(visit, moment);
    this.#leaveAlone(visit);
  }

  /** The power goes after so many writes of another show, and the rig is then left alone. Returns whether that is stored. */
  async cutShow(writes: number): Promise<boolean> {
    const [old] = this.#allowedShows;
    await this.#cutShow(writes);
    this.#leaveAlone("a power cut");
    return !sameBytes(storedShow(this.#rig), old);
  }

  /** Has the rig learn by itself as planned, and checks what it then holds. */
  async learn(plan: LearningPlan): Promise<void> {
    // A rig that has learned before mostly finds its old gains better, and then stores nothing.
    if (plan.cutAfterWrites !== undefined || plan.upset?.stage === "storing") await this.#flashFirstSet();
    const stored = await this.learning.run(plan);
    if (stored) this.#allowed = [stored];
    this.#attend();
  }

  /** Starts the rig anew, and has a fault come at once or some way into a state. */
  upset(fault: MotorFault | "False ball", state: StateName): void {
    const rig = this.#rig;
    // Any trip since the last trouble is a false one, and must not pass for this one's.
    this.#attend();
    if (bringTo(rig, state)) {
      const reached = rig.supervisor.state;
      const due = rig.time + (this.#random.chance(0.3) ? 0 : this.#random.scale(50, 10_000));
      while (rig.time < due && rig.supervisor.state === reached && rig.supervisor.powered) rig.advance(10);
      if (rig.supervisor.state !== reached && rig.supervisor.mode !== "fault") bringTo(rig, state);
    }
    if (rig.supervisor.powered) {
      this.#count(`${fault} in ${state}`);
      if (fault === "False ball") this.#falseBall();
      else this.#motorFault(fault);
    }
    // These go on until a host or a press ends them.
    if (state !== "track" && state !== "homing" && state !== "levelling") rig.supervisor.stop();
    rig.advance(10);
    this.#attend();
  }

  #count(name: string): void {
    this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
  }

  #whole(from: number, below: number): number {
    return Math.floor(this.#random.uniform(from, below));
  }

  #watchMotors(): void {
    const { physics, model } = this.#rig.hardware;
    physics.arms?.forEach((arm, i) => {
      this.largestCommand = Math.max(this.largestCommand, travelUsed(arm, i, model.settings));
    });
    physics.axes.forEach(({ input }, i) => {
      if (input === undefined) return;
      // A servo's command counts from level.
      const command = input + (isServoRig(model.settings) ? model.mechanics.lean[i] : 0);
      this.largestCommand = Math.max(this.largestCommand, Math.abs(command) / commandLimit(model.settings));
    });
  }

  #visit(visit: Visit, moment: Moment): void {
    if (this.#audience.visit(visit, moment)) this.#count(`Visits while ${moment}`);
  }

  #leaveAlone(after: string): void {
    if (!returnsToShow(this.#rig)) {
      this.#count("Needed its owner");
      this.#count(`Needed its owner after: ${after}`);
      this.#rig.supervisor.stop();
    }
    this.#attend();
  }

  /** Checks the store, and does what the owner would about a rig that is not in its show. */
  #attend(): void {
    const { supervisor, firmware, preferences } = this.#rig;
    const { latch } = firmware.machine;
    // As a restart would find them.
    const gains = new Slots(preferences, "gains").current;
    if (!this.#allowed.some((blob) => sameBytes(gains, blob))) this.#count("Gains lost");
    if (!sameBytes(new Slots(preferences, "settings").current, this.#settings)) this.#count("Settings lost");
    if (gains) this.#allowed = [gains];
    const show = storedShow(this.#rig);
    if (!this.#allowedShows.some((blob) => sameBytes(show, blob))) this.#count("Show lost");
    if (show) this.#allowedShows = [show];
    if (latch.fault !== "none") {
      this.#count("False trips");
      this.#count(`False trips: ${latch.fault}`);
    }
    supervisor.clear();
    if (!supervisor.player) supervisor.start("track", SHOW);
  }

  #dropOut(): void {
    const { panel } = this.#rig.hardware;
    if (panel) this.#lift(panel);
    else this.#camera({ [this.#random.pick(["covered", "unplugged"])]: true });
  }

  /** Something that lies still is seen in place of the ball, anywhere on the plate. */
  #falseBall(): void {
    const { camera, panel, model } = this.#rig.hardware;
    const sensor = panel ?? camera;
    const [x, y] = halfWidths(model.settings).map((half) => this.#random.around(half));
    sensor.lookAlike = [x, y];
    this.#rig.advance(Math.round(this.#random.scale(50, 5000)));
    sensor.lookAlike = undefined;
  }

  #motorFault(fault: MotorFault): void {
    const { latch } = this.#rig.firmware.machine;
    const strain = suffer(this.#rig, fault, this.#whole(0, 2), MENDING);
    this.longestStrain = Math.max(this.longestStrain, strain);
    if (strain > LONGEST_STRAIN) this.#count("Strains of over 1 s");
    if (!MOTOR_TRIPS.includes(latch.fault)) return;
    this.#count("Trips on a jam or a lost encoder");
    this.#rig.supervisor.clear();
  }

  #camera(trouble: object): void {
    const { camera } = this.#rig.hardware;
    Object.assign(camera, trouble);
    this.#rig.advance(this.#whole(50, 5000));
    Object.assign(camera, { covered: false, unplugged: false, lineNoise: 0 });
  }

  #lift(panel: SimulatedPanel): void {
    panel.lifted = true;
    this.#rig.advance(this.#whole(50, 5000));
    panel.lifted = false;
  }

  /** A host on a noisy line. */
  #connect(): Promise<RigLink> {
    const cable = simulatedTransport(this.#rig);
    const garble = (bytes: Uint8Array): Uint8Array =>
      bytes.map((byte) => (this.#random.uniform() < LINK_NOISE ? this.#whole(0, 256) : byte));
    return RigLink.open({
      ...cable,
      write: (bytes) => cable.write(garble(bytes)),
      read: async (timeout) => garble(await cable.read(timeout)),
    });
  }

  /** A host starts to record, and vanishes. */
  async #hostVisit(): Promise<void> {
    try {
      const link = await this.#connect();
      await link.start("excite", 1);
      for (let left = this.#whole(1, 200); left > 0; left--) await link.nextSample();
    } catch (error) {
      if (!(error instanceof RigError)) throw error;
    }
    this.#rig.advance(1100);
    if (this.#rig.supervisor.mode === "excite") this.#count("Left running by a host");
  }

  #powerCut(): void {
    this.#rig.hardware.dropOutputs();
    this.#rig.hardware.advance(this.#whole(100, 3000));
    this.#rig.preferences.cutPowerAfter(Infinity);
    // The clock starts close to its wrap, which so falls into every phase of a run.
    this.#rig.restart(false, CLOCK_WRAP - this.#whole(1, 60_000));
  }

  async #flashFirstSet(): Promise<void> {
    const link = await this.#connect();
    await link.stop();
    await flashBlob(link, "gains", this.#blobs[0]);
    this.#allowed = [this.#blobs[0]];
  }

  async #cutShow(writes: number): Promise<void> {
    const show = this.#shows[sameBytes(encodeShow(this.#shows[0]), this.#allowedShows[0]) ? 1 : 0];
    const blob = encodeShow(show);
    this.#allowedShows.push(blob);
    await this.#cutDuring((link) => {
      this.#rig.preferences.cutPowerAfter(writes);
      return storeShow(link, show);
    });
    this.#count(`Shows after a cut: the ${sameBytes(storedShow(this.#rig), blob) ? "new" : "old"}`);
  }

  #cutFlash(): Promise<void> {
    return this.#cutDuring((link) => {
      this.#rig.preferences.cutPowerAfter(this.#whole(0, 12));
      const blob = this.#random.pick(this.#blobs);
      this.#allowed.push(blob);
      return flashBlob(link, "gains", blob);
    });
  }

  /** A host stops the rig and stores something, which may fail as the power goes. The rig then restarts. */
  async #cutDuring(store: (link: RigLink) => Promise<unknown>): Promise<void> {
    const link = await this.#connect();
    await link.stop();
    await store(link).catch((error: unknown) => {
      if (!(error instanceof RigError)) throw error;
    });
    this.#powerCut();
  }
}
