"""As control.c."""
import math
import sys
from controller import DT, Rig

STATES = ["rising", "no-ball", "catching", "approaching", "on-path"]
rig = Rig()
for k, line in enumerate(sys.stdin):
    seen, column, row = map(float, line.split())

    def path(ahead):
        angle = 2 * math.pi * (k + ahead) * DT / 7
        return 0.05 * math.cos(angle), 0.05 * math.sin(angle)

    places = rig.step((column, row) if seen else None, path)
    print(STATES.index(rig.state), *places, flush=True)
