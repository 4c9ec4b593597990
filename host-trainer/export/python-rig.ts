// What a backup adds to the Python module. c-rig.ts is the same routine.
import { snakeCase } from "../text/casing.js";
import type { FoldedRig } from "./folded-rig.js";
import { wrap } from "./usage.js";

export const pythonRigExample = (module: string): string[] => [
  `from ${module} import Rig`,
  "",
  "rig = Rig()",
  "",
  "def control_step(ball):  # (column, row), or None",
  "    places = rig.step(ball)  # no path: stay in the centre",
  "    # now send each motor to its place",
];

export const PYTHON_RIG_NOTES = [
  "Give the path as rig.step(ball, path), where path(ahead) returns (x, y). rig.state is rising, no-ball, " +
    "catching, approaching or on-path. DT is the step in seconds. After the motors have been off, make a new Rig.",
];

const ROUTINE = `def _within(at, share):
    """Whether a place lies within this share of the way to the rim."""
    squares = [(part / (share * half)) ** 2 for part, half in zip(at, _RIG["half_width"])]
    return (sum(squares) if _RIG["is_round"] else max(squares)) < 1


def locate(ball):
    """From a raw sighting to metres from the centre, or None if that is not on the plate."""
    centre, m = _RIG["lens_centre"], _RIG["map"]
    try:
        offsets = [_RIG["sensor_scale"] * float(part) - middle for part, middle in zip(ball, centre)]
        stretch = 1 / (1 - _RIG["lens_barrel"] * _dot(offsets, offsets))
        pixel = [middle + offset * stretch for middle, offset in zip(centre, offsets)] + [1.0]
        at = [_dot(m[i : i + 3], pixel) / _dot(m[6:], pixel) for i in (0, 3)]
        return at if sum(at) - sum(at) == 0 and _within(at, _RIG["margin"]) else None
    except ArithmeticError:
        return None


class Rig:
    """From a raw sighting to each motor's place."""

    def __init__(self):
        self._laws = [Controller("x"), Controller("y")]
        self.position, self.speed, self.tilt = [0.0, 0.0], [0.0, 0.0], [0.0, 0.0]
        self._start, self._blind = self.position, 0
        self._enter("rising")

    def step(self, ball, path=None):
        speed, wanted, risen = None, [0.0, 0.0], 1.0
        if self.state != "rising":
            speed = self._follow(None if ball is None else locate(ball))
        else:
            self._steps += 1
            risen = self._steps / _RIG["rising_steps"]
            if risen >= 1:
                self._enter("no-ball")
        if self.state == "catching":
            wanted = self._catch()
        elif self.state in ("approaching", "on-path"):
            wanted = self._track(path, speed)
        self._limit(wanted)
        motors = zip(_RIG["level"], _RIG["per_x"], _RIG["per_y"], _RIG["rest"])
        return [
            rest + risen * (clamp(level + _dot((x, y), self.tilt), _RIG["reach"]) - rest)
            for level, x, y, rest in motors
        ]

    def _enter(self, state):
        self.state, self._steps, self._calm = state, 0, 0

    def _follow(self, at):
        """Returns the ball's speed over this step. One that is missing or has leapt rolls on."""
        if self.state == "no-ball":
            if at is None:
                return None
            self.position, self.speed = at, [0.0, 0.0]
            self._enter("catching")
        expected = [s + DT * v for s, v in zip(self.position, self.speed)]
        seen = at is not None and all(abs(a - b) < _RIG["jump"] for a, b in zip(at, expected))
        speed = [(a - b) / DT for a, b in zip(at, self.position)] if seen else self.speed
        self.position = at if seen else expected
        self.speed = [old + _RIG["smoothing"] * (new - old) for old, new in zip(self.speed, speed)]
        self._blind = 0 if seen else self._blind + 1
        if self._blind > _RIG["blind_steps"]:
            self._enter("no-ball")
        return speed

    def _catch(self):
        """Steers the ball toward the centre, and hands it to the law once it is calm."""
        calm = max(map(abs, self.speed)) < _RIG["calm_speed"] and _within(self.position, _RIG["near_rim"])
        self._calm = self._calm + 1 if calm else max(0, self._calm - 1)
        self._steps += 1
        self._start = self.position
        for law in self._laws:
            law.reset()
        if self._calm >= _RIG["calm_steps"] or self._steps >= _RIG["patience_steps"]:
            self._enter("approaching")
        return [-_RIG["on_position"] * s - _RIG["on_speed"] * v for s, v in zip(self.position, self.speed)]

    def _track(self, path, speed):
        def reference(i, ahead):
            """The path, eased in from where the ball was caught."""
            t = min(1.0, (self._steps + ahead) / _RIG["approach_steps"])
            goal = path(ahead)[i] if path else 0.0
            return self._start[i] + t * t * (3 - 2 * t) * (goal - self._start[i])

        wanted = [
            law.step([self.position[i], speed[i]], lambda ahead: reference(i, ahead), self.tilt[i])
            for i, law in enumerate(self._laws)
        ]
        if self._steps < _RIG["approach_steps"]:
            self._steps += 1
        else:
            self.state = "on-path"
        return wanted

    def _limit(self, wanted):
        """Shortens a tilt, and then its change, to the limits. Each keeps its direction."""
        excess = max(1.0, max(map(abs, wanted)) / _RIG["tilt_limit"])
        for level, x, y in zip(_RIG["level"], _RIG["per_x"], _RIG["per_y"]):
            way = _dot((x, y), wanted)
            room = (-_RIG["reach"] if way < 0 else _RIG["reach"]) - level
            excess = max(excess, way / room if room else 0.0)
        change = [goal / excess - tilt for goal, tilt in zip(wanted, self.tilt)]
        haste = max(1.0, max(map(abs, change)) / _RIG["slew_limit"])
        self.tilt = [tilt + part / haste for tilt, part in zip(self.tilt, change)]`;

export function pythonRig({ numbers }: FoldedRig): string {
  const lines = Object.entries<number | number[]>({ ...numbers }).flatMap(([name, value]) =>
    wrap(
      `    "${snakeCase(name)}": ${Array.isArray(value) ? `[${value.join(", ")}]` : value},`,
      " ".repeat(8),
    ),
  );
  return `# The rig's calibration, mixing and limits.
_RIG = {
${lines.join("\n")}
}


${ROUTINE}`;
}
