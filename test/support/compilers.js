import { execFileSync, spawnSync } from "node:child_process";

const works = (program, ...args) => spawnSync(program, args, { input: "" }).status === 0;
const needs = (found, what) => (found ? undefined : `this needs ${what}`);

/** For each tool, why it is not here, or undefined if it is. */
export const missing = {
  c: needs(works("cc", "--version") && works("c++", "--version"), "cc and c++"),
  python: needs(works("python3", "--version"), "python3"),
  avr: needs(works("avr-gcc", "-mmcu=atmega328p", "-E", "-include", "avr/io.h", "-"), "gcc-avr and avr-libc"),
  simavr: needs(spawnSync("simavr", ["--list-cores"]).error === undefined, "simavr"),
};

export const STRICT = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

/** Runs a program in `folder`, and gives what it printed. */
export function runIn(folder, program, args, input = "") {
  return execFileSync(program, args, {
    cwd: folder,
    input,
    encoding: "utf8",
    stdio: "pipe",
    timeout: 60_000,
  });
}
