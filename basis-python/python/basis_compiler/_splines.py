"""B-splines with any basis on each span."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Array, checked, flat, rows
from ._basis import Basis


class SplineSpace:
    """The B-splines for a list of breaks, a basis on each span, and a smoothness at each inner break.

    One basis or one smoothness serves for all. A smoothness of r means r continuous derivatives.
    """

    def __init__(
        self,
        breaks: ArrayLike,
        bases: Basis | Sequence[Basis],
        smoothness: int | Sequence[int],
        periodic: bool = False,
    ) -> None:
        functions = [basis._functions for basis in ([bases] if isinstance(bases, Basis) else bases)]
        self.breaks = flat(breaks).copy()
        self._space = _native.Space(self.breaks.tolist(), functions, np.ravel(smoothness).tolist(), periodic)
        self.dimension = self._space.dimension()

    def eval(self, ts: ArrayLike) -> Array:
        """All the B-splines, with a row for each t."""
        return self.derivative(0, ts)

    def derivative(self, order: int, ts: ArrayLike) -> Array:
        """Their derivatives of an order. A t outside the domain counts as its nearer end."""
        return rows(self._space.derivative, self.dimension, order, ts)

    def integrals(self) -> Array:
        """The integral of each B-spline."""
        return np.array(self._space.integrals())

    def gram(
        self, row_order: int = 0, column_order: int = 0
    ) -> tuple[Array, tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """The band of the Gram matrix as (values, (rows, columns)), which `scipy.sparse.coo_array` takes."""
        in_rows, in_columns, values = self._space.gram(checked(row_order), checked(column_order))
        return np.array(values), (np.array(in_rows, dtype=np.intp), np.array(in_columns, dtype=np.intp))
