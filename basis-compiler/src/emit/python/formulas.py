from __future__ import annotations

import math
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray


class _Jet:
    """The first terms of a power series. A formula that is run on one gives its own derivatives."""

    # NumPy's numbers then leave their operators to this class.
    __array_ufunc__ = None

    def __init__(self, terms: list[Any]) -> None:
        self.terms = terms

    def like(self, x: Any) -> _Jet:
        return x if isinstance(x, _Jet) else _Jet([x] + [0.0] * (len(self.terms) - 1))

    def __add__(self, x: Any) -> _Jet:
        return _Jet([term + self.like(x).terms[k] for k, term in enumerate(self.terms)])

    def __mul__(self, x: Any) -> _Jet:
        a, b = self.terms, self.like(x).terms
        return _Jet([sum(a[j] * b[k - j] for j in range(k + 1)) for k in range(len(a))])

    def __truediv__(self, x: Any) -> _Jet:
        b = self.like(x).terms
        own: list[Any] = []
        for k, term in enumerate(self.terms):
            own.append((term - sum(b[j] * own[k - j] for j in range(1, k + 1))) / b[0])
        return _Jet(own)

    def __neg__(self) -> _Jet:
        return _Jet([-term for term in self.terms])

    def __sub__(self, x: Any) -> _Jet:
        return self + -self.like(x)

    def __rsub__(self, x: Any) -> _Jet:
        return self.like(x) - self

    def __rtruediv__(self, x: Any) -> _Jet:
        return self.like(x) / self

    def __ge__(self, x: Any) -> Any:
        return self.terms[0] >= self.like(x).terms[0]

    def __le__(self, x: Any) -> Any:
        return self.terms[0] <= self.like(x).terms[0]

    __radd__, __rmul__ = __add__, __mul__

    def apply(self, name: str, *constants: Any) -> _Jet:
        """A function's series is the integral of its slope's, which needs one term less."""
        value = _call(name, self.terms[0], *constants)
        if len(self.terms) == 1:
            return _Jet([value])
        x, inner = _Jet(self.terms[:-1]), _Jet([k * term for k, term in enumerate(self.terms)][1:])
        slope = inner * _SLOPES[name](x, *constants)
        return _Jet([value] + [term / (k + 1) for k, term in enumerate(slope.terms)])


_SLOPES: dict[str, Any] = {
    "sqrt": lambda x: 0.5 * x.apply("power", -0.5),
    "power": lambda x, p: p * x.apply("power", p - 1) if p else 0.0,
    "exp": lambda x: x.apply("exp"),
    "log": lambda x: 1.0 / x,
    "sin": lambda x: x.apply("cos"),
    "cos": lambda x: -x.apply("sin"),
    "sinh": lambda x: x.apply("cosh"),
    "cosh": lambda x: x.apply("sinh"),
    "tanh": lambda x: (lambda y: 1.0 - y * y)(x.apply("tanh")),
    "arcsin": lambda x: (1.0 - x * x).apply("power", -0.5),
    "arccos": lambda x: -(1.0 - x * x).apply("power", -0.5),
    "arctan": lambda x: 1.0 / (1.0 + x * x),
    "maximum": lambda x, zero: 1.0,
}


def _call(name: str, x: Any, *constants: Any) -> Any:
    """NumPy's function of this name."""
    return x.apply(name, *constants) if isinstance(x, _Jet) else getattr(np, name)(x, *constants)


def _where(condition: Any, yes: Any, no: Any) -> Any:
    jet = yes if isinstance(yes, _Jet) else no
    if not isinstance(jet, _Jet):
        return np.where(condition, yes, no)
    return _Jet(
        [np.where(condition, term, jet.like(no).terms[k]) for k, term in enumerate(jet.like(yes).terms)]
    )


class _Formulas:
    """A basis whose code is its formulas. `p` holds the parameters, and `c` what is worked out from them."""

    FUNCTION_NAMES: ClassVar[tuple[str, ...]]
    PARAMETER_NAMES: ClassVar[tuple[str, ...]]
    # For each parameter: the least and the greatest value, and its range in words.
    _RANGES: ClassVar[list[tuple[float, float, str]]]
    # For each order, what t is clamped to.
    _REACH: ClassVar[list[tuple[float, float]]]
    # For each end of the domain, the values that are exact.
    _ENDS: ClassVar[list[dict[int, int]]]
    _constants: Any
    _values: Any
    _first: Any
    _second: Any
    parameters: tuple[float, ...]
    domain: tuple[float, float]

    def _prepare(self, *parameters: float) -> None:
        self.parameters, self.domain = tuple(map(float, parameters)), self._REACH[0]
        for index, (low, high, text) in enumerate(self._RANGES):
            if not low <= self.parameters[index] <= high:
                name, value = self.PARAMETER_NAMES[index], self.parameters[index]
                raise ValueError(f"{name} = {value} is outside its range, {text}")
        # Both branches of a choice are computed, and the one that is not taken may have no value.
        with np.errstate(all="ignore"):
            self._c = self._constants(np.array(self.parameters))

    def _rows(self, order: int, t: NDArray[np.float64]) -> NDArray[np.float64]:
        if order > 2:
            x = _Jet([t, 1.0] + [0.0] * (order - 1))
            columns = [x.like(jet).terms[order] * math.factorial(order) for jet in self._values(self._c, x)]
        else:
            columns = [self._values, self._first, self._second][order](self._c, t)
        rows = np.empty((len(t), len(columns)))
        for index, column in enumerate(columns):
            rows[:, index] = column
        return rows

    def derivative(self, order: int, ts: ArrayLike) -> NDArray[np.float64]:
        """The derivatives of an order, with a row for each t. Orders above 2 are outside the certificate.

        A t outside the domain counts as its nearer end.
        """
        if order < 0:
            raise ValueError(f"the order of a derivative cannot be {order}")
        given, (start, end) = np.asarray(ts, dtype=np.float64), self.domain
        t = np.clip(given.ravel(), *self._REACH[min(order, 2)])
        if order >= 32:
            values = np.zeros((len(t), len(self.FUNCTION_NAMES)))
        else:
            with np.errstate(all="ignore"):
                values = self._rows(order, t)
                # Where a power's base is zero, its series is taken a little farther in.
                if order > 2 and (bad := ~np.isfinite(values).all(axis=1)).any():
                    nudge = np.copysign((end - start) * 2.0**-40, start + end - 2 * t[bad])
                    values[bad] = self._rows(order, t[bad] + nudge)
        values[np.isin(t, self._REACH[min(order, 2)])] += 0.0  # turns -0 into 0
        for side, exact in enumerate(self._ENDS if order == 0 else []):
            values[np.ix_(t == self.domain[side], list(exact))] = list(exact.values())
        values[np.isnan(t)] = np.nan
        return values.reshape(*given.shape, len(self.FUNCTION_NAMES))

    def eval(self, ts: ArrayLike) -> NDArray[np.float64]:
        """The functions, with a row for each t."""
        return self.derivative(0, ts)
