"""The registry of the types of code that have tables of their own. A new type is one module and one line here."""

from collections.abc import Mapping
from typing import Any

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


def types_of(code: Mapping[str, Any]) -> list[CodeType]:
    """Each once: at rate 1/2, dual-containing is self-dual."""
    held = [each for each in TYPES.values() if each.is_type_of(code)]
    return [each for each in held if all(other.same_as is not each for other in held)]
