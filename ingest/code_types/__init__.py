"""The registry of the types of code that have tables of their own. A new type is one module and one line here."""

from ingest.code_types import duals, systematic
from ingest.code_types.code_type import CodeType, Sieve
from ingest.errors import require

__all__ = ["TYPES", "CodeType", "Sieve", "type_named"]

_REGISTERED: tuple[CodeType, ...] = (
    duals.SELF_DUAL,
    duals.DUAL_CONTAINING,
    duals.LCD,
    duals.HERMITIAN_SELF_DUAL,
    duals.HERMITIAN_DUAL_CONTAINING,
    systematic.SYSTEMATIC,
)
TYPES = {each.name: each for each in _REGISTERED}


def type_named(text: str) -> CodeType:
    name = str(text).lower().replace("_", "-")
    require(name in TYPES, f"There is no type {str(text)[:40]!r}. Choose from {', '.join(TYPES)}.")
    return TYPES[name]
