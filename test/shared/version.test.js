import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FIRMWARE_VERSION } from "../../shared/protocol.js";

test("the firmware has the package's version number", () => {
  expect(FIRMWARE_VERSION.join(".")).toBe(JSON.parse(readFileSync("package.json", "utf8")).version);
});
