"""The registry of families. A new family is one module with a FAMILY, and one line here.

Readers load the families for their citations, so a family defers the imports that bring in numpy or numba.
"""

from importlib import import_module

from ingest.errors import require
from ingest.lazy import deferred

with deferred():
    from ingest.constructions.family import Family

_MODULES = {
    "chan-xiong": "chan_xiong",
    "sgr": "sgr",
    "lampos-sison": "lampos_sison",
    "hurley": "hurley",
    "vandermonde": "vandermonde",
    "split-reed-solomon": "split_reed_solomon",
    "justesen": "justesen",
    "hyperplane": "hyperplane",
    "reed-muller": "reed_muller",
    "partial-simplex": "partial_simplex",
    "published": "published",
    "block": "block",
    "records": "records",
    "contributed": "contributed",
}
FAMILY_NAMES = tuple(_MODULES)


def check_family_name(name: str) -> None:
    require(name in FAMILY_NAMES, f"There is no family {name!r}. Choose from {', '.join(FAMILY_NAMES)}.")


def family_named(name: str) -> Family:
    check_family_name(name)
    family: Family = import_module(f"{__name__}.{_MODULES[name]}").FAMILY
    require(family.name == name, f"The family registered as {name} calls itself {family.name}. Correct one name.")
    require(family.source, f"The family {name} does not say where it comes from. Give its FAMILY a `source`.")
    return family


def families() -> list[Family]:
    return list(map(family_named, FAMILY_NAMES))


def citation_of(name: str) -> str:
    """Of a family in a row of `provenance`. Any other origin, such as search, stands for itself."""
    return family_named(name).citation if name in FAMILY_NAMES else name
