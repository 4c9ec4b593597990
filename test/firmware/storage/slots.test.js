import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Slots } from "../../../firmware/storage/slots.js";
import { FakePreferences, PowerCut } from "../../../host-trainer/simulator/fake-preferences.js";

const LARGEST = { gains: 256, settings: 192, waypoints: 400 };

const pattern = (length, seed) => Uint8Array.from({ length }, (_, at) => at * 7 + seed * 31);
const restart = (store) => new FakePreferences(JSON.parse(JSON.stringify(store)));

function storeWith(...sets) {
  const store = new FakePreferences();
  const slots = new Slots(store, "gains");
  for (const bytes of sets) slots.save(bytes);
  return store;
}

describe("Slots", () => {
  it("is empty, and not damaged, on a new board", () => {
    const slots = new Slots(new FakePreferences(), "gains");
    expect({ ...slots }).toEqual({ current: undefined, previous: undefined, damaged: false });
  });

  it("keeps the last two sets, of any length, over a restart", () => {
    const sets = fc.array(fc.uint8Array({ maxLength: 400, size: "max" }), { minLength: 2, maxLength: 6 });
    fc.assert(
      fc.property(sets, (saved) => {
        const slots = new Slots(restart(storeWith(...saved)), "gains");
        expect([slots.previous, slots.current]).toEqual(saved.slice(-2));
      }),
      { seed: 1 },
    );
  });

  it("keeps its own copy of a view into a larger buffer", () => {
    const slots = new Slots(new FakePreferences(), "gains");
    const frame = pattern(100, 1);
    slots.save(frame.subarray(10, 80));
    frame.fill(0);
    expect(slots.current).toEqual(pattern(100, 1).slice(10, 80));
  });

  it("fits both slots of the largest gains, settings and waypoints in the Pico's sector", () => {
    const store = new FakePreferences();
    for (const seed of [1, 2, 3]) {
      for (const [name, length] of Object.entries(LARGEST))
        new Slots(store, name).save(pattern(length, seed));
    }
    for (const [name, length] of Object.entries(LARGEST)) {
      expect(new Slots(store, name).previous).toEqual(pattern(length, 2));
    }
  });

  it("frees the chunks of a longer set", () => {
    const store = storeWith(pattern(400, 1), pattern(400, 2), pattern(5, 3), pattern(5, 4));
    expect(Object.keys(store.toJSON())).toHaveLength(4);
  });

  it.each([0, 1, 2, 3])("keeps the old set when the power goes at any write, after %i saves", (count) => {
    const earlier = Array.from({ length: count }, (_, seed) => pattern(256, seed));
    const next = pattern(130, 9);
    const writes = storeWith(...earlier, next).writes - storeWith(...earlier).writes;
    expect(writes).toBeGreaterThanOrEqual(4);

    for (let cut = 0; cut < writes; cut++) {
      const store = storeWith(...earlier);
      store.cutPowerAfter(cut);
      expect(() => new Slots(store, "gains").save(next)).toThrow(PowerCut);

      const slots = new Slots(restart(store), "gains");
      expect(slots.current).toEqual(earlier.at(-1));
      expect([undefined, earlier.at(-2)]).toContainEqual(slots.previous);
      expect(slots.damaged).toBe(false);
      slots.save(next);
      expect([slots.previous, slots.current]).toEqual([earlier.at(-1), next]);
    }
  });

  it("notices a flipped bit in any stored byte", () => {
    const contents = storeWith(pattern(130, 1)).toJSON();
    for (const [name, hex] of Object.entries(contents)) {
      for (let at = 0; at < hex.length / 2; at++) {
        const bytes = Buffer.from(hex, "hex");
        bytes[at] ^= 1 << (at % 8);
        const slots = new Slots(new FakePreferences({ ...contents, [name]: bytes.toString("hex") }), "gains");
        expect({ ...slots }).toEqual({ current: undefined, previous: undefined, damaged: true });
      }
    }
  });

  it("falls back to the older set when the newer one has lost a chunk", () => {
    const store = storeWith(pattern(130, 1), pattern(130, 2));
    store.delete("gains", "1.1");
    const slots = new Slots(store, "gains");
    expect({ ...slots }).toEqual({ current: pattern(130, 1), previous: undefined, damaged: false });
  });

  it("throws, and keeps the current set, when a write does not stick", () => {
    const store = storeWith(pattern(130, 1));
    const set = store.set.bind(store);
    store.set = (domain, key, value) => set(domain, key, key === "1.1" ? new ArrayBuffer(61) : value);
    const slots = new Slots(store, "gains");
    expect(() => slots.save(pattern(130, 2))).toThrow("did not read back");
    expect(slots.current).toEqual(pattern(130, 1));
  });

  it("throws, and keeps the current set, when the sector is full", () => {
    const slots = new Slots(storeWith(pattern(2000, 1)), "gains");
    expect(() => slots.save(pattern(2000, 2))).toThrow("can't save");
    expect(slots.current).toEqual(pattern(2000, 1));
  });

  it("makes all the writes of a save in one transaction, where the board has them", () => {
    const store = storeWith(pattern(130, 1), pattern(130, 2));
    const transactions = [];
    store.cutPowerAfter(0);
    store.atomically = (change) => {
      store.cutPowerAfter(Infinity);
      transactions.push(change());
      store.cutPowerAfter(0);
    };
    new Slots(store, "gains").save(pattern(130, 3));
    expect(transactions).toHaveLength(1);
  });
});
