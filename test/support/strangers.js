// Made-up logs of other people's servo rigs, each with its own rate, lag, noise, sign and controller.
import { Random } from "../../shared/random.js";

const SUBSTEPS = 10;

/**
 * One axis, as an object of columns in SI units: `t`, the measured position `s`, the true velocity `v`, the command `u`,
 * the plate's `tilt` and the `setpoint`. It also has the rig's `gain` and `dt`.
 *
 * `ends` puts walls so far from the centre, and shakes the ball between them with no controller. `shifts` are the
 * level's steps, as `[seconds, rad]`. `steps` has the setpoint jump, where it would swing. `shaking` is the size of the
 * random steps, in rad. `control(t, seen, applied)` takes the place of the PID, and `grain` is the sensor's step in m.
 */
export function strangersAxis(
  seed,
  { seconds = 40, ends, shifts = [], steps = seed % 2 === 0, shaking = 0.025, control, grain, ...given } = {},
) {
  const random = new Random(seed);
  const pick = (...choices) => choices[Math.floor(random.uniform() * choices.length)];
  const { dt, gain, servoLag, delay, noise, phase, period } = {
    dt: pick(0.01, 0.02, 0.025, 0.04, 0.05),
    gain: pick(1, -1) * random.uniform(5, 7),
    servoLag: random.uniform(0.03, 0.09),
    delay: random.uniform(0, 0.08),
    noise: random.uniform(0.0001, 0.0008),
    phase: random.uniform(0, 6),
    period: random.uniform(4, 8),
    ...given,
  };
  const columns = { t: [], s: [], v: [], u: [], tilt: [], setpoint: [] };
  const past = new Array(Math.round((delay / dt) * SUBSTEPS) + 2).fill(0);
  let [position, velocity, tilt, shake, target, speed, sum, last] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let k = 0; k < seconds / dt; k++) {
    const t = k * dt;
    if (!steps) target = 0.05 * Math.sin((2 * Math.PI * t) / period + phase);
    else if (t % period < dt) target = random.uniform(-0.06, 0.06);
    if (random.uniform() < 4 * dt) shake = random.uniform(-1, 1) * (ends ? 0.13 : shaking);
    const exact = past[0] + noise * random.normal();
    const seen = grain ? grain * Math.round(exact / grain) : exact;
    speed += Math.min(1, dt / 0.05) * ((seen - last) / dt - speed);
    sum += (target - seen) * dt;
    last = seen;
    const pid = shake + (ends ? 0 : (4 * (target - seen) - 3 * speed + 1.5 * sum) / gain);
    const command = control?.(t, seen, columns.u.at(-1)) ?? pid;
    const row = {
      t,
      s: seen,
      v: ((past[1] - past[0]) * SUBSTEPS) / dt,
      u: command,
      tilt,
      setpoint: target,
    };
    for (const [name, value] of Object.entries(row)) columns[name].push(value);

    const level = shifts.reduce((total, [at, size]) => total + (t >= at ? size : 0), 0);
    for (let part = 0, h = dt / SUBSTEPS; part < SUBSTEPS; part++) {
      tilt += ((command - tilt) * h) / servoLag;
      velocity += gain * (tilt - level) * h;
      position += velocity * h;
      if (Math.abs(position) > ends) [position, velocity] = [Math.sign(position) * ends, -0.5 * velocity];
      past.push(position);
      past.shift();
    }
  }
  return { ...columns, gain, dt };
}

export const times = (values, factor, plus = 0) => values.map((value) => factor * value + plus);
export const slopeOf = (values, dt) => values.map((value, k) => (k > 0 ? (value - values[k - 1]) / dt : 0));
export const sumOf = (values, dt, total = 0) => values.map((value) => (total += value * dt));
export const delayed = (values, rows) => values.map((_, k) => values[Math.max(0, k - rows)]);

/** CSV of the columns, with no header line if `header` is empty. */
export function csvOf(header, ...columns) {
  const cell = (value) => (typeof value === "number" ? Number(value.toPrecision(6)) : value);
  const rows = columns[0].map((_, k) => columns.map((values) => cell(values[k])).join());
  return `${[...(header ? [header] : []), ...rows].join("\n")}\n`;
}
