#!/usr/bin/env python3
"""Measures what a statement adds to the time of a proof. The argument is the `basis` command.

The peer is the same basis without the statement, in the same run.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ROUNDS = 3
BERNSTEIN = "param a = 1 where {}; space [1, t, {}]; construct bernstein;"
JACOBI = """param k = 0.3 where 0 <= k <= 0.6; let K = ellipk(k);
    space [1 - t, sn(K * (1 - t), k), sn(K * t, k), t];
    solve b0, b1, b2, b3 {
        b0(0) = 1; b0(1) = 0; D(b0)(1) = 0; D(b0)(0) = -3; b1(0) = 0; b1(1) = 0; D(b1)(1) = 0;
        b2(t) = b1(1 - t); b3(t) = b0(1 - t); b0(t) + b1(t) + b2(t) + b3(t) = 1;
    }"""
BASES = {
    "circular": BERNSTEIN.format("0 < a <= pi", "sin(a * t), cos(a * t)"),
    "hyperbolic": BERNSTEIN.format("0 < a <= 5", "sinh(a * t), cosh(a * t)"),
    "Jacobi": JACOBI,
}
STATEMENTS = ["D(b0)(0) = -D(b1)(0)", "b0(t) <= 1 - t", "totally_positive"]


def seconds(command: str, spec: Path, statements: str) -> float:
    """The processor time of one check, which must prove everything."""
    spec.write_text(f"basis Timed {{ {statements} }}")
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    done = subprocess.run([command, "check", spec], capture_output=True, text=True, check=False)
    if done.returncode or "checked" in done.stdout:
        sys.exit(f"not proved: {statements}\n{done.stdout}{done.stderr}")
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder) / "timed.basis"
        for name, basis in BASES.items():
            texts = [basis] + [f"{basis} verify {statement};" for statement in STATEMENTS]
            # The specs take turns, so that a slow spell falls on all of them.
            rounds = [[seconds(sys.argv[1], spec, text) for text in texts] for _ in range(ROUNDS)]
            plain, *others = map(min, zip(*rounds, strict=True))
            print(f"{name}: {plain:.2f} s")
            for statement, time in zip(STATEMENTS, others, strict=True):
                print(f"  {time / plain - 1:+5.0%}  {statement}", flush=True)


if __name__ == "__main__":
    main()
