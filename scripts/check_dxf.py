#!/usr/bin/env python3
"""Opens the command's DXF files with ezdxf, and holds their splines against the true curves.

The argument is the `basis` binary.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.entities.spline import Spline
from ezdxf.filemanagement import readfile
from ezdxf.math import BSpline

POINTS = Path(__file__).resolve().parent.parent / "docs/gallery/points"
TOLERANCE = 1e-4
CURVES = [
    ["Rope", "rope.csv"],
    ["WholeEllipse", "ellipse.csv"],
    ["CthSpline", "star.csv", "--spline", "closed", "--set", "lambda=-9"],
    ["CthSpline", "interpolated.csv", "--spline", "open"],
    ["QuadraticTrig", "flower.csv", "--spline", "joined"],
    ["CtSpline", "helix.csv"],
    ["Tension", "step.csv", "--through", "--keep-shape"],
]
# These are polynomial or rational, so the file holds the very curve, at the same t.
EXACT = [
    ["Cubic", "weighted.csv", "--knot-vector", "0,0,0,0,0.1,1,1,3,3,3,3"],
    ["Cubic", "weighted.csv", "--knot-vector=-3,-2,-1,0,0.1,1,1.5,3,4,5,7"],
    ["Cubic", "weighted.csv", "--spline", "joined"],
    ["Cubic", "rope.csv"],
    ["CubicSpline", "weighted.csv", "--spline", "closed"],
    ["CubicSpline", "helix.csv", "--through"],
    ["Cubic", "star.csv", "--through", "--spline", "closed"],
]


def farthest(points: Any, polyline: Any) -> float:
    starts, steps = polyline[:-1], np.diff(polyline, axis=0)
    lengths = np.maximum((steps * steps).sum(axis=1), 1e-300)

    def distance(point: Any) -> float:
        shares = np.clip(((point - starts) * steps).sum(axis=1) / lengths, 0, 1)
        return float(np.linalg.norm(starts + shares[:, None] * steps - point, axis=1).min())

    return max(map(distance, points[:: 1 + len(points) // 500]))


def read_splines(path: Path) -> list[Any]:
    """Each spline of a sound drawing, as a fine polyline."""
    drawing = readfile(path)
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes, [entry.message for entry in audit.errors + audit.fixes]
    tools = [entity.construction_tool() for entity in drawing.modelspace() if isinstance(entity, Spline)]
    return [np.array([point.xyz for point in tool.approximate(60 * tool.count)]) for tool in tools]


def main() -> None:
    def basis(*arguments: str | Path) -> str:
        command = [Path(sys.argv[1]).resolve(), *arguments]
        return subprocess.run(command, cwd=POINTS, check=True, capture_output=True, text=True).stdout

    with tempfile.TemporaryDirectory() as folder:
        drawing, table = Path(folder, "curve.dxf"), Path(folder, "curve.csv")
        for curve in CURVES:
            report = json.loads(
                basis("curve", *curve, "--tolerance", str(TOLERANCE), "-o", drawing, "--json")
            )
            basis("curve", *curve, "--tolerance", "1e-6", "-o", table)
            true = np.loadtxt(table, delimiter=",", skiprows=1)[:, 1:]
            true = np.pad(true, [(0, 0), (0, 3 - true.shape[1])])
            (read,) = read_splines(drawing)
            distance = max(farthest(true, read), farthest(read, true))
            length = np.linalg.norm(np.diff(read, axis=0), axis=1).sum()
            assert distance <= TOLERANCE, (curve, distance)
            assert abs(length / report["length"] - 1) < 1e-4, (curve, length)
            assert np.allclose(read[[0, -1]], true[[0, -1]], rtol=0, atol=1e-12), curve
            print(f"{' '.join(curve[:2]):32} within {distance:.1e}")

        for curve in EXACT:
            basis("curve", *curve, "-o", drawing, "-o", table)
            true, (spline,) = np.loadtxt(table, delimiter=",", skiprows=1), readfile(drawing).modelspace()
            assert isinstance(spline, Spline)
            # The entity's own tool rounds the knots to ten digits.
            tool = BSpline(spline.control_points, spline.dxf.degree + 1, spline.knots, spline.weights)
            start, end = true[[0, -1], 0]
            read = np.array([tool.point(tool.max_t * (t - start) / (end - start)).xyz for t in true[:, 0]])
            assert np.allclose(read[:, : true.shape[1] - 1], true[:, 1:], rtol=0, atol=1e-13), curve

        (path,) = json.loads(basis("elastica", "star.csv", "--single", "-o", drawing, "--json"))["paths"]
        (piece,), (read,) = path["segments"], read_splines(drawing)
        assert abs(np.linalg.norm(np.diff(read, axis=0), axis=1).sum() / piece["length"] - 1) < 1e-5
        assert np.allclose(read[[0, -1], :2], [piece["start"]["point"], piece["end"]["point"]], atol=1e-9)


if __name__ == "__main__":
    main()
