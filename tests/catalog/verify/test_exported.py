"""A certificate alone says why its code is optimal, and each of its keys is checked or named."""

import json

import pytest

import catalog
from catalog import Catalog
from catalog.store.summaries.optimality import with_optimality
from catalog.verify.exported import verify_exported

SHIPPED = Catalog.example()


def exported(code):
    with SHIPPED.database.reading() as connection:
        return json.loads(json.dumps(with_optimality(connection, dict(SHIPPED.get(getattr(code, "label", code))))))


def smallest(n, k, degree, name="mdp"):
    return next(row for row in SHIPPED.smallest_fields(name) if (row["n"], row["k"], row["degree"]) == (n, k, degree))


def changed(value):
    if isinstance(value, bool) or value is None:
        return not value
    return value + 1 if isinstance(value, int | float) else value + "x" if isinstance(value, str) else [1]


@pytest.mark.parametrize("label", ["7.6.3.3.28735acbfe1c", SHIPPED.best(2, 2, 1, 4).label, smallest(2, 1, 2)["label"]])
def test_every_key_is_checked_or_named_as_trusted(label):
    honest = exported(label)
    assert catalog.verify(honest, deep=True, strict=True).ok
    for key, value in [*honest.items(), ("made_up", 1)]:
        report = verify_exported(honest | {key: changed(value)}, 2)
        assert report.failures or key in report.trusted_keys, key
    assert {"name", "published_credit", "search_seconds"} <= set(catalog.verify(honest).trusted_keys)


def test_a_false_optimum_fails(run, tmp_path):
    forged = exported("7.6.3.3.28735acbfe1c") | {"is_optimal": True, "upper_bound": 8, "best_distance": 8}
    (tmp_path / "forged.json").write_text(json.dumps(forged | {"status": "optimal"}))
    result = run("verify", "forged.json", "--deep", "--strict")
    assert result.status == 1 and "upper_bound is stored as 8" in result.out


def test_a_search_that_is_only_claimed_is_trusted_and_then_refuted():
    weak = exported(next(code for code in SHIPPED.named("rate 1/2") if code.degree == 6 and code.free_distance < 10))
    bound = weak["free_distance"]
    search = {"q": 2, "n": 2, "k": 1, "degree": 6, "property": "free_distance", "unreached": bound + 1}
    forged = weak | {"upper_bound": bound, "best_distance": bound, "is_optimal": True, "status": "optimal"}
    forged |= {"upper_bound_reason": "exhaustive search", "upper_bound_search": search, "upper_bound_proof": None}
    assert "upper_bound" in catalog.verify(forged).trusted and not catalog.verify(forged, strict=True).ok
    assert "such a code exists" in repr(catalog.verify(forged, deep=True))


def test_a_bound_from_a_long_search_of_a_neighbour_is_settled_by_the_cells_own():
    honest = exported(SHIPPED.best(2, 2, 1, 11))
    assert honest["upper_bound_search"]["n"] == 4
    assert catalog.verify(honest, deep=True, strict=True, budget=0.5).repeated["upper_bound"] == 1
    weak = exported(next(code for code in SHIPPED.named("rate 1/2") if code.degree == 11 and code.free_distance < 15))
    bound, search = weak["free_distance"], honest["upper_bound_search"]
    search |= {"n": 2, "k": 1, "degree": 30, "unreached": bound + 1}
    forged = weak | {"upper_bound": bound, "best_distance": bound, "is_optimal": True, "status": "optimal"}
    forged |= {"upper_bound_search": search, "upper_bound_proof": {"searched": [2, 2, 1, 30]}}
    assert "such a code exists" in repr(catalog.verify(forged, deep=True, budget=0.5))


def test_a_proof_that_is_borrowed_from_another_cell_fails():
    ours, other = exported(SHIPPED.best(2, 2, 1, 7)), exported(SHIPPED.best(2, 2, 1, 4))
    assert catalog.verify(ours, deep=True, strict=True).repeated["upper_bound"] == 1
    assert not catalog.verify(ours | {"upper_bound_search": other["upper_bound_search"]}).ok


@pytest.mark.parametrize(
    ("code", "claim"),
    [
        (smallest(2, 1, 3)["label"], "smallest_field"),
        (smallest(3, 1, 2, "strongly_mds")["label"], "smallest_field"),
        (SHIPPED.best(2, 3, 2, 4, type="dual-containing").label, "typed_optimum"),
        (SHIPPED.profiles(2, 2, 1)[8]["label"], "optimum_profile"),
    ],
)
def test_each_further_optimum_is_proved_again_and_fails_without_its_searches(code, claim):
    honest = exported(code)
    assert catalog.verify(honest, deep=True, strict=True).repeated[claim] == 1
    needy = [each for each in honest["optimality"] if each["exhaustions"]]
    for each in needy:
        for gone in range(len(each["exhaustions"])):
            rest = each["exhaustions"][:gone] + each["exhaustions"][gone + 1 :]
            assert not catalog.verify(honest | {"optimality": [each | {"exhaustions": rest}]}).ok
    assert claim in [each["claim"] for each in needy]


def test_a_typed_answer_is_held_to_its_own_bound():
    honest = dict(SHIPPED.best(2, 8, 4, 2, type="self-dual"))
    assert catalog.verify(honest, deep=True, strict=True).ok
    assert not catalog.verify({key: value for key, value in honest.items() if key != "type"}).ok
    assert "among self-dual codes only" in repr(catalog.verify(honest))


def test_a_bare_certificate_cannot_be_given_a_standing():
    honest = catalog.certify(catalog.parse("1+D+D^2, 1+D^2")).to_dict()
    descent = {"theorem": "descent", "parent": "x", "distance": 9, "period": 1, "columns": [], "delays": []}
    additions = [
        {"status": "optimal"},
        {"best_distance": 5},
        {"is_systematic": True, "optimality": [{"claim": "typed_optimum", "type": "systematic", "exhaustions": []}]},
        {"evidence": honest["evidence"] | {"theorems": [descent | {"embedding": None}]}},
    ]
    assert catalog.verify(honest).ok and not any(catalog.verify(honest | each).ok for each in additions)


def test_one_cell_and_one_smallest_field_are_checked_alone(run, tmp_path):
    cell = run("verify", "--example", "--q", 2, "--n", 2, "--k", 1, "--degree", 4, "--deep", "--strict", "--json")
    assert cell.status == 0 and "upper_bound" in cell.rows[0]["repeated"] and len(cell.rows) == 1
    field = ("verify", "--example", "--n", 2, "--k", 1, "--degree", 2, "--property", "mdp", "--deep", "--resume", "log")
    assert "1 smallest_field" in run(*field).out and "by an earlier run" in run(*field).out
    (tmp_path / "log").write_text("My notes")
    assert run(*field).status == 2 and (tmp_path / "log").read_text() == "My notes"
    assert run("verify", "--example", "--q", 2).status == 2
    assert run("verify", "--example", "--n", 8, "--k", 4, "--degree", 4, "--property", "mdp").status == 1


def test_a_search_that_is_out_of_reach_is_named_with_what_it_needs():
    result = catalog.verify(exported(SHIPPED.best(2, 5, 3, 9)), deep=True, budget=0.2)
    assert result.ok and "upper_bound" in result.trusted
    assert any("2.5.3.9 free_distance needs" in note and "--budget" in note for note in result.notes)
