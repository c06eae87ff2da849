#!/usr/bin/env python3
"""Measures how `basis elastica` scales with the number of paths. The argument is the `basis` binary."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def drawing(count: int) -> str:
    generator = random.Random(2026)

    def path() -> str:
        return '<path d="M0 0C{} {} {} {} 10 0"/>'.format(*(generator.uniform(-3, 9) for _ in range(4)))

    # The same hundred paths over and over, so that the work for each is the same at every size.
    paths = "".join(path() for _ in range(100))
    return '<svg xmlns="http://www.w3.org/2000/svg">' + paths * (count // 100) + "</svg>"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "paths.svg")
        for count in (100, 1000):
            file.write_text(drawing(count))
            start = time.perf_counter()
            command = [sys.argv[1], "elastica", str(file), "--tolerance", "0.01", "--json"]
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
            if status:
                sys.exit("the fit failed")
            print(f"{count:5} paths{time.perf_counter() - start:8.2f} s{usage.ru_maxrss / 1024:6.0f} MB")


if __name__ == "__main__":
    main()
