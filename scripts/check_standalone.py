#!/usr/bin/env python3
"""Runs standalone Rust, in both precisions, and MATLAB, and holds each to the bounds that it states.

The argument is the `basis` binary. It needs cargo, gcc and Octave. It also tries the C header's guards.
"""

import json
import os
import random
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from check_exports import ROOT, run

# A source, a name, and values that are exact in `f32`.
BASES: list[tuple[str, str, dict[str, float]]] = [
    ("Rope", "Rope", {}),
    ("Cubic", "Cubic", {}),
    ("RationalQuadratic", "RationalQuadratic", {"w": 3.25}),
    ("Tension", "Tension", {"alpha": 700.0}),
    ("specs/literature/gelfond.basis", "Gelfond", {}),
    ("specs/literature/modified_sine.basis", "ModifiedSine", {}),
    ("specs/literature/alpha_beta.basis", "AlphaBeta", {"alpha": 2.5, "beta": 3.75}),
    ("specs/literature/trapezoid.basis", "Trapezoid", {"c": 0.375}),
    ("tests/specs/formulas.basis", "EveryCall", {"c": 0.5625}),
    ("tests/specs/formulas.basis", "Choices", {"c": 0.25}),
]
TABLES_WITH_PARAMETERS = ["Tension"]
EPSILON = {"f64": 2.0**-52, "f32": 2.0**-23, "matlab": 2.0**-52}
REFUSED_FLAGS = [
    "-ffast-math",
    "-funsafe-math-optimizations",
    "-ffinite-math-only",
    "-fsingle-precision-constant",
]
LIBRARY = "#![no_std]\n#![forbid(unsafe_code, warnings, dead_code, unused, missing_docs)]\n//! The code.\n"


@dataclass
class Case:
    name: str
    arguments: list[float]
    ts: list[float]
    # By order, t and function.
    expected: list[list[list[float]]]
    # For each target, the bound of each order.
    bounds: dict[str, list[float]]


def prepare(basis: Path, folder: Path, source: str, name: str, values: dict[str, float]) -> Case:
    chosen = [str(ROOT / source) if "." in source else source, "--name", name]
    settings = [f"--set={parameter}={value}" for parameter, value in values.items()]
    is_fixed, bounds = name in TABLES_WITH_PARAMETERS, {}
    for target, file, flags in [
        ("f64", f"src/{name}_f64.rs", ["--standalone"]),
        ("f32", f"src/{name}_f32.rs", ["--standalone", "--f32"]),
        ("matlab", f"{name}.m", []),
    ]:
        run(basis, "expand", *chosen, *settings * is_fixed, *flags, "-o", folder / file)
        bounds[target] = [float(x) for x in re.findall(r"within (\S+) ε", (folder / file).read_text())[:3]]

    seeded = random.Random(name)
    ts = [0.0, 1.0, *(seeded.random() for _ in range(200)), *(2.0**-k for k in range(5, 39, 3))]
    ts = [float(np.float32(t)) for t in ts]
    asked = [*chosen, *settings, "--whole-ranges", f"--at={','.join(map(repr, ts))}", "--json"]
    reports = [json.loads(run(basis, "eval", *asked, f"--order={order}")) for order in range(3)]
    expected = [[place["values"] for place in report["at"]] for report in reports]
    return Case(name, [] if is_fixed else list(values.values()), ts, expected, bounds)


def compare(target: str, printed: str, cases: list[Case]) -> None:
    lines, nearest = iter(printed.splitlines()), 0.0
    for case in cases:
        for order, rows in enumerate(np.array(case.expected)):
            found = np.array(next(lines).split(), dtype=float).reshape(-1, rows.shape[1])
            assert np.isnan(found[-1]).all(), (target, case.name)
            sizes = np.full(len(rows), max(1, abs(rows).max()))
            if case.name == "Gelfond" and order == 2:
                # It is unbounded at 0. Elsewhere M, taken over a piece, is under twice its size at t.
                sizes = np.append(np.inf, 2 * abs(rows[1:]).max(axis=1))
            errors = abs(found[:-1] - rows).max(axis=1) / sizes
            # The command's own values have errors too.
            allowed = (
                case.bounds[target][order] * EPSILON[target] + case.bounds["f64"][order] * EPSILON["f64"]
            )
            assert errors.max() <= allowed, (target, case.name, order, errors.max() / allowed)
            nearest = max(nearest, errors.max() / allowed)
            if order == 0:
                assert (found[0] == rows[0])[np.isin(rows[0], [0, 1])].all(), (target, case.name)
                assert rows.min() < 0 or found[:-1].min() >= 0, (target, case.name)
    print(f"{target:8}{len(cases)} bases keep their bounds; the worst error is {nearest:.2f} of one")


def in_rust(folder: Path, real: str, cases: list[Case]) -> str:
    (folder / "Cargo.toml").write_text(
        '[package]\nname = "alone"\nedition = "2024"\n[dependencies]\nlibm = "0.2"\n'
    )
    includes = "".join(f'include!("{case.name}_{real}.rs");\n' for case in cases)
    (folder / "src/lib.rs").write_text(LIBRARY + includes)
    lines = []
    for case in cases:
        arguments = ", ".join(map(repr, case.arguments))
        lines.append(f"""let basis = alone::{case.name}::new({arguments}){".unwrap()" * bool(arguments)};
            for order in 0..3 {{
                for t in {case.ts}.into_iter().chain([{real}::NAN]) {{
                    basis.derivative(order, t).into_iter().for_each(|x| print!("{{}} ", f64::from(x)));
                }}
                println!();
            }}""")
        if arguments:
            wrong = ", ".join(["-9.0"] * len(case.arguments))
            lines.append(f"assert!(alone::{case.name}::new({wrong}).is_err());")
    (folder / "src/main.rs").write_text("fn main() {\n" + "\n".join(lines) + "\n}\n")
    return run("cargo", "run", "--quiet", "--manifest-path", folder / "Cargo.toml")


def in_octave(folder: Path, cases: list[Case]) -> str:
    # Octave's own syntax would not run in MATLAB.
    lines = ["warning('error', 'Octave:language-extension');"]
    lines += [f"nargin('{case.name}');" for case in cases] + ["warning('off', 'Octave:language-extension');"]
    for case in cases:
        more = "".join(f", {value}" for value in case.arguments)
        lines.append(
            f"for k = 0:2, printf('%.17g ', {case.name}([{case.ts}, NaN], k{more}).'); disp(''); end"
        )
        lines.append(f"try, {case.name}(0, 0, -9); exit(3); catch, end")
    (folder / "main.m").write_text("\n".join(lines))
    return run("octave-cli", "--norc", "--quiet", "--path", folder, folder / "main.m")


def try_guards(basis: Path, folder: Path) -> None:
    run(basis, "expand", "Cubic", "-o", folder / "cubic.h")
    (folder / "main.c").write_text("""#include <fenv.h>
        #include "cubic.h"
        int main(void) {
            Cubic b;
            int usual = Cubic_init(&b, NULL);
            fesetround(FE_UPWARD);
            return usual != 0 || Cubic_init(&b, NULL) != -1;
        }\n""")
    command = ["gcc", "-O2", str(folder / "main.c"), "-lm", "-o", str(folder / "main")]
    for flag in REFUSED_FLAGS + ["-mfpmath=387"] * (os.uname().machine == "x86_64"):
        refusal = subprocess.run([*command, flag], capture_output=True, text=True, check=False).stderr
        assert "basis" in refusal and "error" in refusal, flag
    run(*command)
    run(folder / "main")


def main() -> None:
    basis = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(2) as pool:
        folder = Path(name)
        (folder / "src").mkdir()
        cases = list(pool.map(lambda own: prepare(basis, folder, *own), BASES))
        for real in ("f64", "f32"):
            compare(real, in_rust(folder, real, cases), cases)
        compare("matlab", in_octave(folder, cases), cases)
        try_guards(basis, folder)


if __name__ == "__main__":
    main()
