import type { Store } from "../../shared/blob.js";
import { decodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import type { Result } from "../../shared/protocol.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { decodeWaypoints, type Waypoint } from "../../shared/waypoints.js";
import type { Preferences } from "../board.js";
import { Slots } from "./slots.js";

/** One store's slots, and the value in use. */
export class StoredValue<Value> {
  readonly slots: Slots;
  value: Value | undefined;
  /** Something is stored, but it cannot be read. */
  corrupt: boolean;
  readonly #decode: (bytes: Uint8Array) => Value;

  constructor(preferences: Preferences, store: Store, decode: (bytes: Uint8Array) => Value) {
    const slots = (this.slots = new Slots(preferences, store));
    this.#decode = decode;
    this.value = slots.current && this.#tryDecode(slots.current);
    this.corrupt = this.value === undefined && (slots.damaged || slots.current !== undefined);
  }

  /** Puts a blob to use. Unless `keep` is set, the next restart forgets it. */
  replace(bytes: Uint8Array, keep: boolean): Result {
    const value = this.#tryDecode(bytes);
    if (value === undefined) return "bad-blob";
    // Saving what is there already would only push out the previous set.
    const { current } = this.slots;
    const same = current?.length === bytes.length && current.every((byte, i) => byte === bytes[i]);
    try {
      if (keep && !same) this.slots.save(bytes);
    } catch {
      return "storage-failed";
    }
    this.value = value;
    this.corrupt = false;
    return "ok";
  }

  #tryDecode(bytes: Uint8Array): Value | undefined {
    try {
      return this.#decode(bytes);
    } catch {
      return undefined;
    }
  }
}

/** All that the rig keeps through a power cut. */
export class Stored {
  readonly gains: StoredValue<Gains>;
  readonly settings: StoredValue<Settings>;
  readonly waypoints: StoredValue<Waypoint[]>;

  constructor(preferences: Preferences) {
    this.gains = new StoredValue(preferences, "gains", decodeGains);
    this.settings = new StoredValue(preferences, "settings", decodeSettings);
    this.waypoints = new StoredValue(preferences, "waypoints", decodeWaypoints);
  }
}
