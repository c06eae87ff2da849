#!/usr/bin/env python3
"""Compiles and runs the command's C headers and Python modules, and demands the bits of its own values.

The arguments are the `basis` binary, and any further specs. It needs gcc and g++.

Only `log` may differ between the languages, by one unit in the last place. So a case that takes logarithms
is run with each of them as it is, one unit up and one unit down, and one of those runs must have the bits.
A formula that calls other functions must agree within its bounds.
Above order 2, every formula must agree to nine digits.
"""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# Between them, these have every form of table, and every operation of a formula.
SPECS = [
    ROOT / "tests/released/v1.basis",
    ROOT / "tests/released/v2.basis",
    ROOT / "tests/released/v4.basis",
    ROOT / "tests/specs/awkward.basis",
    ROOT / "tests/specs/formulas.basis",
]
WARNINGS = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Werror"]
COMPILERS = [["gcc", "-std=c99", "-O2", "-x", "c"], ["g++", "-std=c++11", "-x", "c++"]]
# Where the processor can, GCC would otherwise fuse products with sums in C++.
UNFUSED = "-ffp-contract=off"
# What a basis is called in C and in Python, where that is not its own name.
RENAMED = {"NAN": ("NAN_", "NAN"), "None": ("None", "None_"), "Fraction": ("Fraction", "Fraction_")}
# These formulas call functions that each language has its own of.
WITH_CALLS = ["StoredFormula", "EveryCall"]
MOST_CORNERS, INNER_SETTINGS = 4, 3

# The digits of `pattern` in base 3 say how each logarithm is moved. `patterns` counts the ways so far.
# A formula takes logarithms at every point, which would be too many ways, so it has only one.
C_LOG = """
#include <math.h>
static int pattern, patterns = 1, ways;
static inline double moved_log(double x) {
    int digit = pattern / patterns % 3;
    patterns *= ways;
    return digit == 0 ? log(x) : nextafter(log(x), digit == 1 ? INFINITY : -INFINITY);
}
#define log moved_log
"""
PYTHON_LOG = """
import math
own_log = math.log
def moved_log(x):
    global patterns
    digit = pattern // patterns % 3
    patterns *= 3
    return math.nextafter(own_log(x), [own_log(x), math.inf, -math.inf][digit])
math.log = moved_log
def show(kind, parameters, order, ts):
    global pattern, patterns
    pattern, patterns = 0, 1
    while pattern < patterns:
        patterns = 1
        print(*kind(*parameters).derivative(order, ts).ravel().tolist(), end=";")
        pattern += 1
    print()
"""


@dataclass
class Case:
    name: str
    parameters: list[float]
    order: int
    ts: list[float]
    rows: list[list[float]]
    # How far the values may differ, as a fraction of the largest. Mostly they may not.
    slack: float

    def ways(self) -> int:
        return 1 if self.name in WITH_CALLS else 3


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def ends_of(parameter: Any) -> list[float]:
    """The ends of a range, or values near them if they are open or infinite."""

    def end(limit: Any, direction: float) -> float:
        if limit is None:
            return float(parameter["default"] + direction * 1e9)
        # Much nearer, a domain that shrinks with the parameter would be too short for f64.
        step = (parameter["default"] - limit["value"]) / 1024 if limit["open"] else 0
        return float(limit["value"] + step)

    return [end(parameter["low"], -1), end(parameter["high"], 1)]


def settings_to_try(report: Any) -> list[dict[str, float]]:
    """The defaults, corners of the ranges, and seeded values between the defaults and the ends."""
    parameters, seeded = report["parameters"], random.Random(report["name"])
    if not parameters:
        return [{}]
    defaults, ends = [one["default"] for one in parameters], [ends_of(one) for one in parameters]
    if 2 ** len(ends) <= MOST_CORNERS:
        corners = list(itertools.product(*ends))
    else:
        mixed = [tuple(map(seeded.choice, ends)) for _ in range(MOST_CORNERS - 2)]
        corners = [*zip(*ends, strict=True), *mixed]

    def inside(default: float, pair: list[float]) -> float:
        end = seeded.choice(pair)
        # Toward an infinite end, each power of ten is as likely as any other.
        fraction = seeded.random() if abs(end - default) < 1e6 else 1e9 ** -seeded.random()
        return default + fraction * (end - default)

    inner = [list(map(inside, defaults, ends)) for _ in range(INNER_SETTINGS)]
    names = [one["name"] for one in parameters]
    return [dict(zip(names, values, strict=True)) for values in [defaults, *corners, *inner]]


def slack_for(report: Any, order: int) -> float:
    if report["form"] == "formula" and order > 2:
        return 1e-9
    return float(2 * report["error_bounds"][order] * 2**-52) if report["name"] in WITH_CALLS else 0


def case_of(basis: Path, spec: Path, report: Any, setting: dict[str, float], order: int) -> Case:
    name = report["name"]
    settings = [f"--set={parameter}={value!r}" for parameter, value in setting.items()]
    options = ["--name", name, *settings, f"--order={order}", "--samples=38", "--json", "--whole-ranges"]
    places = json.loads(run(basis, "eval", spec, *options))["at"]
    ts, rows = [place["t"] for place in places], [place["values"] for place in places]
    return Case(name, list(setting.values()), order, ts, rows, slack_for(report, order))


def cases_of(basis: Path, spec: Path) -> list[Case]:
    # Each call solves the basis again, so they run side by side.
    with ThreadPoolExecutor() as pool:
        calls = [
            pool.submit(case_of, basis, spec, report, setting, order)
            for report in json.loads(run(basis, "check", spec, "--json"))["bases"]
            for setting in settings_to_try(report)
            for order in range(4)
        ]
    return [call.result() for call in calls]


def includes(headers: list[Path]) -> str:
    return "".join(f'#include "{header}"\n' for header in headers)


def c_type(name: str) -> str:
    return RENAMED.get(name, [name])[0]


def c_program(headers: list[Path], cases: list[Case]) -> str:
    lines = ["#include <stdio.h>", C_LOG, includes(headers + headers), "int main(void) {"]
    for case in cases:
        name, kind = case.name, c_type(case.name)
        lines.append(f"""{{
            static {kind} b, copy;
            double p[] = {{{", ".join(map(repr, [*case.parameters, 0.0]))}}}, values[{name}_COUNT];
            double wrong[sizeof p / sizeof *p] = {{NAN}};
            const double ts[] = {{{", ".join(map(repr, case.ts))}}};
            ways = {case.ways()};
            for (pattern = 0, patterns = 1; pattern < patterns; pattern++) {{
                patterns = 1;
                if ({name}_init(&b, p) != 0) return 1;
                copy = b;
                if (({name}_init(&b, wrong) != 0) != {int(bool(case.parameters))}) return 2;
                for (int k = 0; k < {len(case.ts)}; k++) {{
                    {name}_eval(&copy, {case.order}, ts[k], values);
                    for (int i = 0; i < {name}_COUNT; i++) printf("%.17g ", values[i]);
                }}
                printf(";");
            }}
            puts("");
        }}""")
    return "\n".join([*lines, "return 0;", "}", ""])


def compile_each_alone(folder: Path, headers: list[Path], names: set[str]) -> None:
    """Where `main` uses only one basis, its sizes become constants, and GCC finds more to warn of."""
    for name in sorted(names):
        (folder / "alone.c").write_text(f"""{includes(headers)}
            int main(int order, char **unused) {{
                {c_type(name)} b;
                double parameters[16] = {{0.5}}, values[{name}_COUNT];
                (void)unused;
                if ({name}_init(&b, parameters) != 0) return 1;
                {name}_eval(&b, order, 0.3, values);
                return values[0] > values[{name}_COUNT - 1];
            }}\n""")
        for level in ("-O1", "-O2"):
            run("gcc", "-std=c99", level, *WARNINGS, "-c", folder / "alone.c", "-o", folder / "alone.o")


def python_program(modules: list[Path], cases: list[Case]) -> str:
    lines = [f"from {module.stem} import *" for module in modules] + [PYTHON_LOG]
    for case in cases:
        kind = RENAMED.get(case.name, [case.name])[-1]
        lines.append(f"show({kind}, {case.parameters}, {case.order}, {case.ts})")
        if case.parameters:
            lines.append(f"try: {kind}(float('nan')); exit(2)\nexcept ValueError: pass")
    return "\n".join(lines)


def compare(language: str, printed: str, cases: list[Case]) -> None:
    """Each line has a case's runs, of which the first has the language's own logarithms."""
    moved = 0
    for case, line in zip(cases, printed.splitlines(), strict=True):
        # As text, so that the sign of a zero counts.
        expected = [float(value).hex() for row in case.rows for value in row]
        runs = [[float(word).hex() for word in text.split()] for text in line.split(";")[:-1]]
        differences = [pair for pair in zip(runs[0], expected, strict=True) if pair[0] != pair[1]]
        if case.slack:
            allowed = case.slack * max(1, *(abs(value) for row in case.rows for value in row))
            misses = [abs(float.fromhex(a) - float.fromhex(b)) for a, b in differences]
            assert all(miss <= allowed for miss in misses), (language, case.name, case.order, max(misses))
            continue
        assert expected in runs, (language, case.name, case.parameters, case.order, differences[:3])
        moved += bool(differences)
    exact = sum(not case.slack for case in cases)
    print(f"{language:8}{len(cases)} cases agree, {exact} to the bit, {moved} of those with a `log` moved")


def main() -> None:
    basis, specs = Path(sys.argv[1]).resolve(), SPECS + [Path(name) for name in sys.argv[2:]]
    cases = [case for spec in specs for case in cases_of(basis, spec)]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        headers, modules = ([folder / f"of_{spec.stem}.{kind}" for spec in specs] for kind in ("h", "py"))
        for spec, file in zip(specs + specs, headers + modules, strict=True):
            run(basis, "expand", spec, "-o", file)
        (folder / "main.c").write_text(c_program(headers, cases))
        # A second unit with the same headers, since they must not define anything twice.
        (folder / "other.c").write_text(includes(headers))
        for compiler in COMPILERS:
            run(
                *compiler,
                UNFUSED,
                *WARNINGS,
                folder / "main.c",
                folder / "other.c",
                "-lm",
                "-o",
                folder / "main",
            )
            compare(compiler[0], run(folder / "main"), cases)
        compile_each_alone(folder, headers, {case.name for case in cases})
        run(
            sys.executable, "-m", "ruff", "check", "--no-cache", "--config", ROOT / "pyproject.toml", *modules
        )
        run(sys.executable, "-m", "mypy", "--strict", *modules)
        (folder / "main.py").write_text(python_program(modules, cases))
        compare("Python", run(sys.executable, "-W", "error", folder / "main.py"), cases)


if __name__ == "__main__":
    main()
