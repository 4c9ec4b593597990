import type { Supervisor } from "../../firmware/control/supervisor.js";
import { Rig } from "../../firmware/rig.js";
import { PreferenceBanks } from "../../firmware/storage/preference-banks.js";
import { Slots } from "../../firmware/storage/slots.js";
import { StoredShow } from "../../firmware/storage/stored-show.js";
import { encodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { encodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { PAGE_BYTES, type Show } from "../../shared/show.js";
import { encodeWaypoints, type Waypoint } from "../../shared/waypoints.js";
import { encodeShow } from "../link/show-blob.js";
import { SimulatedBoard } from "./board.js";
import { FakePreferences } from "./fake-preferences.js";
import { Hardware } from "./hardware.js";
import type { RigModel } from "./model.js";
import type { World } from "./physics.js";
import { trueSettings } from "./true-settings.js";

/** A rig's flash memory that already holds these, as blobs. */
export function storing(
  settings: Settings,
  gains?: Gains,
  waypoints?: readonly Waypoint[],
  show?: Show,
): FakePreferences {
  const preferences = new FakePreferences();
  new Slots(preferences, "settings").save(encodeSettings(settings));
  if (gains) new Slots(preferences, "gains").save(encodeGains(gains));
  if (waypoints) new Slots(preferences, "waypoints").save(encodeWaypoints(waypoints));
  if (show) {
    const [stored, blob] = [new StoredShow(new PreferenceBanks(preferences)), encodeShow(show)];
    for (let at = 0; at < blob.length; at += PAGE_BYTES) stored.writePage(at / PAGE_BYTES, blob.subarray(at));
    stored.commit(blob.length);
  }
  return preferences;
}

export interface SimulatedRigOptions {
  seed?: number;
  /** By default, the model's true settings and no gains. */
  preferences?: FakePreferences;
  /** The board's clock at power-up, in ms. */
  clock?: number;
  /** In place of the equations of the model's `mechanics`. */
  world?: World;
}

/** The firmware's own modules on a simulated board, wired to simulated hardware. */
export class SimulatedRig {
  readonly hardware: Hardware;
  readonly preferences: FakePreferences;
  board: SimulatedBoard;
  firmware: Rig;
  /** Since it was made, in ms. */
  time = 0;

  constructor(model: RigModel, { seed, preferences, clock = 0, world }: SimulatedRigOptions = {}) {
    this.hardware = new Hardware(model, seed, world);
    this.preferences = preferences ?? storing(trueSettings(model));
    [this.board, this.firmware] = this.#boot(clock, false);
  }

  get supervisor(): Supervisor {
    const { supervisor, problem } = this.firmware.machine;
    if (!supervisor) throw new Error(`The simulated rig cannot run: ${problem}.`);
    return supervisor;
  }

  /** Lets a whole number of milliseconds pass. */
  advance(milliseconds: number): void {
    const end = this.time + milliseconds;
    do {
      this.time += this.board.advance(end - this.time);
      if (this.board.starved) this.restart(true);
    } while (this.time < end);
  }

  send(bytes: Uint8Array): void {
    this.board.fromHost.write(bytes);
  }

  receive(): Uint8Array {
    return this.board.toHost.drain();
  }

  /** A power cycle, or a reset by the watchdog. Only the preferences are kept. */
  restart(byWatchdog = false, clock = 0): void {
    [this.board, this.firmware] = this.#boot(clock, byWatchdog);
  }

  #boot(clock: number, byWatchdog: boolean): [SimulatedBoard, Rig] {
    this.hardware.dropOutputs();
    const board = new SimulatedBoard(this.hardware, this.preferences, clock);
    board.watchdog.fired = byWatchdog;
    const firmware = new Rig(board);
    board.run(() => firmware.tick());
    return [board, firmware];
  }
}
