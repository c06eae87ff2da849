#!/usr/bin/env python3
"""SciPy's part of the benchmark `bsplines`: reads knots, points and places, and prints a time and a check."""

import json
import sys
import timeit

import numpy as np
from scipy.interpolate import BSpline


def main() -> None:
    knots, points, ts = map(np.array, json.load(sys.stdin))
    spline = BSpline(knots, points, 3)
    seconds = min(timeit.repeat(lambda: spline(ts), number=1, repeat=30))
    print(seconds * 1e9 / len(ts), spline(ts[len(ts) // 2])[1])


if __name__ == "__main__":
    main()
