"""Verified basis functions for curve design: `compile` a spec, or take a basis from `catalog`."""

from . import _native, catalog
from ._basis import Basis, Certificate, class_of
from ._native import SpecError
from ._splines import SplineSpace

__all__ = ["Basis", "Certificate", "SpecError", "SplineSpace", "catalog", "compile"]


def compile(text: str, name: str | None = None) -> type[Basis]:
    """Solves a spec and proves its claims. `name` picks a basis, if the text has several.

    Raises SpecError if the spec has a mistake or a false claim.
    """
    return class_of(_native.compile(text, name), (compile, (text, name)))
