import { Random } from "../../shared/random.js";
import { inCli } from "./cli.js";

/** What `read` throws, in the CLI's words. */
export function refusalOf(read) {
  try {
    read();
  } catch (error) {
    return inCli(error);
  }
  return "It was not refused.";
}

/**
 * Rows `[t, s, u]` of a ball on a servo-driven beam, in SI units: `s̈ = gain · u`, seen `lag` steps late, under
 * a loose controller with random steps added.
 */
export function beamRows({ count = 900, dt = 0.04, gain = 7, lag = 2, noise = 0.0003, seed = 1 } = {}) {
  const random = new Random(seed);
  const commands = new Array(lag).fill(0);
  let [position, velocity, shake] = [0, 0, 0];
  return Array.from({ length: count }, (_, k) => {
    if (random.uniform() < 4 * dt) shake = random.uniform(-0.05, 0.05);
    commands.push(shake - (3 * position + 2.5 * velocity) / gain);
    const row = [k * dt, position + noise * random.normal(), commands.at(-1)];
    const acceleration = gain * commands.shift();
    position += velocity * dt + (acceleration * dt ** 2) / 2;
    velocity += acceleration * dt;
    return row;
  });
}

/** Rows `[t, s, v, α, ω, u]` of a plate driven by a current, with exact states. */
export function plateRows({ count = 900, dt = 0.04, seed = 1 } = {}) {
  const random = new Random(seed);
  let [s, v, angle, rate, shake] = [0, 0, 0, 0, 0];
  return Array.from({ length: count }, (_, k) => {
    if (random.uniform() < 0.3) shake = random.uniform(-5, 5);
    const command = shake - (40 * s + 35 * v + 150 * angle + 25 * rate);
    const row = [k * dt, s, v, angle, rate, command];
    for (let part = 0, h = dt / 200; part < 200; part++) {
      const turn = 0.2 * (command + 1) - 2 * rate + 3 * angle;
      [s, v, angle, rate] = [s + h * v, v + h * 7 * angle, angle + h * rate, rate + h * turn];
    }
    return row;
  });
}

/** With six decimals, and no header line if `header` is empty. */
export function toCsv(header, rows) {
  const lines = rows.map((row) => row.map((value) => value.toFixed(6)).join());
  return `${[...(header ? [header] : []), ...lines].join("\n")}\n`;
}
