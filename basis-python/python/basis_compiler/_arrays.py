"""Between what users give and the flat arrays of the native code."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def checked(order: int) -> int:
    if order < 0:
        raise ValueError(f"the order of a derivative cannot be {order}")
    return order


def flat(ts: ArrayLike) -> Array:
    if np.iscomplexobj(ts):
        raise TypeError("t must be real")
    return np.require(np.ravel(ts), np.float64, ["C", "A"])


def rows(derivative: Callable[[int, Array, Array], None], width: int, order: int, ts: ArrayLike) -> Array:
    """The shape of `ts`, with one more axis for the functions."""
    given = np.asarray(ts)
    values = np.empty(given.size * width)
    derivative(checked(order), flat(given), values)
    return values.reshape(*given.shape, width)
