"""Keeps the tables of best codes, best profiles and smallest fields in step with the codes and the exhaustions."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from sqlite3 import Connection

from catalog.store.schema import plain
from catalog.store.schema.rows import BestRow, Contender
from catalog.store.schema.stored_code import PROPERTY_FLAGS, ConflictError, flag, merit
from catalog.store.summaries import field_sizes, profiles, typed
from catalog.store.summaries.exclusions import Unreached, borne_on, bound_with_proof, is_impossible, unreached
from catalog.store.summaries.status import cell_status
from ingest.cells import Cell, Parameters, fields_to
from ingest.code_types import TYPES
from ingest.profiles import Shape
from ingest.properties import PROPERTIES


def improves(connection: Connection, code: Contender, code_type: str | None) -> bool:
    """Whether the code would be the best of its cell, or of this type there, or the first there to have a property."""
    rivals: list[Contender] = plain.fetch(
        connection, f"{field_sizes.CONTENDERS} and q = ?", *Cell.of(code)[1:], code["q"]
    )
    if code_type and TYPES[code_type].is_type_of(code):
        rivals = list(filter(TYPES[code_type].is_type_of, rivals))
    is_first = any(flag(code, name) and not any(flag(rival, name) for rival in rivals) for name in PROPERTY_FLAGS)
    return is_first or all(merit(code)[:-1] < merit(rival)[:-1] for rival in rivals)


def _best_row(connection: Connection, cell: Cell, rivals: list[Contender], proofs: Unreached) -> BestRow:
    """Raises ConflictError if one of the rivals, which come best first, does what was proved impossible."""
    best, (bound, reason, proof) = rivals[0], bound_with_proof(cell, proofs)
    distance = best["free_distance_lower"]
    if distance > bound:
        raise ConflictError(f"{best['label']}: free distance {distance} exceeds the bound {bound} ({reason}).")
    for name, sought in PROPERTIES.items():
        holder = next((code for code in rivals if flag(code, sought.flag)), None)
        if holder and is_impossible(sought, cell, proofs):
            raise ConflictError(f"{holder['label']}: it is {name}, which was proved impossible in its cell.")
    return BestRow(
        **cell.as_key(),
        label=best["label"],
        free_distance=distance,
        upper_bound=bound,
        upper_bound_reason=reason,
        is_optimal=distance == bound,
        is_mds=best["is_mds"],
        is_strongly_mds=best["is_strongly_mds"],
        is_mdp=best["is_mdp"],
        is_reverse_mdp=best["is_reverse_mdp"],
        is_complete_mdp=best["is_complete_mdp"],
        upper_bound_proof=None if proof is None else dict(proof),
        **cell_status(connection, cell, distance, is_optimal=distance == bound),
    )


def _cells_in_view(connection: Connection, largest: int) -> Iterator[Cell]:
    """The stored cells, and those that keep a smallest field from being proved."""
    yield from map(Cell._make, connection.execute("select q, n, k, degree from best_codes where q <= ?", (largest,)))
    for q, *parameters in connection.execute(
        "select distinct q, n, k, degree from smallest_fields where not is_proved_smallest"
    ):
        yield from (Cell(size, *parameters) for size in fields_to(min(q - 1, largest)))
    for q, *parameters in connection.execute(
        "select distinct char2_q, n, k, degree from smallest_fields where not is_char2_proved_smallest"
    ):
        yield from (Cell(2**power, *parameters) for power in range(1, min(q - 1, largest).bit_length()))


def refresh(connection: Connection, changed: Iterable[Cell], searched: Collection[Cell] = ()) -> None:
    """After changes in these cells, and new exhaustions in those `searched`, which bear on other cells too.

    The codes of an (n, k, degree) are read once, however many of them changed.
    """
    if not (changed := list(changed)):
        return
    proofs = unreached(connection)
    if searched:
        changed += sorted(borne_on(searched, proofs, _cells_in_view(connection, max(searched).q)))
    fields: dict[Parameters, set[int]] = defaultdict(set)
    for cell in changed:
        fields[cell[1:]].add(cell.q)
    for parameters, sizes in fields.items():
        codes = field_sizes.contenders(connection, parameters)
        for q in sorted(sizes):
            if rivals := [code for code in codes if code["q"] == q]:
                row = _best_row(connection, Cell(q, *parameters), rivals, proofs)
                plain.insert(connection, "best_codes", row, "replace")
                for typed_row in typed.rows_of(connection, row, rivals):
                    plain.insert(connection, "best_typed_codes", typed_row, "replace")
        for found in field_sizes.rows_of(codes, proofs):
            plain.insert(connection, "smallest_fields", found, "replace")
    for shape in sorted({Shape(*cell[:3]) for cell in changed}):
        profiles.refresh(connection, shape)


def rebuild(connection: Connection) -> None:
    """From nothing."""
    for table in ("best_codes", "best_typed_codes", "best_profiles", "smallest_fields"):
        connection.execute(f"delete from {table}")
    cells = connection.execute("select distinct q, n, k, degree from codes order by n, k, degree, q").fetchall()
    refresh(connection, map(Cell._make, cells))
