"""The Python API, as a notebook uses it."""

import doctest
import inspect
import json
import subprocess
import sys
import zipfile

import nbformat
import numpy as np
import pandas as pd
import pytest
from hatchling.builders.wheel import WheelBuilder
from nbclient import NotebookClient

import catalog
from catalog import Catalog, InputError, Interval, NotFoundError
from ingest.constructions import FAMILY_NAMES
from tests.support.helpers import ROOT

CODE = catalog.parse("171 133", octal="matlab")
FORMS = {
    "code": lambda: CODE,
    "stored": lambda: Catalog.example().get(CODE.label),
    "certificate": lambda: catalog.certify(CODE),
    "encoder": lambda: catalog.parse_encoder("171 133", octal="matlab"),
    "json": CODE.to_dict,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_function_takes_every_form_of_a_code_and_numpys_numbers(form):
    code, two, budget = FORMS[form](), np.int64(2), np.float32(5)
    assert catalog.free_distance(code, budget) == 10 == catalog.certify(code, budget, threads=two).free_distance
    assert catalog.column_distances(code, two) == [2, 3, 3] and catalog.distance_spectrum(code, two) == {10: 11, 11: 0}
    assert catalog.spectrum(code, two).events == [11, 0] and "[171 133]" in catalog.export(code, "matlab")
    assert catalog.best_puncturing(code, "2/3", period=two).free_distance == 6 and catalog.verify(code).ok
    assert catalog.plot_profile(code, depth=two).lines[0].get_ydata().tolist() == [2, 3, 3]
    curve = catalog.plot_error_rates(code).lines[0]
    assert np.interp(-5, np.log10(curve.get_ydata())[::-1], curve.get_xdata()[::-1]) == pytest.approx(4.16, abs=0.02)


def test_numpys_integers_name_a_cell():
    q, n, k, degree = cell = np.array([8, 7, 4, 2])
    store, built = Catalog.example(), catalog.construct("chan-xiong", q=q, n=n, k=k, degree=degree)
    assert store.best(*cell).code == built == store.answer(*cell).best.code == store.best(*cell, derive=True).code
    assert json.dumps(store.cell(*cell)) and catalog.parse("1, D", q=q).q == 8
    assert catalog.free_distance(catalog.search(*np.array([2, 2, 1, 2]), budget=n, seed=k)) == 5


def test_a_punctured_or_recursive_encoder_stands_for_its_code():
    for text, options in (("171 133", {"octal": "matlab", "puncture": "101;110"}), ("1, (1+D^2)/(1+D+D^2)", {})):
        assert catalog.parse_encoder(text, **options).code == catalog.parse(text, **options)


def test_an_interval_is_compared_only_as_far_as_it_is_known():
    exact, loose = Interval(5, 5), Interval(4, 6)
    assert exact == 5 == exact == np.int8(5) and exact != 4 and {exact} == {5} and loose != 5 and exact != [0] * 9
    assert 4 <= loose < 7 and not loose < 4 and max(Interval(7, 9), loose).lower == 7
    for undecided in (lambda: loose >= 5, lambda: loose < exact, lambda: int(loose)):
        with pytest.raises(InputError, match="from 4 to 6"):
            undecided()


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: Catalog(create=True).add(CODE), "certify"),
        (lambda: Catalog.example().add(catalog.certify(CODE)), "can only be read"),
        (lambda: Catalog.example().best("8", 7, 4, 2), "q is '8'"),
        (lambda: Catalog.example().best(8, 7.5, 4, 2, derive=True), "n is 7.5"),
        (lambda: Catalog.example().answer(8, 7, 4, None), "degree is None"),
        (lambda: Catalog.example().table(8, msd=True), "no property 'msd'"),
        (lambda: Catalog.example().table(8, rank=["odd"]), "no rank"),
        (lambda: Catalog.example().named(None), "as text"),
        (lambda: Catalog.example().get(5), "as text"),
        (lambda: Catalog(None), "path"),
        (lambda: catalog.certify(CODE, budget=None), "number of seconds"),
        (lambda: catalog.certify(CODE, threads="2"), "threads"),
        (lambda: catalog.free_distance("171 133"), "parse"),
        (lambda: catalog.column_distances(CODE, 2.5), "depth"),
        (lambda: catalog.distance_spectrum(CODE, budget="1"), "number of seconds"),
        (lambda: catalog.spectrum(CODE, budget=None), "number of seconds"),
        (lambda: catalog.spectrum(CODE).union_bound().at("4"), "Eb/N0"),
        (lambda: catalog.parse("1, D", field=2), "no option 'field'"),
        (lambda: catalog.export(CODE, None), "no format"),
        (lambda: catalog.construct("sgr", n=3, k=2, delta=1), "no option 'delta'"),
        (lambda: catalog.construct("sgr", n="3", k=2, degree=1), "n is '3'"),
        (lambda: catalog.construct(None), "no family"),
        (lambda: catalog.search(q=2, n=3), "Give n, k and degree"),
        (lambda: catalog.search(n=3, k=1, degree=1), "Give the field"),
        (lambda: catalog.search(2, 3, 1, 1, into=Catalog.example(), target="spectrum"), "can only be read"),
        (lambda: catalog.verify(None), "no code"),
        (lambda: catalog.plot_profile(), "one code or more"),
        (lambda: catalog.plot_error_rates(catalog.parse("1, D", q=3)), "binary"),
    ],
)
def test_a_wrong_argument_is_named(call, said):
    with pytest.raises(InputError, match=said):
        call()


def test_a_search_finds_a_type_keeps_its_work_or_says_why_not():
    mine = Catalog("mine.db", create=True)
    found = catalog.search(2, 3, 2, 4, type="dual-containing", into=mine)
    assert (
        catalog.certify(found).is_dual_containing
        and mine.answer(2, 3, 2, 4, type="dual-containing").status == "optimal"
    )
    with pytest.raises(NotFoundError, match="divisible by 4"):
        catalog.search(3, 2, 1, 1, type="self-dual")
    with pytest.raises(NotFoundError, match="none is ruled out"):
        catalog.search(64, 2, 1, 4, target="mdp", budget=0)


def test_what_a_notebook_shows_is_short_and_users_text_stays_text():
    certificate, store = catalog.certify(CODE.named("<b>$x</b>")), Catalog(create=True)
    store.add(certificate)
    stored, table = store.get(CODE.label), Catalog.example().table(2, max_n=3)
    for shown in (certificate, stored, store.table(2)):
        assert "&lt;b&gt;" in shown._repr_html_() and "<b>" not in shown._repr_html_()
    values = CODE, certificate, stored, store, catalog.spectrum(CODE, 50), catalog.best_puncturing(CODE, "2/3")
    assert max(len(repr(value)) for value in values) < 120 and len(repr(table).splitlines()) == 12 < len(table)
    assert "1 + D + D^{2} + D^{3} + D^{6} &" in CODE._repr_latex_()
    frame = pd.DataFrame(table)
    assert frame["free_distance_lower"].tolist() == [code.free_distance_lower for code in table]
    assert len(pd.DataFrame(store.smallest_fields())) == len(store.smallest_fields())


def test_a_union_bound_takes_an_array():
    bound, points = catalog.spectrum(CODE).union_bound(), np.arange(2, 8).reshape(2, 3)
    assert bound.at(points, "hard").tolist() == [[bound.at(int(at), "hard") for at in row] for row in points]


def test_every_public_name_has_an_example():
    def has_example(name):
        return doctest.DocTestParser().get_examples(inspect.getdoc(getattr(catalog, name)))

    assert [name for name in catalog.__all__ if not has_example(name)] == []


def test_verify_is_a_function_whatever_was_imported_first_and_readers_load_no_kernel():
    script = (
        "import sys, catalog.verify.codes, catalog; from catalog import verify; assert callable(verify);"
        "from ingest.constructions import families; print(*(each.name for each in families() if each.citation));"
        "catalog.Catalog.example().answer(64, 30, 7, 9); assert not {'numpy', 'sqlalchemy'} & {*sys.modules}"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (list(FAMILY_NAMES), "")


def test_the_notebook_runs_from_an_installed_wheel(tmp_path, monkeypatch):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    assert f"-{catalog.__version__}-" in wheel
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site := tmp_path / "site-packages")
    for kernel in (*ROOT.glob("ingest/**/*.nbc"), *ROOT.glob("catalog/**/*.nbc")):  # named by their sources
        (copy := site / kernel.relative_to(ROOT)).parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(kernel.read_bytes())
    monkeypatch.setenv("PYTHONPATH", str(site))
    notebook = nbformat.read(ROOT / "docs" / "tour.ipynb", 4)
    sources = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(line.startswith(("!", "%")) for source in sources for line in source.splitlines())
    notebook.cells.append(nbformat.v4.new_code_cell("print(catalog.__file__, result.ok)"))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(tmp_path)}}).execute()
    assert notebook.cells[-1].outputs[0].text.split() == [str(site / "catalog" / "__init__.py"), "True"]
    kinds = {kind for cell in notebook.cells for out in cell.get("outputs", ()) for kind in out.get("data", ())}
    assert kinds >= {"text/html", "text/latex", "image/png"}
