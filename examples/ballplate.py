"""A ball-on-plate rig from Python, real or simulated. All units are SI.

    from ballplate import Rig

    def pd(now):
        return [1.2 * (now.target[i] - now.position[i]) - 0.5 * now.velocity[i] for i in (0, 1)]

    with Rig(preset="servo") as rig:  # Rig() is the one that is attached
        result = rig.drive(pd, target=(0.03, -0.02), seconds=10)
        print(result.failure or f"{1000 * result.rms_error:.1f} mm")

This one file is the whole client. It starts `ballplate serve`, and needs Python 3.8 and nothing else. If Gymnasium is
installed, it also has `BallPlateEnv`. The manual's page is docs/reference/library.md.
"""

import contextlib
import json
import math
import os
import shutil
import subprocess
import sys
import threading
from types import SimpleNamespace


class BallplateError(Exception):
    """`code` says what went wrong, such as "no-gains". The message names the cure."""

    def __init__(self, message, code="rig-failed", details=None):
        super().__init__(message)
        self.code = code
        self.details = details


class Record(SimpleNamespace):
    """A result, an observation or an event."""

    # A reply leaves these out when there is none.
    failure = old = details = None


def _read(line):
    return json.loads(line, object_hook=lambda fields: Record(**fields))


def _plain(value):
    """For JSON, which knows nothing of NumPy, of paths or of NaN."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        return [_plain(part) for part in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _find_program():
    program = os.environ.get("BALLPLATE") or shutil.which("ballplate")
    if not program:
        raise BallplateError("The ballplate command is not on the PATH. Install it, or set BALLPLATE to it.", "no-rig")
    return [program]


class Rig:
    """Takes a rig until `close`.

    `port` and `camera` are as `--port` and `--camera`. In place of a port, `preset` or the rig file `rig` makes a
    simulated rig that is already set up, and of which nothing is kept. `on_event` gets progress and warnings.
    """

    def __init__(self, port=None, *, camera=None, preset=None, rig=None, real_time=False, on_event=None):
        flags = {"--port": port, "--camera": camera, "--preset": preset, "--rig": rig}
        command = _find_program() + ["serve"] + (["--real-time"] if real_time else [])
        command += [f"{flag}={_plain(value)}" for flag, value in flags.items() if value is not None]
        self._on_event = on_event or self._show
        self._simulated = port == "sim" or preset is not None or rig is not None
        self.result = None
        self._id = 0
        self._writing = threading.Lock()
        # In a session of its own, so that Ctrl-C reaches only this program, which then stops the rig.
        self._server = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8", start_new_session=True
        )
        try:
            self._await(None)
        except BaseException:
            self.close()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        """Ends a run that is under way, and lets go of the rig. After `track` or `aim`, the rig goes on by itself."""
        if not self._server.stdin.closed:
            self._server.communicate()

    def status(self):
        return self.call("status")

    def facts(self):
        """The step `dt`, `command_limit`, `command_unit`, `half_widths`, `reach` and `simulated`."""
        return self.call("facts")

    def set_up(self, **options):
        """As `ballplate setup --yes`, if `yes=True`. It also takes `rig_file` or `preset`."""
        return self.call("set_up", **options)

    def retrain(self, **options):
        """As `ballplate retrain`, with `feel`, `Q`, `R`, `seconds` and `out`."""
        return self.call("retrain", **options)

    def record(self, **options):
        """Shakes the ball for `seconds`, and gives the text of a log."""
        return self.call("record", **options)

    def flash(self, gains):
        """Stores a gains file on the rig."""
        self.call("flash", gains=gains)

    def track(self, path, **options):
        """Returns once the ball is on the path: a built-in one, "show", or the name of one of the rig's drawings.

        It takes `size` and `speed`, in percent.
        """
        self.call("track", path=path, **options)

    def aim(self, x, y):
        """The same for a target, in m from the middle. It also moves the target of a run."""
        self.call("aim", x=x, y=y)

    def measure(self, **options):
        """Follows a `path`, as `track` takes it, or a `target` for `seconds` with the stored gains, or with the file `gains`."""
        return self.call("measure", **options)

    def drive(self, controller, **options):
        """The same with your own function from an observation to two commands. It ends early by returning None."""
        now = self.start(**options)
        try:
            while now is not None:
                command = controller(now)
                now = self.finish() if command is None else self.step(command)
        except BaseException:
            with contextlib.suppress(BallplateError):
                self.stop()
            raise
        return self.result

    def start(self, **options):
        """Begins a run whose loop is yours, and gives the first observation."""
        return self._observation(self.call("start", **options))

    def step(self, command):
        """Gives the next observation. At the end of the run it gives None, and `result` is set."""
        return self._observation(self.call("step", command=command))

    def finish(self):
        """Ends that run early, and sets `result`."""
        self._observation(self.call("finish"))

    def samples(self):
        """Yields an observation at every control step."""
        yield self.call("sample", fresh=True)
        while True:
            yield self.call("sample")

    def sight(self, pixel=None):
        """Where your own tracker sees the ball, as (column, row). Only this may be called from another thread."""
        self._send({"call": "sight", "pixel": _plain(pixel)})

    def stop(self, clear=False):
        """Turns the motors off. `clear` also clears a fault."""
        return self.call("stop", clear=clear)

    def call(self, name, **options):
        """Sends one request, and gives its result. Ctrl-C stops the rig."""
        self._id += 1
        try:
            self._send({"id": self._id, "call": name, **{key: _plain(value) for key, value in options.items()}})
            return self._await(self._id).result
        except BallplateError:
            raise
        except BaseException:
            if name != "stop":
                self.stop()
            raise

    def _observation(self, step):
        self.result = getattr(step, "result", None)
        return getattr(step, "observation", None)

    def _send(self, request):
        line = json.dumps(request, default=repr) + "\n"
        try:
            with self._writing:
                self._server.stdin.write(line)
                self._server.stdin.flush()
        except (OSError, ValueError):
            raise BallplateError("This rig has been closed. Open it again.", "no-rig") from None

    def _await(self, wanted):
        for line in self._server.stdout:
            reply = _read(line)
            if hasattr(reply, "event"):
                self._on_event(reply.event)
            elif getattr(reply, "id", None) in (wanted, None):
                if hasattr(reply, "error"):
                    raise BallplateError(reply.error.message, reply.error.code, reply.error.details)
                return reply
        raise BallplateError("`ballplate serve` has ended. Its reason is on standard error.", "no-rig")

    def _show(self, event):
        if not self._simulated and (event.warning or event.code == "hand"):
            print(event.message, file=sys.stderr)


def race(controller):
    """Makes this script a contender for `ballplate race --program`. What the controller prints goes to stderr."""
    answers, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        now = _read(line)
        x, y = controller(now) if now.on_path else (0, 0)
        print(float(x), float(y), file=answers, flush=True)


try:
    import gymnasium
    import numpy
except ImportError:

    def BallPlateEnv(*_, **__):
        raise ImportError("BallPlateEnv needs Gymnasium. Install it: pip install gymnasium")

else:

    class BallPlateEnv(gymnasium.Env):
        """Follow a `path`, or hold a `target`, for `seconds`. The other arguments are those of `Rig`.

        The action is both commands, as shares of their limit. The observation is x and y of the position, the
        velocity, the target and its velocity, all in half widths of the plate; then of the plate's angle and rate, and
        of the last command. The reward is 1 on the target, and falls to 0 half a plate away. An episode terminates if
        the ball reaches the rim or is lost, or the rig trips.
        """

        metadata = {"render_modes": []}

        def __init__(self, port=None, *, path=None, target=None, seconds=20, **rig_options):
            self._rig_options = {"port": port, **rig_options}
            self._course = {"path": path or ("circle" if target is None else None), "target": target}
            self._seconds = seconds
            self.rig = None
            self.action_space = gymnasium.spaces.Box(-1, 1, (2,), numpy.float32)
            bounds = numpy.repeat(numpy.float32([2, 50, 2, 50, 2, 50, 1]), 2)
            self.observation_space = gymnasium.spaces.Box(-bounds, bounds)

        def reset(self, *, seed=None, options=None):
            super().reset(seed=seed)
            # Only now, since Gymnasium makes copies of an environment, and a rig has one owner.
            self.rig = self.rig or Rig(**self._rig_options)
            self._facts = facts = self.rig.facts()
            self._scales = numpy.array(4 * facts.half_widths + [1, 1, 1, 1] + 2 * [facts.command_limit])
            self._left = round(self._seconds / facts.dt)
            # One step more, whose observation is the last.
            seconds = (self._left + 1) * facts.dt
            self._now = self.rig.start(**self._course, seconds=seconds, seed=int(self.np_random.integers(10**9)))
            if self._now is None:
                raise BallplateError(self.rig.result.failure, "never-on-path")
            return self._observation(), self._info()

        def step(self, action):
            try:
                now = self.rig.step(self._facts.command_limit * numpy.clip(action, -1, 1).astype(float))
                failure = None if now else self.rig.result.failure
            except BallplateError as error:
                if error.code != "faulted":
                    raise
                now, failure = None, str(error)
            self._now = now or self._now
            self._left -= 1
            if now and self._left == 0:
                self.rig.finish()
            info = self._info()
            if failure:
                return self._observation(), 0.0, True, False, {**info, "failure": failure}
            reward = max(0.0, 1 - info["error"] / min(self._facts.half_widths))
            return self._observation(), reward, False, self._left == 0 or not now, info

        def close(self):
            if self.rig:
                self.rig.close()
            self.rig = None

        def _observation(self):
            now, space = self._now, self.observation_space
            pairs = now.position + now.velocity + now.target + now.target_velocity + now.angle + now.rate + now.command
            return numpy.clip(pairs / self._scales, space.low, space.high).astype(numpy.float32)

        def _info(self):
            now = self._now
            return {"time": now.time, "error": math.dist(now.position, now.target), "seen": now.seen}

    gymnasium.register("BallPlate-v0", entry_point=BallPlateEnv)
