"""The stored code that a given one turns out to be, in words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from catalog.formats.octal import listed_encoders
from catalog.store.schema.rows import ShownCode
from ingest.notation import Notation
from ingest.results import FieldJson

if TYPE_CHECKING:
    from catalog.store.recognition import Match
    from ingest.algebra.monomial import Disguise

_MAX_NAMES_IN_A_LIST = 3


def briefly(names: Sequence[str]) -> str:
    more = len(names) - _MAX_NAMES_IN_A_LIST
    return "; ".join(names[:_MAX_NAMES_IN_A_LIST]) + (f"; and {more} more" if more > 0 else "")


def standards_of(code: ShownCode) -> list[str]:
    return list(dict.fromkeys(standard for encoder in listed_encoders(code) for standard in encoder.standards))


def disguise_text(disguise: "Disguise", is_reversed: bool, field: FieldJson) -> str:
    """The changes in the order in which they are made."""
    outputs, scales, power, dilation = disguise
    moved, element = [place + 1 for place, source in enumerate(outputs) if place != source], Notation(field).element
    order = f"its outputs in the order {' '.join(str(source + 1) for source in outputs)}"
    changes = {
        f"each coefficient raised to the power {power}": power > 1,
        f"{element(dilation)} D for D": dilation != 1,
        f"outputs {moved[0]} and {moved[1]} swapped" if len(moved) == 2 else order: moved,
        f"the outputs then multiplied by {', '.join(map(element, scales))}": set(scales) != {1},
        "time reversed" + ", as when octal is read in the wrong bit order" * (field["q"] == 2): is_reversed,
    }
    made = [text for text, is_made in changes.items() if is_made]
    return f"with {' and '.join(made)}" if made else "exactly"


def disguise_json(disguise: "Disguise", is_reversed: bool) -> dict[str, object]:
    return {
        **disguise._asdict(),
        "outputs": list(disguise.outputs),
        "scales": list(disguise.scales),
        "is_reversed": is_reversed,
    }


def match_text(match: "Match") -> str:
    code, standards = match.stored, standards_of(match.stored)
    name = f"{code['name']} ({code['label']})" if code["name"] else code["label"]
    used = f"; used in {briefly(standards)}" if standards else ""
    return f"{name}, {disguise_text(match.disguise, match.is_reversed, code)}; stored in {match.catalogue}{used}"
