// What a backup adds to the C header. python-rig.ts is the same routine.
import { snakeCase } from "../text/casing.js";
import { float } from "./c-float.js";
import type { FoldedRig } from "./folded-rig.js";
import { wrap } from "./usage.js";

export const C_RIG_EXAMPLE = [
  "static ballplate_rig rig; // all zeros is a fresh one",
  "",
  "void control_step(int seen, float column, float row) {",
  "  float places[BALLPLATE_MOTORS];",
  "  ballplate_control(&rig, seen, column, row, 0, 0, places); // no path: stay in the centre",
  "  // now send each motor to its place",
  "}",
];

export const C_RIG_NOTES = [
  "seen is 0 when there is no ball. Give the path as two functions, for x and for y, each like " +
    "float path(int ahead). The result is BALLPLATE_RISING, _NO_BALL, _CATCHING, _APPROACHING or _ON_PATH. " +
    "After the motors have been off, set the rig to all zeros again.",
  "This is C99 and C++. It allocates nothing and needs no maths library. Do not call it from two threads at once.",
];

const ROUTINE = `enum { BALLPLATE_RISING, BALLPLATE_NO_BALL, BALLPLATE_CATCHING, BALLPLATE_APPROACHING, BALLPLATE_ON_PATH };

typedef struct {
  ballplate_law law[2];
  float position[2], speed[2], tilt[2]; /* in m, m/s and rad */
  float start[2];                       /* where the approach began */
  int state, steps, calm, blind;        /* the steps in this state, with a calm ball, and with none */
} ballplate_rig;

/* The law's path takes no context, so the axis that it is being run for stands here. */
static struct {
  ballplate_path path;
  float start;
  int step;
} ballplate_axis;

/* The path, eased in from where the ball was caught. */
static inline float ballplate_reference(int ahead) {
  const float goal = ballplate_axis.path ? ballplate_axis.path(ahead) : 0.0f;
  const float t = (float)(ballplate_axis.step + ahead) / ballplate_approach_steps;
  return t >= 1.0f ? goal : ballplate_axis.start + t * t * (3.0f - 2.0f * t) * (goal - ballplate_axis.start);
}

static inline float ballplate_size(float value) {
  return value < 0.0f ? -value : value;
}

static inline float ballplate_larger(float a, float b) {
  return a > b ? a : b;
}

/* Whether a place lies within this share of the way to the rim. */
static inline int ballplate_within(const float at[2], float share) {
  const float x = at[0] / (share * ballplate_half_width[0]), y = at[1] / (share * ballplate_half_width[1]);
  return ballplate_is_round > 0.0f ? x * x + y * y < 1.0f : x * x < 1.0f && y * y < 1.0f;
}

/* From a raw sighting to metres from the centre. */
static inline void ballplate_locate(float column, float row, float at[2]) {
  const float *m = ballplate_map;
  const float across = ballplate_sensor_scale * column - ballplate_lens_centre[0];
  const float down = ballplate_sensor_scale * row - ballplate_lens_centre[1];
  const float stretch = 1.0f / (1.0f - ballplate_lens_barrel * (across * across + down * down));
  const float u = ballplate_lens_centre[0] + across * stretch, v = ballplate_lens_centre[1] + down * stretch;
  const float w = m[6] * u + m[7] * v + m[8];
  at[0] = (m[0] * u + m[1] * v + m[2]) / w;
  at[1] = (m[3] * u + m[4] * v + m[5]) / w;
}

static inline void ballplate_enter(ballplate_rig *rig, int state) {
  rig->state = state;
  rig->steps = rig->calm = 0;
}

/* Follows the ball, and gives its speed over this step. One that is missing, off the plate or has leapt rolls on. */
static inline void ballplate_follow(ballplate_rig *rig, int seen, float column, float row, float speed[2]) {
  float at[2];
  ballplate_locate(column, row, at);
  seen = seen && ballplate_is_finite(at[0] + at[1]) && ballplate_within(at, ballplate_margin);
  if (rig->state == BALLPLATE_NO_BALL) {
    if (!seen) return;
    for (int i = 0; i < 2; i++) rig->position[i] = at[i], rig->speed[i] = 0.0f;
    ballplate_enter(rig, BALLPLATE_CATCHING);
  }
  for (int i = 0; i < 2 && seen; i++)
    seen = ballplate_size(at[i] - rig->position[i] - BALLPLATE_DT * rig->speed[i]) < ballplate_jump;
  for (int i = 0; i < 2; i++) {
    speed[i] = seen ? (at[i] - rig->position[i]) / BALLPLATE_DT : rig->speed[i];
    rig->position[i] = seen ? at[i] : rig->position[i] + BALLPLATE_DT * speed[i];
    rig->speed[i] += ballplate_smoothing * (speed[i] - rig->speed[i]);
  }
  rig->blind = seen ? 0 : rig->blind + 1;
  if ((float)rig->blind > ballplate_blind_steps) ballplate_enter(rig, BALLPLATE_NO_BALL);
}

/* Steers the ball toward the centre, and hands it to the law once it is calm. */
static inline void ballplate_catch(ballplate_rig *rig, float wanted[2]) {
  const float speed = ballplate_larger(ballplate_size(rig->speed[0]), ballplate_size(rig->speed[1]));
  const int calm = speed < ballplate_calm_speed && ballplate_within(rig->position, ballplate_near_rim);
  rig->calm = calm ? rig->calm + 1 : rig->calm > 0 ? rig->calm - 1 : 0;
  for (int i = 0; i < 2; i++) {
    wanted[i] = -ballplate_on_position * rig->position[i] - ballplate_on_speed * rig->speed[i];
    rig->start[i] = rig->position[i];
    ballplate_reset(&rig->law[i]);
  }
  if ((float)rig->calm >= ballplate_calm_steps || (float)++rig->steps >= ballplate_patience_steps)
    ballplate_enter(rig, BALLPLATE_APPROACHING);
}

static inline void ballplate_track(ballplate_rig *rig, ballplate_path x, ballplate_path y, const float speed[2],
                                   float wanted[2]) {
  for (int i = 0; i < 2; i++) {
    ballplate_axis.path = i ? y : x;
    ballplate_axis.start = rig->start[i];
    ballplate_axis.step = rig->steps;
    wanted[i] = ballplate_run(i ? &ballplate_gains_y : &ballplate_gains_x, &rig->law[i], rig->position[i],
                              speed[i], 0.0f, 0.0f, ballplate_reference, 0, rig->tilt[i]);
  }
  if ((float)rig->steps < ballplate_approach_steps) rig->steps++;
  else rig->state = BALLPLATE_ON_PATH;
}

/* Shortens a tilt, and then its change, to the limits. Each keeps its direction. */
static inline void ballplate_limit(ballplate_rig *rig, const float wanted[2]) {
  float change[2], haste;
  float excess = ballplate_larger(ballplate_size(wanted[0]), ballplate_size(wanted[1])) / ballplate_tilt_limit;
  for (int i = 0; i < BALLPLATE_MOTORS; i++) {
    const float way = ballplate_per_x[i] * wanted[0] + ballplate_per_y[i] * wanted[1];
    excess = ballplate_larger(excess, way / ((way < 0.0f ? -ballplate_reach : ballplate_reach) - ballplate_level[i]));
  }
  for (int i = 0; i < 2; i++) change[i] = wanted[i] / ballplate_larger(excess, 1.0f) - rig->tilt[i];
  haste = ballplate_larger(ballplate_size(change[0]), ballplate_size(change[1])) / ballplate_slew_limit;
  for (int i = 0; i < 2; i++) rig->tilt[i] += change[i] / ballplate_larger(haste, 1.0f);
}

static inline int ballplate_control(ballplate_rig *rig, int seen, float column, float row, ballplate_path x,
                                    ballplate_path y, float places[BALLPLATE_MOTORS]) {
  float speed[2] = {0.0f, 0.0f}, wanted[2] = {0.0f, 0.0f}, risen = 1.0f;
  if (rig->state != BALLPLATE_RISING) ballplate_follow(rig, seen, column, row, speed);
  else if ((risen = (float)++rig->steps / ballplate_rising_steps) >= 1.0f) ballplate_enter(rig, BALLPLATE_NO_BALL);
  if (rig->state == BALLPLATE_CATCHING) ballplate_catch(rig, wanted);
  else if (rig->state > BALLPLATE_CATCHING) ballplate_track(rig, x, y, speed, wanted);
  ballplate_limit(rig, wanted);
  for (int i = 0; i < BALLPLATE_MOTORS; i++) {
    const float place = ballplate_level[i] + ballplate_per_x[i] * rig->tilt[0] + ballplate_per_y[i] * rig->tilt[1];
    places[i] = ballplate_rest[i] + risen * (ballplate_clamp(place, ballplate_reach) - ballplate_rest[i]);
  }
  return rig->state;
}`;

export function cRig({ numbers }: FoldedRig): string {
  const constants = Object.entries<number | number[]>({ ...numbers }).flatMap(([name, value]) => {
    const declared = `static const float ballplate_${snakeCase(name)}`;
    return wrap(
      Array.isArray(value)
        ? `${declared}[] = {${value.map(float).join(", ")}};`
        : `${declared} = ${float(value)};`,
      "    ",
    );
  });
  return `/* The rig's calibration, mixing and limits. */
#define BALLPLATE_MOTORS ${numbers.level.length}
${constants.join("\n")}

${ROUTINE}`;
}
