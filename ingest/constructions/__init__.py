"""The registry of families. A new family is one module with a FAMILY, one line here, and its citation."""

from importlib import import_module
from typing import TYPE_CHECKING, cast

from ingest.errors import require

if TYPE_CHECKING:
    from ingest.constructions.family import Family

_MODULES = {
    "chan-xiong": "chan_xiong",
    "sgr": "sgr",
    "lampos-sison": "lampos_sison",
    "hurley": "hurley",
    "published": "published",
    "block": "block",
    "records": "records",
    "contributed": "contributed",
}

FAMILY_NAMES = tuple(_MODULES)


def check_family_name(name: str) -> None:
    require(name in _MODULES, f"There is no family {name!r}. Choose from {', '.join(FAMILY_NAMES)}.")


def family_named(name: str) -> "Family":
    check_family_name(name)
    return cast("Family", import_module(f"{__name__}.{_MODULES[name]}").FAMILY)
