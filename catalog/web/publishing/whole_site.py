"""Publishes a catalogue: every code's page, and every page that some page links to."""

import multiprocessing
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing, contextmanager
from copy import copy
from html import escape
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit

from catalog.catalogue import Catalog
from catalog.running.observer import Observer
from catalog.store.edition import edition
from catalog.store.file.database import Snapshot
from catalog.web.adapters.table_views import LABEL
from catalog.web.pages.grid import band
from catalog.web.pages.profiles import MAX_LISTED_LENGTH
from catalog.web.pages.visit import Page
from catalog.web.publishing.addresses import Address, PublishedSite
from catalog.web.publishing.answer_files import AnswerFile, answer_files, write_answers
from catalog.web.publishing.downloads import TABLES, write_downloads
from catalog.web.publishing.folder import drafting
from catalog.web.publishing.indexes import Row, cell_rows, write_cells, write_index
from catalog.web.publishing.rendering import Renderer
from ingest.errors import InputError, require
from ingest.interrupts import uninterrupted
from ingest.running.pool import prepare_worker
from ingest.spectra.ranking import RANKINGS

MAX_FILES = 19_999
# Room for the claims, the downloads and the other pages that do not grow with the number of cells.
_OTHER_FILES = 200
_CHUNKS = 200  # for each worker
Rendered = tuple[set[Address], list[object]]
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]
_RENDERER: list[Renderer] = []


class Published(NamedTuple):
    edition: str
    files: int
    size: int


_HAS_ONLY_NUMBERS = """select not exists (select 1 from best_codes
    where 'text' in (typeof(free_distance), typeof(upper_bound), typeof(published_distance)))"""


def read_url(url: str) -> str:
    remedy = "Give the site's address, such as https://example.org/codes/."
    try:
        parts = urlsplit(url)
    except ValueError:
        parts = urlsplit("")
    is_plain = parts.scheme in ("http", "https") and parts.hostname and not set(url) & set('?#{}\\"<> \t\n')
    require(is_plain, f"{url!r} is no plain http or https address. {remedy}")
    return f"{parts.scheme}://{parts.netloc}{quote(parts.path.rstrip('/'), '/%~')}/"


def _site(catalog: Catalog, rows: Sequence[Row], url: str, project: str | None = None) -> PublishedSite:
    """A certificate is a file beside its page if there is room, and else a part of the page."""
    grids: dict[tuple[int, int, str | None], set[int]] = defaultdict(set)
    for row in rows:
        grids[row["q"], row["degree"], row["type"]].add(band(row["n"])[0])
    rates = {(row["k"], row["n"]) for row in rows if row["q"] == 2 and row["degree"]}
    others = (
        sum(map(len, grids.values()))
        + len(RANKINGS) * len(rates)
        + len({row["q"] for row in rows}) * 3
        + len(answer_files(rows))
        + _OTHER_FILES
    )
    profiles = {(row["q"], row["n"], row["k"]) for row in rows if row["degree"] and row["n"] <= MAX_LISTED_LENGTH}
    others += len({row["n"] for row in rows}) + len(profiles)
    cause = f"{len(catalog):,} codes need more than the {MAX_FILES + 1:,} files that free hosts allow."
    require(len(catalog) + others <= MAX_FILES, f"{cause} Publish a smaller catalogue, or use `catalog serve`.")
    return PublishedSite(url, dict(grids), "", 2 * len(catalog) + others > MAX_FILES, project)


def _render(address: Address) -> Rendered:
    return _RENDERER[0].render(address)


def _answer(file: AnswerFile) -> None:
    (renderer,) = _RENDERER
    write_answers(renderer.catalog.database, renderer.site, renderer.folder / "lookup" / "answers", file)


@contextmanager
def _rendering(renderer: Renderer, workers: int) -> Iterator[Mapper]:
    _RENDERER[:] = [renderer]  # which forked workers inherit
    if workers == 1 or sys.platform != "linux":
        yield map
        return
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), prepare_worker)
    try:
        with uninterrupted():  # the first job forks the workers
            pool.submit(int)
        yield lambda work, items: pool.map(work, items, chunksize=1 + len(items) // (_CHUNKS * workers))
    except BrokenProcessPool:
        raise InputError("A worker process died, perhaps for lack of memory. Try --jobs 1.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _write_pages(each: Mapper, waiting: list[Address], observer: Observer) -> tuple[set[Address], list[list[object]]]:
    done, entries = {Address("data")}, []
    while waiting:
        done.update(waiting)
        linked = set[Address]()
        for links, entry in observer.track(each(_render, waiting), len(waiting), "Writing pages"):
            linked |= links
            entries += [entry] if entry else []
        waiting = sorted(linked - done)
    return done, entries


def _write_fixed_files(renderer: Renderer, pages: set[Address]) -> None:
    folder, url = renderer.folder, renderer.site.base_url
    downloads = write_downloads(renderer.catalog.database, folder / "data")
    renderer.write(
        Page("data", {"downloads": downloads, "tables": TABLES}), renderer.site_at("data/"), "data/index.html"
    )
    missing = Page("error", {"title": "Not found", "message": "This site has no page at that address."}, 404)
    renderer.write(missing, PublishedSite(url, {}, urlsplit(url).path), "404.html")
    (folder / "static").mkdir()
    for package, name in (("datasette", "app.css"), ("catalog.web", "catalog.css"), ("catalog.web", "lookup.js")):
        (folder / "static" / name).write_bytes((files(package) / "static" / name).read_bytes())
    entries = "".join(f"<url><loc>{escape(url + page.folder)}</loc></url>\n" for page in sorted(pages))
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n'
    texts = {
        "sitemap.xml": f"{head}{entries}</urlset>\n",
        "robots.txt": f"Sitemap: {url}sitemap.xml\n",
        ".nojekyll": "",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, "utf-8", newline="\n")


def _write_site(catalog: Catalog, folder: Path, url: str, workers: int, observer: Observer, project: str | None) -> str:
    with catalog.database.reading() as connection:
        labels = connection.execute("select label from codes order by q, n, k, degree, label").fetchall()
        (numbers,) = connection.execute(_HAS_ONLY_NUMBERS).fetchone()
    # A label becomes a path.
    is_sound = numbers and all(LABEL.fullmatch(str(label)) for (label,) in labels)
    require(is_sound, "The catalogue holds a malformed label or distance. `catalog verify` shows where.")
    rows = cell_rows(catalog)
    renderer = Renderer(catalog, _site(catalog, rows, url, project), folder, edition(catalog.database))
    write_cells(catalog, rows, renderer.site, folder / "lookup")
    first = [Address(""), *sorted(renderer.site.linked), *(Address("code", (("label", label),)) for (label,) in labels)]
    answers = answer_files(rows)
    with _rendering(renderer, workers) as each:
        pages, entries = _write_pages(each, first, observer)
        list(observer.track(each(_answer, answers), len(answers), "Writing answers"))
    write_index(folder / "lookup" / "answers.json", [file.name for file in answers])
    write_index(folder / "lookup" / "codes.json", entries)
    _write_fixed_files(renderer, pages)
    return renderer.edition


def publish(
    source: Catalog, folder: Path, url: str, workers: int, observer: Observer, project: str | None = None
) -> Published:
    """From a copy, so that all pages show one state even while a command writes."""
    _site(source, [], url := read_url(url))  # to refuse quickly
    project = project and read_url(project).rstrip("/")
    with drafting(folder) as draft:
        catalog = copy(source)
        with closing(Snapshot(source.database, draft / "snapshot.db")) as catalog.database:
            digest = _write_site(catalog, draft, url, workers, observer, project)
        catalog.database.path.unlink()
        sizes = [path.stat().st_size for path in draft.rglob("*") if path.is_file()]
        require(len(sizes) < MAX_FILES, f"The site has {len(sizes):,} files, past the limit. Publish fewer codes.")
    return Published(digest, len(sizes) + 1, sum(sizes))
