// Time and peak memory of `train` and `inspect` on the largest logs, and of each refusal: `npm run bench:logs`.
// Words after `--` pick the logs whose names hold them.
import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deflateSync, gzipSync } from "node:zlib";
import { packageRoot } from "../host-trainer/files/package.js";
import { MAX_COLUMNS, MAX_LINES } from "../host-trainer/logs/table/limits.js";
import { recordOnSimulator } from "../host-trainer/simulator/experiments.js";
import { PRESETS } from "../host-trainer/simulator/presets.js";
import { MAX_FILE_BYTES } from "../host-trainer/text/read.js";
import { printTable } from "./table.js";

const PROGRAM = join(packageRoot(), "dist/host-trainer/cli/main.js");

/** Makes a process end its errors with its CPU time in s and its peak memory in KB. */
const PRINT_COST = `data:text/javascript,${encodeURIComponent(`
  import { existsSync, readFileSync, writeSync } from "node:fs";
  import { isMainThread } from "node:worker_threads";
  if (isMainThread) process.on("exit", () => {
    const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
    // On Linux, maxRSS starts from the size of the parent.
    const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
    const peak = /VmHWM:\\s*(\\d+)/.exec(status)?.[1] ?? maxRSS;
    writeSync(2, "\\n" + (userCPUTime + systemCPUTime) / 1e6 + " " + peak);
  });`)}`;

const STEP = 0.04;
const ROWS = MAX_LINES - 10;
const BATCH_ROWS = 10_000;

/** A recording's cells without their time. A log repeats it, with a second's pause each time. */
interface Recording {
  names: string[];
  rows: string[][];
}

async function record(preset: "lab" | "servo"): Promise<Recording> {
  const text = await recordOnSimulator(PRESETS[preset], { seconds: 480 });
  const lines = text.split("\n").filter((line) => line !== "" && !line.startsWith("#"));
  const [names, ...rows] = lines.map((line) => line.split(",").slice(1));
  return { names, rows };
}

const [lab, servo] = [await record("lab"), await record("servo")];
const timeOf = ({ rows }: Recording, k: number): number => k * STEP + Math.floor(k / rows.length);
const cellsOf = ({ rows }: Recording, k: number): string[] => rows[k % rows.length];

function* lines(head: string, count: number, line: (k: number) => string): Generator<string> {
  yield head;
  for (let from = 0; from < count; from += BATCH_ROWS)
    yield Array.from({ length: Math.min(BATCH_ROWS, count - from) }, (_, i) => `${line(from + i)}\n`).join(
      "",
    );
}

/** With `spare` more columns, which mean nothing. */
function csv(count: number, spare = 0): Iterable<string> {
  const names = Array.from({ length: spare }, (_, i) => `,spare${i}`).join("");
  const rest = Array.from({ length: 97 }, (_, k) =>
    Array.from({ length: spare }, (_, i) => `,${(k * (i + 1)) % 10}`).join(""),
  );
  return lines(
    `t,${lab.names.join()}${names}\n`,
    count,
    (k) => `${timeOf(lab, k).toFixed(2)},${cellsOf(lab, k).join()}${rest[k % rest.length]}`,
  );
}

/** Its rows come up to 12 ms late, so it has to be resampled. */
function uneven(): Iterable<string> {
  const time = (k: number): string => (timeOf(lab, k) + ((k * k) % 13) / 1000).toFixed(3);
  return lines(`t,${lab.names.join()}\n`, ROWS, (k) => `${time(k)},${cellsOf(lab, k).join()}`);
}

function teleplot(): Iterable<string> {
  const { names } = servo;
  return lines("", Math.floor(ROWS / names.length), (k) =>
    names
      .map((name, i) => `>${name}:${Math.round(1000 * timeOf(servo, k))}:${cellsOf(servo, k)[i] || "nan"}`)
      .join("\n"),
  );
}

/** A compressed MAT 5 file of column vectors, whose names have at most 8 letters. */
function* mat(names: string[], vector: (column: number) => Float64Array): Generator<Buffer> {
  const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);
  yield Buffer.from(`${"MATLAB 5.0 MAT-file".padEnd(124)}\0\x01IM`);
  for (const [column, name] of names.entries()) {
    const { length, byteLength, buffer } = vector(column);
    const head = words(14, 56 + byteLength, 6, 8, 6, 0, 5, 8, length, 1, 1, name.length);
    const parts = [head, Buffer.from(name.padEnd(8, "\0")), words(9, byteLength), Buffer.from(buffer)];
    const packed = deflateSync(Buffer.concat(parts), { level: 1 });
    yield Buffer.concat([words(15, packed.length), packed]);
  }
}

function labVector(column: number): Float64Array {
  return new Float64Array(ROWS).map((_, k) =>
    column === 0 ? timeOf(lab, k) : parseFloat(cellsOf(lab, k)[column - 1]),
  );
}

function* gzipped(pieces: Iterable<string>): Generator<Buffer> {
  for (const piece of pieces) yield gzipSync(piece, { level: 1 });
}

function repeated<T>(piece: T, count: number): T[] {
  return new Array<T>(count).fill(piece);
}

type Contents = () => Iterable<string | Buffer>;

const LARGEST: Record<string, Contents> = {
  "11 columns": () => csv(ROWS),
  "11 columns under gzip": () => gzipped(csv(ROWS)),
  "11 columns with uneven steps": uneven,
  "200 columns": () => csv(590_000, MAX_COLUMNS - 11),
  Teleplot: teleplot,
  MAT: () => mat(["t", ...lab.names], labVector),
};

const REFUSED: Record<string, Contents> = {
  "too many bytes": () => repeated(Buffer.alloc(MAX_FILE_BYTES / 100, "1,2\n"), 101),
  "too many lines": () => csv(MAX_LINES + 1),
  "too long lines": () => repeated(`${"1.5,".repeat(700_000)}\n`, 100),
  "too many columns": () => csv(590_000, MAX_COLUMNS - 10),
  "too much in gzip": () => repeated(gzipSync(Buffer.alloc(MAX_FILE_BYTES / 10, "1")), 100),
  "too much in MAT": () => mat(["x"], () => new Float64Array(MAX_FILE_BYTES / 8 + 1)),
};

function measure(folder: string, command: string): string[] {
  const args = command === "train" ? ["--out", "gains.json", "--force"] : [];
  const start = performance.now();
  const { status, stderr } = spawnSync(
    process.execPath,
    ["--import", PRINT_COST, PROGRAM, command, "log", ...args],
    {
      cwd: folder,
      encoding: "utf8",
    },
  );
  const wall = (performance.now() - start) / 1000;
  const [cpu, peak] = stderr
    .slice(stderr.lastIndexOf("\n") + 1)
    .split(" ")
    .map(Number);
  return [
    command,
    String(status),
    `${cpu.toFixed(1)} s`,
    `${wall.toFixed(1)} s`,
    `${Math.round(peak / 1024)} MB`,
  ];
}

function report(title: string, logs: Record<string, Contents>, commands: string[]): void {
  const wanted = process.argv.slice(2);
  const rows: string[][] = [];
  for (const [name, contents] of Object.entries(logs)) {
    if (wanted.length > 0 && !wanted.some((word) => name.includes(word))) continue;
    const folder = mkdtempSync(join(tmpdir(), "ballplate-"));
    try {
      const path = join(folder, "log");
      for (const piece of contents()) appendFileSync(path, piece);
      const size = `${(statSync(path).size / 1e6).toFixed(1)} MB`;
      rows.push(...commands.map((command) => [name, size, ...measure(folder, command)]));
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  if (rows.length > 0)
    printTable(title, ["Log", "Size", "Command", "Exit", "CPU time", "Wall time", "Peak memory"], rows);
}

report("The largest logs", LARGEST, ["train", "inspect"]);
report("Refusals", REFUSED, ["train"]);
