"""A plate on lagging servos, on a clock that only `time.sleep` moves. The ball is taken off after 10 s."""
import time

now = 0.0
place, speed, tilt, goal = [0.06, -0.04], [0.0, 0.0], [0.0, 0.0], [0.0, 0.0]
past = [tuple(place)] * 60


def sleep(seconds):
    global now
    for _ in range(round(1000 * seconds)):
        now += 0.001
        for i in (0, 1):
            tilt[i] += (goal[i] - tilt[i]) / 50
            speed[i] += 0.007 * (tilt[i] + (-0.005, 0.008)[i])
            place[i] += 0.001 * speed[i]
        past.append(tuple(place))


def begin_rig():
    time.sleep, time.monotonic = sleep, lambda: now


def read_ball():
    if now < 10:
        return past[-60]
    print(*place)
    return None


def set_tilt(axis, radians):
    goal[axis] = radians
