"""What a standard adds to its linear encoder: an inverted output, or tail-biting. Neither changes the code's label.

Without them, a program that has the right generators still cannot decode the signal.
"""

from collections.abc import Mapping
from typing import Any, TypedDict


class Framing(TypedDict, total=False):
    inverted: list[int]  # outputs, counted from 1
    is_tail_biting: bool


# By a standard's name in the listings, the octal generator whose output it inverts, unless it punctures.
_INVERTED = {"CCSDS 131.0-B": "133", "Galileo I/NAV, F/NAV": "133", "NASA-DSN": "133"}
# At least on some of their channels.
_TAIL_BITING = ("LTE", "IEEE 802.16", "HD Radio", "GSM 05.03 EDGE", "EDGE")
# The deep-space missions used several conventions, and their listings do not say which.
_UNRECORDED = ("Voyager", "Cassini", "Mars Pathfinder", "STEREO", "Galileo spacecraft", "ISEE-3", "Pioneer", "Helios")


def framing_of(standard: str, listing: Mapping[str, Any]) -> Framing | None:
    """None if it is not recorded. `listing` has the `octal`, and any `puncture`.

    >>> framing_of("NASA-DSN", {"octal": "133 171"}), framing_of("DVB-S", {"octal": "171 133"})
    ({'inverted': [1]}, {})
    """
    if standard.startswith(_UNRECORDED):
        return None
    framing, generators = Framing(), str(listing.get("octal", "")).split()
    if _INVERTED.get(standard) in generators and not listing.get("puncture"):
        framing["inverted"] = [generators.index(_INVERTED[standard]) + 1]
    if standard.startswith(_TAIL_BITING):
        framing["is_tail_biting"] = True
    return framing
