#!/usr/bin/env python3
"""Writes tests/data/bsplines.json: polynomial splines from SciPy, and other spaces' B-splines from mpmath.

The latter match derivatives at the breaks, which loses many digits but has 400 to lose.
"""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from mpmath import mp
from scipy.interpolate import BSpline, CubicSpline, make_interp_spline, make_lsq_spline

mp.dps = 400
Real = Any
Case = dict[str, Any]
# The derivative of an order at a place, on a span of length 1.
Generator = Callable[[int, Real], Real]
RANDOM = np.random.default_rng(2026)


def power(n: int) -> Generator:
    return lambda order, u: mp.ff(n, order) * u ** (n - order) if order <= n else mp.zero


def exponential(rate: Real) -> Generator:
    return lambda order, u: rate**order * mp.exp(rate * u - max(rate, 0))


def waves(rate: Real) -> list[Generator]:
    def wave(phase: int) -> Generator:
        return lambda order, u: rate**order * mp.sin(rate * u + (order + phase) * mp.pi / 2)

    return [wave(0), wave(1)]


def generators(name: str, degree: int, alpha: Real) -> list[Generator]:
    own = {
        "polynomial": [],
        "hyperbolic": [exponential(alpha), exponential(-alpha)],
        "trigonometric": waves(alpha),
        "harmonic": [g for multiple in range(1, degree // 2 + 1) for g in waves(multiple * alpha)],
    }[name]
    return [*map(power, range(degree + 1 - len(own))), *own]


def bernstein(space: Sequence[Generator]) -> list[Generator]:
    """Differences of the transitions from 0 to 1. The first generator is the constant."""
    n = len(space) - 1

    def transition(i: int) -> Any:
        ends = [(order, 0) for order in range(i)] + [(order, 1) for order in range(n + 1 - i)]
        rows = mp.matrix([[g(order, mp.mpf(u)) for g in space] for order, u in ends])
        return mp.lu_solve(rows, mp.matrix([int(end == (0, 1)) for end in ends]))

    def combination(factors: Any) -> Generator:
        return lambda order, u: mp.fsum(c * g(order, mp.mpf(u)) for c, g in zip(factors, space, strict=True))

    steps = [*map(transition, range(n + 1)), mp.zeros(n + 1, 1)]
    return [combination(steps[i] - steps[i + 1]) for i in range(n + 1)]


def mixed(breaks: list[float], smoothness: list[int], spans: list[tuple[str, int, float]]) -> Case:
    """Each span is a kind of space, its degree, and its parameter over its length."""
    lengths = [mp.mpf(b) - mp.mpf(a) for a, b in zip(breaks, breaks[1:], strict=False)]
    named = [(name, degree, rate * float(h)) for (name, degree, rate), h in zip(spans, lengths, strict=True)]
    bases = [bernstein(generators(name, degree, mp.mpf(alpha))) for name, degree, alpha in named]
    # A function is a factor for each of some (span, function) pairs.
    splines = [{(span, i): mp.one} for span, basis in enumerate(bases) for i in range(len(basis))]

    def derivative(spline: Any, span: int, order: int, u: Real) -> Real:
        terms = (c * bases[span][i](order, u) for (own, i), c in spline.items() if own == span)
        return mp.fsum(terms) / lengths[span] ** order

    for left, most in enumerate(smoothness):
        for order in range(most + 1):
            first = max(i for i, s in enumerate(splines) if any(span == left for span, _ in s)) - order
            old = splines[first : first + order + 2]
            jumps = [derivative(s, left + 1, order, 0) - derivative(s, left, order, 1) for s in old]
            new, own = [], mp.one
            for i in range(order + 1):
                taken = -own * jumps[i] / jumps[i + 1]
                keys = old[i].keys() | old[i + 1].keys()
                new.append({key: own * old[i].get(key, 0) + taken * old[i + 1].get(key, 0) for key in keys})
                own = 1 - taken
            splines[first : first + order + 2] = new

    rows = []
    for span, h in enumerate(lengths):
        for t in (breaks[span], breaks[span] + 0.37 * float(h)):
            u = (mp.mpf(t) - mp.mpf(breaks[span])) / h
            orders = [[float(mp.chop(derivative(s, span, r, u), 1e-30)) for s in splines] for r in range(3)]
            rows.append({"t": t, "orders": orders})
    return {"breaks": breaks, "smoothness": smoothness, "spans": named, "at": rows}


def sampled(spline: Any, start: float, end: float, **given: Any) -> Case:
    ts = [start, *RANDOM.uniform(start, end, 6), end]
    rows = [{"t": t, "orders": [spline(t, order).tolist() for order in range(3)]} for t in ts]
    return {**{key: np.asarray(value).tolist() for key, value in given.items()}, "at": rows}


def random_points(count: int) -> Any:
    return RANDOM.uniform(-1, 1, (count, 2)).round(3)


def curve(degree: int, knots: Sequence[float]) -> Case:
    points = random_points(len(knots) - degree - 1)
    spline = BSpline(knots, points, degree)
    return sampled(spline, knots[degree], knots[-degree - 1], degree=degree, knots=knots, points=points)


def interpolant(degree: int, ends: str) -> Case:
    ts, points, tangents = [0, 0.5, 0.53, 2, 4.5, 5, 9], random_points(7), random_points(2)
    if ends == "periodic":
        points[-1] = points[0]
    if degree == 3:
        spline = CubicSpline(ts, points, bc_type=[(1, v) for v in tangents] if ends == "tangents" else ends)
    else:
        natural = [(order, [0, 0]) for order in (3, 4)]
        spline = make_interp_spline(ts, points, 5, bc_type=(natural, natural) if ends == "natural" else ends)
    return sampled(spline, 0, 9, degree=degree, ends=ends, ts=ts, points=points, tangents=tangents)


def least_squares() -> Case:
    knots, ts, points = [0] * 4 + [0.3, 1, 1, 2.5] + [4] * 4, np.linspace(0, 4, 41), random_points(41)
    return sampled(make_lsq_spline(ts, points, knots), 0, 4, knots=knots, ts=ts, points=points)


def main() -> None:
    spread = [0, 1, 1 + 1e-9, 1.001, 2, 2.000001, 3]
    mixture = [("polynomial", 3, 0), ("hyperbolic", 4, 3), ("trigonometric", 3, 1.5), ("polynomial", 2, 0)]
    table = {
        "curves": [
            curve(1, [0, 0, 1, 1, 3, 4, 4]),
            curve(3, [0] * 4 + [25, 35, 35, 55, 55, 55, 65] + [85] * 4),
            curve(3, [-3, -2.5, -1, 0, 0.2, 1, 2, 4, 4.5, 7]),
            curve(2, [-1, 0, 0, 1, 1, 2, 2, 3]),
            curve(7, [0] * 8 + [0.01, 1, 1.5, 40] + [41] * 8),
            curve(15, [0] * 16 + [0.3, 1, 1.1] + [2] * 16),
        ],
        "interpolants": [
            *(interpolant(3, ends) for ends in ("natural", "tangents", "periodic")),
            *(interpolant(5, ends) for ends in ("natural", "periodic")),
        ],
        "fit": least_squares(),
        "spaces": [
            mixed(spread, [2] * 5, [("polynomial", 3, 0)] * 6),
            mixed(spread, [2] * 5, [("hyperbolic", 3, 9)] * 6),
            mixed(spread, [6] * 5, [("hyperbolic", 7, 3)] * 6),
            mixed([0, 1, 2, 3, 4.5], [2, 3, 2], mixture),
            mixed([0, 0.5, 1.5, 1.52, 3], [3, 3, 1], [("harmonic", 4, 1)] * 4),
        ],
    }
    lines = (f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in table.items())
    (Path(__file__).parent.parent / "tests/data/bsplines.json").write_text("{" + ",\n".join(lines) + "}\n")


if __name__ == "__main__":
    main()
