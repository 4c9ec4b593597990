"""Runs an axis's exported law on the linear plant that standard input describes: see `expected` in law.test.js."""
import sys
from gains import Controller, clamp

numbers = map(float, sys.stdin.read().split())


def take(count):
    return [next(numbers) for _ in range(int(count))]


law, twin = Controller(sys.argv[1]), Controller(sys.argv[1])
steps, count, limit = take(3)
plant = [take(5) for _ in range(4)]
samples = take(count)
x, applied = [0.0] * 4, 0.0
for k in range(int(steps)):
    x = [push + sum(a * b for a, b in zip(row, x + [applied]) if a) for row, push in zip(plant, take(4))]
    applied = applied if limit > 0 else next(numbers)
    try:
        wanted = law.step(x, lambda ahead: samples[k + ahead], applied)
        print(wanted, twin.step(x, samples[k : k + twin.horizon], applied), 0)
        applied = clamp(wanted, limit)
    except ValueError:
        print(0, 0, 1)
