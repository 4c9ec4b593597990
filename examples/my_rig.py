#!/usr/bin/env python3
"""Lends your rig to ballplate. Fill in the three functions, then run:

  ballplate monitor --port "program:python3 my_rig.py"

The motors' functions run in a thread beside find_ball. Print your own messages with file=sys.stderr.
"""
import sys
import threading
import time


def find_ball():
    """Waits for the camera's next picture. Returns the ball's (x, y) in any units, unsmoothed, or None."""
    raise NotImplementedError("Put your camera's code into find_ball, in my_rig.py.")


def set_motors(places):
    """Gives each motor power, and sends it to its place: -1 and 1 are the ends of its safe travel.

    The plate should be about level when all are 0. For a servo, that may be: angle = 90 + 30 * place.
    """
    raise NotImplementedError("Put your motors' code into set_motors, in my_rig.py.")


def let_go():
    """Takes the power off the motors, if they allow that."""


# The rest needs no change.
newest = ("@off", 0.0)  # the last line from ballplate, and when it came
news, ended = threading.Event(), threading.Event()


def listen():
    global newest
    for line in open(0):
        newest = (line.strip(), time.monotonic())
        news.set()
    ended.set()


def move():
    powered = True
    try:
        while not ended.is_set():
            is_new = news.wait(0.05)
            news.clear()
            line, when = newest  # A slow motor bus skips lines, and so never falls behind.
            wanted = line != "@off" and time.monotonic() - when < 0.5
            if wanted and is_new:
                set_motors([float(place) for place in line[1:].split(",")])
            elif powered and not wanted:
                let_go()
            powered = wanted
    finally:
        ended.set()
        let_go()


threading.Thread(target=listen, daemon=True).start()
threading.Thread(target=move).start()
try:
    while not ended.is_set():
        ball = find_ball()
        print("$none" if ball is None else f"${ball[0]:.6g},{ball[1]:.6g}", flush=True)
finally:
    ended.set()
