#!/usr/bin/env python3
"""Writes tests/data/reference.csv: values and two derivatives of every test basis, from mpmath.

Nothing here shares a method with the compiler. Functions come from the papers' closed forms where
there are some, and derivatives from differences at 150 digits.
"""

import csv
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from mpmath import mp

mp.dps = 150
Real = Any
Function = Callable[[Real], Real]
Functions = Sequence[Function]
Row = list[str]


def combine(weights: Sequence[Real], functions: Functions) -> Function:
    return lambda t: mp.fsum(w * f(t) for w, f in zip(weights, functions, strict=True))


def powers(count: int) -> list[Function]:
    def power(n: int) -> Function:
        return lambda t: t**n

    return [power(n) for n in range(count)]


def bernstein(space: Functions, start: Real = 0, end: Real = 1) -> Functions:
    """Each function from its own zeros and one value, then all scaled to sum to 1."""
    n = len(space)
    start, end = mp.mpf(start), mp.mpf(end)
    jets = [[list(mp.diffs(f, x, n - 2)) for f in space] for x in (start, end)]
    raw = []
    for i in range(n):
        zeros = [(0, order) for order in range(i)] + [(1, order) for order in range(n - 1 - i)]
        rows = [[jet[order] for jet in jets[side]] for side, order in zeros]
        raw.append(list(mp.lu_solve([*rows, [f((start + end) / 2) for f in space]], [0] * (n - 1) + [1])))
    ts = [start + (end - start) * (j + 1) / (n + 1) for j in range(n)]
    scales = mp.lu_solve([[combine(row, space)(t) for row in raw] for t in ts], [1] * n)
    return [combine([scale * c for c in row], space) for scale, row in zip(scales, raw, strict=True)]


def tension(alpha: Real) -> Functions:
    """The closed form, since solving for it would lose 430 digits at a tension of 1000."""
    a = max(alpha, mp.mpf("1e-11"))

    def last(t: Real) -> Real:
        return (mp.sinh(a * t) - a * t) / (mp.sinh(a) - a)

    def inner(t: Real) -> Real:
        leg = (mp.sinh(a) - a) / (a * (mp.cosh(a) - 1))
        return (t - leg * (1 - last(1 - t) - last(t)) - last(t)) / (1 - 2 * leg)

    return [mirrored(last), mirrored(inner), inner, last]


def mirrored(f: Function) -> Function:
    return lambda t: f(1 - t)


def waves(sine: Function, cosine: Function, frequency: Real) -> list[Function]:
    # A frequency of 0 stands for the limit; 1e-11 is within 1e-22 of it, since the bases are even in it.
    w = max(frequency, mp.mpf("1e-11"))
    return [lambda t: sine(w * t), lambda t: cosine(w * t)]


def linear(sine: Function, frequency: Real) -> Functions:
    f = waves(sine, sine, frequency)[0]
    return [lambda t: f(1 - t) / f(1), lambda t: f(t) / f(1)]


def jacobi_function(name: str, k: Real, scale: Real = 1) -> Function:
    return lambda t: mp.re(mp.ellipfun(name, scale * t, m=k * k))


def jacobi(k: Real, d: Real) -> Functions:
    """Miura et al. 2026, Eq. 76 and 77."""
    q = mp.ellipk(k * k)
    sn = jacobi_function("sn", k, q)
    space = [lambda t: 1 - t, mirrored(sn), sn, lambda t: t]
    a = [-(d - q * q + q), d - q, d + q - d * q, d * q - d - q]
    b = [d, -d, d * (q - 1), d * (1 - q)]
    return [combine([c / ((q - 2) * q) for c in row], space) for row in (a, b, b[::-1], a[::-1])]


def jacobi_quadratic(k: Real) -> Functions:
    sn, cn = (jacobi_function(name, k, mp.ellipk(k * k)) for name in ("sn", "cn"))
    return [lambda t: 1 - sn(t), lambda t: sn(t) + cn(t) - 1, lambda t: 1 - cn(t)]


def around(first: Function, last: Function) -> Functions:
    return [first, lambda t: 1 - first(t) - last(t), last]


def multiquadric(c: Real, d: Real = None) -> Functions:
    """Miura et al. 2026, Eq. 4, corrected. The inner functions scale with the end slope d."""
    s = mp.sqrt(c * c + 1)
    d = d or (2 * c * c + 1 + c * s) / (c * s)

    def inner(t: Real) -> Real:
        return (s + c) * s * d * (t + c * mp.hypot(c, 1 - t) - s * mp.hypot(c, t))

    def last(t: Real) -> Real:
        return t - inner(t) / d + (1 / d - 1) * inner(1 - t)

    return [mirrored(last), inner, mirrored(inner), last]


def spline(first: Function, last: Function) -> Functions:
    """A cubic-like B-spline segment from its two outer functions."""
    return [first, lambda t: 1 - t - 2 * first(t) + last(t), lambda t: t + first(t) - 2 * last(t), last]


def cth(lambda0: Real, lambda1: Real) -> Functions:
    parts = [lambda x: x / 2 - mp.sinpi(x / 2) / mp.pi, lambda x: (mp.sinh(x) - x) / (2 * mp.cosh(1) - 2)]
    return spline(mirrored(combine([1 - lambda0, lambda0], parts)), combine([1 - lambda1, lambda1], parts))


def quadratic_trig(lam: Real, mu: Real) -> Functions:
    def pair(shape: Real) -> Functions:
        return [
            lambda t: (1 - mp.sinpi(t / 2)) * (1 + (1 - shape) * mp.sinpi(t / 2)),
            lambda t: shape * mp.sinpi(t / 2) * (1 - mp.sinpi(t / 2)),
        ]

    return [*pair(lam), *(mirrored(f) for f in reversed(pair(mu)))]


def rational(w: Real) -> Functions:
    def fraction(i: int) -> Function:
        return lambda t: (terms := [(1 - t) ** 2, 2 * w * t * (1 - t), t * t])[i] / mp.fsum(terms)

    return [fraction(i) for i in range(3)]


def raised(w: Real, times: int) -> Functions:
    """The recursion gives the Bernstein basis of the integrated space, which partial fractions give."""
    root = (1 + mp.sqrt(mp.mpc((w + 1) / (w - 1)))) / 2

    def integral(pole: Real, t: Real) -> Real:
        return (t - pole) ** (times - 1) * mp.log(1 - t / pole)

    def even(t: Real) -> Real:
        return mp.re(integral(root, t) + integral(1 - root, t))

    def odd(t: Real) -> Real:
        return mp.re((integral(root, t) - integral(1 - root, t)) / (2 * root - 1))

    return bernstein([*powers(times + 1), even, odd])


def like_rope(f: Function) -> Functions:
    return bernstein([*powers(2), f, mirrored(f)])


def fresnel(f: Function) -> Function:
    return lambda t: mp.sqrt(mp.pi / 2) * f(t * mp.sqrt(2 / mp.pi))


def across_one(k: Real) -> Functions:
    sn, cn, dn = (jacobi_function(name, k) for name in ("sn", "cn", "dn"))

    def am(t: Real) -> Real:
        return mp.atan2(sn(t), cn(t))

    def epsilon(t: Real) -> Real:
        if k <= 1:
            return mp.ellipe(am(t), k * k)
        # The reciprocal modulus; the winding of its amplitude comes from the quarter period.
        m, u = 1 / (k * k), k * t
        angle = mp.atan2(mp.re(mp.ellipfun("sn", u, m=m)), mp.re(mp.ellipfun("cn", u, m=m)))
        angle += 2 * mp.pi * mp.nint((mp.pi * u / (2 * mp.ellipk(m)) - angle) / (2 * mp.pi))
        return k * mp.ellipe(angle, m) + (1 - k * k) * t

    return [sn, cn, dn, am, epsilon]


def airy(x: Real, derivative: int = 0) -> Real:
    return mp.pi * (mp.airybi(0, 1) * mp.airyai(x, derivative) - mp.airyai(0, 1) * mp.airybi(x, derivative))


def hyperbolic(degree: int) -> Callable[[Real], Functions]:
    return lambda alpha: bernstein([*powers(degree - 1), *waves(mp.sinh, mp.cosh, alpha)])


def circular(degree: int, scale: Real) -> Callable[[Real], Functions]:
    return lambda p: bernstein([*powers(degree - 1), *waves(mp.sin, mp.cos, scale * p)])


ELEMENTARY: Functions = [
    *(mp.cbrt, mp.ln, mp.tan, mp.tanh, mp.sech, mp.asin, mp.acos, mp.atan, mp.asinh, mp.atanh),
    *(lambda t: mp.acosh(1 + t), mp.erf, lambda t: t**t, lambda t: mp.exp(-t * t)),
    *(lambda t: 2**t / 9, lambda t: mp.besselj(3, 9 * t * t)),
]
CALCULUS: Functions = [
    *(lambda t: airy(4 * t), lambda t: airy(t, 1), lambda t: mp.ellipk(t * t), lambda t: mp.ellipe(t * t)),
    *(lambda t: (mp.exp(t) - mp.exp(t * t)) / t, lambda t: mp.cos(t * t) - mp.cos(1)),
]
NONE: list[list[float]] = [[]]
ALPHAS: list[list[float]] = [[0], [1e-4], [1], [6.37], [10]]
BETAS: list[list[float]] = [[1e-9], [0.5], [1.37], [2]]
ANGLES: list[list[float]] = [[1e-9], [0.9], [math.pi]]
WEIGHTS: list[list[float]] = [[0.25], [0.5], [1.7], [4]]
MODULI: list[list[float]] = [[0], [0.5], [0.93], [0.99]]
UNIT = (0.0, 1.0)

# Each basis's name, its functions for given parameters, the parameters to try, and its domain.
BASES: list[tuple[str, Callable[..., Functions], list[list[float]], tuple[float, float]]] = [
    ("Jacobi", jacobi, [[0, 0.5], [0.3, 2], [0.41, 1.3], [0.66, 0.7], [0.75, 2]], UNIT),
    ("Rope", lambda: jacobi(mp.sqrt(mp.mpf(3) / 10), 2), NONE, UNIT),
    ("JacobiQuadratic", jacobi_quadratic, MODULI, UNIT),
    ("JacobiSymmetric", lambda k: around(u := jacobi_quadratic(k)[0], mirrored(u)), MODULI, UNIT),
    ("Eck", multiquadric, [[0.1], [0.37], [1], [10]], UNIT),
    ("Multiquadric", multiquadric, [[0.25, 3], [1, 0.5], [2.9, 1.7], [4, 3]], UNIT),
    ("HBezier1", lambda alpha: linear(mp.sinh, alpha), ALPHAS, UNIT),
    *((f"HBezier{n}", hyperbolic(n), ALPHAS, UNIT) for n in (2, 3, 4)),
    ("Tension", tension, [[0], [0.02], [7.7], [60], [333.3], [1000]], UNIT),
    ("Trig2", lambda: circular(2, mp.pi / 2)(1), NONE, UNIT),
    ("Trig3", lambda: circular(3, mp.pi / 2)(1), NONE, UNIT),
    ("ExtendedTrig1", lambda beta: linear(mp.sin, mp.pi * beta / 2), [[1e-9], [0.5], [1]], UNIT),
    ("ExtendedTrig2", circular(2, mp.pi / 2), [[1e-9], [0.5], [1.99]], UNIT),
    *((f"ExtendedTrig{n}", circular(n, mp.pi / 2), BETAS, UNIT) for n in (3, 4)),
    *((f"CBezier{n}", circular(n, 1), ANGLES, UNIT) for n in (2, 3)),
    ("RationalQuadratic", rational, WEIGHTS, UNIT),
    ("RationalRaised3", lambda w: raised(w, 1), WEIGHTS, UNIT),
    ("RationalRaised4", lambda w: raised(w, 2), WEIGHTS, UNIT),
    ("CtSpline", lambda: cth(0, 0), NONE, UNIT),
    ("ChSpline", lambda: cth(1, 1), NONE, UNIT),
    ("CthSpline", cth, [[-16, 9], [0, 0], [8.912056875738365, -3.3], [9, -16]], UNIT),
    ("CthNonnegative", cth, [[-15.613, 3.941], [0.4, 2.2], [3.941, 3.941]], UNIT),
    ("QuadraticTrig", quadratic_trig, [[0, 2], [1, 1], [1.81, 0.3]], UNIT),
    ("WholeEllipse", lambda: quadratic_trig(2, 2), NONE, (0, 4)),
    ("Cubic", lambda: bernstein(powers(4)), NONE, UNIT),
    ("CubicSpline", lambda: spline(lambda t: (1 - t) ** 3 / 6, lambda t: t**3 / 6), NONE, UNIT),
    ("Bessel", lambda: like_rope(lambda t: mp.besselj(0, 2 * t)), NONE, UNIT),
    (
        "Clothoid",
        lambda: bernstein([*powers(1), fresnel(mp.fresnelc), fresnel(mp.fresnels)], 0.25),
        NONE,
        (0.25, 1),
    ),
    ("Pendulum", lambda: like_rope(lambda t: mp.asin(jacobi_function("sn", 0.5)(t) / 2)), NONE, UNIT),
    ("NearlyPolynomial", lambda: circular(10, 1)(mp.mpf(1) / 3), NONE, UNIT),
    ("Sixteen", lambda: circular(15, 1)(1), NONE, UNIT),
    (
        "TwoFrequencies",
        lambda a, b: bernstein([*powers(2), *waves(mp.sin, mp.cos, a), *waves(mp.sinh, mp.cosh, b)]),
        [[0, 4], [1.3, 2.6], [3, 0.5]],
        UNIT,
    ),
    (
        "RealPowers",
        lambda p: bernstein([*powers(2), lambda t: t**p], 0.125, 2.25),
        [[1.2], [1.7], [3], [5]],
        (0.125, 2.25),
    ),
    ("VariableDegree", lambda: around(lambda t: abs(1 - t) ** 2.5, lambda t: abs(t) ** 2.5), NONE, UNIT),
    ("HalfTurn", lambda: bernstein([*powers(2), mp.sin, mp.cos], 0, mp.pi), NONE, (0, math.pi)),
    ("NearOne", jacobi_quadratic, [[0.2], [0.9999], [1 - 3e-9], [0.9999999999]], UNIT),
    ("AcrossOne", across_one, [[0.5], [1], [1.0001], [2]], (-1, 3)),
    (
        "Quotients",
        lambda: [jacobi_function(a + b, mp.mpf(3) / 5) for a in "nscd" for b in "scd" if a != b],
        NONE,
        (0.25, 1),
    ),
    ("Elementary", lambda: ELEMENTARY, NONE, (0.25, 0.75)),
    ("Calculus", lambda: CALCULUS, NONE, (-0.5, 0.5)),
]
FRACTIONS = [0, 2.0**-40, 0.003, 0.17, 0.3, 0.4999, 0.71, 0.94, 1 - 2.0**-30, 1]


def rows(name: str, parameters: list[float], functions: Functions, t: float, highest: int = 2) -> list[Row]:
    """The values at `t`, and their derivatives up to order `highest`."""
    jets = [list(mp.diffs(f, mp.mpf(t), highest)) for f in functions]
    start = [name, " ".join(map(repr, parameters))]
    values = [
        " ".join(mp.nstr(mp.chop(jet[order], 1e-21), 20) for jet in jets) for order in range(highest + 1)
    ]
    return [[*start, str(order), repr(t), row] for order, row in enumerate(values)]


def write(name: str, table: list[Row]) -> None:
    with (Path(__file__).parent.parent / "tests/data" / name).open("w", newline="") as file:
        header = ["basis", "parameters", "order", "t", "values"]
        csv.writer(file, lineterminator="\n").writerows([header, *table])


def main() -> None:
    table = []
    for name, make, settings, (start, end) in BASES:
        for parameters in settings:
            functions = make(*map(mp.mpf, parameters))
            for fraction in FRACTIONS:
                table += rows(name, parameters, functions, start + (end - start) * fraction)
    write("reference.csv", table)


if __name__ == "__main__":
    main()
