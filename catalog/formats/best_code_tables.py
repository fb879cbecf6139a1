"""Tables of best codes: by field as CSV and LaTeX, and by rate as a textbook lists them."""

from collections.abc import Sequence

from catalog.formats.octal import canonical_encoder
from catalog.formats.tables import csv_text, latex_table
from catalog.store.schema.rows import ShownCode
from catalog.store.schema.stored_code import DISTANCE_FLAGS
from ingest import wording
from ingest.code_types import TYPES

Codes = Sequence[ShownCode]

_COLUMNS = (
    *("q", "n", "k", "degree", "free_distance", "free_distance_lower", "free_distance_upper", "upper_bound"),
    *("upper_bound_reason", "is_optimal", *DISTANCE_FLAGS, "label", "name"),
)


def _type_column(codes: Codes) -> list[str]:
    """Where a type was asked for, the bound and the status hold among the codes of that type alone."""
    return ["type"] if codes and "type" in codes[0] else []


def _odp_columns(codes: Codes) -> list[str]:
    return ["column_distances", "is_odp", "odp_upper_bound"] if codes and "is_odp" in codes[0] else []


def _bound_title(codes: Codes) -> str:
    return f"bound ({TYPES[codes[0]['type']].title})" if _type_column(codes) else "bound"


def as_csv(codes: Codes) -> str:
    return csv_text([*_COLUMNS, *_type_column(codes), *_odp_columns(codes)], codes)


def as_latex(codes: Codes) -> str:
    header = [
        "$q$",
        "$n$",
        "$k$",
        r"$\delta$",
        r"$d_{\mathrm{free}}$",
        _bound_title(codes),
        "MDS",
        "strongly MDS",
        "MDP",
        "label",
    ]
    rows = [
        [
            *(str(code.get(key)) for key in _COLUMNS[:4]),
            wording.distance_text(code).replace(" to ", "--"),
            str(code["upper_bound"]),
            *(wording.flag_word(code.get(flag)) for flag in DISTANCE_FLAGS),
            rf"\texttt{{{code['label']}}}",
        ]
        for code in codes
    ]
    return latex_table("rrrrrrllll", header, rows)


TABLES = {"csv": as_csv, "latex": as_latex}


RATE_HEADER = ("K", "octal", "free distance", "upper bound", "status", "bit errors", "label")
_SHOWN_TERMS = 5
_CSV_COLUMNS = (
    *("q", "n", "k", "degree", "constraint_length", "octal", "free_distance", "free_distance_lower"),
    *("free_distance_upper", "upper_bound", "upper_bound_reason", "status", "events", "bit_errors", "label", "name"),
)


def rate_record(code: ShownCode) -> dict[str, object]:
    """A stored code with its constraint length, which is that of its longest row, and its generators in octal."""
    encoder = canonical_encoder(code)
    return {**code, "constraint_length": code["memory"] + 1, "octal": encoder.octal() if encoder else None}


def rate_row(code: ShownCode) -> list[object]:
    encoder = canonical_encoder(code)  # the one whose bit errors are stored
    return [
        " ".join(str(index + 1) for index in code["forney_indices"]),
        encoder.octal() if encoder else "-",
        wording.distance_text(code),
        code["upper_bound"],
        code["status"] or "not the best",
        ", ".join(map(str, (code["bit_errors"] or [])[:_SHOWN_TERMS])) or "-",
        code["label"],
    ]


def _rates_as_csv(codes: Sequence[ShownCode]) -> str:
    return csv_text([*_CSV_COLUMNS, *_type_column(codes), *_odp_columns(codes)], map(rate_record, codes))


def _rates_as_latex(codes: Sequence[ShownCode]) -> str:
    header = ["$K$", "octal", r"$d_{\mathrm{free}}$", _bound_title(codes), "status", "bit errors", "label"]
    rows = [
        [*(str(cell).replace(" to ", "--") for cell in row[:-1]), rf"\texttt{{{row[-1]}}}"]
        for row in map(rate_row, codes)
    ]
    return latex_table("rlrrlll", header, rows)


RATE_TABLES = {"csv": _rates_as_csv, "latex": _rates_as_latex}
