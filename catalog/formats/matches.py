"""The stored code that a given one turns out to be, in words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from catalog.formats.octal import listed_encoders
from catalog.store.schema.rows import ShownCode

if TYPE_CHECKING:
    from catalog.store.recognition import Match

_MAX_NAMES_IN_A_LIST = 3


def briefly(names: Sequence[str]) -> str:
    more = len(names) - _MAX_NAMES_IN_A_LIST
    return "; ".join(names[:_MAX_NAMES_IN_A_LIST]) + (f"; and {more} more" if more > 0 else "")


def standards_of(code: ShownCode) -> list[str]:
    return list(dict.fromkeys(standard for encoder in listed_encoders(code) for standard in encoder.standards))


def _change(match: "Match") -> str:
    moved = [place + 1 for place, source in enumerate(match.outputs) if place != source]
    changes = []
    if len(moved) == 2:
        changes.append(f"outputs {moved[0]} and {moved[1]} swapped")
    elif moved:
        changes.append(f"its outputs in the order {' '.join(str(source + 1) for source in match.outputs)}")
    if match.is_reversed:
        changes.append("time reversed" + (", as when octal is read in the wrong bit order" * (match.stored["q"] == 2)))
    return f"with {' and '.join(changes)}" if changes else "exactly"


def match_text(match: "Match") -> str:
    code, standards = match.stored, standards_of(match.stored)
    name = f"{code['name']} ({code['label']})" if code["name"] else code["label"]
    used = f"; used in {briefly(standards)}" if standards else ""
    return f"{name}, {_change(match)}; stored in {match.catalogue}{used}"
