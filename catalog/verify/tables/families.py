"""What the checker knows of each family. A row of any other fails."""

from collections.abc import Callable
from typing import NamedTuple

from catalog.verify.algebra.arithmetic import expect
from catalog.verify.tables.failures import SqlRow


class KnownFamily(NamedTuple):
    """`own_values` are the arguments that are values of the code itself. `paper` is the authors and the title."""

    own_values: tuple[str, ...]
    paper: tuple[str, str] | None = None
    is_published: Callable[[str, SqlRow], bool] = lambda _reference, _arguments: False
    is_recalled: bool = False


def _always(_reference: str, _arguments: SqlRow) -> bool:
    return True


def _is_hurleys(reference: str, arguments: SqlRow) -> bool:
    """Not where the paper leaves the unit open, and the catalogue chose one."""
    if reference.startswith("Example "):
        return arguments.get("unit") != "group-ring" or arguments.get("element") is not None
    return arguments.get("unit") == "fourier" and arguments.get("rows") is None and not reference.startswith("dual of ")


_FAMILIES = {
    "chan-xiong": KnownFamily(
        ("q", "n"), ("C. H. Chan and M. Xiong", "Construction of Unit-Memory MDS Convolutional Codes"), _always
    ),
    "sgr": KnownFamily(
        ("q", "n", "k", "degree"),
        ("R. Smarandache, H. Gluesing-Luerssen and J. Rosenthal", "Constructions for MDS-Convolutional Codes"),
        _always,
    ),
    "lampos-sison": KnownFamily(
        (),
        (
            "J. M. Lampos and V. Sison",
            "Systematic Unit-Memory Binary Convolutional Codes from Linear Block Codes over F_(2^r) + v F_(2^r)",
        ),
        lambda reference, _arguments: reference.startswith(("Example ", "Table ")),
    ),
    "hurley": KnownFamily(("q",), ("T. Hurley", "Ultimate linear block and convolutional codes"), _is_hurleys),
    "vandermonde": KnownFamily(
        ("q", "n", "degree"),
        ("H. Gluesing-Luerssen and B. Langfeld", "A class of one-dimensional MDS convolutional codes"),
        _always,
        is_recalled=True,
    ),
    "split-reed-solomon": KnownFamily(
        ("q", "n", "k", "memory", "degree"),
        ("H. Gluesing-Luerssen and W. Schmale", "On doubly-cyclic convolutional codes"),
        _always,
        is_recalled=True,
    ),
    "justesen": KnownFamily(
        ("q", "n", "degree"),
        ("J. Justesen", "An algebraic construction of rate 1/v convolutional codes"),
        lambda _reference, arguments: arguments["q"] > max(arguments.get("n", 2), 3) * arguments["degree"],
        is_recalled=True,
    ),
    "hyperplane": KnownFamily(
        ("q", "n"),
        ("A. Barbero and O. Ytrehus", "Rate (n-1)/n systematic MDS convolutional codes over GF(2^m)"),
        lambda _reference, arguments: arguments["q"] % 2 == 0,
        is_recalled=True,
    ),
    "reed-muller": KnownFamily(("q",)),
    "partial-simplex": KnownFamily(
        ("q", "k", "degree"),
        ("Z. Abreu, J. Lieb and J. Rosenthal", "Binary convolutional codes with optimal column distances"),
        lambda _reference, arguments: arguments["q"] == 2,
        is_recalled=True,
    ),
    "published": KnownFamily((), None, _always),
    "block": KnownFamily(("q", "n", "k")),
    "records": KnownFamily(("label",)),
    "contributed": KnownFamily(("label",)),
    "search": KnownFamily(("q", "n", "k")),
    "derived": KnownFamily(("q",)),
    "user": KnownFamily(()),
}


def known_family(name: str) -> KnownFamily:
    expect(name in _FAMILIES, f"the checker knows no family {name!r}")
    return _FAMILIES[name]
