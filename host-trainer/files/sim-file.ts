/** Where the rig behind `--port sim` is kept between commands. */
export function simFile(): string {
  return process.env.BALLPLATE_SIM || "ballplate-sim.json";
}
