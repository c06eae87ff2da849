#!/usr/bin/env python3
"""Opens the command's DXF files with ezdxf, and holds their shapes against the true curves.

The argument is the `basis` binary.
"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities.lwpolyline import LWPolyline
from ezdxf.entities.spline import Spline
from ezdxf.filemanagement import readfile
from ezdxf.math import BSpline
from ezdxf.path.converter import make_path
from ezdxf.units import IN, MM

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
        fractions = np.clip(((point - starts) * steps).sum(axis=1) / lengths, 0, 1)
        return float(np.linalg.norm(starts + fractions[:, None] * steps - point, axis=1).min())

    return max(map(distance, points[:: 1 + len(points) // 500]))


def read_sound(path: Path) -> Drawing:
    drawing = readfile(path)
    audit = drawing.audit()
    assert not audit.errors and not audit.fixes, [entry.message for entry in audit.errors + audit.fixes]
    return drawing


def read_splines(path: Path) -> list[Any]:
    """Each spline, as a fine polyline."""
    tools = [
        entity.construction_tool() for entity in read_sound(path).modelspace() if isinstance(entity, Spline)
    ]
    return [np.array([point.xyz for point in tool.approximate(60 * tool.count)]) for tool in tools]


def traced(entity: Any) -> Any:
    """Any entity as a fine polyline."""
    return np.array([point.xyz[:2] for point in make_path(entity, segments=16).flattening(1e-5)])


def check_part(basis: Callable[..., str], folder: str) -> None:
    """A slot, a hole and a parabola, drawn with y down at ten units to the millimetre."""
    source, drawing = Path(folder, "part.svg"), Path(folder, "part.dxf")
    source.write_text(
        '<svg width="40mm" height="30mm" viewBox="0 0 400 300">'
        '<path d="M50 20 H200 a40 40 0 0 1 0 80 H50 Z"/>'
        '<circle cx="300" cy="50" r="20"/><path d="M0 300 Q100 100 200 300"/></svg>'
    )
    turn, xs = np.linspace(0, np.pi, 500), np.linspace(0, 20, 2000)
    end = np.column_stack([20 + 4 * np.sin(turn), 24 + 4 * np.cos(turn)])
    slot = np.vstack([[5, 28], end, [5, 20], [5, 28]])
    hole = np.column_stack([30 + 2 * np.cos(2 * turn), 25 + 2 * np.sin(2 * turn)])
    parabola = np.column_stack([xs, xs * (20 - xs) / 10])
    command = ["elastica", source, "--units", "mm", "--tolerance", "0.01", "-o", drawing]

    basis(*command)
    first, read = drawing.read_bytes(), read_sound(drawing)
    entities = list(read.modelspace())
    kinds = [entity.dxftype() for entity in entities]
    assert read.units == MM and kinds[:5] == ["LINE", "ARC", "LINE", "LINE", "CIRCLE"], kinds
    for entity, true in zip(entities, [slot] * 4 + [hole] + [parabola] * len(entities), strict=False):
        assert farthest(traced(entity), true) <= 0.01, entity
    basis(*command)
    assert drawing.read_bytes() == first

    basis(*command, "--polyline")
    polylines = list(read_sound(drawing).modelspace())
    for entity, true, is_closed in zip(polylines, [slot, hole, parabola], [True, True, False], strict=True):
        assert isinstance(entity, LWPolyline) and entity.closed == is_closed
        assert max(farthest(traced(entity), true), farthest(true, traced(entity))) <= 0.01

    # A part of a picometre keeps its digits.
    source.write_text('<svg><path d="M0 0 L1.234567e-12 7.654321e-12"/></svg>')
    basis("elastica", source, "--tolerance", "1e-18", "-o", drawing)
    (line,) = read_sound(drawing).modelspace()
    assert np.allclose(line.dxf.end.xyz, [1.234567e-12, 7.654321e-12, 0], rtol=1e-14, atol=0)

    basis("curve", "WholeEllipse", "ellipse.csv", "--polyline", "--units", "in", "-o", drawing)
    read = read_sound(drawing)
    (ellipse,) = read.modelspace()
    assert read.units == IN and isinstance(ellipse, LWPolyline) and ellipse.closed


def main() -> None:
    def basis(*arguments: str | Path) -> str:
        command = [Path(sys.argv[1]).resolve(), *arguments]
        return subprocess.run(command, cwd=POINTS, check=True, capture_output=True, text=True).stdout

    with tempfile.TemporaryDirectory() as folder:
        drawing, table = Path(folder, "curve.dxf"), Path(folder, "curve.csv")
        check_part(basis, folder)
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
