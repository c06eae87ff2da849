#!/usr/bin/env python3
"""Writes tests/data/elliptic.csv: Jacobi's functions by mpmath, on both sides of k = 1."""

from pathlib import Path

import mpmath as mp

MODULI = [0.0, 1e-9, 0.1, 0.5, 0.9, 0.999, 1 - 1e-12, 1.0, 1 + 1e-12, 1.001, 1.5, 7.0, 300.0]
ARGUMENTS = [-11.5, -0.4, 1e-7, 0.9, 2.25, 6.0]


def row(u: float, k: float) -> list[float]:
    """u, k, sn, cn, dn, and epsilon as the integral of dn squared."""
    m = mp.mpf(k) ** 2
    values = [mp.re(mp.ellipfun(name, u, m=m)) for name in ("sn", "cn", "dn")]
    epsilon = mp.quad(lambda s: mp.re(mp.ellipfun("dn", s, m=m)) ** 2, mp.linspace(0, u, 12))
    return [u, k, *map(float, values), float(epsilon)]


def main() -> None:
    mp.mp.dps = 30
    rows = [row(u / max(1.0, k), k) for k in MODULI for u in ARGUMENTS]
    lines = ["u,k,sn,cn,dn,epsilon", *(",".join(map(repr, numbers)) for numbers in rows)]
    (Path(__file__).parent.parent / "tests/data/elliptic.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
