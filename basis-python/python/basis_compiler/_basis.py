"""The class of a basis, and its certificate."""

import html
import inspect
import keyword
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, checked, flat, rows

# A function that makes a class, and its arguments.
Recipe = tuple[Callable[..., type["Basis"]], tuple[Any, ...]]


@dataclass(frozen=True)
class Certificate:
    """What the compiler established about a basis."""

    claims: dict[str, str]
    """Each claim with its grade, such as "proved"."""
    error_bounds: tuple[float, ...]
    """For the values and two derivatives, in units of 2⁻⁵² times the largest magnitude."""
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.text)}</pre>"


class Basis:
    """Functions of one variable, at one choice of their parameters."""

    FUNCTION_NAMES: ClassVar[tuple[str, ...]]
    PARAMETER_NAMES: ClassVar[tuple[str, ...]]
    certificate: ClassVar[Certificate]
    __signature__: ClassVar[inspect.Signature]
    _family: ClassVar[_native.Family]
    _recipe: ClassVar[Recipe]

    def __init__(self, /, *values: float, **named: float) -> None:
        """Raises ValueError if a parameter is NaN or outside its range."""
        given = self.__signature__.bind(*values, **named)
        given.apply_defaults()
        self.parameters = tuple(map(float, given.args))
        self._functions = self._family.at(self.parameters)
        self.domain = self._functions.domain()

    def eval(self, ts: ArrayLike) -> Array:
        """The functions, with a row for each t. A t outside the domain counts as its nearer end."""
        return self.derivative(0, ts)

    def derivative(self, order: int, ts: ArrayLike) -> Array:
        """The derivatives of an order, with a row for each t. Orders above 2 are outside the certificate."""
        return rows(self._functions.derivative, len(self.FUNCTION_NAMES), order, ts)

    def by_parameter(self, name: str, ts: ArrayLike, order: int = 0) -> Array:
        """The derivatives of `derivative(order, ts)` by a parameter. They are measured, and not proved."""
        names = self.PARAMETER_NAMES if name in self.PARAMETER_NAMES else tuple(self.__signature__.parameters)
        if name not in names:
            raise ValueError(
                f"{type(self).__name__} has no parameter {name}; it has {', '.join(names) or 'none'}"
            )
        slopes = self._family.by_parameter(self.parameters, names.index(name), checked(order), flat(ts))
        return slopes.reshape(*np.shape(ts), len(self.FUNCTION_NAMES))

    def integrals(self) -> Array:
        """The integral of each function over the domain."""
        return np.array(self._functions.integrals())

    def gram(self, row_order: int = 0, column_order: int = 0) -> Array:
        """The integrals of the products of two derivatives. Raises ValueError if a product is unbounded."""
        return np.array(self._functions.gram(checked(row_order), checked(column_order)))

    def __repr__(self) -> str:
        settings = zip(self.__signature__.parameters, self.parameters, strict=True)
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in settings)})"

    def _repr_html_(self) -> str:
        return self._functions.svg(repr(self), self.FUNCTION_NAMES) + self.certificate._repr_html_()

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the spec or the name in the catalogue, so that other processes can load it."""
        return _remade, (self._recipe, self.parameters)


def _remade(recipe: Recipe, parameters: tuple[float, ...]) -> Basis:
    return recipe[0](*recipe[1])(*parameters)


def class_of(family: _native.Family, recipe: Recipe) -> type[Basis]:
    declared = family.parameters()
    names = tuple(name for name, _, _ in declared)

    def argument(name: str, default: float) -> inspect.Parameter:
        spelled = name
        while keyword.iskeyword(spelled) or spelled != name and spelled in names:
            spelled += "_"
        return inspect.Parameter(spelled, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=default)

    claims, bounds, text = family.certificate()
    ranges = "".join(f"{limits}\n" for _, _, limits in declared)
    members = {
        "FUNCTION_NAMES": tuple(family.function_names),
        "PARAMETER_NAMES": names,
        "certificate": Certificate(dict(claims), tuple(bounds), text),
        "__signature__": inspect.Signature([argument(name, default) for name, default, _ in declared]),
        "__doc__": f"The functions {', '.join(family.function_names)}.\n{ranges}\n{text}",
        "__module__": "basis_compiler",
        "_family": family,
        "_recipe": recipe,
    }
    return type(family.name, (Basis,), members)
