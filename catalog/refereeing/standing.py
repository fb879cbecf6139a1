"""How a code stands against what is known: the stored codes, those that follow from them, and the families."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Literal, NamedTuple, Self, TypedDict, cast

from catalog.answers import answer_for
from catalog.catalogue import Catalog
from catalog.resources import example_catalogue
from catalog.store.constructed import smallest_construction, with_properties
from catalog.store.recognition import Recogniser
from catalog.store.summaries import field_sizes
from catalog.store.summaries.status import UNSEARCHED
from catalog.wording.answer import Answer
from catalog.wording.standing import best_word
from ingest.bounds import upper_bound
from ingest.cells import Cell
from ingest.code_types import CodeType, types_of
from ingest.errors import InputError
from ingest.properties import PROPERTIES
from ingest.results import CertificateJson
from ingest.spectra.ranking import SPECTRUM, Ranked

Standing = Literal["better", "equal", "worse", "new"]


class Known(NamedTuple):
    """The largest free distance that is known in a cell, and in words where from."""

    distance: int
    word: str
    source: str
    label: str | None = None


class Improvement(TypedDict):
    """`kind` is smallest_field, first_with_property, first_of_type, best_of_type, profile or spectrum."""

    kind: str
    of: str | None  # the property or the type
    text: str


def _known(answer: Answer, name: str) -> Iterator[Known]:
    if best := answer.best:
        caveat = ", where the cell is not searched" if best.status == UNSEARCHED else ""
        yield Known(best.free_distance_lower, best_word(best.status), f"{best.label} in {name}{caveat}", best.label)
    if built := answer.constructed:
        rules = "" if built.route.parent == answer.cell else " and the propagation rules"
        yield Known(built.route.distance, "best known", f"by the family {built.family.name}{rules}")
    if found := answer.implied:
        yield Known(found.free_distance, "best known", f"by the propagation rules from {found.label}")


class BestKnown:
    """In catalogues that are given by name."""

    def __init__(self, catalogs: Mapping[str, Catalog]) -> None:
        self._catalogs, self._answers = catalogs, dict[tuple[Cell, CodeType | None], dict[str, Answer]]()
        self.recognise = Recogniser({name: each.database for name, each in catalogs.items()}).recognise

    @classmethod
    def beside_example(cls, db: Path | None) -> Self:
        """The user's catalogue, if there is one, and the example catalogue."""
        catalogs = dict[str, Catalog]()
        for name, path in ((str(db), db), ("the example catalogue", example_catalogue())):
            with suppress(InputError):  # a certificate is worth having without a comparison
                catalogs |= {name: Catalog(path)} if path else {}
        return cls(catalogs)

    def _asked(self, code: CertificateJson, kind: CodeType | None = None) -> dict[str, Answer]:
        if (key := (Cell.of(code), kind)) not in self._answers:
            name = kind.name if kind else None
            self._answers[key] = {where: each.answer(*key[0], type=name) for where, each in self._catalogs.items()}
        return self._answers[key]

    def best(self, code: CertificateJson, kind: CodeType | None = None) -> Known | None:
        known = (each for name, answer in self._asked(code, kind).items() for each in _known(answer, name))
        return max(known, key=lambda each: (each.distance, bool(each.label), each.word == "best known"), default=None)

    def bound(self, code: CertificateJson, kind: CodeType | None = None) -> tuple[int, str]:
        stored = ((answer.upper_bound, answer.upper_bound_reason) for answer in self._asked(code, kind).values())
        return min([*stored, upper_bound(*Cell.of(code))], key=lambda bound: bound[0])

    def standing(self, code: CertificateJson) -> Standing | None:
        """None if the code's distance is an interval that does not tell."""
        if (known := self.best(code)) is None:
            return "new"
        low, high = code["free_distance_lower"], code["free_distance_upper"]
        return (
            "better" if low > known.distance else "worse" if high < known.distance else "equal" if low == high else None
        )

    def compare(self, code: CertificateJson) -> str:
        low, known, (bound, reason) = code["free_distance_lower"], self.best(code), self.bound(code)
        parts = ["no code is known in this cell"]
        if known:
            undecided = "at least equal to" if low == known.distance else "not proved to reach"
            undecided = "the same code as" if known.label == code["label"] and low < known.distance else undecided
            words = {"better": "better than", "equal": "equal to", "worse": "below"}.get(
                self.standing(code) or "", undecided
            )
            parts = [f"{words} the {known.word}, {known.distance} ({known.source})"]
        published = [
            (each.best.published_distance, each.best.published_credit, ", systematic" * each.is_published_systematic)
            for each in self._asked(code).values()
            if each.best and each.best.published_distance
        ]
        parts += ["published: {} ({}){}".format(*max(published))] if published else []
        parts.append(f"the upper bound is {bound} ({reason})" + ", so it is optimal" * (low == bound))
        return "; ".join([*parts, *(self._among(code, kind) for kind in types_of(code) if low < bound)])

    def _among(self, code: CertificateJson, kind: CodeType) -> str:
        known, (bound, reason) = self.best(code, kind), self.bound(code, kind)
        stored = f"the best stored has {known.distance} ({known.label})" if known else "none is stored"
        verdict = ", so it is optimal among them" * (code["free_distance_lower"] == bound)
        return f"among {kind.title} codes, {stored} and the bound is {bound} ({reason}){verdict}"

    def _of_properties(self, code: CertificateJson) -> Iterator[Improvement]:
        cell, catalogs = Cell.of(code), self._catalogs.values()
        for sought in (
            each for each in PROPERTIES.values() if code.get(each.flag) and (cell.degree or each.name == "mds")
        ):
            if any(answer_for(each.database, cell, None, [sought]).best for each in catalogs) or any(
                with_properties(cell, [sought])
            ):
                continue
            sizes = [built.promise.cell.q for built in [smallest_construction(cell[1:], sought)] if built]
            for catalog in catalogs:
                with catalog.database.reading() as connection:
                    rows = field_sizes.read(connection, {"n =": cell.n, "k =": cell.k, "degree =": cell.degree})
                sizes += [row["q"] for row in rows if row["property"] == sought.name]
            if cell.q < min(sizes, default=0):
                text = f"{sought.title} over a smaller field than GF({min(sizes)})"
                yield Improvement(kind="smallest_field", of=sought.name, text=text)
            where = "stored in its cell" if sizes else "stored with its n, k and degree"
            yield Improvement(kind="first_with_property", of=sought.name, text=f"the first {sought.title} code {where}")

    def _of_types(self, code: CertificateJson) -> Iterator[Improvement]:
        for kind in types_of(code):
            if (known := self.best(code, kind)) is None:
                yield Improvement(kind="first_of_type", of=kind.name, text=f"the first {kind.title} code in its cell")
            elif code["free_distance_lower"] > known.distance:
                text = f"better than the best stored {kind.title} code, which has {known.distance}"
                yield Improvement(kind="best_of_type", of=kind.name, text=text)

    def _of_ranks(self, code: CertificateJson) -> Iterator[Improvement]:
        cell, ours = Cell.of(code), code["column_distances"]
        tables = [catalog.profiles(*cell[:3]) for catalog in self._catalogs.values()]
        greatest = max((rows[-1]["column_distances"] for rows in tables if rows), default=[])
        if cell.degree and ours[: len(greatest)] > greatest[: len(ours)]:
            yield Improvement(kind="profile", of=None, text="a greater distance profile than any stored at its rate")
        leaders = filter(None, (catalog.best(*cell, rank=SPECTRUM.name) for catalog in self._catalogs.values()))
        rivals = [cast(Ranked, each) for each in leaders]
        if rivals and self.standing(code) == "equal" and all(SPECTRUM.beats(code, rival) for rival in rivals):
            yield Improvement(kind="spectrum", of=None, text="a better spectrum than any stored code of its cell")

    def improvements(self, code: CertificateJson) -> list[Improvement]:
        """Those other than the free distance."""
        return [*self._of_properties(code), *self._of_types(code), *self._of_ranks(code)]
