"""The families whose distance is a formula, and the theorems that certify them."""

import copy
import random

import pytest

import catalog
from catalog import Catalog, Code, InputError
from catalog.store.constructed import best_construction
from catalog.verify.algebra.arithmetic import CheckError
from catalog.verify.codes.structure import Parsed
from catalog.verify.codes.theorems import proved_by
from ingest.algebra.evaluation import dilated_runs
from ingest.algebra.field import field
from ingest.cells import Cell
from ingest.constructions import families, family_named
from ingest.distance.evaluation_theorems import root_runs
from ingest.distance.knowledge import FREE, Knowledge
from ingest.distance.theorems import THEOREMS
from tests.support.helpers import reference_codes, sql

OPTIONS = {
    "vandermonde": ("q", "n", "degree"),
    "split-reed-solomon": ("q", "n", "k", "memory"),
    "justesen": ("q", "degree"),
    "hyperplane": ("q", "n"),
    "reed-muller": ("q", "m"),
}
THEOREM_OF = {name: name for name in (*OPTIONS, "partial-simplex")}
THEOREM_OF |= {"vandermonde": "split-reed-solomon", "justesen": "root-runs", "hyperplane": "sum-free-parabola"}


def by_theorem(code, name):
    (theorem,), knowledge = [each for each in THEOREMS if name in each.words], Knowledge(code)
    if theorem.fits(code):
        theorem.recognise(knowledge)
    return knowledge


@pytest.mark.parametrize("entry", reference_codes("constructions"), ids=lambda entry: entry["name"])
def test_a_reference_instance_is_built_with_its_values(entry):
    name, numbers = entry["name"].split(" ", 1)
    code = catalog.construct(name, **dict(zip(OPTIONS[name], map(int, numbers[1:-1].split(",")), strict=True)))
    certificate = catalog.certify(code, depth=len(entry["expected"]["column_distances"]) - 1).to_dict()
    assert code == Code.from_dict(entry) and {key: certificate[key] for key in entry["expected"]} == entry["expected"]
    assert catalog.verify(certificate).ok and certificate["evidence"]["theorems"]


@pytest.mark.parametrize("name", THEOREM_OF)
def test_each_theorem_and_each_guarantee_agrees_with_search_on_the_small_cases(name):
    family, checked = family_named(name), 0
    cells = (
        Cell(q, n, k, degree)
        for q in (2, 3, 4, 5, 7, 8, 9, 11, 13, 16)
        for n in range(2, 17)
        for k in range(1, n)
        for degree in range(1, 7)
    )
    for promise in filter(None, map(family.guarantee, cells)):
        (q, n, k, degree), code = promise.cell, family.build(**promise.arguments).code
        if q ** (degree + min(k, n - k)) > 40_000 or (name == "justesen" and n > 8):
            continue
        proved = by_theorem(code, THEOREM_OF[name])
        assert (code.q, code.n, code.k, code.degree) == promise.cell and proved.proofs
        searched = catalog.free_distance(code, theorems=False).lower
        assert proved.lower(FREE).value == promise.distance <= searched
        assert searched == promise.distance or "dual" in promise.arguments
        bounds = proved_by(Parsed(code.to_dict()), proved.proofs[0])
        assert max(bounds.values()) == promise.distance
        for depth, distance in enumerate(catalog.column_distances(code, degree + 1, theorems=False)):
            assert bounds.get(depth, 0) <= proved.lower(depth).value <= distance
        if promise.properties[1:] or "dual" in promise.arguments:
            flags = catalog.certify(code, 1, theorems=False).to_dict()
            assert all(flags[each.flag] for each in promise.properties)
        checked += 1
    assert checked >= 8


def test_runs_of_roots_at_any_starts_give_no_more_than_search():
    rng, exact = random.Random(3), 0
    for _ in range(150):
        gf, n = field(rng.choice([5, 7, 8, 9, 11])), rng.randrange(2, 5)
        degree = rng.randrange(1, min((gf.q + 1) // 2, 5))
        code = Code.from_generator(gf, dilated_runs(gf, [rng.randrange(gf.q - 1) for _ in range(n)], degree))
        if code.degree == degree:
            (bounds, proof), searched = root_runs(code), catalog.free_distance(code, theorems=False).lower
            assert proved_by(Parsed(code.to_dict()), {"theorem": "root-runs", **proof}) == bounds
            assert bounds[FREE] <= searched
            exact += bounds[FREE] == searched
    assert exact > 40


ONE_OF_EACH = {
    "vandermonde": {"q": 16, "n": 9, "degree": 5},
    "split-reed-solomon": {"q": 13, "n": 11, "k": 3, "memory": 2},
    "justesen": {"q": 27, "n": 3, "degree": 9},
    "hyperplane": {"q": 49, "n": 14},
    "reed-muller": {"q": 4, "m": 2},
    "partial-simplex": {"q": 3, "k": 2, "degree": 2},
}


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_a_matrix_with_one_entry_changed_is_not_recognised(name):
    code, rng = catalog.construct(name, **ONE_OF_EACH[name]), random.Random(1)
    (proof,), key = by_theorem(code, THEOREM_OF[name]).proofs, "generator" if 2 * code.k <= code.n else "parity_check"
    for _ in range(15):
        matrix = copy.deepcopy(code.to_dict()[key])
        entry = rng.choice(rng.choice(matrix))
        place = rng.randrange(len(entry))
        entry[place] = (entry[place] + rng.randrange(1, code.q)) % code.q
        changed = Code.from_dict({"q": code.q, key: matrix})
        assert not by_theorem(changed, THEOREM_OF[name]).proofs
        with pytest.raises(CheckError):
            proved_by(Parsed(changed.to_dict()), proof)


@pytest.mark.parametrize(
    ("cell", "distance"),
    [
        ((8, 7, 1, 6), 49),
        ((16, 15, 1, 12), 195),
        ((32, 30, 5, 15), 104),
        ((64, 2, 1, 20), 42),
        ((256, 128, 127, 2), 4),
        ((64, 4, 2, 20), 42),
        ((27, 30, 1, 12), 390),
        ((2, 64, 1, 6), 256),
        ((3, 81, 5, 4), 81),
    ],
)
def test_a_large_cell_is_answered_and_derived_by_its_formula(cell, distance):
    answer, code = Catalog.example().answer(*cell), Catalog.example().best(*cell, derive=True)
    assert max(answer.free_distance or 0, answer.derivable or 0) == code.free_distance_lower == distance
    assert catalog.verify(code).ok and (answer.best or "The family " in repr(answer))


def test_no_stored_cell_loses_to_a_family():
    for *cell, distance in sql(
        Catalog.example().database.path, "select q, n, k, degree, free_distance from best_codes where not is_optimal"
    ):
        built = best_construction(Cell(*cell))
        assert built is None or built.route.distance <= distance, cell


def test_an_ingest_credits_the_formula_and_passes_verify(run):
    names = [word for name in THEOREM_OF for word in ("--family", name)]
    assert run("ingest", "--q", 8, "--q", 3, *names, "--max-n", 9, "--max-degree", 2, "--jobs", 1).status == 0
    assert run("verify").status == 0
    credits = dict(sql("catalog.db", "select k || degree, published_credit from best_codes where q = 8 and n = 4"))
    assert "Barbero" in credits["32"] and "Langfeld" in credits["11"] and "credit unchecked" in credits["22"]


def test_the_smallest_field_of_a_shape_that_is_not_stored_is_that_of_a_family(run):
    rows = run("smallest-fields", "--n", 100, "--k", 99, "--degree", 2, "--example", "--json").rows
    assert {row["property"]: (row["q"], row["family"]) for row in rows}["mdp"] == (256, "hyperplane")


@pytest.mark.parametrize("name", ONE_OF_EACH)
def test_bad_options_are_refused(name):
    for key in ONE_OF_EACH[name]:
        for value in (0, -1, 10**9):
            with pytest.raises(InputError):
                catalog.construct(name, **ONE_OF_EACH[name] | {key: value})
    assert name in [family.name for family in families()]
