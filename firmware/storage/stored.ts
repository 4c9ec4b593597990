import { type Store, withoutExtension } from "../../shared/blob.js";
import { decodeGains } from "../../shared/gains-blob.js";
import type { Gains } from "../../shared/gains.js";
import { hasLaterParts } from "../../shared/parts.js";
import { decodeSettings } from "../../shared/settings-blob.js";
import type { Settings } from "../../shared/settings.js";
import { decodeWaypoints, type Waypoint } from "../../shared/waypoints.js";
import type { Banks, Preferences } from "../board.js";
import type { Latch } from "../control/latch.js";
import { PreferenceBanks } from "./preference-banks.js";
import { Slots } from "./slots.js";
import { StoredShow } from "./stored-show.js";

/** One store's slots, and the value in use. */
class StoredValue<Value> {
  readonly slots: Slots;
  value: Value | undefined;
  /** `value` is not the stored one. */
  onTrial = false;
  #kept: Value | undefined;
  readonly #decode: (bytes: Uint8Array) => Value;
  /** Whether a value would mean another rig without its blob's extension. An old host then gets what it must refuse. */
  readonly #needsExtension: ((value: Value) => boolean) | undefined;
  /** The current and the previous blob in version 1. They are made ahead, since a tick may not allocate. */
  #inVersion1: (Uint8Array | undefined)[] = [];

  constructor(
    preferences: Preferences,
    store: Store,
    decode: (bytes: Uint8Array) => Value,
    needsExtension?: (value: Value) => boolean,
  ) {
    this.slots = new Slots(preferences, store);
    this.#decode = decode;
    this.#needsExtension = needsExtension;
    this.value = this.#kept = this.slots.current && this.#tryDecode(this.slots.current);
    this.#convert();
  }

  /** A stored blob, for a host that reads blobs up to `version`. */
  read(previous: boolean, version: number): Uint8Array | undefined {
    if (version < 2) return this.#inVersion1[previous ? 1 : 0];
    return previous ? this.slots.previous : this.slots.current;
  }

  /** Something is stored, but it cannot be read. */
  get corrupt(): boolean {
    return this.value === undefined && (this.slots.damaged || this.slots.current !== undefined);
  }

  /** Puts a blob to use without storing it. Returns false, and changes nothing, if it cannot be read. */
  tryOut(bytes: Uint8Array): boolean {
    const value = this.#tryDecode(bytes);
    if (value !== undefined) this.tryValue(value);
    return value !== undefined;
  }

  tryValue(value: Value): void {
    this.value = value;
    this.onTrial = true;
  }

  /** Stores the blob on trial. Throws if that fails. */
  keep(bytes: Uint8Array): void {
    // Saving what is there already would only push out the previous set.
    const { current } = this.slots;
    const same = current?.length === bytes.length && current.every((byte, i) => byte === bytes[i]);
    try {
      if (!same) this.slots.save(bytes);
    } finally {
      this.#convert();
    }
    this.#kept = this.value;
    this.onTrial = false;
  }

  /** Goes back to the stored value. */
  revert(): void {
    this.value = this.#kept;
    this.onTrial = false;
  }

  /** Frees the room that the previous blob takes. */
  dropPrevious(): void {
    try {
      this.slots.dropPrevious();
    } catch {
      // The save that needed the room will say that it failed.
    }
    this.#convert();
  }

  #convert(): void {
    this.#inVersion1 = [this.slots.current, this.slots.previous].map((blob) => {
      const value = blob && this.#needsExtension && this.#tryDecode(blob);
      return value && this.#needsExtension(value) ? blob : blob && withoutExtension(blob);
    });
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
  readonly show: StoredShow;
  readonly #latch: Latch | undefined;

  /** `latch` is told why a save failed. */
  constructor(preferences: Preferences, latch?: Latch, banks: Banks = new PreferenceBanks(preferences)) {
    this.#latch = latch;
    this.gains = new StoredValue(preferences, "gains", decodeGains);
    this.settings = new StoredValue(preferences, "settings", decodeSettings, hasLaterParts);
    this.waypoints = new StoredValue(preferences, "waypoints", decodeWaypoints);
    this.show = new StoredShow(banks);
  }

  /** Stores a blob on trial. In a full sector, previous settings and waypoints make room; only gains roll back. */
  keep(store: Store, bytes: Uint8Array): boolean {
    try {
      this[store].keep(bytes);
      return true;
    } catch {
      this.settings.dropPrevious();
      this.waypoints.dropPrevious();
    }
    try {
      this[store].keep(bytes);
      return true;
    } catch (error) {
      this.#latch?.keepError(`storing the ${store}`, error);
      return false;
    }
  }
}
