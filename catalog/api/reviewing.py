"""The function of the Python API that reviews a table of codes."""

import os
from collections.abc import Iterable
from functools import partial
from typing import Any

from catalog.api.encoders import encoder_of, read_options
from catalog.catalogue import Catalog
from catalog.formats.notebook import Table
from catalog.parsing.assembly import Reading
from catalog.parsing.files import read_text
from catalog.refereeing.rows import Submission, read_submission
from catalog.refereeing.standing import BestKnown
from catalog.refereeing.summary import LAYOUTS, summary_table
from catalog.refereeing.verdicts import Verdict, verdicts
from ingest.algebra.code import CodeLike, as_code
from ingest.errors import require, whole_number
from ingest.limits import CERTIFY_BUDGET, check_budget


class Review(Table[dict[str, Any]]):
    """For each code, what `catalog certify --json` prints. `problems` names the rows that could not be read.

    >>> import catalog
    >>> print(catalog.review("g1,g2,dfree\\n5,7,5", octal="matlab").table("csv")[:55])
    row,name,q,n,k,degree,free_distance,claims,best_known,s
    """

    def __init__(self, found: Iterable[Verdict], problems: Iterable[str]) -> None:
        self._verdicts, self.problems = list(found), list(problems)
        super().__init__(verdict.to_dict() for verdict in self._verdicts)

    def table(self, layout: str = "table") -> str:
        """The summary, as "table", "csv", "markdown" or "latex"."""
        require(layout in LAYOUTS, f"There is no format {layout!r}. Choose from {', '.join(LAYOUTS)}.")
        return summary_table(self._verdicts, self.problems, layout)

    def __repr__(self) -> str:
        return self.table()

    def _repr_html_(self) -> None:
        """Its summary says more than a table of certificates would."""


def _of_code(given: Any) -> tuple[Reading, dict[str, Any]]:
    claimed = given.get("claimed") if isinstance(given, dict) else None
    return Reading(as_code(given), encoder_of(given)), claimed or {}


def review(
    codes: str | os.PathLike[str] | Iterable[CodeLike],
    *,
    budget: float = CERTIFY_BUDGET,
    jobs: int = 1,
    beside: Catalog | None = None,
    **options: Any,
) -> Review:
    """Certifies each code, checks what is claimed of it, and compares it with the best known.

    `codes` is the text of a table, the `Path` of one, or a list of codes. In a list, the JSON form of a code may have
    the key `claimed`. The options are those of `parse`. The best known codes are those of the families, of the shipped
    catalogue, and of one `beside` it.

    >>> found = review("K,g1,g2,dfree\\n3,5,7,5\\n4,13,17,7", octal="matlab")
    >>> [(row["claims_hold"], row["standing"]) for row in found]
    [(True, 'equal'), (False, 'equal')]
    """
    check_budget(budget)
    require(whole_number(jobs, "jobs") > 0, "Give 1 or more jobs.")
    require(beside is None or isinstance(beside, Catalog), "Give `beside` a Catalog.")
    if isinstance(codes, str | os.PathLike):
        text = codes if isinstance(codes, str) else read_text(os.fspath(codes))
        submission = read_submission(text, read_options(options))
    else:
        require(isinstance(codes, Iterable) and not options, "Give a table's text with options, or a list of codes.")
        submission = Submission(is_table=True)
        for given in codes:
            submission.take("Entry {}", partial(_of_code, given))
    known = BestKnown.beside_example(beside.database.path if beside is not None else None)
    results = list(verdicts(submission.rows, known, budget, int(jobs)))
    failures = (each for each in results if isinstance(each, str))
    return Review((each for each in results if isinstance(each, Verdict)), [*submission.problems, *failures])
