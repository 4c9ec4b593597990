import { describe, expect, it } from "vitest";
import { FakePreferences, PowerCut } from "../../../host-trainer/simulator/fake-preferences.js";

const value = (length) => new Uint8Array(length).fill(7).buffer;

describe("FakePreferences", () => {
  it("reads 61 bytes back, corrupts 62 and 63, and refuses 64", () => {
    const store = new FakePreferences();
    const readsBack = (length) => {
      store.set("d", "k", value(length));
      return Buffer.from(store.get("d", "k")).equals(Buffer.from(value(length)));
    };
    expect([61, 62, 63].map(readsBack)).toEqual([true, false, false]);
    expect(() => readsBack(64)).toThrow("can't save");
  });

  it("refuses long names and typed arrays", () => {
    const store = new FakePreferences();
    expect(() => store.set("d".repeat(32), "k", value(1))).toThrow("too long");
    expect(() => store.set("d", "k".repeat(32), value(1))).toThrow("too long");
    expect(() => store.set("d", "k", new Uint8Array(1))).toThrow("unsupported");
  });

  it("holds one sector, and reuses the room of erased entries", () => {
    const store = new FakePreferences();
    for (let key = 10; key < 70; key++) store.set("d", `${key}`, value(60));
    expect(() => store.set("d", "70", value(60))).toThrow("can't save");
    store.delete("d", "10");
    store.set("d", "70", value(60));
    expect(store.get("d", "70")).toEqual(value(60));
  });

  it("loses both the old and the new value when the power goes within a set", () => {
    const store = new FakePreferences({ "d/k": "01" });
    store.cutPowerAfter(1);
    expect(() => store.set("d", "k", value(1))).toThrow(PowerCut);
    expect(store.toJSON()).toEqual({});
  });
});
