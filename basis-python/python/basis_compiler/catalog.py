"""The ready-made bases, such as `catalog.Jacobi`. `catalog.NAMES` lists them."""

from . import _native
from ._basis import Basis, class_of

NAMES = tuple(_native.catalog_names())
_classes: dict[str, type[Basis]] = {}


def __getattr__(name: str) -> type[Basis]:
    if name not in _classes:
        family = _native.from_catalog(name)
        if family is None or family.name != name:
            raise AttributeError(f"the catalogue has no basis {name}; it has {', '.join(NAMES)}")
        _classes.setdefault(name, class_of(family, (__getattr__, (name,))))
    return _classes[name]


def __dir__() -> list[str]:
    return ["NAMES", *NAMES]
