#!/usr/bin/env python3
"""Tells a ballplate rig where the ball is, one line a picture: $COLUMN,ROW or $none.

  python3 opencv.py --show                           check the colour, and click the ball to learn its colour
  python3 opencv.py --colour green                   a webcam, to standard output
  python3 opencv.py --camera pi --uart /dev/serial0  a Pi camera, to the rig's camera pin
"""
import argparse
import math
import os
import sys
import time
from collections import namedtuple

try:
    import cv2
    import numpy as np
except ImportError:
    sys.exit("OpenCV is missing. Run: sudo apt install python3-opencv (or: pip install opencv-python)")

HUES = {"red": 0, "orange": 28, "yellow": 55, "green": 125, "blue": 220, "pink": 325}  # degrees
HUE_TOLERANCE = 20
GREEN_TOLERANCE = 50  # People call everything from lime to teal green.
GREYS = ("white", "black", "steel")
# A blob must fill this share of the circle around it. A ball blurred to twice its length just does.
ROUNDNESS = 0.55
# This share of a blob must have the colour. A glint leaves more, and the glow around a lamp less.
SOLIDITY = 0.7
# Once the ball has been followed for this many pictures, whatever else is in view is refused, even if the ball goes.
STEADY = 5
# After this many pictures with no ball yet, it says what to try.
PATIENCE = 100

Blob = namedtuple("Blob", "column row radius merit")


def colour(text):
    if text in (*HUES, *GREYS) or (text.isdecimal() and int(text) <= 360):
        return text
    raise argparse.ArgumentTypeError(f"use {', '.join((*HUES, *GREYS))}, or a hue from 0 to 360")


def read_options():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--camera", default="0", help="a webcam's number or device, pi, or a video file (default: 0)")
    add("--colour", "--color", type=colour, default="orange", help="a name, or a hue in degrees (default: orange)")
    add("--saturation", type=int, default=45, help="the ball's least saturation, in percent (default: 45)")
    add("--ball", type=int, nargs=2, default=(8, 160), metavar=("MIN", "MAX"), help="pixels across (default: 8 160)")
    add("--size", type=int, nargs=2, default=(640, 480), metavar=("WIDTH", "HEIGHT"), help="(default: 640 480)")
    add("--fps", type=int, default=60, help="pictures a second to ask for (default: 60)")
    add("--uart", help="a serial port to write to, in place of standard output; not on Windows")
    add("--baud", type=int, default=115200, help="the rig file's camera.baud (default: 115200)")
    add("--show", action="store_true", help="show what is found in a window, which adds delay")
    options = parser.parse_args()
    if min(options.fps, *options.size, options.ball[1] - options.ball[0]) <= 0:
        parser.error("--fps and --size must be above 0, and --ball's MIN below its MAX")
    if options.uart and options.baud < 160 * options.fps:
        parser.error(f"lines would queue at {options.baud} baud: raise --baud, or lower --fps")
    return options


def pixels_of_colour(hsv, name, saturation):
    usual = float(np.median(hsv[::8, ::8, 2]))  # The plate's brightness, if it fills half of the picture.
    if name == "white":
        return cv2.inRange(hsv, (0, 0, 170), (180, 60, 255))
    if name == "black":
        return cv2.inRange(hsv, (0, 0, 0), (180, 255, 60))
    if name == "steel":
        # It has no colour of its own, but all of it is darker than a pale plate, apart from its glints.
        return cv2.inRange(hsv, (0, 0, 0), (180, 110, round(0.9 * usual)))
    hue = HUES[name] if name in HUES else int(name)
    # OpenCV counts hue in steps of two degrees, and red lies across its zero.
    near = abs((2 * np.arange(256) - hue + 180) % 360 - 180) <= (GREEN_TOLERANCE if name == "green" else HUE_TOLERANCE)
    # The hue of a very dark pixel is noise.
    vivid = cv2.inRange(hsv, (0, round(2.55 * saturation), max(15, round(usual / 8))), (180, 255, 255))
    return vivid & cv2.LUT(cv2.extractChannel(hsv, 0), np.uint8(255 * near))


def round_blobs(hsv, mask, name, smallest, largest):
    """The round, solid blobs of a ball's size, the likeliest first."""
    mask = cv2.morphologyEx(mask, cv2.MORPH_OPEN, np.ones((3, 3), np.uint8))
    blobs = []
    for outline in cv2.findContours(mask, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        radius = cv2.minEnclosingCircle(outline)[1]
        area = -cv2.contourArea(outline, oriented=True)  # That of a hole comes out negative.
        if not (smallest <= 2 * radius <= largest and area > ROUNDNESS * math.pi * radius**2):
            continue
        left, top, width, height = cv2.boundingRect(outline)
        box = np.s_[top : top + height, left : left + width]
        if cv2.countNonZero(mask[box]) > SOLIDITY * area:
            # A hull fills the bites that reflections take from the edge of a steel ball.
            shape = cv2.moments(cv2.convexHull(outline) if name == "steel" else outline)
            _, saturation, brightness, _ = cv2.mean(hsv[box], mask[box])
            # A ball is more vivid than a disc printed on the plate. Size only decides between equals.
            merit = area if name in GREYS else saturation * brightness * radius**0.2
            blobs.append(Blob(shape["m10"] / shape["m00"], shape["m01"] / shape["m00"], radius, merit))
    return sorted(blobs, key=lambda blob: -blob.merit)


def same(one, other):
    return math.dist(one[:3], other[:3]) < 0.25 * one.radius


def advice(hsv, column, row, options):
    """The first setting that really finds a ball under a click."""
    hue, saturation, _ = map(int, hsv[row, column])
    # In percent, from a generous share of the spot's saturation to a strict one. A pale spot has no hue to go by.
    leasts = (saturation // 4, saturation // 3) if saturation > 60 else ()
    hues = [(2 * hue, least, f"--colour {2 * hue} --saturation {least}") for least in leasts]
    for name, least, flags in hues + [(name, 0, f"--colour {name}") for name in GREYS]:
        blobs = round_blobs(hsv, pixels_of_colour(hsv, name, least), name, *options.ball)
        if any(math.dist(blob[:2], (column, row)) <= blob.radius for blob in blobs):
            return f"For that spot, use {flags}"
    return "No colour picks out a ball there. Click beside its glint, check --ball, or use ballplate's own --camera."


def pi_pictures(options):
    try:
        from picamera2 import Picamera2

        camera = Picamera2()
    except ImportError:
        sys.exit("picamera2 is missing. Run: sudo apt install python3-picamera2")
    except (IndexError, RuntimeError):
        sys.exit("The Pi camera is missing or in use. Check its cable, and try: rpicam-hello --list-cameras")
    # RGB888 is blue first in memory, as OpenCV wants. With no queue, each picture is newer than the call for it.
    stream = {"size": tuple(options.size), "format": "RGB888"}
    # Left to choose, a Camera Module 2 makes a small picture from the middle 39% of its width.
    mode = max(camera.sensor_modes, key=lambda each: (each["crop_limits"][2], each["fps"]))
    raw = {"size": mode["size"], "format": mode["unpacked"]}
    controls = {"FrameRate": min(options.fps, mode["fps"])}
    if mode["fps"] < options.fps:
        print(f"With its whole view, this camera gives {mode['fps']:.0f} pictures a second.", file=sys.stderr)
    camera.configure(camera.create_video_configuration(main=stream, raw=raw, controls=controls, queue=False))
    camera.start()
    time.sleep(1)
    # Left automatic, these would change the ball's colour as the plate tilts.
    settled = camera.capture_metadata()
    camera.set_controls({name: settled[name] for name in ("ExposureTime", "AnalogueGain", "ColourGains")})
    while True:
        yield camera.capture_array()


def grab(camera):
    taken, picture = camera.read()
    if not taken:
        sys.exit("The camera has stopped sending pictures. Check its cable, and close other programs that use it.")
    return picture


def hold(camera, name, switch, automatic, manual):
    """Lets an automatic control settle and turns it off, unless that spoils the picture, as on some webcams."""
    shades = []
    for value in (automatic, manual):
        obeyed = camera.set(switch, value)
        for _ in range(20):
            picture = grab(camera)
        shades.append(np.array(cv2.mean(picture)))
    if not obeyed or abs(shades[1] - shades[0]).max() > 0.15 * shades[0].max():
        camera.set(switch, automatic)
        print(f"This camera's {name} stays automatic, so keep the light bright and even.", file=sys.stderr)


def webcam_pictures(options):
    source = int(options.camera) if options.camera.isdecimal() else options.camera
    # Windows' default backend can take minutes to open a camera.
    backend = {"linux": cv2.CAP_V4L2, "win32": cv2.CAP_DSHOW}.get(sys.platform, cv2.CAP_ANY)
    camera = cv2.VideoCapture(source, backend)
    if not camera.isOpened():
        sys.exit(f"Cannot open camera {source}. Close other programs that use it, or try --camera 1 or --camera pi.")
    settings = [
        (cv2.CAP_PROP_FOURCC, cv2.VideoWriter_fourcc(*"MJPG")),  # Many webcams are fast only in this format.
        (cv2.CAP_PROP_FRAME_WIDTH, options.size[0]),
        (cv2.CAP_PROP_FRAME_HEIGHT, options.size[1]),
        (cv2.CAP_PROP_FPS, options.fps),
    ]
    # DirectShow forgets the format whenever the size or the rate is set.
    for setting in reversed(settings) if backend == cv2.CAP_DSHOW else settings:
        camera.set(*setting)
    camera.set(cv2.CAP_PROP_BUFFERSIZE, 2)  # One to fill and one to read. More would hold old pictures.
    hold(camera, "exposure", cv2.CAP_PROP_AUTO_EXPOSURE, *((3, 1) if backend == cv2.CAP_V4L2 else (1, 0)))
    hold(camera, "white balance", cv2.CAP_PROP_AUTO_WB, 1, 0)
    while True:
        yield grab(camera)


def file_pictures(options):
    video = cv2.VideoCapture(options.camera)
    taken, picture = video.read()
    if not taken:
        sys.exit(f"Cannot read {options.camera} as a video. Give --camera a video file, a webcam's number, or pi.")
    while taken:
        yield picture
        taken, picture = video.read()


def open_uart(path, baud):
    if os.name != "posix":
        sys.exit("--uart needs Linux or macOS. Leave it out, and pipe the lines to ballplate.")
    import termios

    speed = getattr(termios, f"B{baud}", None)
    if speed is None:
        sys.exit(f"A serial port cannot run at {baud} baud. Use a standard rate, such as 115200.")
    try:
        port = os.open(path, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
        # Eight bits, no parity, no flow control, and no changes to the bytes.
        flags = termios.CS8 | termios.CLOCAL
        termios.tcsetattr(port, termios.TCSANOW, [0, 0, flags, 0, speed, speed, termios.tcgetattr(port)[6]])
    except (OSError, termios.error) as error:
        sys.exit(
            f"Cannot use {path}: {error.args[-1]}. Join the dialout group. "
            "On a Pi, turn the serial port on and its login shell off in raspi-config."
        )
    os.set_blocking(port, True)
    return port


def show(picture, hsv, mask, ball, options):
    def clicked(event, column, row, *_):
        if event == cv2.EVENT_LBUTTONDOWN and 0 <= row < mask.shape[0] and 0 <= column < mask.shape[1]:
            print(advice(hsv, column, row, options), file=sys.stderr)

    view = np.where(mask[..., None], picture, picture // 3)
    if ball:
        cv2.drawMarker(view, (round(ball.column), round(ball.row)), (0, 255, 0))
    cv2.imshow("ballplate", view)
    cv2.setMouseCallback("ballplate", clicked)
    if cv2.waitKey(1) in (27, ord("q")):
        sys.exit()


def main():
    options = read_options()
    if options.show and sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        sys.exit("--show needs a desktop. Leave it out, or log in with ssh -X.")
    output = open_uart(options.uart, options.baud) if options.uart else sys.stdout.fileno()
    if options.camera == "pi":
        pictures = pi_pictures(options)
    elif options.camera.isdecimal() or options.camera.startswith("/dev/"):
        pictures = webcam_pictures(options)
    else:
        pictures = file_pictures(options)

    hint = f"No ball has been seen with --colour {options.colour}. Run with --show, and click the ball."
    ball, steady, look_alikes = None, 0, []
    for count, picture in enumerate(pictures, 1):
        hsv = cv2.cvtColor(picture, cv2.COLOR_BGR2HSV)
        mask = pixels_of_colour(hsv, options.colour, options.saturation)
        blobs = round_blobs(hsv, mask, options.colour, *options.ball)
        last = ball
        ball = next((blob for blob in blobs if not any(same(blob, other) for other in look_alikes)), None)
        steady = steady + 1 if ball and last and math.dist(ball[:2], last[:2]) < 3 * ball.radius else 0
        if steady >= STEADY:
            look_alikes = [blob for blob in blobs if blob is not ball]
        if ball:
            hint = None
        elif hint and count == PATIENCE:
            print(hint, file=sys.stderr)
        try:
            os.write(output, b"$%.2f,%.2f\n" % ball[:2] if ball else b"$none\n")
        except OSError as error:
            # A closed pipe only means that its reader has finished.
            sys.exit(f"Cannot write to {options.uart}: {error.strerror}. Check its cable." if options.uart else 0)
        if options.show:
            show(picture, hsv, mask, ball, options)
    if hint and count < PATIENCE:
        print(hint, file=sys.stderr)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        pass
