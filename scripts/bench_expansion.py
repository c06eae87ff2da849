#!/usr/bin/env python3
"""Measures what each basis adds to a user's default debug build, in time and in memory.

Each basis goes alone into a crate outside the workspace. An empty crate, built in the same run, is
the peer; for a copy it is a crate with the original, from the cache.
The first build must solve the basis; the rebuild follows an edit to other code.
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


def measure(source: str, peer: str) -> tuple[float, float, float]:
    """The seconds that `source` adds to `peer`, at first and in a rebuild, and the peak megabytes."""
    without, first, rebuilt = [], [], []
    whole = f"basis_macros::basis! {{ {peer} {source} }}"
    alone = f"basis_macros::basis! {{ {peer} }}" if peer else ""
    # The builds take turns, so that a slow spell falls on all of them.
    for _ in range(ROUNDS):
        clear_cache()
        build(f"{alone}\npub fn cached() {{}}")
        without.append(build(alone))
        first.append(build(whole))
        if not any(TARGET.glob("debug/build/**/basis-cache/*")):
            sys.exit("the cache is not where this script clears it")
        rebuilt.append(build(f"{whole}\npub fn edited() {{}}"))
    peer_seconds, _ = min(without)
    first_seconds, memory = min(first)
    rebuilt_seconds, _ = min(rebuilt)
    return first_seconds - peer_seconds, rebuilt_seconds - peer_seconds, memory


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
        pattern = r"^pub basis (\w+) (?:= (\w+) )?\{.*?\};?$(?=\n*(?:\Z|^/|^pub))"
        bases = {basis[1]: basis for basis in re.finditer(pattern, spec.read_text(), re.M | re.S)}
        for name, basis in bases.items():
            first, rebuilt, memory = measure(basis[0], bases[basis[2]][0] if basis[2] else "")
            print(f"{name:22}{first:+7.2f} s{rebuilt:+7.2f} s{memory:6.0f} MB", flush=True)


if __name__ == "__main__":
    main()
