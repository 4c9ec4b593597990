import { RigError } from "../host-trainer/errors.js";
import type { RigLink } from "../host-trainer/link/rig-link.js";
import { sameBytes } from "../host-trainer/bytes.js";
import type { SimulatedRig } from "../host-trainer/simulator/simulated-rig.js";
import { encodeGains } from "../shared/gains-blob.js";
import type { LearningStage } from "../shared/protocol.js";
import type { Dice } from "./dice.js";

export const UPSETS = [
  "Press",
  "Host's stop",
  "Emergency stop",
  "Stalled loop",
  "Dropout",
  "Power cut",
  "False ball",
  "Motor fault",
] as const;
type Upset = (typeof UPSETS)[number];
export type Stage = Exclude<LearningStage, "none">;

/** In ms: about how long each stage lasts. An upset comes at any time within that. */
const STAGE_TIMES: Record<Stage, number> = {
  centring: 700,
  shaking: 35_000,
  solving: 2500,
  trying: 38_000,
  storing: 5000,
};
/** In ms: centring takes this much longer where homing has to find stops or rests. */
const HOMING = 6000;
/** In ms. The motors must be off `STOPPING` after a press or an emergency stop. */
const TICK = 10;
const STOPPING = 50;
const GESTURE = 6000;
const LONGEST_LEARNING = 400_000;
/** Storing new gains takes no more erases and appends than this. */
const WRITES = 24;

/** What must never happen while a rig learns. */
export const LEARNING_BREACHES = [
  "Motors left on",
  "Learning that did not start",
  "Learning that did not end",
] as const;

export interface LearningPlan {
  by: "button" | "link";
  /** When it comes, in ms into its stage. Without this, at any time. */
  upset?: { kind: Upset; stage: Stage; after?: number };
  /** The power goes after this number of writes to the flash, or else just after the last. */
  cutAfterWrites?: number;
}

/** What the day of faults does for any trouble. */
export interface Troubles {
  count(name: string): void;
  connect(): Promise<RigLink>;
  powerCut(): void;
  dropOut(): void;
  falseBall(): void;
  /** A jam or a lost encoder. It ends with the motors off. */
  motorFault(): void;
}

/** Has a simulated rig learn by itself, and gets in its way. */
export class UpsetLearning {
  readonly #rig: SimulatedRig;
  readonly #dice: Dice;
  readonly #troubles: Troubles;

  constructor(rig: SimulatedRig, dice: Dice, troubles: Troubles) {
    this.#rig = rig;
    this.#dice = dice;
    this.#troubles = troubles;
  }

  /** Inside a rim, storing takes no time that an upset could fall into, but for a cut in its writes. */
  get stages(): Stage[] {
    const rim = this.#rig.hardware.model.settings["plate.rim"];
    return (Object.keys(STAGE_TIMES) as Stage[]).filter((stage) => !rim || stage !== "storing");
  }

  randomPlan(): LearningPlan {
    const dice = this.#dice;
    const by = dice.pick(["button", "link"] as const);
    if (dice.chance(0.7)) return { by, upset: { kind: dice.pick(UPSETS), stage: dice.pick(this.stages) } };
    return dice.chance(0.7) ? { by, cutAfterWrites: Math.floor(dice.uniform(0, WRITES)) } : { by };
  }

  /** Returns the blob of the gains that the rig says it has stored, if it does. Otherwise they must be as before. */
  async run({ by, upset, cutAfterWrites }: LearningPlan): Promise<Uint8Array | undefined> {
    const rig = this.#rig;
    const { machine } = rig.firmware;
    const old = machine.stored.gains.slots.current;
    if (by === "button") this.#gesture();
    else await this.#request((link) => link.stop().then(() => link.learn()));
    const { learner } = machine;
    this.#count(learner ? `Learning by ${by}` : "Learning that did not start");
    if (!learner) return undefined;

    const learns = (): boolean => rig.firmware.machine.learner === learner;
    rig.preferences.cutPowerAfter(cutAfterWrites ?? Infinity);
    if (upset) {
      this.#advanceWhile(() => learns() && machine.learning.stage !== upset.stage);
      const due = rig.time + (upset.after ?? this.#dice.uniform(0, this.#timeOf(upset.stage)));
      this.#advanceWhile(() => learns() && rig.time < due);
      if (learns()) await this.#upset(upset.kind);
    }
    this.#advanceWhile(learns);
    if (learns()) this.#count("Learning that did not end");

    // A restart leaves this machine as it was at that moment.
    const { outcome } = machine.learning;
    const cutShort = cutAfterWrites !== undefined && outcome === "storage-failed";
    this.#count(
      `Learning's end: ${cutShort ? "power cut in a flash write" : outcome === "none" ? "restart" : outcome}`,
    );
    const tracks = outcome === "stored" || outcome === "old-better" || outcome === "none";
    if (!tracks && rig.hardware.powered) this.#count("Motors left on");
    if (cutAfterWrites !== undefined) this.#troubles.powerCut();
    if (outcome !== "stored" || !learner.gains) return undefined;
    const { previous } = rig.firmware.machine.stored.gains.slots;
    if (old && !sameBytes(previous, old)) this.#count("Gains lost");
    return encodeGains(learner.gains);
  }

  #count(name: string): void {
    this.#troubles.count(name);
  }

  #timeOf(stage: Stage): number {
    const homes = stage === "centring" && this.#rig.hardware.model.settings["motors.kind"] !== "servo";
    return STAGE_TIMES[stage] + (homes ? HOMING : 0);
  }

  #advanceWhile(goesOn: () => boolean): void {
    const end = this.#rig.time + LONGEST_LEARNING;
    while (goesOn() && this.#rig.time < end) this.#rig.advance(TICK);
  }

  #press(milliseconds: number): void {
    const rig = this.#rig;
    rig.hardware.buttonDown = true;
    rig.advance(milliseconds);
    rig.hardware.buttonDown = false;
    rig.advance(STOPPING);
  }

  #gesture(): void {
    this.#rig.advance(STOPPING);
    if (this.#rig.supervisor.powered) this.#press(STOPPING);
    this.#press(GESTURE);
  }

  /** A host asks something over its noisy line, and vanishes. */
  async #request(ask: (link: RigLink) => Promise<void>): Promise<void> {
    try {
      await ask(await this.#troubles.connect());
    } catch (error) {
      if (!(error instanceof RigError)) throw error;
    }
  }

  async #upset(kind: Upset): Promise<void> {
    const rig = this.#rig;
    const { hardware } = rig;
    this.#count(`${kind} while ${rig.firmware.machine.learning.stage}`);
    switch (kind) {
      case "Dropout":
        this.#troubles.dropOut();
        return;
      case "False ball":
        this.#troubles.falseBall();
        return;
      case "Motor fault":
        this.#troubles.motorFault();
        return;
      case "Power cut":
        this.#troubles.powerCut();
        return;
      case "Host's stop":
        await this.#request((link) => link.stop());
        break;
      case "Press":
        hardware.buttonDown = true;
        break;
      case "Emergency stop":
        hardware.stopPressed = true;
        break;
      case "Stalled loop":
        // The shorter stalls trip the deadline, and the longer ones the watchdog.
        rig.board.stall =
          hardware.model.settings["limits.lateMs"] + Math.floor(this.#dice.uniform(2 * TICK, 200));
        rig.advance(rig.board.stall);
    }
    rig.advance(STOPPING);
    if (hardware.powered) this.#count("Motors left on");
    hardware.buttonDown = hardware.stopPressed = false;
    rig.advance(STOPPING);
    // Only the trips that nobody provoked are left to be counted.
    if (kind === "Emergency stop" || kind === "Stalled loop") rig.supervisor.clear();
  }
}
