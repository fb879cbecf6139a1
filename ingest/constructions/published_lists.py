"""The lists behind the `published` family, and how a name is looked up in them. It builds no code, so it loads fast."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import Literal, NotRequired, TypedDict

from ingest.errors import require
from ingest.results import MatrixJson

_DATA = Path(__file__).parent / "data"
_MAX_OFFERED = 20
_QUOTING = "open-source implementations"
_CORE_SOURCES = {
    "lin-costello": ('S. Lin and D. J. Costello, "Error Control Coding", 2nd ed., Table 12.1', "komm"),
    "long-binary": ("a reference list of long rate 1/2 codes, checked with IT++ 4.3.1", ""),
    "ccsds": ("CCSDS 131.0-B, less the inversion of one output", "MathWorks' CCSDS example"),
    "ccsds-punctured": ("CCSDS 131.0-B-5, table 3-1", _QUOTING),
    "802.11": ("IEEE 802.11-2020, clause 17.3.5.6", _QUOTING),
    "gsm": ("3GPP TS 45.003", "libosmocore and OpenBTS"),
    "edge": ("3GPP TS 45.003, clause 5.1a.1.1", ""),
    "umts": ("3GPP TS 25.212, clause 4.2.3.1", _QUOTING),
    "lte": ("3GPP TS 36.212, clause 5.1.3.1", "srsRAN"),
}


class Register(TypedDict):
    """One shift register of `length` bits that takes `shift` inputs a step."""

    length: int
    shift: int


class Printed(TypedDict, total=False):
    """A source's own values. `by` names that source where it is not the credited one."""

    free_distance: int
    free_distance_at_least: int
    minimum_distance: int
    degree: int
    is_mds: bool
    is_strongly_mds: bool
    is_mdp: bool
    is_odp: bool
    memory: int
    column_distances: list[int]
    spectrum: list[int]
    bit_spectrum: list[int]
    spectrum_period: int
    by: str


class Listing(TypedDict):
    """One code as its source lists it. `n` and `degree` are the code's own, so that listing it builds nothing.

    `rows` stands in where the source has no octal: the generator in octal whose lowest bit is D^0, `;` between rows.
    A code that is not binary has `q` and its `generator`, or its parity check if `matrix` says so, over the Conway
    field. `seen_in` is empty where the credited
    work itself was read, and for a code that was `recalled` from memory, whose credit must say so.
    """

    name: str
    n: int
    degree: int
    credit: str
    seen_in: str
    standard: NotRequired[list[str]]
    octal: NotRequired[str]
    hex: NotRequired[str]
    convention: NotRequired[Literal["matlab", "lsb"]]
    matrix: NotRequired[Literal["parity_check"]]
    puncture: NotRequired[str]
    single_register: NotRequired[Register]
    rows: NotRequired[str]
    q: NotRequired[int]
    generator: NotRequired[MatrixJson]
    recalled: NotRequired[bool]
    printed: NotRequired[Printed]
    remark: NotRequired[str]


def _core_listing(row: dict[str, str]) -> Listing:
    credit, seen_in = _CORE_SOURCES[row["source"]]
    listing = Listing(
        name=row["name"],
        n=int(row["n"]),
        degree=int(row["degree"]),
        credit=credit,
        seen_in=seen_in,
        octal=row["octal"],
        convention="matlab",
    )
    if row["standard"]:
        listing["standard"] = [row["standard"]]
    if row["puncture"]:
        listing["puncture"] = row["puncture"]
    if row["matrix"] == "parity_check":
        listing["matrix"] = "parity_check"
    return listing


@cache
def core_listings() -> dict[str, Listing]:
    """The textbook table and the main standards. A part of a name means one of these before any other code."""
    with (_DATA / "published.csv").open(encoding="utf-8") as file:
        return {row["name"]: _core_listing(row) for row in csv.DictReader(file)}


@cache
def listings() -> dict[str, Listing]:
    """By name, the core first: a stored code keeps the first name that it is given."""
    further: list[Listing] = list(map(json.loads, (_DATA / "literature.jsonl").read_text("utf-8").splitlines()))
    return core_listings() | {listing["name"]: listing for listing in further}


def names_meant(text: str) -> list[str]:
    """The first of these that exist: the name itself, core names with this part, any such names, standards with it.

    >>> names_meant("lte"), names_meant("WSPR")
    (['LTE, rate 1/3, K = 7'], ['Layland-Lushbaugh, K=32'])
    """
    part, listed = text.lower(), listings()
    return (
        [name for name in listed if part == name.lower()]
        or [name for name in core_listings() if part in name.lower()]
        or [name for name in listed if part in name.lower()]
        or [name for name in listed if any(part in standard.lower() for standard in listed[name].get("standard", ()))]
    )


def listing_named(text: str) -> Listing:
    names = names_meant(text)
    require(names, f"No published code has {text!r} in its name. Try CCSDS, 802.11, GSM, UMTS, LTE or Lin-Costello.")
    if len(names) > 1:
        names = list(dict.fromkeys(names + [name for name in listings() if text.lower() in name.lower()]))
        offered = "; ".join(names[:_MAX_OFFERED]) + ("; ..." if len(names) > _MAX_OFFERED else ".")
        require(False, f"{text!r} fits {len(names)} codes. Give one of: {offered}")
    return listings()[names[0]]
