"""The independent checker. It imports nothing from `ingest`, and takes its arithmetic from galois.

The package is also the function `catalog.verify(certificate, deep=False, strict=False, budget=2)`. That checks a
certificate, a stored code or a `Catalog`, and returns a `Verification`. With `deep` it repeats the searches too.

>>> import catalog
>>> catalog.verify(catalog.certify(catalog.parse("1+D^2, 1+D+D^2"))).ok
True

Start at `codes.certificate`, which checks one code, or at `tables.database`, which checks a catalogue. A cell is a
choice of q, n, k and degree, and a distance "at depth j" is the column distance d_j.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _Callable(ModuleType):
    """Importing the package would replace a plain function of the same name."""

    def __call__(self, certificate: Any, **options: Any) -> Any:
        return import_module("catalog.api.checking").verify(certificate, **options)


sys.modules[__name__].__class__ = _Callable
