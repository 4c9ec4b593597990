import { execFileSync, spawn } from "node:child_process";
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readRun } from "../../../host-trainer/diagnosis/read-run.js";
import { InputError } from "../../../host-trainer/errors.js";
import { readLogTable } from "../../../host-trainer/logs/read.js";
import { decode } from "../../../host-trainer/text/decode.js";
import { MAX_FILE_BYTES, readText } from "../../../host-trainer/text/read.js";
import { tempFile, tempFolder } from "../../support/cli.js";
import { matFile } from "../../support/mat.js";
import { cutUp } from "../../support/tables.js";

const TEXT = "t,alpha_x [°]\n0.04,1.5\n";
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a BOM", Buffer.from(`\uFEFF${TEXT}`)],
  ["UTF-16 LE", utf16(`\uFEFF${TEXT}`)],
  ["UTF-16 BE", utf16(`\uFEFF${TEXT}`).swap16()],
  ["UTF-16 LE with no BOM", utf16(TEXT)],
  ["UTF-16 BE with no BOM", utf16(TEXT).swap16()],
  ["Windows-1252", Buffer.from(TEXT, "latin1")],
])("decodes %s", (_, bytes) => {
  expect(readText(tempFile("log.csv", bytes), "log")).toBe(TEXT);
});

test("any bytes give the same text wherever they are cut into pieces", () => {
  const text = fc.string({ unit: "grapheme" });
  const part = fc.oneof(
    fc.uint8Array(),
    text.map((words) => Buffer.from(words)),
    text.map((words) => utf16(`\uFEFF${words}`)),
  );
  const property = fc.property(fc.array(part), fc.array(fc.nat(9), { size: "medium" }), (parts, lengths) => {
    const bytes = Buffer.concat(parts);
    const textOf = (pieces) => [...decode(pieces, bytes)].join("");
    expect(textOf(cutUp(bytes, lengths))).toBe(textOf([bytes]));
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

test("a terminal's colours do not make a text binary", () => {
  const coloured = "\x1b[32m1,2\x1b[0m\n".repeat(9);
  expect(readText(tempFile("log.csv", coloured), "log")).toBe(coloured);
});

test("line noise and NUL blocks leave the rest of a UTF-8 file as it is", () => {
  const bytes = Buffer.concat([Buffer.from([0xfc, 0xe1, 10]), Buffer.from(TEXT), Buffer.alloc(4096)]);
  expect(readText(tempFile("log.csv", bytes), "log")).toContain(TEXT);
});

test.each([
  ["a missing file", () => join(tempFolder(), "none.csv"), /the log .*none\.csv: there is no such file/],
  ["a folder", () => tempFolder(), /it is a folder/],
  ["a spreadsheet", () => tempFile("log.xlsx", "PK\x03\x04rest"), /spreadsheet.*as CSV/],
  ["an xlsx", () => tempFile("log", "PK\x03\x04 xl/workbook.xml"), /Excel workbook \(xlsx\).*Save As > CSV/],
  [
    "an xls",
    () => tempFile("log", Buffer.from("d0cf11e0a1b1", "hex")),
    /Excel workbook \(xls\).*Save As > CSV/,
  ],
  [
    "an ods",
    () => tempFile("log", "PK\x03\x04 application/vnd.oasis.opendocument.spreadsheet"),
    /\(ods\).*Save As > CSV/,
  ],
  ["a MAT file", () => tempFile("gains.json", matFile({})), /MATLAB data file \(MAT 5\)/],
  ["a compressed file", () => tempFile("log.gz", gzipSync(TEXT)), /Unpack it/],
  [
    "binary data",
    () =>
      tempFile(
        "log.bin",
        new Uint8Array(999).map((_, i) => i * 7),
      ),
    /binary data/,
  ],
])("refuses %s", (_, path, message) => {
  const read = () => readText(path(), "log");
  expect(read).toThrow(InputError);
  expect(read).toThrow(message);
});

test("refuses a file past the limit", () => {
  const path = tempFile("huge.csv", "");
  truncateSync(path, MAX_FILE_BYTES + 1);
  expect(() => readText(path, "rig file")).toThrow("larger than the limit of 5 MB");
  for (const read of [readLogTable, readRun])
    expect(() => read(path)).toThrow("larger than the limit of 300 MB");
});

test.skipIf(process.platform === "win32")("reads a pipe, within the limit", () => {
  const [source, pipe] = [tempFile("log.csv", TEXT), join(tempFolder(), "pipe")];
  execFileSync("mkfifo", [pipe]);
  spawn("cp", [source, pipe]);
  expect(readText(pipe, "log")).toBe(TEXT);
  expect(() => readText("/dev/zero", "rig file")).toThrow("larger than the limit");
});
