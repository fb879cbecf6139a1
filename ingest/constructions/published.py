"""Codes from published tables and from standards."""

from collections.abc import Iterator
from typing import Any

from ingest.constructions.family import Arguments, Built, Family, Parameter, Recipe, Source, given
from ingest.constructions.published_lists import Listing, listing_named, listings
from ingest.constructions.standards import framing_of
from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.field import field
    from ingest.algebra.operations import punctured
    from ingest.algebra.validation import read_matrix
    from ingest.kernels.jit import Array

_NOT_DETAILS = ("name", "n", "degree", "rows", "q", "generator")


def _bits(octal: str, width: int = 0) -> Array:
    """Indexed [row, bit, column], the lowest bit first."""
    numbers = [[int(text, 8) for text in row.split()] for row in octal.split(";")]
    places = range(width or max(map(max, numbers)).bit_length())
    return np.array([[[number >> place & 1 for number in row] for place in places] for row in numbers], np.uint8)


def _listed_matrix(listing: Listing) -> Array:
    """Before any puncturing, indexed [row, power, column]."""
    if "generator" in listing:
        return read_matrix(listing["generator"], "generator", field(listing["q"]))
    if "rows" in listing:
        return _bits(listing["rows"])
    if register := listing.get("single_register"):
        taps, shift = _bits(listing["octal"], register["length"])[0, ::-1], register["shift"]
        taps = np.pad(taps, ((0, -len(taps) % shift), (0, 0)))
        return np.ascontiguousarray(taps.reshape(-1, shift, taps.shape[1]).transpose(1, 0, 2))
    bits = _bits(listing["octal"])
    return bits if listing["convention"] == "lsb" else np.ascontiguousarray(bits[:, ::-1])


def _polynomials(matrix: Array) -> list[list[list[int]]]:
    """As [row][column][power], without trailing zeros."""
    return [[np.trim_zeros(entry, "b") or [0] for entry in row] for row in matrix.transpose(0, 2, 1).tolist()]


def build(**arguments: Any) -> Built:
    listing = listing_named(*given(arguments, "published", "name"))
    credit, seen_in = listing["credit"], listing["seen_in"]
    details: Arguments = {"source": f"{credit}, as listed in {seen_in}" if seen_in not in ("", credit) else credit}
    details |= {key: value for key, value in listing.items() if value and key not in _NOT_DETAILS}
    if framings := {name: found for name in listing.get("standard", ()) if (found := framing_of(name, listing))}:
        details["framing"] = framings
    matrix = _listed_matrix(listing)
    if "puncture" in listing:
        details["mother"] = _polynomials(matrix)
        matrix = punctured(matrix, [list(map(int, line)) for line in listing["puncture"].split(";")])
    is_check = listing.get("matrix") == "parity_check"
    details["parity_check" if is_check else "encoder"] = _polynomials(matrix)
    code = (Code.from_parity_check if is_check else Code.from_generator)(field(listing.get("q", 2)), matrix)
    depth = max(len(listing.get("printed", {}).get("column_distances", ())) - 1, 0)
    return Built(code.named(listing["name"]), listing["name"], details, depth=depth)


def recipes(q: int, _max_n: int | None) -> Iterator[Recipe]:
    for name, listing in listings().items():
        if listing.get("q", 2) == q:
            yield Recipe(listing["n"], listing["degree"], {"name": name})


FAMILY = Family(
    name="published",
    summary="Codes of published tables, and of standards such as CCSDS, IEEE 802.11, DVB, DAB, GSM and LTE.",
    scope="every listed code",
    parameters=(Parameter("name", "text", "the code's name, or a part of it or of its standard, such as LTE"),),
    build=build,
    recipes=recipes,
    source=Source("A published table or standard", lambda _reference, _arguments: True),
)
