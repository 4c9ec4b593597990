import { crc32 } from "../../shared/checksums.js";
import { snakeCase } from "../text/casing.js";
import { float } from "./c-float.js";
import { C_RIG_EXAMPLE, C_RIG_NOTES, cRig } from "./c-rig.js";
import type { FoldedLaw, Numbers } from "./folded-law.js";
import { rigUsageLines, type Subject, usageLines, wrap } from "./usage.js";

const WHOLE_NUMBERS: readonly string[] = ["chains", "ahead", "frictionAhead"] satisfies (keyof Numbers)[];

const fieldsOf = ({ numbers }: FoldedLaw): [string, number | number[]][] => Object.entries({ ...numbers });

/** The length of an array that holds this field of any axis. C has no empty arrays. */
function room(laws: FoldedLaw[], name: string): number {
  return Math.max(1, ...laws.map(({ numbers }) => [numbers[name as keyof Numbers]].flat().length));
}

function declarations(laws: FoldedLaw[]): string {
  const lines = fieldsOf(laws[0]).map(([name, value]) => {
    const size = Array.isArray(value) ? `[${room(laws, name)}]` : "";
    return `  ${WHOLE_NUMBERS.includes(name) ? "uint8_t" : "float"} ${snakeCase(name)}${size};`;
  });
  return lines.join("\n");
}

/** An axis's table and its two entry points. C++ has no designated initialisers, so comments name the fields. */
function axisPart(law: FoldedLaw): string {
  const { axis, numbers } = law;
  const lines = fieldsOf(law).flatMap(([name, value]) => {
    const spell = WHOLE_NUMBERS.includes(name) ? String : float;
    const text = Array.isArray(value) ? `{${value.map(spell).join(", ") || spell(0)}}` : spell(value);
    return wrap(`  /* ${snakeCase(name)} */ ${text},`, "    ");
  });
  return `static const ballplate_gains ballplate_gains_${axis} BALLPLATE_IN_FLASH = {
  /* path_count */ ${numbers.ahead.length},
${lines.join("\n")}
};

static inline float ballplate_step_${axis}(ballplate_law *law, float s, float v, float alpha, float omega,
                                     ballplate_path path, float applied) {
  return ballplate_run(&ballplate_gains_${axis}, law, s, v, alpha, omega, path, 0, applied);
}

static inline float ballplate_step_${axis}_array(ballplate_law *law, float s, float v, float alpha,
                                           float omega, const float *path, float applied) {
  return ballplate_run(&ballplate_gains_${axis}, law, s, v, alpha, omega, 0, path, applied);
}`;
}

const FLASH = `/* An AVR would copy constants into its RAM. */
#ifdef __AVR__
#include <avr/pgmspace.h>
#define BALLPLATE_IN_FLASH PROGMEM
#define BALLPLATE_GAIN(field) pgm_read_float(&gains->field)
#define BALLPLATE_COUNT(field) pgm_read_byte(&gains->field)
#else
#define BALLPLATE_IN_FLASH
#define BALLPLATE_GAIN(field) (gains->field)
#define BALLPLATE_COUNT(field) (gains->field)
#endif`;

const ROUTINE = `/* Makes the next step a first one. */
static inline void ballplate_reset(ballplate_law *law) {
  memset(law, 0, sizeof *law);
}

/* Holds a value between -limit and limit. */
static inline float ballplate_clamp(float value, float limit) {
  return value > limit ? limit : value < -limit ? -limit : value;
}

/* It reads the bits, because -ffast-math does away with isfinite. */
static inline int ballplate_is_finite(float value) {
  uint32_t bits;
  memcpy(&bits, &value, sizeof bits);
  return (bits & 0x7f800000UL) != 0x7f800000UL;
}

/* Fills the memory as if the ball had always lain here. */
static inline void ballplate_settle(const ballplate_gains *gains, ballplate_law *law, float s,
                                    float alpha) {
  const float inputs[3] = {s, BALLPLATE_GAIN(rest_command), alpha};
  float *filter = law->filters;
  for (int chain = 0; chain < 3; chain++) {
    const float steady = BALLPLATE_GAIN(settled) * inputs[chain];
    for (int left = BALLPLATE_COUNT(chains[chain]); left > 0; left--) *filter++ = steady;
  }
  law->drift = BALLPLATE_GAIN(drift_start[0]) * s + BALLPLATE_GAIN(drift_start[1]);
  law->relief = 0.0f;
}

/* Takes in the step before. Position, command and angle each feed a chain of filters that holds
 * their recent past, and one slow filter that makes up for a lean. */
static inline void ballplate_record(const ballplate_gains *gains, ballplate_law *law, float applied) {
  const float inputs[3] = {law->s, applied - law->friction, law->alpha};
  const float pole = BALLPLATE_GAIN(pole);
  float *filter = law->filters;
  float change = BALLPLATE_GAIN(into_drift[3]) * law->target - BALLPLATE_GAIN(drift_leak) * law->drift;
  for (int chain = 0; chain < 3; chain++) {
    float input = inputs[chain], fresh = 0.0f;
    change += BALLPLATE_GAIN(into_drift[chain]) * input;
    for (int left = BALLPLATE_COUNT(chains[chain]); left > 0; left--) {
      const float own = *filter;
      *filter++ = fresh = input + pole * (own - fresh);
      input = own;
    }
  }
  law->drift += change;
  /* What saturation took off eases the next commands, so that a shove does not start a swing. */
  law->relief += BALLPLATE_GAIN(relief_gain) * (applied - law->wanted) -
                 ballplate_clamp(BALLPLATE_GAIN(return_share) * law->relief, BALLPLATE_GAIN(return_limit));
}

static inline float ballplate_sample(ballplate_path path, const float *samples, int ahead) {
  return path ? path(ahead) : samples ? samples[ahead] : 0.0f;
}

static inline float ballplate_run(const ballplate_gains *gains, ballplate_law *law, float s, float v,
                                  float alpha, float omega, ballplate_path path, const float *samples,
                                  float applied) {
  const float *filter = law->filters;
  float sum = BALLPLATE_GAIN(offset), friction = BALLPLATE_GAIN(friction), target = 0.0f, move = 0.0f;
  for (int i = 0; i < BALLPLATE_COUNT(path_count); i++) {
    const float sample = ballplate_sample(path, samples, BALLPLATE_COUNT(ahead[i]));
    if (i == 0) target = sample;
    sum += BALLPLATE_GAIN(on_path[i]) * sample;
  }
  if (friction < 0.0f || friction > 0.0f) {
    const int ahead = BALLPLATE_COUNT(friction_ahead);
    move = ballplate_sample(path, samples, ahead + 1) - ballplate_sample(path, samples, ahead);
    friction *= ballplate_clamp(BALLPLATE_GAIN(friction_slope) * move, 1.0f);
  }
  sum += BALLPLATE_GAIN(on_state[0]) * s + BALLPLATE_GAIN(on_state[1]) * v +
         BALLPLATE_GAIN(on_state[2]) * alpha + BALLPLATE_GAIN(on_state[3]) * omega;

  /* One such number would stay in the memory for good. */
  law->bad_input = !ballplate_is_finite(s + v + alpha + omega + move + sum + (law->started ? applied : 0.0f));
  if (law->bad_input) return 0.0f;

  if (law->started) ballplate_record(gains, law, applied);
  else ballplate_settle(gains, law, s, alpha);
  for (int chain = 0, i = 0; chain < 3; chain++) {
    for (int left = BALLPLATE_COUNT(chains[chain]); left > 0; left--, i++)
      sum += BALLPLATE_GAIN(on_filters[i]) * filter[i];
  }
  law->wanted = friction + law->relief - (sum + law->drift);
  law->s = s;
  law->alpha = alpha;
  law->target = target;
  law->friction = friction;
  /* An input too large for a float has spoilt the memory, so the next step starts afresh. */
  law->bad_input = !ballplate_is_finite(law->wanted);
  law->started = !law->bad_input;
  return law->bad_input ? 0.0f : law->wanted;
}`;

function usage(subject: Subject): string {
  const [{ axis, servo }] = subject.laws;
  const example = [
    `#include "${subject.out}"`,
    "",
    "static ballplate_law law; // one for each axis; all zeros is a fresh one",
    "static float u;",
    "",
    "static float path(int ahead) { (void)ahead; return 0; } // stay in the centre",
    "",
    `void control_step(float s, float v, ${servo ? "" : "float alpha, float omega, "}float limit) {`,
    `  float wanted = ballplate_step_${axis}(&law, s, v, ${servo ? "0, 0" : "alpha, omega"}, path, u);`,
    "  u = ballplate_clamp(wanted, limit); // now send u to the motor",
    "}",
  ];
  const notes = [
    (subject.laws.length > 1 ? "ballplate_step_y is the same for the other axis. " : "") +
      `A step asks path only for the samples that it needs. ballplate_step_${axis}_array takes an array of ` +
      `BALLPLATE_HORIZON_${axis.toUpperCase()} floats in its place. ballplate_reset(&law) resets the law.`,
    "A step that is given a NaN or an infinity returns 0, and law.bad_input is 1 until the next step.",
    "This is C99 and C++. It allocates nothing and needs no maths library, and any number of source files may " +
      "include it.",
  ];
  const lines = subject.rig
    ? rigUsageLines(subject, subject.rig, [...example.slice(0, 2), ...C_RIG_EXAMPLE], C_RIG_NOTES)
    : usageLines(subject, example, notes);
  return ["/*", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
}

/** The laws as a C99 header, in single precision. */
export function cHeader(subject: Subject): string {
  const { laws, dt, rig } = subject;
  const horizons = laws.map(
    ({ axis, horizon }) => `#define BALLPLATE_HORIZON_${axis.toUpperCase()} ${horizon}`,
  );
  const body = `#include <stdint.h>
#include <string.h>

/* The step, in seconds and in microseconds. */
#define BALLPLATE_DT ${float(dt)}
#define BALLPLATE_DT_US ${Math.round(1e6 * dt)}UL
/* How many samples of the path a step looks at. */
${horizons.join("\n")}

/* Where the ball should be, in m, this many steps from now. */
typedef float (*ballplate_path)(int ahead);

/* One axis's memory. */
typedef struct {
  float filters[${room(laws, "onFilters")}], drift, relief;
  float s, alpha, target, friction, wanted; /* of the step before */
  uint8_t started, bad_input;
} ballplate_law;

typedef struct {
  uint8_t path_count;
${declarations(laws)}
} ballplate_gains;

${FLASH}

${ROUTINE}

${[...laws.map(axisPart), ...(rig ? [cRig(rig)] : [])].join("\n\n")}`;
  // With one guard for all, a second header with other gains would be skipped in silence.
  const guard = `BALLPLATE_LAW_${(crc32(Buffer.from(body)) >>> 0).toString(16).toUpperCase()}_H`;
  return `${usage(subject)}\n#ifndef ${guard}\n#define ${guard}\n\n${body}\n\n#endif\n`;
}
