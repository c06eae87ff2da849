#!/usr/bin/env python3
"""Writes tests/data/literature.csv: what reference.py writes, for specs/literature."""

from collections.abc import Callable, Sequence
from functools import partial

from mpmath import mp
from reference import FRACTIONS, Function, Functions, Real, bernstein, combine, powers, rows, spline, write

Functional = Callable[[Function], Real]


def dual(space: Functions, functionals: Sequence[Functional]) -> Functions:
    """The functions of which each has one of the functionals equal to 1, and the others 0."""
    inverse = mp.matrix([[functional(f) for f in space] for functional in functionals]) ** -1
    return [combine(list(inverse[:, column]), space) for column in range(len(space))]


def hermite(space: Functions, start: Real, end: Real) -> Functions:
    return dual(space, [partial(mp.diff, x=x, n=order) for x in (start, end) for order in (0, 1)])


def indexed(count: int, member: Callable[[int, Real], Real]) -> Functions:
    return [partial(member, i) for i in range(count)]


def annulus(k: Real) -> Functions:
    kinds = [mp.besselj, mp.bessely, mp.besseli, mp.besselk]
    return hermite(indexed(4, lambda i, t: kinds[i](0, k * t)), 1, 2)


def winkler(frequency: Real) -> Functions:
    w = max(frequency, mp.mpf("1e-11"))
    pairs = [(first, second) for first in (mp.cosh, mp.sinh) for second in (mp.cos, mp.sin)]
    return hermite(indexed(4, lambda i, t: pairs[i][0](w * t) * pairs[i][1](w * t)), 0, 1)


def fitted(peclet: Real) -> Functions:
    def rise(t: Real) -> Real:
        return mp.expm1(peclet * t) / mp.expm1(peclet) if peclet else t

    return [lambda t: 1 - rise(t), rise]


def gelfond() -> Functions:
    """As divided differences of t^x at the exponents."""
    exponents = [mp.mpf(x) for x in (0, 1.5, 2.5, 4)]

    def member(i: int, t: Real) -> Real:
        own = exponents[i:]
        difference = mp.fsum(t**x / mp.fprod(x - y for y in own if y != x) for x in own)
        return (-1) ** (3 - i) * mp.fprod(own[1:]) * difference

    return indexed(4, member)


def variable_degree() -> Functions:
    p, q = mp.mpf(21) / 10, mp.mpf(29) / 4

    def second(t: Real) -> Real:
        return (1 - t - (1 - t) ** p + (t**q - 1 + (1 - t) ** p) / q) / (1 - 1 / p - 1 / q)

    return [lambda t: (1 - t) ** p, second, lambda t: 1 - (1 - t) ** p - t**q - second(t), lambda t: t**q]


def histopolation() -> Functions:
    space = [*powers(1), lambda t: mp.sin(2 * t), lambda t: mp.cos(2 * t)]
    return dual(space, [lambda f: f(0), lambda f: mp.quad(f, [0, 1]), lambda f: f(1)])


def polynomial(n: int, i: int, t: Real) -> Real:
    return mp.binomial(n, i) * t**i * (1 - t) ** (n - i)


def lambda_bernstein(n: int, shape: Real) -> Functions:
    def moved(i: int, t: Real) -> Real:
        return mp.mpf(n - 2 * i + 1) / (n * n - 1) * polynomial(n + 1, i, t) if 1 <= i <= n else 0

    return indexed(n + 1, lambda i, t: polynomial(n, i, t) + shape * (moved(i, t) - moved(i + 1, t)))


def modified_sine() -> Functions:
    def rise(t: Real) -> Real:
        if t < 1 / 8 or t >= 7 / 8:
            return (4 * (t > 0.5) + mp.pi * t - mp.sinpi(4 * t) / 4) / (4 + mp.pi)
        return (2 + mp.pi * t - 9 * mp.sinpi((4 * t + 1) / 3) / 4) / (4 + mp.pi)

    return [lambda t: 1 - rise(t), rise]


def q_bernstein(q: Real) -> Functions:
    """By the q-Pascal recursion, which has no 0/0."""

    def member(n: int, i: int, t: Real) -> Real:
        if not 0 <= i <= n or n == 0:
            return mp.mpf(i == 0)
        raised = q ** (n - i) * t * member(n - 1, i - 1, t)
        return raised + (1 - q ** (n - i - 1) * t) * member(n - 1, i, t)

    return indexed(6, partial(member, 5))


def q_bezier(*shapes: Real) -> Functions:
    padded = [0, *shapes, 0]

    def member(i: int, t: Real) -> Real:
        return t**i * (1 - t) ** (9 - i) * (mp.binomial(9, i) + padded[i] * (1 - t) - padded[i + 1] * t)

    return indexed(10, member)


def recursive_trig(alpha: Real, beta: Real) -> Functions:
    """The recursion is a convolution with Bernstein polynomials in the sine."""

    def member(i: int, t: Real) -> Real:
        s, c = mp.sinpi(t / 2), mp.cospi(t / 2)
        first, last = (1 - s) * (1 - alpha * s), (1 - c) * (1 - beta * c)
        seeds = enumerate([first, 1 - first - last, last])
        return mp.fsum(seed * polynomial(4, i - j, s) for j, seed in seeds if 0 <= i - j <= 4)

    return indexed(7, member)


def snake(count: Real) -> Functions:
    def last(t: Real) -> Real:
        return (mp.sinpi(t / count) / mp.sinpi(1 / count)) ** 2 / 2

    return [lambda t: last(1 - t), lambda t: 1 - last(t) - last(1 - t), last]


def superspiral() -> Functions:
    """The integrals come from Taylor series about the middle, which fall by a factor of 3 a term."""

    def radius(k: int) -> Real:
        factor = mp.rf(0.5, k) / mp.rf(2.5, k) * (-1) ** k
        return factor * mp.hyp2f1(0.5 + k, 1 + k, 2.5 + k, -0.5)

    def along(direction: Function) -> Function:
        radii = [radius(k) for k in range(75)]
        waves = [direction(0.5 + k * mp.pi / 2) / mp.factorial(k) for k in range(75)]
        series = [mp.fdot(radii[: k + 1], waves[k::-1]) / (k + 1) for k in range(75)]
        return lambda t: (t - 0.5) * mp.polyval(series[::-1], t - 0.5)

    return bernstein([*powers(1), along(mp.cos), along(mp.sin)])


def tension(rho: Real) -> Functions:
    w = max(rho, mp.mpf("1e-11"))

    def last(t: Real) -> Real:
        return (mp.sinh(w * t) - w * t) / (2 * w * (mp.cosh(w) - 1))

    return spline(lambda t: last(1 - t), last)


def cycloidal(degree: int, length: Real) -> Functions:
    return bernstein([*powers(degree - 1), mp.cos, mp.sin], 0, length)


def lanczos() -> Functions:
    return indexed(4, lambda i, t: mp.sincpi(t + 1 - i) * mp.sincpi((t + 1 - i) / 2))


def alpha_beta(alpha: Real, beta: Real) -> Functions:
    """Each end has its cubic Hermite function, cut in two."""
    return [
        lambda t: (1 - t) ** alpha,
        lambda t: (1 - t) ** 2 * (1 + 2 * t) - (1 - t) ** alpha,
        lambda t: t**2 * (3 - 2 * t) - t**beta,
        lambda t: t**beta,
    ]


def catmull_rom(before: Real, after: Real) -> Functions:
    """As the cubic with the slopes of the parabolas through three neighbouring knots."""
    knots = [before, mp.mpf(0), mp.mpf(1), after]

    def slope(i: int, centre: int) -> Real:
        near = range(centre - 1, centre + 2)

        def lagrange(t: Real) -> Real:
            return mp.fprod((t - knots[j]) / (knots[i] - knots[j]) for j in near if j != i)

        return mp.diff(lagrange, knots[centre]) if i in near else 0

    cubics = hermite(powers(4), 0, 1)
    return [combine([int(i == 1), slope(i, 1), int(i == 2), slope(i, 2)], cubics) for i in range(4)]


def class_shape(nose: Real, tail: Real) -> Functions:
    return indexed(6, lambda i, t: t**nose * (1 - t) ** tail * polynomial(5, i, t))


def trapezoid(blend: Real) -> Functions:
    """By truncated powers."""

    def rise(t: Real) -> Real:
        return (t**2 - max(t - blend, 0) ** 2 - max(t - 1 + blend, 0) ** 2) / (2 * blend * (1 - blend))

    return [lambda t: 1 - rise(t), rise]


def tukey(fraction: Real) -> Functions:
    return [lambda t: mp.sinpi(min(t, 1 - t, fraction / 2) / fraction) ** 2]


def weights(*own: Real) -> Functions:
    def member(i: int, t: Real) -> Real:
        return own[i] * polynomial(3, i, t) / mp.fsum(own[j] * polynomial(3, j, t) for j in range(4))

    return indexed(4, member)


NONE: list[list[float]] = [[]]
SHAPES: list[list[float]] = [[1, 9, 36, 84, 126, 126, 84, 36, 9], [-9, 3.3, -84, 0.1, 126, -84, 7, -9, 2.5]]
BASES: list[tuple[str, Callable[..., Functions], list[list[float]]]] = [
    ("AlphaBeta", alpha_beta, [[2, 20], [2.1, 7.7]]),
    ("Annulus", annulus, [[0.5], [3.3]]),
    ("CatmullRom", catmull_rom, [[-10, 1.1], [-0.3, 4.4]]),
    ("ClassShape", class_shape, [[0.5, 1], [0.93, 0.61]]),
    ("Cycloidal", partial(cycloidal, 5), [[1e-6], [0.7], [5.9], [8.9]]),
    ("Cycloidal7", partial(cycloidal, 7, 11), NONE),
    ("Fitted", fitted, [[-1000], [-1e-9], [0], [4.4], [777]]),
    ("Gelfond", gelfond, NONE),
    ("Histopolation", histopolation, NONE),
    ("LambdaBernstein", partial(lambda_bernstein, 5), [[-1], [0.3]]),
    ("LambdaBernstein12", partial(lambda_bernstein, 12), [[1]]),
    ("Lanczos", lanczos, NONE),
    ("ModifiedSine", modified_sine, NONE),
    ("QBernstein", q_bernstein, [[1e-9], [0.6], [1]]),
    ("QBezier", q_bezier, SHAPES),
    ("GtBezier", recursive_trig, [[-1, 1], [0.3, -0.6]]),
    ("Snake", snake, [[3], [7.7], [1e18]]),
    ("Superspiral", superspiral, NONE),
    ("Tension", tension, [[0], [17.3], [1000]]),
    ("Trapezoid", trapezoid, [[0.011], [0.37]]),
    ("Tukey", tukey, [[0.051], [0.77]]),
    ("VariableDegree", variable_degree, NONE),
    ("Weights", weights, [[0.1, 10, 0.1, 10], [7.7, 0.3, 1.9, 0.6]]),
    ("Winkler", winkler, [[0], [2.2], [10]]),
]
# These have a branch point at an end, so differences give no derivatives near the ends.
BRANCHED = ["AlphaBeta", "ClassShape", "Gelfond", "VariableDegree"]


def domain(name: str, parameters: list[float]) -> tuple[float, float]:
    if name == "Cycloidal":
        return 0, parameters[0]
    return {"Annulus": (1, 2), "Cycloidal7": (0, 11)}.get(name, (0, 1))


def main() -> None:
    # Enough for these bases, and the Bessel functions of the second kind are slow.
    mp.dps = 90
    table = []
    for name, make, settings in BASES:
        for parameters in settings:
            functions, (start, end) = make(*map(mp.mpf, parameters)), domain(name, parameters)
            for fraction in FRACTIONS:
                highest = 0 if name in BRANCHED and not 1e-3 < fraction < 0.999 else 2
                table += rows(name, parameters, functions, start + (end - start) * fraction, highest)
    write("literature.csv", table)


if __name__ == "__main__":
    main()
