import { snakeCase } from "../text/casing.js";
import type { FoldedLaw } from "./folded-law.js";
import { PYTHON_RIG_NOTES, pythonRig, pythonRigExample } from "./python-rig.js";
import { rigUsageLines, type Subject, usageLines, wrap } from "./usage.js";

const ROUTINE = `def clamp(value, limit):
    """Holds a value between -limit and limit."""
    return max(-limit, min(limit, value))


def _dot(gains, values):
    return sum(gain * value for gain, value in zip(gains, values))


class Controller:
    """One axis's control law, with its memory."""

    def __init__(self, axis):
        if axis not in _GAINS:
            raise ValueError("These gains have no axis %s. Ask for %s." % (axis, " or ".join(AXES)))
        self._gains = _GAINS[axis]
        self.horizon = self._gains["ahead"][-1] + 1
        self.reset()

    def reset(self):
        """Makes the next step a first one."""
        self._last = None

    def step(self, state, path, applied=None):
        """Returns the command before saturation. The state is [s, v, alpha, omega]."""
        gains = self._gains
        state = ([float(value) for value in state] + [0.0] * 3)[:4]
        if not callable(path) and len(path) < self.horizon:
            raise ValueError(
                "A step needs %d path samples, the horizon, and got %d." % (self.horizon, len(path))
            )

        def sample(ahead):
            return float(path(ahead) if callable(path) else path[ahead])

        samples = [sample(ahead) for ahead in gains["ahead"]]
        ahead = gains["friction_ahead"]
        move = sample(ahead + 1) - sample(ahead) if gains["friction"] else 0.0
        if self._last is None:
            applied = 0.0
        # One NaN or infinity would stay in the memory for good.
        total = sum(state) + sum(samples) + move + float("nan" if applied is None else applied)
        if len(state) < 4 or total - total != 0:
            raise ValueError(
                "A step needs a finite state and path, and after the first the command that was applied."
            )

        if self._last is None:
            self._settle(state[0], state[2])
        else:
            self._record(float(applied))
        friction = gains["friction"] * clamp(gains["friction_slope"] * move, 1.0)
        wanted = friction + self._relief - (
            _dot(gains["on_state"], state)
            + _dot(gains["on_filters"], sum(self._chains, []))
            + _dot(gains["on_path"], samples)
            + gains["offset"]
            + self._drift
        )
        self._last = (state[0], state[2], samples[0], friction, wanted)
        return wanted

    def _settle(self, s, alpha):
        """Fills the memory as if the ball had always lain here."""
        gains = self._gains
        inputs = (s, gains["rest_command"], alpha)
        self._chains = [[gains["settled"] * value] * n for value, n in zip(inputs, gains["chains"])]
        self._drift = _dot(gains["drift_start"], (s, 1.0))
        self._relief = 0.0

    def _record(self, applied):
        """Takes in the step before. Position, command and angle each feed a chain of filters that
        holds their recent past, and one slow filter that makes up for a lean."""
        gains = self._gains
        s, alpha, target, friction, wanted = self._last
        inputs = (s, applied - friction, alpha, target)
        for chain, value in zip(self._chains, inputs):
            fresh = 0.0
            for i, own in enumerate(chain):
                fresh = chain[i] = value + gains["pole"] * (own - fresh)
                value = own
        self._drift += _dot(gains["into_drift"], inputs) - gains["drift_leak"] * self._drift
        # What saturation took off eases the next commands, so that a shove does not start a swing.
        back = clamp(gains["return_share"] * self._relief, gains["return_limit"])
        self._relief += gains["relief_gain"] * (applied - wanted) - back`;

/** The name that `import` finds this file by, if it has one. */
export function moduleName(file: string): string | undefined {
  return /^([a-z_]\w*)\.py$/i.exec(file)?.[1];
}

function table({ axis, numbers }: FoldedLaw): string {
  const lines = Object.entries({ ...numbers }).flatMap(([name, value]) =>
    wrap(
      `        "${snakeCase(name)}": ${Array.isArray(value) ? `[${value.join(", ")}]` : value},`,
      " ".repeat(12),
    ),
  );
  return `    "${axis}": {\n${lines.join("\n")}\n    },`;
}

function usage(subject: Subject): string {
  const [{ axis, servo }] = subject.laws;
  const module = moduleName(subject.out) ?? "this_file";
  const example = [
    `from ${module} import Controller, clamp`,
    "",
    `law = Controller("${axis}")  # one for each axis`,
    "u = 0.0",
    "",
    `def control_step(s, v, ${servo ? "" : "alpha, omega, "}limit):`,
    "    global u",
    "    path = [0.0] * law.horizon  # stay in the centre",
    `    wanted = law.step([s, v, ${servo ? "0, 0" : "alpha, omega"}], path, u)`,
    "    u = clamp(wanted, limit)  # now send u to the motor",
  ];
  const notes = [
    "path is a list, or a function of the number of steps from now. law.reset() resets the law. DT is the step " +
      "in seconds. A step that is given a NaN or an infinity raises ValueError, and changes nothing.",
  ];
  const lines = subject.rig
    ? rigUsageLines(subject, subject.rig, pythonRigExample(module), PYTHON_RIG_NOTES)
    : usageLines(subject, example, notes);
  return `"""${lines.join("\n")}\n"""`;
}

/** The laws as a Python module that imports nothing. */
export function pythonModule(subject: Subject): string {
  const { laws, dt, rig } = subject;
  return `${usage(subject)}

DT = ${dt}
AXES = [${laws.map(({ axis }) => `"${axis}"`).join(", ")}]

_GAINS = {
${laws.map(table).join("\n")}
}


${ROUTINE}${rig ? `\n\n\n${pythonRig(rig)}` : ""}
`;
}
