#!/usr/bin/env python3
"""Times the Python package and the exported module beside the closed forms in NumPy and SciPy.

Run it with a Python that has the package and SciPy.
"""

import runpy
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import basis_compiler
import numpy as np
from basis_compiler import catalog
from numpy.typing import NDArray
from scipy import special

Array = NDArray[np.float64]
Evaluate = Callable[[Array], Array]
TS = np.random.default_rng(1).random(100_000)


def symmetric(name: str, parameters: list[float], function: Evaluate) -> Evaluate:
    """A basis of 1 − t, f(1 − t), f(t) and t, whose coefficients are worked out in advance."""

    def generators(t: Array) -> Array:
        return np.stack([1 - t, function(1 - t), function(t), t], axis=1)

    nodes = np.linspace(0, 1, 4)
    matrix = np.linalg.solve(generators(nodes), getattr(catalog, name)(*parameters).eval(nodes))
    return lambda t: generators(t) @ matrix


def conic(t: Array) -> Array:
    terms = [(1 - t) ** 2, 4 * t * (1 - t), t * t]
    scale = 1 / (terms[0] + terms[1] + terms[2])
    return np.stack([term * scale for term in terms], axis=1)


def nanoseconds(evaluate: Evaluate) -> float:
    return min(timeit.repeat(lambda: evaluate(TS), number=1, repeat=40)) * 1e9 / len(TS)


def main() -> None:
    period = special.ellipk(0.09)
    print("| basis | closed form | package | ratio | exported module | ratio |\n|---|---|---|---|---|---|")
    for name, parameters, closed in [
        (
            "Jacobi",
            [0.3, 2.0],
            symmetric("Jacobi", [0.3, 2.0], lambda t: special.ellipj(period * t, 0.09)[0]),
        ),
        ("HBezier3", [2.0], symmetric("HBezier3", [2.0], lambda t: np.sinh(2 * t))),
        ("Tension", [100.0], symmetric("Tension", [100.0], lambda t: np.exp(-100 * t))),
        ("RationalQuadratic", [2.0], conic),
    ]:
        with tempfile.TemporaryDirectory() as folder:
            file = str(Path(folder) / "exported.py")
            subprocess.run([sys.executable, "-m", "basis_compiler", "expand", name, "-o", file], check=True)
            exported = runpy.run_path(file)[name](*parameters)
        packaged = getattr(catalog, name)(*parameters)
        assert abs(closed(TS) - packaged.eval(TS)).max() < 1e-9
        peer, own, plain = map(nanoseconds, [closed, packaged.eval, exported.eval])
        print(f"| {name} | {peer:.1f} | {own:.1f} | {peer / own:.1f} | {plain:.1f} | {peer / plain:.1f} |")
    spec = (Path(__file__).parent.parent / "specs/rational.basis").read_text()
    interpreted = basis_compiler.compile(spec, "RationalQuadratic")(2.0)
    print(f"\nRationalQuadratic from `compile` takes {nanoseconds(interpreted.eval):.1f} ns.")


if __name__ == "__main__":
    main()
