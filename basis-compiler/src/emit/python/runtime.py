from __future__ import annotations

import json
import math
from fractions import Fraction
from typing import ClassVar, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Array = NDArray[np.float64]
# The unevaluated sum of two numbers, which holds some 32 digits.
_Pair = tuple[float, float]
_EPSILON = 2.0**-52
# So many values of t are summed at once, which keeps the work in the cache.
_BLOCK = 8192
# The compiler fills in the constants that its certificates assume.
_KERNEL = json.loads("{}")


class _Axis(TypedDict):
    """How a parameter maps to the variable of `terms` Chebyshev polynomials, on [-1, 1]."""

    range: list[float]
    origin: float | None
    centre: float
    scale: float
    terms: int


class _Cell(TypedDict):
    """The table over one box of parameters.

    A section is (from, centre, scale), and has x = (t - centre) * scale. The first and the last are series
    about the domain's ends. For each section and each product of Chebyshev polynomials, `lengths` says how
    many powers of x there are. If it is mirrored, only the first half of the functions is stored.
    """

    axes: list[_Axis]
    sections: list[list[float]]
    mirrored: bool
    powers: int
    lengths: list[int]
    coefficients: list[float]


class _Parameter(TypedDict):
    """The range includes both ends. With an inversion (origin, least, most), cells are in 1/(p - origin)."""

    name: str
    text: str
    range: list[float]
    inversion: list[float] | None


class _Table(TypedDict):
    count: int
    nonnegative: bool
    may_share: bool
    domain: list[float]
    # Without parameters: the pieces, and the rows of each order.
    pieces: list[list[float]]
    orders: list[list[float]]
    # With them.
    parameters: list[_Parameter]
    cells: list[_Cell]
    group: list[int]
    steps: list[tuple[str, float, float]]
    floors: list[float]
    local: list[bool]


def _load(text: str) -> _Table:
    table: _Table = json.loads(text)
    return table


def _exact_sum(a: float, b: float) -> _Pair:
    total = a + b
    return total, (a - (total - (total - a))) + (b - (total - a))


def _add(a: _Pair, b: _Pair) -> _Pair:
    high, low = _exact_sum(a[0], b[0])
    return _exact_sum(high, low + a[1] + b[1])


def _sub(a: _Pair, b: _Pair) -> _Pair:
    return _add(a, (-b[0], -b[1]))


def _mul(a: _Pair, b: _Pair) -> _Pair:
    high = a[0] * b[0]
    rounding = float(Fraction(a[0]) * Fraction(b[0]) - Fraction(high))
    return _exact_sum(high, rounding + a[0] * b[1] + a[1] * b[0])


def _div(a: _Pair, b: _Pair) -> _Pair:
    high = a[0] / b[0]
    return _exact_sum(high, _sub(a, _mul((high, 0.0), b))[0] / b[0])


def _find_ends(table: _Table, values: list[float]) -> list[_Pair]:
    """The steps are the formulas of the domain's start and end, in postfix order."""
    stack: list[_Pair] = []
    for kind, high, low in table["steps"]:
        if kind in "np":
            stack.append((high, low) if kind == "n" else (values[int(high)], 0.0))
        else:
            stack[-2:] = [{"+": _add, "-": _sub, "*": _mul, "/": _div}[kind](*stack[-2:])]
    return stack


def _move(sections: list[list[float]], series: _Array, ends: list[_Pair]) -> list[list[float]]:
    """Moves the sections onto the domain. Corrects the series for that rounding, to first order."""
    length, moved = _sub(ends[1], ends[0]), []
    if not 1e-100 <= length[0] <= 1e100:
        raise OverflowError

    def at(fraction: float) -> _Pair:
        return ends[1] if fraction == 1 else _add(ends[0], _mul(length, (fraction, 0.0)))

    powers = np.arange(series.shape[1], dtype=np.float64)[:, None]
    for index, (old_start, old_centre, old_scale) in enumerate(sections):
        start, centre, scale = at(old_start)[0], at(old_centre), old_scale / length[0]
        end = at(sections[index + 1][0] if index + 1 < len(sections) else 1.0)[0]
        if not scale * max(abs(start), abs(end)) * _EPSILON <= _KERNEL["most_shift"]:
            raise OverflowError
        moved.append([start, centre[0], scale])
        if 0 < index < len(sections) - 1:
            stretch = _sub((old_scale, 0.0), _mul(length, (scale, 0.0)))[0] / old_scale
            above = np.append(series[index, 1:], np.zeros_like(series[index, :1]), axis=0)
            series[index] += stretch * powers * series[index] + -centre[1] * scale * (powers + 1) * above
    return moved


def _inner(parameter: _Parameter, value: float) -> float:
    """The value of a parameter that the cells are in."""
    if not parameter["range"][0] <= value <= parameter["range"][1]:
        raise ValueError(f"{parameter['name']} = {value} is outside its range, {parameter['text']}")
    if parameter["inversion"] is None:
        return value
    origin, least, most = parameter["inversion"]
    return min(max(1 / (value - origin), least), most)


def _variable(axis: _Axis, value: float) -> float:
    if axis["origin"] is None:
        return axis["scale"] * (value - axis["centre"])
    return axis["scale"] * math.log((value - axis["origin"]) / (axis["centre"] - axis["origin"]))


def _weights(cell: _Cell, values: list[float], group: list[int]) -> list[float]:
    """Every product of one Chebyshev polynomial for each axis. A group's axis has its variables instead."""
    variables = list(map(_variable, cell["axes"], values))
    weights = [1.0]
    for index, axis in enumerate(cell["axes"]):
        terms = [1.0, *(variables[member] for member in (group if group[:1] == [index] else [index]))]
        while len(terms) < axis["terms"]:
            terms.append(2 * variables[index] * terms[-1] - terms[-2])
        weights = [weight * term for weight in weights for term in terms[: axis["terms"]]]
    return weights


def _sum_series(cell: _Cell, weights: list[float], stored: int) -> _Array:
    """By section, power and function. It goes backwards, so that the small terms are added first."""
    series = np.zeros((len(cell["sections"]), cell["powers"], stored))
    rows = np.array(cell["coefficients"], dtype=np.float64).reshape(-1, stored)
    end = len(rows)
    for entry in reversed(range(len(cell["lengths"]))):
        section, term = divmod(entry, len(weights))
        length = cell["lengths"][entry]
        series[section, :length] += weights[term] * rows[end - length : end]
        end -= length
    return series


def _economise(series: _Array, tolerance: float) -> _Array:
    """Drops as many pairs of top powers as can go for at most `tolerance`.

    A power goes by subtracting the multiple of a Chebyshev polynomial that cancels it.
    """
    changes, powers, spent = np.zeros_like(series), len(series), 0.0
    while 4 <= powers <= 40:
        top = series[powers - 2 : powers] + changes[powers - 2 : powers]
        spent += float((abs(top[1]) + 2 * abs(top[0])).max()) / 2 ** (powers - 2)
        if spent > tolerance:
            break
        powers -= 2
        for n in (powers, powers + 1):
            monic = 1.0
            for j in range(n // 2):
                monic *= -((n - 2 * j) * (n - 2 * j - 1)) / (4 * (j + 1) * (n - j - 1))
                changes[n - 2 * j - 2] -= monic * top[n - powers]
    return changes[:powers] + series[:powers]


def _with_images(series: _Array, order: int, count: int) -> _Array:
    """Adds the functions that are not stored, as mirror images from the opposite section."""
    signs = (-1.0) ** (np.arange(series.shape[1]) + order)
    images = signs[:, None] * series[::-1, :, : count - series.shape[2]]
    return np.concatenate([series, images[:, :, ::-1]], axis=2)


def _estrin(terms: _Array, y: _Array) -> _Array:
    """The polynomial in y with these coefficients, four terms at a time."""
    padded = np.append(terms, np.zeros(-len(terms) % 4))
    square, total = y * y, np.zeros_like(y)
    fourth = square * square
    for a, b, c, d in padded.reshape(-1, 4)[::-1]:
        total = total * fourth + ((a + b * y) + (c + d * y) * square)
    return total


class _Order:
    """One order of derivative: its values at the two ends, and its terms by piece, power and function."""

    def __init__(self, ends: _Array, terms: _Array, order: int, may_share: bool) -> None:
        self.ends, self.terms = ends, terms
        pieces, powers, count = terms.shape
        is_candidate = may_share and pieces == 1 and powers >= 8 and 2 <= count <= 4
        most_stray = _KERNEL["stray"][order > 0] * _EPSILON
        self.tails = self._find_tails(terms[0], most_stray) if is_candidate else None

    @staticmethod
    def _find_tails(rows: _Array, tolerance: float) -> list[tuple[int, _Array]] | None:
        """Above x^1, each function's even and odd terms may be a factor times those of a leader."""
        tails = []
        for parity in (0, 1):
            first = rows[2 + parity : 8 : 2]
            row, leader = divmod(int(abs(first).argmax()), rows.shape[1])
            tails.append((leader, first[row] / (first[row, leader] or 1.0)))
        stray, size = np.zeros(rows.shape[1]), abs(rows[0]) + abs(rows[1])
        for power in range(2, len(rows)):
            leader, factors = tails[power % 2]
            stray += abs(rows[power] - factors * rows[power, leader])
            size += abs(rows[power])
        return tails if (stray <= tolerance * size).all() else None

    def sum(self, piece: int, x: _Array) -> _Array:
        """Each function as its even part plus its odd part, with a row for each function."""
        y, rows = x * x, self.terms[piece, :, :, None]
        if self.tails is not None:
            (even_leader, even_factors), (odd_leader, odd_factors) = self.tails
            even = _estrin(rows[2::2, even_leader, 0], y) * (y * even_factors[:, None]) + rows[0]
            odd = _estrin(rows[3::2, odd_leader, 0], y) * (y * x * odd_factors[:, None]) + rows[1] * x
            return np.asarray(even + odd)
        pairs = rows.reshape(-1, 2, *rows.shape[1:])
        parts = np.repeat(pairs[-1], len(x), axis=2)
        for pair in pairs[-2::-1]:
            parts *= y
            parts += pair
        return np.asarray(parts[0] + parts[1] * x)

    def sum_derivative(self, times: int, piece: int, x: _Array, scale: float) -> _Array:
        """The derivative of order `times`, taken term by term."""
        values = np.zeros((self.terms.shape[2], len(x)))
        for power in range(self.terms.shape[1] - 1, times - 1, -1):
            factor = math.prod((power - k) * scale for k in range(times))
            values = values * x + factor * self.terms[piece, power, :, None]
        return values


class _Basis:
    FUNCTION_NAMES: ClassVar[tuple[str, ...]]
    PARAMETER_NAMES: ClassVar[tuple[str, ...]]
    _TABLE: ClassVar[_Table]
    parameters: tuple[float, ...]
    domain: tuple[float, float]

    def _prepare(self, *parameters: float) -> None:
        table, count = self._TABLE, self._TABLE["count"]
        self.parameters = tuple(map(float, parameters))
        self.domain = (table["domain"][0], table["domain"][1])
        self._orders: list[_Order] = []
        if parameters:
            self._pieces = np.array(self._collapse(table, list(self.parameters)))
            return
        self._pieces = np.array(table["pieces"])
        for order, numbers in enumerate(table["orders"]):
            rows = np.array(numbers).reshape(-1, count)
            terms = rows[2:].reshape(len(self._pieces), -1, count)
            self._orders.append(_Order(rows[:2], terms, order, table["may_share"]))

    def _collapse(self, table: _Table, values: list[float]) -> list[list[float]]:
        """Makes the polynomials of each order for these parameters, and returns their pieces."""
        inner = list(map(_inner, table["parameters"], values))
        cell = next(
            cell
            for cell in table["cells"]
            if all(axis["range"][0] <= inner[i] <= axis["range"][1] for i, axis in enumerate(cell["axes"]))
        )
        stored = (table["count"] + 1) // 2 if cell["mirrored"] else table["count"]
        series = _sum_series(cell, _weights(cell, inner, table["group"]), stored)
        sections, floors = cell["sections"], table["floors"]
        if table["steps"]:
            try:
                ends = _find_ends(table, values)
                sections = _move(sections, series, ends)
            except (ArithmeticError, ValueError):
                raise ValueError("these parameters give a domain that a float cannot resolve") from None
            inverse = 1 / _sub(ends[1], ends[0])[0]
            self.domain, floors = (ends[0][0], ends[1][0]), [1.0, inverse, inverse * inverse]
        slopes = np.arange(1, cell["powers"])[:, None] * np.array(sections)[:, 2, None, None]
        for order, floor in enumerate(floors):
            self._orders.append(self._shorten(series, order, floor))
            series = np.append(series[:, 1:] * slopes, np.zeros_like(series[:, :1]), axis=1)
        return sections[1:-1]

    def _shorten(self, series: _Array, order: int, floor: float) -> _Order:
        """Errors are relative to the largest value, on each piece if the order is local, or to `floor`."""
        table = self._TABLE
        sizes = np.maximum(abs(series[:, 0]).max(axis=1), floor)
        shorter, powers = np.zeros_like(series[1:-1]), 2
        for piece, own in enumerate(series[1:-1]):
            size = sizes[piece + 1] if table["local"][order] else sizes.max()
            kept = _economise(own, _KERNEL["truncation"][order] * _EPSILON * size)
            shorter[piece, : len(kept)] = kept
            powers = max(powers, len(kept))
        ends = _with_images(series[[0, -1], :1], order, table["count"])[:, 0] + 0.0  # turns -0 into 0
        if order == 0:
            ends[(abs(ends) <= _KERNEL["end_snap"]) | (table["nonnegative"] & (ends < 0))] = 0
            ends[abs(ends - 1) <= _KERNEL["end_snap"]] = 1
        terms = _with_images(shorter[:, :powers], order, table["count"])
        return _Order(ends, terms, order, table["may_share"])

    def _blocks(self, t: _Array) -> list[tuple[int, slice | NDArray[np.intp]]]:
        """Each piece, with the positions of some values of t in it."""
        if len(self._pieces) == 1:
            return [(0, slice(first, first + _BLOCK)) for first in range(0, len(t), _BLOCK)]
        pieces = np.searchsorted(self._pieces[1:, 0], t, side="right").astype(np.uint16)
        positions, ends = np.argsort(pieces, kind="stable"), np.cumsum(np.bincount(pieces))
        return [
            (piece, own[first : first + _BLOCK])
            for piece, own in enumerate(np.split(positions, ends[:-1]))
            for first in range(0, len(own), _BLOCK)
        ]

    def derivative(self, order: int, ts: ArrayLike) -> _Array:
        """The derivatives of an order, with a row for each t. Orders above 2 are outside the certificate.

        A t outside the domain counts as its nearer end.
        """
        if order < 0:
            raise ValueError(f"the order of a derivative cannot be {order}")
        given = np.asarray(ts, dtype=np.float64)
        t = np.clip(given.ravel(), *self.domain)
        own, values = self._orders[min(order, 2)], np.empty((len(t), self._TABLE["count"]))
        for piece, block in self._blocks(t):
            _, centre, scale = self._pieces[piece]
            x = (t[block] - centre) * scale
            rows = own.sum(piece, x) if order <= 2 else own.sum_derivative(order - 2, piece, x, scale)
            values[block] = rows.T
        if order <= 2:
            values[t == self.domain[0]], values[t == self.domain[1]] = own.ends
        if order == 0 and self._TABLE["nonnegative"]:
            np.putmask(values, values < 0, 0)
        values[np.isnan(t)] = np.nan
        return values.reshape(*given.shape, self._TABLE["count"])

    def eval(self, ts: ArrayLike) -> _Array:
        """The functions, with a row for each t."""
        return self.derivative(0, ts)
