#!/usr/bin/env python3
"""Compiles and runs the command's C headers and Python modules, and holds them against its own values.

The arguments are the `basis` binary, and any further specs. It needs gcc and g++.
"""

import json
import math
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# Between them, these have every form of table.
SPECS = [
    ROOT / "tests/released/v1.basis",
    ROOT / "tests/released/v2.basis",
    ROOT / "tests/specs/awkward.basis",
]
WARNINGS = ["-Wall", "-Wextra", "-pedantic", "-Wshadow", "-Werror"]
COMPILERS = [["gcc", "-std=c99", "-O2", "-x", "c"], ["g++", "-std=c++11", "-x", "c++"]]
# What a basis is called in C and in Python, where that is not its own name.
RENAMED = {"NAN": ("NAN_", "NAN"), "None": ("None", "None_"), "Fraction": ("Fraction", "Fraction_")}


@dataclass
class Case:
    name: str
    parameters: list[float]
    order: int
    ts: list[float]
    rows: list[list[float]]


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout


def settings_to_try(parameters: list[Any]) -> list[list[float]]:
    """The defaults, and values toward each end of the ranges."""

    def toward(parameter: Any, end: str) -> float:
        limit = (parameter[end] or {}).get("value")
        far = parameter["default"] + (1e3 if end == "high" else -1e3)
        return float(0.03 * parameter["default"] + 0.97 * (far if limit is None else limit))

    defaults = [parameter["default"] for parameter in parameters]
    return [defaults] + [[toward(one, end) for one in parameters] for end in ("low", "high") if parameters]


def cases_of(basis: Path, spec: Path) -> list[Case]:
    cases = []
    for report in json.loads(run(basis, "check", spec, "--json"))["bases"]:
        for index, values in enumerate(settings_to_try(report["parameters"])):
            names = [parameter["name"] for parameter in report["parameters"]]
            settings = [f"--set={name}={value!r}" for name, value in zip(names, values, strict=True)]
            # Each call solves the basis again, so the settings take the orders in turns.
            for order in [[0, 3], [1], [2]][index] if values else range(4):
                options = ["--name", report["name"], *settings, f"--order={order}", "--samples=38", "--json"]
                places = json.loads(run(basis, "eval", spec, *options))["at"]
                ts, rows = [place["t"] for place in places], [place["values"] for place in places]
                cases.append(Case(report["name"], values, order, ts, rows))
    return cases


def includes(headers: list[Path]) -> str:
    return "".join(f'#include "{header}"\n' for header in headers)


def c_type(name: str) -> str:
    return RENAMED.get(name, [name])[0]


def c_program(headers: list[Path], cases: list[Case]) -> str:
    lines = ["#include <stdio.h>", includes(headers + headers), "int main(void) {"]
    for case in cases:
        name, kind = case.name, c_type(case.name)
        lines.append(f"""{{
            static {kind} b, copy;
            double p[] = {{{", ".join(map(repr, [*case.parameters, 0.0]))}}}, values[{name}_COUNT];
            const double ts[] = {{{", ".join(map(repr, case.ts))}}};
            if ({name}_init(&b, p) != 0) return 1;
            copy = b, p[0] = NAN;
            if (({name}_init(&b, p) != 0) != {int(bool(case.parameters))}) return 2;
            for (int k = 0; k < {len(case.ts)}; k++) {{
                {name}_eval(&copy, {case.order}, ts[k], values);
                for (int i = 0; i < {name}_COUNT; i++) printf("%.17g ", values[i]);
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
    lines = [f"from {module.stem} import *" for module in modules]
    for case in cases:
        kind = RENAMED.get(case.name, [case.name])[-1]
        lines.append(
            f"print(*{kind}(*{case.parameters}).derivative({case.order}, {case.ts}).ravel().tolist())"
        )
        if case.parameters:
            lines.append(f"try: {kind}(float('nan')); exit(2)\nexcept ValueError: pass")
    return "\n".join(lines)


def compare(language: str, printed: str, cases: list[Case]) -> None:
    """The bits are the same, unless a logarithm differs in its last one."""
    differing = 0
    for case, line in zip(cases, printed.splitlines(), strict=True):
        expected, found = (
            [value for row in case.rows for value in row],
            [float(word) for word in line.split()],
        )
        error = max(abs(a - b) for a, b in zip(found, expected, strict=True))
        assert all(map(math.isfinite, found)), (language, case.name)
        assert error <= 4 * 2.0**-52 * max(1, *map(abs, expected)), (
            language,
            case.name,
            case.parameters,
            error,
        )
        differing += error > 0
    assert differing <= len(cases) / 10, (language, differing)
    print(f"{language:8}{len(cases) - differing} of {len(cases)} cases have the bits of the Rust code")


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
            run(*compiler, *WARNINGS, folder / "main.c", folder / "other.c", "-lm", "-o", folder / "main")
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
