#!/usr/bin/env python3
"""Makes seeded specs with breaks, limits and steep parts, and their values from mpmath.

Without arguments it writes tests/data/random_specs.txt. `check` holds a `basis` command to any number
of them. Every spec is within the limits of docs/language.md, so a refusal is the compiler's shortfall.
The values come from the text of the formulas, by no method of the compiler's.
"""

import argparse
import json
import math
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any

from mpmath import mp

Real = Any

# Values are promised within this, times the largest of 1 and the functions' magnitudes.
PROMISE = 8 * 2.0**-52
# This seed has each kind of formula among its first cases.
TABLE_SEED, TABLE_COUNT = 12, 40
# Each right end is an f64, so that a sample can lie exactly on a jump there.
DOMAINS = [("0", "1")] * 6 + [("0.3", "1"), ("0", "100"), ("-1", "1"), ("0.1", "2"), ("1", "3")]

# In the templates, U runs from 0 to 1 over the domain, V is 1 - U, and X is U less its value at a place C.
# S is a steepness, K a small whole number, and A a level between 0 and 1. F and G are smooth formulas.
SMOOTH = ["U", "U^2", "V^3", "sin(K * U)", "cos(K * U)", "exp(-U)", "1 / (1 + U)", "A", "A * U + 1"]
KINKS = [
    "abs(X)",
    "X * abs(X)",
    "max(X, 0)^K",
    "min(F, A)",
    "max(U^2, A * V)",
    "abs(sin(K * U) - A)",
    "abs(abs(X) - A / 4)",
    "max(0, 1 - K * abs(X))",
    "min(max(K * X, -A), A)",
    "max(min(U, A), V^2)",
]
JUMPS = [
    "if t < C { F } else { G + 1 }",
    "if t >= C { F } else { -G }",
    "if t <= C { 0 } else { 1 }",
    "if t > C { abs(U - A) } else { min(F, A) }",
    "if t < C { if U^2 < A / 3 { F } else { 2 } } else { G }",
    "if cos(K * U) > A { F } else { G - 1 }",
]
JUMPS_AT_END = ["if t >= END { A + 1 } else { F }", "if t < END { F } else { -A }"]
NEAR_END = ["abs(X)", "max(X, 0)", "min(X, 0) + F", "if t < C { F } else { G + 1 }"]
# Each is 0/0 where Z, which stands for U, V or X, is zero.
QUOTIENTS = [
    "sin(K * Z) / Z",
    "(1 - cos(K * Z)) / Z^2",
    "(exp(Z) - 1) / Z",
    "(Z - sin(Z)) / Z^3",
    "Z / sinh(K * Z)",
    "ln(1 + Z / 2) / Z",
    "tan(Z) / Z",
    "Z / (exp(K * Z) - 1)",
]
# Each has a branch point at the end where Z, which stands for U or V, is zero.
BRANCH_POINTS = [
    "sqrt(Z)",
    "cbrt(Z)",
    "Z^0.25",
    "Z^1.5",
    "Z^2.7",
    "Z * ln(Z)",
    "Z^2 * ln(Z)",
    "sqrt(U * V)",
    "sqrt(sin(Z))",
    "sin(Z) / sqrt(Z)",
]
# Inside the domain, no first or second derivative may be unbounded.
BREAKS_UNDER_ROOTS = [
    "sqrt(abs(X) + A)",
    "sqrt(min(Z, A))",
    "sqrt(max(Z, A))",
    "sqrt(abs(Z))",
    "sqrt(Z * (1 + abs(X)))",
    "sqrt(if t < C { U } else { U + 1 })",
    "if t < C { F } else { sqrt(X + A / 10) }",
    "cbrt(max(X, 0) + A)",
]
STEEP = [
    "exp(-(S * X)^2)",
    "exp(-S * X^2)",
    "erf(S * X)",
    "tanh(S * X)",
    "sech(S * X)",
    "1 / (1 + exp(-S * X))",
    "1 / (1 + (S * X)^2)",
    "exp(-S * Z)",
    "(exp(S * Z) - 1) / (exp(S) - 1)",
    "sinh(S * Z) / sinh(S)",
    "cosh(S * X) / cosh(S)",
]
# No break lies in what holds the parameter. Each has its range, and is joined to the rest by + or *.
WITH_PARAMETER = [
    ("p", "-1", "2"),
    ("(1 + p * U)", "0", "1"),
    ("sin(p * U)", "1", "3"),
    ("exp(-p * U)", "0", "2"),
    ("sin(p * U) / U", "1", "2"),
    ("tanh(p * X)", "10", "15"),
]


@dataclass
class Case:
    domain: tuple[str, str]
    formulas: list[str]
    sums_to_one: bool
    declaration: str
    parameters: list[float]
    ts: list[float]

    def statements(self) -> str:
        definitions = " ".join(f"f{index}(t) = {formula};" for index, formula in enumerate(self.formulas))
        domain = "" if self.domain == ("0", "1") else f"domain [{', '.join(self.domain)}]; "
        waiver = "" if self.sums_to_one else " waive partition_of_unity;"
        return f"{self.declaration}{domain}define {{ {definitions} }}{waiver}"


class Generator:
    """Draws one case, and notes the places at which its formulas are worth sampling."""

    def __init__(self, seed: int, index: int) -> None:
        self.random = random.Random(f"{seed} {index}")
        self.domain = self.random.choice(DOMAINS)
        self.start, self.end = map(Decimal, self.domain)
        self.length = self.end - self.start
        # Each place, with the width of what happens there.
        self.features: list[tuple[float, float]] = []
        self.jumps: list[float] = []

    def inner_place(self) -> Decimal:
        hundredths = self.random.choice([25, 50, 75, *self.random.sample(range(3, 98), 7)])
        return self.start + self.length * hundredths / 100

    def place_near_end(self) -> Decimal:
        distance = self.length.scaleb(-self.random.randint(3, 12))
        return self.random.choice([self.start + distance, self.end - distance])

    def steepness(self, least: int = 10) -> int:
        return round(least * math.pow(300 / least, self.random.random()))

    def scaled(self, difference: str) -> str:
        return difference if self.length == 1 else f"({difference} / {self.length})"

    def beyond(self, place: Decimal) -> str:
        return self.scaled(f"(t {'-' if place > 0 else '+'} {abs(place):f})" if place else "t")

    def fill(self, template: str, zeros: str = "UV", place: Decimal | None = None) -> str:
        """The template with each capital replaced. Z becomes one of `zeros`."""
        template = template.replace("Z", self.random.choice(zeros))
        place = self.inner_place() if place is None else place
        steepness = self.steepness()
        names = set(re.findall(r"[A-Z]+", template))
        if names & {"C", "X"}:
            width = self.length / steepness if "S" in names else min(place - self.start, self.end - place) / 2
            self.features.append((float(place), float(width)))
        if "C" in names:
            self.jumps.append(float(place))
        texts = {
            "U": self.beyond(self.start),
            "V": self.scaled(f"({self.end} - t)"),
            "X": self.beyond(place),
            "C": f"{place:f}",
            "END": str(self.end),
            "S": str(steepness),
            "K": str(self.random.randint(2, 5)),
            # The last digit keeps a level off the round values that a formula may only touch.
            "A": f"0.{self.random.randint(10, 89)}7",
        }
        texts |= {name: f"({self.fill(self.random.choice(SMOOTH))})" for name in "FG" if name in names}
        return re.sub(r"[A-Z]+", lambda name: texts[name[0]], template)

    def part(self) -> str:
        pick = self.random.choice
        kinds: list[tuple[int, Callable[[], str]]] = [
            (3, lambda: self.fill(pick(KINKS))),
            (3, lambda: self.fill(pick(JUMPS))),
            (1, lambda: self.fill(pick(JUMPS_AT_END))),
            (1, lambda: self.fill(pick(NEAR_END), place=self.place_near_end())),
            (3, lambda: self.fill(pick(QUOTIENTS), zeros="UVX")),
            (3, lambda: self.fill(pick(BRANCH_POINTS))),
            (2, lambda: self.fill(pick(BREAKS_UNDER_ROOTS))),
            (6, lambda: self.fill(pick(STEEP))),
        ]
        return pick([draw for weight, draw in kinds for _ in range(weight)])()

    def formula(self) -> str:
        joins = ["#"] * 4 + ["(#) + (#)", "(#) * (#)", "(#) - A * (#)", "(#) * F"]
        joins += ["if t < C { # } else { # }", "max(#, A)", "abs((#) - A)"]
        return re.sub("#", lambda _: self.part(), self.fill(self.random.choice(joins)))

    def normalised_gaussians(self) -> list[str]:
        """Where t is 28 widths from every centre, their sum is below the range of f64."""
        steepness = self.steepness(least=30)
        centres = sorted({self.inner_place() for _ in range(3)})
        for left, right in zip(centres, centres[1:], strict=False):
            width = self.length**2 / (2 * steepness**2 * (right - left))
            self.features.append((float(left + right) / 2, float(width)))
        bells = [f"exp(-({steepness} * {self.beyond(centre)})^2)" for centre in centres]
        return [f"{bell} / ({' + '.join(bells)})" for bell in bells]

    def samples(self) -> list[float]:
        start, end, length = float(self.start), float(self.end), float(self.length)
        ts = {start, end, *(self.random.uniform(start, end) for _ in range(3))}
        for fraction in (2.0**-44, 2.0**-7):
            ts |= {start + length * fraction, end - length * fraction}
        for place, width in self.features:
            ts |= {place + width * step for step in (-1, -1e-9, 0, 1e-9, 0.6)}
        # At a jump the product takes the value from the right, whatever the comparison says.
        clear = [t for t in ts if all(abs(t - jump) > 4 * math.ulp(jump) for jump in self.jumps)]
        return sorted(t for t in clear if start <= t <= end)

    def case(self) -> Case:
        shape = self.random.random()
        if shape < 0.07:
            return Case(self.domain, self.normalised_gaussians(), True, "", [], self.samples())
        formulas, declaration, parameters = [self.formula()], "", []
        if self.random.random() < 0.12:
            template, low, high = self.random.choice(WITH_PARAMETER)
            formulas = [f"({formulas[0]}) {self.random.choice('+*')} {self.fill(template)}"]
            declaration = f"param p = {low} where {low} <= p <= {high}; "
            inside = self.random.uniform(float(low), float(high))
            parameters = [self.random.choice([float(low), float(high), inside, inside])]
        sums_to_one = shape < 0.3
        if sums_to_one:
            formulas.append("1 - f0(t)")
        elif shape < 0.4:
            formulas.append(self.formula())
        return Case(self.domain, formulas, sums_to_one, declaration, parameters, self.samples())


def ln(x: Real) -> Real:
    """mpmath's own gives an infinity at zero, and then a NaN that `max` could swallow."""
    if x <= 0:
        raise ValueError("ln of a number that is not positive")
    return mp.ln(x)


def cbrt(x: Real) -> Real:
    """The real root. mpmath's own is complex below zero."""
    return mp.sign(x) * mp.cbrt(abs(x))


NAMES = {name: getattr(mp, name) for name in "mpf sqrt exp sin cos tan sinh cosh tanh sech erf".split()}
NAMES |= {"ln": ln, "cbrt": cbrt}
INNERMOST_IF = re.compile(r"\bif ([^{}]*) \{ ([^{}]*) \} else \{ ([^{}]*) \}")


@cache
def translated(formula: str) -> Any:
    """The formula as Python. Its conditions are on `at`, so that a limit in `t` stays in one branch."""

    def conditional(match: re.Match[str]) -> str:
        condition = re.sub(r"\bt\b", "at", match[1])
        # Capitals hide it from the search for the next `if`.
        return f"(({match[2]}) IF {condition} ELSE ({match[3]}))"

    text = re.sub(r"\b\d+(\.\d+)?", r"mpf('\g<0>')", formula).replace("^", "**").replace("f0(t)", "f0")
    while "{" in text:
        text = INNERMOST_IF.sub(conditional, text)
    return compile(text.lower(), "formula", "eval")


def evaluate(case: Case, at: Real, t: Real) -> list[Real]:
    names = NAMES | {"at": at, "t": t, "p": mp.mpf(case.parameters[0]) if case.parameters else None}
    for index, formula in enumerate(case.formulas):
        names[f"f{index}"] = eval(translated(formula), names)
    return [names[f"f{index}"] for index in range(len(case.formulas))]


def place_of(case: Case, t: float) -> Real:
    """An f64 just outside the domain stands for the exact end."""
    return max(mp.mpf(t), mp.mpf(case.domain[0]))


def exact(case: Case, t: float) -> list[Real]:
    """The functions at the place that `t` stands for, or their limit there."""
    mp.trap_complex = True
    try:
        with mp.workdps(120):
            return evaluate(case, place_of(case, t), place_of(case, t))
    except (ZeroDivisionError, ValueError):
        # The step's fourth root is negligible, and its cube leaves 60 digits.
        with mp.workdps(450):
            at, step = place_of(case, t), mp.mpf("1e-130")
            return evaluate(case, at, at - step if at == mp.mpf(case.domain[1]) else at + step)


def beyond_start(case: Case) -> list[Real] | None:
    """The functions at the f64 nearest the start, if it is outside the domain and they are defined there.

    These are the promised values, unless the certificate says that this f64 stands for the start.
    """
    mp.trap_complex = True
    with mp.workdps(120):
        t = mp.mpf(case.ts[0])
        try:
            return evaluate(case, t, t) if t < mp.mpf(case.domain[0]) else None
        except (ZeroDivisionError, ValueError):
            return None


def magnitude(case: Case) -> float:
    """The largest of 1 and the functions' magnitudes. The samples hold the narrow peaks."""
    start, end = map(float, case.domain)
    grid = [start + (end - start) * (index + 0.5) / 256 for index in range(256)]
    return max(1.0, *(float(abs(value)) for t in case.ts + grid for value in exact(case, t)))


def judge(basis: Path, seed: int, index: int) -> tuple[str, str]:
    """Whether the command is right, wrong or refuses, and the details."""
    case = Generator(seed, index).case()
    spec = f"basis Random{index} {{ {case.statements()} }}"
    settings = [f"--set=p={value!r}" for value in case.parameters]
    # Before the command runs, so that an undefined formula stops the script and is not taken for a refusal.
    rows = [exact(case, t) for t in case.ts]
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "random.basis"
        file.write_text(spec)
        command = [str(basis), "eval", str(file), *settings, f"--at={','.join(map(repr, case.ts))}", "--json"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode == 0 and (beyond := beyond_start(case)):
            certificate = subprocess.check_output([str(basis), "check", str(file), "--json"], text=True)
            if f"t = {case.domain[0]} lies beyond the exact end" not in certificate:
                rows[0] = beyond
    if done.returncode != 0:
        first_line = done.stderr.strip().partition("\n")[0]
        # Any other status is a crash.
        return "refused" if done.returncode == 1 else "wrong", f"{spec}\n    {first_line}"
    error, t, found, expected = max(
        # JSON has null for a number that is not finite.
        (math.inf if found is None else float(abs(expected - found)), t, str(found), mp.nstr(expected, 20))
        for t, row, place in zip(case.ts, rows, json.loads(done.stdout)["at"], strict=True)
        for expected, found in zip(row, place["values"], strict=True)
    )
    if error <= PROMISE or error <= PROMISE * magnitude(case):
        return "right", ""
    return "wrong", f"{spec}\n    {' '.join([*settings, f'--at={t!r}'])} gives {found}, not {expected}"


def check(basis: Path, count: int, seed: int, jobs: int) -> None:
    verdicts: Counter[str] = Counter()
    with ProcessPoolExecutor(jobs) as pool:
        for verdict, details in pool.map(partial(judge, basis, seed), range(count)):
            verdicts[verdict] += 1
            if verdict != "right":
                print(f"{verdict}: {details}", flush=True)
    print(", ".join(f"{verdicts[verdict]} {verdict}" for verdict in ("right", "wrong", "refused")))
    sys.exit(1 if verdicts["wrong"] else 0)


def table_entry(case: Case) -> str:
    """The statements; the magnitude and the parameters; and a line for each t, with the values there."""
    lines = [case.statements(), " ".join([f"{magnitude(case):.6g}", *map(repr, case.parameters)])]
    # The table knows no certificate, so it leaves out an f64 whose values depend on what that says.
    pairs = zip(beyond_start(case) or [], exact(case, case.ts[0]), strict=False)
    depends = any(abs(beyond - at_start) > PROMISE / 8 for beyond, at_start in pairs)
    for t in case.ts[1:] if depends else case.ts:
        values = [mp.nstr(value, 20) if abs(value) > 1e-21 else "0" for value in exact(case, t)]
        lines.append(" ".join([repr(t), *values]))
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    checking = parser.add_subparsers(dest="action").add_parser("check", help="run `basis eval` on each spec")
    checking.add_argument("basis", type=Path, help="the `basis` command")
    checking.add_argument("--count", type=int, default=100)
    checking.add_argument("--seed", type=int, default=1)
    checking.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.action == "check":
        check(arguments.basis, arguments.count, arguments.seed, arguments.jobs)
    else:
        entries = [table_entry(Generator(TABLE_SEED, index).case()) for index in range(TABLE_COUNT)]
        (Path(__file__).parent.parent / "tests/data/random_specs.txt").write_text("\n".join(entries))


if __name__ == "__main__":
    main()
