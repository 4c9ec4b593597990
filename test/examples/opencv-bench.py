"""Runs examples/opencv.py on rendered pictures, and prints what it did as JSON.

Standard input is one JSON job: `pictures`, each a list of shapes; the tracker's `args`; and optionally a stand-in
`camera` with its `quirk`, `output`, which is "uart" or "closed", the `plate`'s colour, a `platform`, and a `click` in the
window of --show.
"""
import json
import os
import runpy
import sys
import tempfile
import termios
import types
from pathlib import Path

import cv2
import numpy as np

TRACKER = Path(__file__).parents[2] / "examples/opencv.py"
job = json.load(sys.stdin)
random = np.random.default_rng(1)
rows, columns = np.mgrid[:240, :320].astype(np.float32)
calls = []
opened = []


def render(shapes):
    """Soft-edged shapes in blue, green and red, under uneven light, with sensor noise."""
    picture = np.full((240, 320, 3), job.get("plate", (120, 125, 130)), np.float32)
    for shape in shapes:
        across, down = columns - shape["at"][0], rows - shape["at"][1]
        if "radius" in shape:
            inside = shape["radius"] - np.hypot(np.maximum(abs(across) - shape.get("smear", 0), 0), down)
        else:
            inside = np.minimum(shape["half"][0] - abs(across), shape["half"][1] - abs(down))
        cover = np.clip(inside + 0.5, 0, 1)[..., None]
        picture += cover * (np.float32(shape["colour"]) - picture)
    picture *= (1 - columns / 1600)[..., None]
    return np.uint8(np.clip(picture + random.normal(0, 4, picture.shape), 0, 255))


pictures = [render(shapes) for shapes in job["pictures"]]


class Webcam:
    """Shows the first picture 80 times, while the tracker sets it up, and is unplugged after the last."""

    def __init__(self, _, backend):
        opened.append(next(name for name in ("V4L2", "DSHOW", "ANY") if getattr(cv2, f"CAP_{name}") == backend))
        self.left = [pictures[0]] * 80 + pictures
        self.settings = {}

    def isOpened(self):
        return job.get("quirk") != "busy"

    def set(self, setting, value):
        self.settings[setting] = value
        opened.extend(name for name in ("FOURCC", "FRAME_WIDTH", "FPS") if getattr(cv2, f"CAP_PROP_{name}") == setting)
        names = ("AUTO_EXPOSURE", "AUTO_WB", "BUFFERSIZE")
        calls.extend([name, value] for name in names if getattr(cv2, f"CAP_PROP_{name}") == setting)
        return True

    def read(self):
        if not self.left:
            return False, None
        dark = job.get("quirk") == "dark" and self.settings.get(cv2.CAP_PROP_AUTO_EXPOSURE) == 1
        return True, self.left.pop(0) // (8 if dark else 1)


class PiCamera:
    """A Camera Module 2, which is stopped with Ctrl-C after the last picture."""

    sensor_modes = [
        {"unpacked": "SRGGB10", "size": (640, 480), "fps": 103.33, "crop_limits": (1000, 752, 1280, 960)},
        {"unpacked": "SRGGB10", "size": (1640, 1232), "fps": 41.85, "crop_limits": (0, 0, 3280, 2464)},
        {"unpacked": "SRGGB10", "size": (1920, 1080), "fps": 47.57, "crop_limits": (680, 692, 1920, 1080)},
        {"unpacked": "SRGGB10", "size": (3280, 2464), "fps": 21.19, "crop_limits": (0, 0, 3280, 2464)},
    ]

    def create_video_configuration(self, **configuration):
        return configuration

    def configure(self, configuration):
        calls.append(["configure", configuration])

    def start(self):
        pass

    def capture_metadata(self):
        return {"ExposureTime": 8000, "AnalogueGain": 2, "ColourGains": (1.5, 1.8), "Lux": 400}

    def set_controls(self, controls):
        calls.append(["controls", controls])

    def capture_array(self):
        if not pictures:
            raise KeyboardInterrupt
        return pictures.pop(0)


with tempfile.TemporaryDirectory() as folder:
    args = job.get("args", [])
    if job.get("camera") == "webcam":
        cv2.VideoCapture = Webcam
    elif job.get("camera") == "pi":
        sys.modules["picamera2"] = None if job.get("quirk") == "missing" else types.SimpleNamespace(Picamera2=PiCamera)
        args = ["--camera", "pi", *args]
    else:
        video = cv2.VideoWriter(f"{folder}/plate.avi", cv2.VideoWriter_fourcc(*"MJPG"), 30, (320, 240))
        for picture in pictures:
            video.write(picture)
        video.release()
        args = ["--camera", f"{folder}/plate.avi", *args]

    sys.platform = job.get("platform", "linux")
    if "click" in job:
        os.environ["DISPLAY"] = "stand-in"
        cv2.imshow = cv2.waitKey = lambda *_: None
        cv2.setMouseCallback = lambda _, clicked: clicked(cv2.EVENT_LBUTTONDOWN, *job["click"])
        args = ["--show", *args]

    report = os.fdopen(os.dup(1), "w")
    reader, writer = os.pipe()
    os.dup2(writer, 1)
    if job.get("output") == "closed":
        os.close(reader)
    if job.get("output") == "uart":
        reader, port = os.openpty()
        args = ["--uart", os.ttyname(port), *args]

    os.chdir(folder)
    sys.argv = [str(TRACKER), *args]
    result = {"exit": 0, "calls": calls, "opened": opened, "text": ""}
    try:
        runpy.run_path(str(TRACKER), run_name="__main__")
    except SystemExit as stop:
        result["exit"] = stop.code or 0

    if job.get("output") == "uart":
        speed = termios.tcgetattr(port)[5]
        result["baud"] = next(baud for baud in (38400, 57600, 115200) if getattr(termios, f"B{baud}") == speed)
        writer = port
    if job.get("output") != "closed":
        # Whatever the tracker has left in a buffer comes too late for this mark.
        os.write(writer, b"#")
        while not result["text"].endswith("#"):
            result["text"] += os.read(reader, 65536).decode()
        result["text"] = result["text"][:-1]
    json.dump(result, report)
    report.close()
