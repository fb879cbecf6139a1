"""Says how a user's code compares with the best stored one, which is the best known if its cell was searched."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Self

from catalog.catalogue import Catalog
from catalog.resources import example_catalogue
from catalog.store.recognition import Recogniser
from catalog.store.summaries.status import UNSEARCHED
from catalog.wording.standing import best_word
from ingest.bounds import upper_bound
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.errors import InputError
from ingest.results import CodeSummary


class BestKnown:
    """In catalogues that are given by name."""

    def __init__(self, catalogs: Mapping[str, Catalog]) -> None:
        self._catalogs, self.recognise = (
            catalogs,
            Recogniser({name: each.database for name, each in catalogs.items()}).recognise,
        )

    @classmethod
    def beside_example(cls, db: Path) -> Self:
        """The user's catalogue, if there is one, and the example catalogue."""
        catalogs = {}
        for name, path in ((str(db), db), ("the example catalogue", example_catalogue())):
            with suppress(InputError):  # a certificate is worth having without a comparison
                catalogs[name] = Catalog(path)
        return cls(catalogs)

    def compare(self, code: CodeSummary) -> str:
        cell, low, high = Cell.of(code), code["free_distance_lower"], code["free_distance_upper"]
        rivals = [(best, name) for name, catalog in self._catalogs.items() if (best := catalog.best(*cell))]
        bound, reason = min([upper_bound(*cell), *((best.upper_bound, best.upper_bound_reason) for best, _ in rivals)])
        limit = f"the upper bound is {bound} ({reason})" + (", so it is optimal" if low == bound else "")
        if not rivals:
            return f"no code is stored in this cell; {limit}"
        best, name = max(rivals, key=lambda rival: (rival[0].free_distance_lower, rival[0].status != UNSEARCHED))
        known = best.free_distance_lower
        if best.label == code["label"] and low < known:
            verdict = "the same code as"
        elif low >= known:
            verdict = "better than" if low > known else "equal to" if high == known else "at least equal to"
        else:
            verdict = "below" if high < known else "not proved to reach"
        caveat = ", where the cell is not searched" if best.status == UNSEARCHED else ""
        parts = [f"{verdict} the {best_word(best.status)}, {known} ({best.label} in {name}{caveat})"]
        if published := [(c.published_distance, c.published_credit) for c, _ in rivals if c.published_distance]:
            parts.append("published: {} ({})".format(*max(published)))
        return "; ".join([*parts, limit, *self._among_types(code)]) if low < bound else "; ".join([*parts, limit])

    def _among_types(self, code: CodeSummary) -> Iterator[str]:
        held = [each for each in TYPES.values() if each.is_type_of(code)]
        for kind in (each for each in held if all(other.same_as is not each for other in held)):
            answers = [catalog.answer(*Cell.of(code), type=kind.name) for catalog in self._catalogs.values()]
            bound, reason = min((each.upper_bound, each.upper_bound_reason) for each in answers)
            rivals = [each.best for each in answers if each.best]
            best = max(rivals, key=lambda rival: rival.free_distance_lower, default=None)
            stored = f"the best stored has {best.free_distance_lower} ({best.label})" if best else "none is stored"
            verdict = ", so it is optimal among them" if code["free_distance_lower"] == bound else ""
            yield f"among {kind.title} codes, {stored} and the bound is {bound} ({reason}){verdict}"
