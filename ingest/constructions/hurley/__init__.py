"""The unit-derived codes of Hurley (2025), which are cut from the rows of an invertible matrix U, the unit.

If U V = I, any k rows of U generate a block code that the other n - k columns of V check (Section 2). Cutting U into
blocks of rows A, B, ... gives an encoder A + B z + ..., where z is the delay D (Sections 3 and 4). It is basic, as the
first k columns of V are a right inverse. The kind of unit decides whether a code is MDS, LCD, self-dual or LDPC.
"""

from collections.abc import Mapping
from typing import Any

from ingest.constructions.family import Family, Parameter, paper
from ingest.constructions.hurley.builder import CODES, UNITS, build, encoder
from ingest.constructions.hurley.recipes import DEFAULT_MAX_N, MAX_STATES, recipes


def _is_published(reference: str, arguments: Mapping[str, Any]) -> bool:
    """Of all units, the paper picks the Fourier matrix. Its LDPC example was audited on a unit of our own too."""
    if reference.startswith("Example "):
        return arguments.get("unit") != "group-ring" or arguments.get("element") is not None
    return arguments.get("unit") == "fourier" and arguments.get("rows") is None and not reference.startswith("dual of ")


FAMILY = Family(
    name="hurley",
    summary="MDS, LCD, dual-containing, self-dual and LDPC codes from unit schemes UV = cI.",
    scope=f"units to size {DEFAULT_MAX_N} unless --max-n is given, memory above 1 to {MAX_STATES:,} states, "
    "and over GF(2) LDPC codes of length 96",
    parameters=(
        Parameter("q", "integer", "field size"),
        Parameter("unit", "text", ", ".join(UNITS)),
        Parameter("n", "integer", "size of the unit"),
        Parameter("matrix", "matrix", "your own unit; or, for completion, a block code's generator"),
        Parameter("code", "text", f"{', '.join(CODES)}; by default block, or convolutional with --memory"),
        Parameter("k", "integer", "rows in each block"),
        Parameter("memory", "integer", "cut the unit into memory + 1 blocks"),
        Parameter("rows", "integers", "rows to take first, counted from 0; the others follow in order"),
        Parameter("twist", "switch", "multiply the later blocks by a square root of -1"),
        Parameter("dual", "switch", "take the time-reversed dual"),
        Parameter("m", "integer", "group-ring: the group is C_m x C_4"),
        Parameter("weight", "integer", "group-ring: search for a unit with so many terms; default 5"),
        Parameter("element", "integers", "group-ring: your own check element, with j m + i for g^i h^j"),
        Parameter("seed", "integer", "for orthogonal, completion and group-ring; default 0"),
    ),
    build=build,
    recipes=recipes,
    source=paper("T. Hurley", "Ultimate linear block and convolutional codes", _is_published),
    written_matrix=lambda arguments: encoder(arguments)[1],
)
