"""Works out the one `Answer` for a cell, from a catalogue and, as a second opinion, the shipped one."""

from collections.abc import Sequence
from dataclasses import replace

from catalog.store.example import better_shipped, with_shipped
from catalog.store.file.database import Database
from catalog.store.reading import lookup
from catalog.store.schema.stored_code import StoredCode
from catalog.store.summaries import exclusions, typed
from catalog.wording.answer import Answer, Witness
from ingest.bounds import formula_bounds
from ingest.cells import Cell, check_cell
from ingest.code_types import CodeType
from ingest.lazy import deferred
from ingest.properties import Property
from ingest.spectra.ranking import Ranking

with deferred():
    from catalog.store.constructed import best_construction, with_properties
    from catalog.store.implied import implied
    from catalog.store.streams import best_labels
    from catalog.wording.streams import StreamAnswer
    from ingest.streams.guarantees import check_delay
    from ingest.streams.simulation import guarantee_of

RULED_OUT = "a bound or an exhaustive search rules it out"


def _shipped(
    database: Database, cell: Cell, code_type: CodeType | None, properties: Sequence[Property], distance: int
) -> Witness | None:
    given = lookup.of_type(lookup.conditions(*cell, properties=properties), code_type)
    better = [] if database.is_shipped else better_shipped(given, {cell: distance})
    return next((Witness(code["label"], code["free_distance_lower"], cell, True) for code in better), None)


def _implied(database: Database, cell: Cell, above: int = 0) -> Witness | None:
    """None also where the best is a shipped code of the cell itself."""
    found = implied(with_shipped(database), cell, above)
    if found is None or found.route.parent == cell:
        return None
    return Witness(found.label, found.route.distance, found.route.parent, found.database is not database)


def _with_derivations(database: Database, answer: Answer, above: int) -> Answer:
    """Where they exceed that distance. A stored code is named only if no family does better."""
    built = best_construction(answer.cell)
    found = _implied(database, answer.cell, max(above, built.route.distance - 1 if built else 0))
    least = found.free_distance + (built is not None and built.route.parent != answer.cell) if found else above + 1
    return replace(answer, implied=found, constructed=built if built and built.route.distance >= least else None)


def answer_with(
    database: Database, code: StoredCode, code_type: CodeType | None = None, properties: Sequence[Property] = ()
) -> Answer:
    """Of a stored code's cell, with that code in the place of the best."""
    cell, bound = Cell.of(code), (code.upper_bound, code.upper_bound_reason)
    shipped = None if code.is_optimal else _shipped(database, cell, code_type, properties, code.free_distance_lower)
    answer = Answer(cell, *bound, formula_bounds(*cell), code_type, tuple(properties), code, shipped=shipped)
    if not (code.best_distance == code.upper_bound or code_type or properties):
        answer = _with_derivations(database, answer, code.best_distance)
    with database.reading() as connection:
        if code.published_distance and lookup.cells_published_as_systematic(connection, lookup.conditions(*cell)):
            answer = replace(answer, is_published_systematic=True)
        if code.status is not None:
            return answer
        (rival,) = lookup.winners(connection, lookup.of_type(lookup.conditions(*cell), code_type))
    return replace(answer, rival=rival["label"])


def answer_for(
    database: Database,
    cell: Cell,
    code_type: CodeType | None = None,
    properties: Sequence[Property] = (),
    rank: Ranking | None = None,
    proofs: exclusions.Unreached | None = None,
) -> Answer:
    """Who asks for many cells passes the catalogue's `proofs`, as reading them takes longer than the rest."""
    asked = tuple(properties)
    with database.reading() as connection:
        for best in typed.best_codes(connection, code_type, lookup.conditions(*cell, properties=asked), rank):
            return answer_with(database, best, code_type, asked)
        proofs = exclusions.unreached(connection) if proofs is None else proofs
        bound, reason = exclusions.cell_bound(cell, proofs)
        if code_type:
            row = typed.row_of(connection, code_type, cell, (bound, reason), None)
            bound, reason = row["upper_bound"], row["upper_bound_reason"]
        empty = Answer(cell, bound, reason, formula_bounds(*cell), code_type, asked)
        if not bound:
            return replace(empty, impossibility=reason)
        for each in (each for each in asked if exclusions.is_impossible(each, cell, proofs)):
            return replace(empty, impossibility=each.obstacle(*cell[1:]) or RULED_OUT)
        empty = replace(empty, shipped=_shipped(database, cell, code_type, asked, 0))
        if code_type or asked:  # the propagation rules keep neither
            return empty if code_type else replace(empty, constructed=next(with_properties(cell, asked), None))
        around = exclusions.describe_cell(connection, cell, proofs)
    return replace(_with_derivations(database, empty, 0), ruled_out=around["ruled_out"], nearest=around["nearest"])


def stream_answers(database: Database, q: int, n: int, k: int, delays: Sequence[int]) -> "list[StreamAnswer]":
    """For each delay; none if no code of the rate is stored over the field or a subfield."""
    check_cell(q, n, k, 0)
    delays = [check_delay(n, delay) for delay in delays]
    with database.reading() as connection:
        codes = [lookup.stored_code(connection, label) for label in best_labels(connection, q, n, k, delays)]
    return [
        StreamAnswer(q, code, guarantee_of(code.code, code["column_distances"], delay))
        for code, delay in zip(codes, delays, strict=False)
        if code
    ]
