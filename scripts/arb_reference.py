#!/usr/bin/env python3
"""Writes basis-compiler/tests/arb.txt: Taylor coefficients of every function of the language, by Arb.

A row is `expression; argument; coefficients about the argument`, lowest order first. Arb's enclosures
are far narrower than the last digit written, or the script fails.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction
from functools import partial
from pathlib import Path

from flint import acb, acb_series, arb, arb_series, ctx, fmpq

TABLE = Path(__file__).resolve().parent.parent / "basis-compiler/tests/arb.txt"
# The compiler's highest precision, 959 bits, is 289 digits.
DIGITS = 300
SPARE_DIGITS = 50
# Leaves room for the cancellation in Bessel's series at 999, and in the hyperbolic functions near zero.
WORKING_BITS = 6000
TERMS = 3

# These are exact in binary, so that the rounding of the argument does not hide that of the function.
TINY = Fraction(1, 2**70)
BELOW_ONE = 1 - Fraction(1, 2**40)
ABOVE_ONE = 1 + Fraction(1, 2**40)
NEAR_PI = Fraction(math.pi)

Function = Callable[[arb_series], arb_series]
Rational = Fraction | int | str


@dataclass
class Case:
    """An expression in `t`, the same function for Arb, and where to compare them."""

    expression: str
    function: Function
    arguments: list[Rational]


def ball(value: Rational) -> arb:
    fraction = Fraction(value)
    return arb(fmpq(fraction.numerator, fraction.denominator))


def real(series: acb_series) -> arb_series:
    coefficients = [series[order] for order in range(series.prec)]
    if not all(coefficient.imag.contains(0) for coefficient in coefficients):
        raise ValueError(f"not real: {series}")
    return arb_series([coefficient.real for coefficient in coefficients], prec=series.prec)


def sinh(t: arb_series) -> arb_series:
    return (t.exp() - (-t).exp()) / 2


def cosh(t: arb_series) -> arb_series:
    return (t.exp() + (-t).exp()) / 2


def power(exponent: Rational, t: arb_series) -> arb_series:
    return t ** arb_series([ball(exponent)])


def cbrt(t: arb_series) -> arb_series:
    return -cbrt(-t) if t[0] < 0 else power("1/3", t)


def bessel(order: int, t: arb_series) -> arb_series:
    """By the hypergeometric series, since the compiler uses the recurrence between orders."""
    if order < 0:
        return bessel(-order, -t)
    series = real(acb_series.hypgeom([], [order + 1], acb_series(-t * t / 4), regularized=True))
    for _ in range(order):
        series *= t / 2
    return series


def ellipk(k: arb_series) -> arb_series:
    return real(acb_series(k * k).elliptic_k())


def ellipe(k: arb_series) -> arb_series:
    """Arb has the value of E but not its series, which follows from that of K if `k` has slope 1."""
    first_kind = ellipk(k)
    series = (1 - k * k) * (first_kind + k * first_kind.derivative())
    series[0] = acb(k[0] * k[0]).elliptic_e().real
    return series


def jacobi_by_thetas(k: Fraction, u: arb_series) -> dict[str, arb_series]:
    """For 0 < k < 1, and `u` of constant slope. Arb's theta functions have period 2, not 2 pi."""
    m = acb(ball(k * k))
    quarter_period = m.elliptic_k().real
    tau = acb(0, 1) * (1 - m).elliptic_k() / quarter_period
    _, zero2, zero3, zero4 = (theta.real for theta in acb.modular_theta(acb(0), tau))
    theta1, theta2, theta3, theta4 = map(real, acb_series(u / (2 * quarter_period)).modular_theta(tau))
    sn = theta1 / theta4 * (zero3 / zero2)
    cn = theta2 / theta4 * (zero4 / zero2)
    dn = theta3 / theta4 * (zero4 / zero3)
    zeta = theta4.derivative() / theta4 / u[1]
    half_turns = (u[0] / (2 * quarter_period) + 0.5).floor()
    return {
        "sn": sn,
        "cn": cn,
        "dn": dn,
        "am": (sn / cn).atan() + arb.pi() * half_turns,
        "jacobi_epsilon": zeta + u * (m.elliptic_e().real / quarter_period),
    }


def jacobi_functions(k: Fraction, u: arb_series) -> dict[str, arb_series]:
    """The theta functions degenerate at k = 0 and 1, and a larger k goes through its reciprocal."""
    if k == 0:
        return {"sn": u.sin(), "cn": u.cos(), "dn": arb_series([1]), "am": u, "jacobi_epsilon": u}
    if k < 1:
        return jacobi_by_thetas(k, u)
    if k == 1:
        sn = epsilon = sinh(u) / cosh(u)
        cn = dn = 1 / cosh(u)
    else:
        reciprocal = jacobi_by_thetas(1 / k, u * ball(k))
        sn = reciprocal["sn"] / ball(k)
        cn = reciprocal["dn"]
        dn = reciprocal["cn"]
        epsilon = reciprocal["jacobi_epsilon"] * ball(k) + u * ball(1 - k * k)
    return {"sn": sn, "cn": cn, "dn": dn, "am": (sn / cn).atan(), "jacobi_epsilon": epsilon}


def jacobi(name: str, k: Rational, u: arb_series) -> arb_series:
    functions = jacobi_functions(Fraction(k), u)
    if name in functions:
        return functions[name]
    by_letter = {"s": functions["sn"], "c": functions["cn"], "d": functions["dn"], "n": arb_series([1])}
    return by_letter[name[0]] / by_letter[name[1]]


def hypergeometric(upper: list[Rational], lower: Rational, t: arb_series) -> arb_series:
    """Arb's values with the constants raised, for `t` of slope 1. They reach where the series diverges."""
    x, factor, coefficients = t[0], arb(1), []
    for order in range(TERMS):
        above, below = [ball(a) + order for a in upper], ball(lower) + order
        value = getattr(x, f"hypgeom_{len(above)}f1")(*above, below)
        coefficients.append(factor * value)
        factor *= math.prod(above, start=arb(1)) / (below * (order + 1))
    return arb_series(coefficients)


def cylinder(kind: str, order: Rational, t: arb_series) -> arb_series:
    """Arb's values at neighbouring orders give the slope, and Bessel's equation the rest."""
    x, n = t[0], ball(order)
    value, above = (getattr(x, f"bessel_{kind}")(n + step) for step in (0, 1))
    slope = n / x * value + (above if kind == "i" else -above)
    bend = ((n / x) ** 2 + (1 if kind in "ik" else -1)) * value - slope / x
    return arb_series([value, slope, bend / 2])


def legendre(degree: Rational, t: arb_series) -> arb_series:
    n = Fraction(degree)
    inner = hypergeometric([-n, n + 1], 1, (1 - t) / 2)
    return arb_series([inner[order] / (-2) ** order for order in range(TERMS)])


def binomial(lower: Rational, t: arb_series) -> arb_series:
    return (t + 1).gamma() * (t - ball(lower) + 1).rgamma() / (ball(lower) + 1).gamma()


def arithmetic_cases() -> Iterator[Case]:
    yield Case("t + 1/3", lambda t: t + ball("1/3"), ["0.3", Fraction(-1 / 3), 2**200])
    yield Case("t - pi", lambda t: t - arb.pi(), ["0.3", NEAR_PI])
    yield Case("t * (t + 1/7)", lambda t: t * (t + ball("1/7")), ["0.3", -(2**100), TINY])
    yield Case("(1 + t) / (1 - t)", lambda t: (1 + t) / (1 - t), ["0.3", BELOW_ONE, -1])


def elementary_cases() -> Iterator[Case]:
    yield Case("sqrt(t)", arb_series.sqrt, ["0.3", TINY, 4])
    yield Case("cbrt(t)", cbrt, ["0.3", -TINY, -1000])
    yield Case("exp(t)", arb_series.exp, ["0.3", TINY, -300, 600])
    yield Case("ln(t)", arb_series.log, ["0.3", TINY, ABOVE_ONE])
    yield Case("sin(t)", arb_series.sin, ["0.3", NEAR_PI, 2**70])
    yield Case("cos(t)", arb_series.cos, ["0.3", 0, NEAR_PI / 2, "-1000.1"])
    yield Case("tan(t)", arb_series.tan, ["0.3", Fraction(1.5707963)])
    yield Case("sinh(t)", sinh, ["0.3", TINY, -200])
    yield Case("cosh(t)", cosh, ["0.3", 0, -200])
    yield Case("tanh(t)", lambda t: sinh(t) / cosh(t), ["0.3", -40])
    yield Case("sech(t)", lambda t: 1 / cosh(t), ["0.3", 100])
    yield Case("asin(t)", arb_series.asin, ["0.3", -BELOW_ONE])
    yield Case("acos(t)", arb_series.acos, ["-0.3", BELOW_ONE])
    yield Case("atan(t)", arb_series.atan, ["0.3", -(2**60)])
    yield Case("asinh(t)", lambda t: (t + (t * t + 1).sqrt()).log(), ["0.3", -(2**60)])
    yield Case("acosh(t)", lambda t: (t + (t * t - 1).sqrt()).log(), ["2.3", ABOVE_ONE])
    yield Case("atanh(t)", lambda t: ((1 + t) / (1 - t)).log() / 2, ["0.3", -BELOW_ONE])
    yield Case("erfc(t)", arb_series.erfc, ["0.3", -12])
    yield Case("erf(t)", arb_series.erf, ["0.3", TINY, -12])
    yield Case("t^1.7", partial(power, "1.7"), ["0.3", TINY, 10**6])
    yield Case("t^(-2.5)", partial(power, "-2.5"), ["0.3", TINY])
    yield Case("t^t", lambda t: t**t, ["0.3", 20])


def special_cases() -> Iterator[Case]:
    first_zero = Fraction(2.404825557695773)
    yield Case("besselj(0, t)", partial(bessel, 0), ["0.3", 0, first_zero, 999])
    yield Case("besselj(-3, t)", partial(bessel, -3), ["-7.3"])
    yield Case("besselj(200, t)", partial(bessel, 200), [30, "210.1"])
    # The compiler changes its method at a modulus of 1/4.
    yield Case("ellipk(t)", ellipk, [0, "1/4", "0.26", "-0.7", BELOW_ONE])
    yield Case("ellipe(t)", ellipe, [TINY, "1/4", "0.26", "-0.7", BELOW_ONE])


def hypergeometric_cases() -> Iterator[Case]:
    yield Case("gamma(t)", arb_series.gamma, ["0.3", 1, "-2.5", "20.25"])
    yield Case("airy_ai(t)", arb_series.airy_ai, [0, "1.3", "-4.1"])
    yield Case("airy_bi(t)", arb_series.airy_bi, ["5.3", "-4.1"])
    yield Case("hyp1f1(0.5, -1.5, t)", partial(hypergeometric, ["0.5"], "-1.5"), [0, "7.3", "-20.1"])
    yield Case("hyp2f1(0.5, 1, 2.5, t)", partial(hypergeometric, ["0.5", 1], "2.5"), [0, "0.8", "-1.5"])
    yield Case("hyp2f1(-3, 2, 1.5, t)", partial(hypergeometric, [-3, 2], "1.5"), ["3.1"])
    for kind, order in [("j", "1/3"), ("y", "0"), ("y", "-3"), ("y", "1.5"), ("i", "2"), ("i", "-0.25")]:
        yield Case(f"bessel{kind}({order}, t)", partial(cylinder, kind, order), ["0.3", "6.1"])
    for order in ["0", "3", "0.75"]:
        yield Case(f"besselk({order}, t)", partial(cylinder, "k", order), ["0.3", "3.1"])
    for order in ["9", "0.5"]:
        yield Case(f"legendre({order}, t)", partial(legendre, order), ["0.3", "-0.5"])
    for lower in ["4", "0.5"]:
        yield Case(f"binomial(t, {lower})", partial(binomial, lower), ["0.3", "7.5"])


def jacobi_cases() -> Iterator[Case]:
    # In the second pair, the argument is near the quarter period, where cn changes sign.
    moduli_and_arguments: list[tuple[Rational, Rational]] = [
        ("0.7", "-101.3"),
        ("1/2", Fraction(1.685750354812596)),
        (0, "4.1"),
        (TINY, "0.9"),
        (BELOW_ONE, 20),
        (1, "2.5"),
        (ABOVE_ONE, -20),
        ("7.5", "1.3"),
    ]
    for name in ["sn", "cn", "dn", "am", "jacobi_epsilon"]:
        for k, u in moduli_and_arguments:
            yield Case(f"{name}(t, {k})", partial(jacobi, name, k), [u])
    for name in ["ns", "nc", "nd", "sc", "sd", "cs", "cd", "ds", "dc"]:
        yield Case(f"{name}(t, 0.8)", partial(jacobi, name, "0.8"), ["2.9"])


def integral_cases() -> Iterator[Case]:
    """The compiler solves the first as a differential equation, and the others by quadrature."""
    yield Case("integral(cos(s^2), s, 0, t)", lambda t: t.fresnel_c(normalized=False), ["0.3", -4])
    yield Case("integral(1 / (2 + s * t), s, 0, 1)", lambda t: (1 + t / 2).log() / t, ["0.3", "-1.9"])
    yield Case("integral(cos(t * sin(s)), s, 0, pi)", lambda t: bessel(0, t) * arb.pi(), ["2.3"])


def decimal(value: arb) -> str:
    """`value` to DIGITS digits, as a whole number and a power of ten."""
    if abs(value) < arb(10) ** (-4 * DIGITS):
        return "0e0"
    middle, radius, exponent = map(int, value.mid_rad_10exp(DIGITS + SPARE_DIGITS))
    if not value.is_finite() or radius * 10 ** (DIGITS + SPARE_DIGITS // 2) > abs(middle):
        raise ValueError(f"too wide: {value}")
    rounded = Decimal(f"{middle}e{exponent}").normalize(Context(prec=DIGITS))
    negative, digits, power_of_ten = rounded.as_tuple()
    return f"{'-' if negative else ''}{''.join(map(str, digits))}e{power_of_ten}"


def rows() -> Iterator[str]:
    groups = [arithmetic_cases, elementary_cases, special_cases, hypergeometric_cases, jacobi_cases]
    for cases in [*groups, integral_cases]:
        for case in cases():
            for argument in case.arguments:
                series = case.function(arb_series([ball(argument), 1]))
                coefficients = " ".join(decimal(series[order]) for order in range(TERMS))
                yield f"{case.expression}; {argument}; {coefficients}\n"


def main() -> None:
    ctx.prec = WORKING_BITS
    # A derivative loses one term.
    ctx.cap = TERMS + 1
    TABLE.write_text("".join(rows()))


if __name__ == "__main__":
    main()
