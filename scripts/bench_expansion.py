#!/usr/bin/env python3
"""Measures what each basis adds to a user's default debug build, in time and in memory.

Each basis goes alone into a crate outside the workspace. An empty crate, built in the same run, is
the peer. Arguments are spec files; the default is the catalogue and the demanding specs.
"""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CRATE = ROOT / "target/expansion"
ROUNDS = 3


def build(source: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one build."""
    (CRATE / "src/lib.rs").write_text(source)
    start = time.perf_counter()
    process = subprocess.Popen(["cargo", "build", "--quiet"], cwd=CRATE)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("the build failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def measure(source: str) -> tuple[float, float]:
    """The seconds that `source` adds to an empty crate, and the peak megabytes."""
    # The two take turns, so that a slow spell falls on both, and neither build finds its own cache.
    rounds = [(build(""), build(source)) for _ in range(ROUNDS)]
    (empty, _), (seconds, memory) = (min(builds) for builds in zip(*rounds, strict=True))
    return seconds - empty, memory


def main() -> None:
    (CRATE / "src").mkdir(parents=True, exist_ok=True)
    paths = "".join(f"{name}.path = '{ROOT / name}'\n" for name in ("basis-core", "basis-macros"))
    package = '[package]\nname = "user"\nversion = "0.0.0"\nedition = "2024"\n'
    (CRATE / "Cargo.toml").write_text(f"{package}[workspace]\n[dependencies]\n{paths}")
    build("")
    demanding = [ROOT / "tests/specs/demanding.basis", ROOT / "benches/expansion.basis"]
    default = [*sorted(ROOT.glob("specs/*.basis")), *demanding]
    for spec in map(Path, sys.argv[1:]) if sys.argv[1:] else default:
        for basis in re.finditer(
            r"^pub basis (\w+) \{.*?\}$(?=\n*(?:\Z|^/|^pub))", spec.read_text(), re.M | re.S
        ):
            seconds, memory = measure(f"basis_macros::basis! {{ {basis[0]} }}")
            parameters = len(re.findall(r"\bparam ", basis[0]))
            print(
                f"{basis[1]:22}{seconds:+7.2f} s{memory:6.0f} MB   {parameters} parameters",
                flush=True,
            )


if __name__ == "__main__":
    main()
