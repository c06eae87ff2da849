#!/usr/bin/env python3
"""Measures what each basis adds to a user's default debug build, in time and in memory.

Each basis goes alone into a crate outside the workspace. An empty crate, built in the same run, is
the peer. The first build starts with an empty cache; the rebuild follows an edit to other code.
Arguments are spec files; the default is the catalogue and the demanding specs.
"""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CRATE = ROOT / "target/expansion"
TARGET = CRATE / "target"
ROUNDS = 3


def build(source: str) -> tuple[float, float]:
    """The seconds and the peak megabytes of one build."""
    (CRATE / "src/lib.rs").write_text(source)
    start = time.perf_counter()
    process = subprocess.Popen(["cargo", "build", "--quiet", "--target-dir", TARGET], cwd=CRATE)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("the build failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def clear_cache() -> None:
    """Removes what the macros have kept."""
    for folder in list(TARGET.glob("debug/build/**/basis-cache")):
        shutil.rmtree(folder)


def measure(source: str) -> tuple[float, float, float]:
    """The seconds that `source` adds to an empty crate, at first and in a rebuild, and the peak megabytes."""
    empty, first, rebuilt = [], [], []
    # The builds take turns, so that a slow spell falls on all of them.
    for _ in range(ROUNDS):
        clear_cache()
        empty.append(build(""))
        first.append(build(source))
        if not any(TARGET.glob("debug/build/**/basis-cache/*")):
            sys.exit("the cache is not where this script clears it")
        rebuilt.append(build(f"{source}\npub fn edited() {{}}"))
    empty_seconds, _ = min(empty)
    first_seconds, memory = min(first)
    rebuilt_seconds, _ = min(rebuilt)
    return first_seconds - empty_seconds, rebuilt_seconds - empty_seconds, memory


def main() -> None:
    (CRATE / "src").mkdir(parents=True, exist_ok=True)
    paths = "".join(f"{name}.path = '{ROOT / name}'\n" for name in ("basis-core", "basis-macros"))
    package = '[package]\nname = "user"\nversion = "0.0.0"\nedition = "2024"\n'
    (CRATE / "Cargo.toml").write_text(f"{package}[workspace]\n[dependencies]\n{paths}")
    build("")
    print(f"{'':22}{'first':>9}{'rebuild':>9}{'peak':>9}")
    demanding = [ROOT / "tests/specs/demanding.basis", ROOT / "benches/expansion.basis"]
    default = [*sorted(ROOT.glob("specs/*.basis")), *demanding]
    for spec in map(Path, sys.argv[1:]) if sys.argv[1:] else default:
        for basis in re.finditer(
            r"^pub basis (\w+) \{.*?\}$(?=\n*(?:\Z|^/|^pub))", spec.read_text(), re.M | re.S
        ):
            first, rebuilt, memory = measure(f"basis_macros::basis! {{ {basis[0]} }}")
            parameters = len(re.findall(r"\bparam ", basis[0]))
            print(
                f"{basis[1]:22}{first:+7.2f} s{rebuilt:+7.2f} s{memory:6.0f} MB   {parameters} parameters",
                flush=True,
            )


if __name__ == "__main__":
    main()
