"""Brings the ball to the centre and holds it there, with the gains.py that `ballplate export` wrote.

It needs your rig.py beside it: see docs/own-board.md.
"""
import time
from gains import AXES, DT, Controller, clamp
from rig import begin_rig, read_ball, set_tilt  # read_ball gives (x, y), or None

LIMIT = 0.2
begin_rig()
laws, u = [Controller(axis) for axis in AXES], [0.0, 0.0]
start = last = ball = read_ball()
due, k = time.monotonic(), 0
try:
    while ball:
        for i, law in enumerate(laws):
            path = [start[i] * max(0, 1 - (k + ahead) * DT / 3) for ahead in range(law.horizon)]
            wanted = law.step([ball[i], (ball[i] - last[i]) / DT, 0, 0], path, u[i])
            u[i] = clamp(wanted, LIMIT)
            set_tilt(i, u[i])
        due, k = due + DT, k + 1
        time.sleep(max(0, due - time.monotonic()))
        last, ball = ball, read_ball()
finally:  # the ball is gone, or Ctrl-C
    set_tilt(0, 0)
    set_tilt(1, 0)
