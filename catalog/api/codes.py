"""The functions of the Python API that build a code or look for one."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from catalog.catalogue import Catalog
from catalog.planning.search import SearchOptions
from catalog.planning.selection import Selection
from catalog.running import searches
from catalog.running.found import codes_found, smallest_fields_found
from catalog.running.observer import Observer
from catalog.running.run import Run, workers_of
from ingest.algebra.code import Code
from ingest.cells import check_cell
from ingest.constructions import family_named
from ingest.errors import require, whole_number
from ingest.limits import SEARCH_BUDGET, check_budget
from ingest.search.targets import target_named


def construct(family: str, **options: Any) -> Code:
    """One code of a family. `catalog families` lists the families and their options, which have _ for - here.

    Chan and Xiong split the parity check of a Reed-Solomon code into H_0 + H_1 D, which gives an MDS code:

    >>> construct("chan-xiong", q=8, n=7, k=4, degree=2)
    <Code 8.7.4.2.3d4e104f0bb5>
    """
    chosen = family_named(family)
    return chosen.build(**chosen.read_options(options)).code


def _search_in(path: Path, selection: Selection, options: SearchOptions, jobs: int) -> Code:
    with workers_of(jobs) as workers:
        searches.search(run := Run(path, workers, Observer()), selection, options)
    if run.summary.failures:
        raise RuntimeError(f"The search failed: {'; '.join(run.summary.failures)}")
    if selection.is_any_field:
        found = Catalog(path).get(smallest_fields_found(run.database, selection)[0]["label"])
        assert found is not None
        return found.code
    return codes_found(run.database, selection)[0].code


def search(
    q: int | None = None,
    n: int | None = None,
    k: int | None = None,
    degree: int | None = None,
    *,
    target: str | None = None,
    type: str | None = None,
    budget: float = SEARCH_BUDGET,
    seed: int = 0,
    jobs: int = 1,
    into: Catalog | None = None,
) -> Code:
    """The best (n, k, degree) code over GF(q) that `budget` seconds of search find.

    By default that is the one of the largest free distance, among all codes or those of a `type`. The search ends
    early at an upper bound, or at a proof that no code is better. A `target` is one of `catalog search --target`: a
    rank such as "spectrum", or a property such as "mdp". For a property, leave out q to try one field after another.
    `NotFoundError` says whether such a code was ruled out or only not found.

    It starts from nothing and keeps nothing, unless it is to search `into` a catalogue. More `jobs` use more cores;
    except on Linux, a script must then call it under `if __name__ == "__main__"`.

    >>> import catalog
    >>> catalog.free_distance(search(q=3, n=3, k=1, degree=2)) == 9
    True
    >>> search(n=2, k=1, degree=2, target="mdp").q
    7
    """
    require(None not in (n, k, degree), "Give n, k and degree, as in search(q=3, n=3, k=1, degree=2).")
    cell, chosen = check_cell(2 if q is None else q, n or 0, k or 0, degree or 0), target_named(target, type)
    check_budget(budget)
    require(whole_number(jobs, "jobs") > 0, "Give 1 or more jobs.")
    require(into is None or isinstance(into, Catalog), "Give `into` a Catalog, such as Catalog(path, create=True).")
    selection = Selection(chosen, () if q is None else [cell.q], *cell[1:])
    options = SearchOptions(chosen, whole_number(seed, "seed"), float(min(budget, 1e9)))
    with TemporaryDirectory() as folder:
        path = Path(folder, "search.db") if into is None else into.database.path
        return _search_in(path, selection, options, int(jobs))
