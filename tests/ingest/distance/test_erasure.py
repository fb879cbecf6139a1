import json
import random
import shutil
from dataclasses import fields

import numpy as np
import pytest

import catalog
from catalog import Catalog, Code, InputError
from catalog.verify.codes import erasure as checker
from catalog.verify.codes.certificate import verify_certificate
from ingest.algebra.field import field
from ingest.bounds import mdp_depth
from ingest.cells import Cell
from ingest.kernels.budget import Budget
from ingest.kernels.meter import new_meter
from ingest.properties import PROPERTIES
from ingest.results import Entry
from ingest.search.erasure.cases import band_cases
from ingest.search.erasure.entry_order import entry_order
from ingest.search.erasure.filling import FOUND, Filling
from ingest.search.parts import attempt
from ingest.search.space import row_degree_patterns
from tests.support import erasure_oracle as oracle
from tests.support.helpers import DATA, sql

FLAGS = "is_reverse_mdp", "is_complete_mdp"


def random_certificates(q, n, degrees, count):
    rng = random.Random(q * n)
    for _ in range(count):
        check = [[[rng.randrange(1, q) for _ in range(degree + 1)] for _ in range(n)] for degree in degrees]
        try:
            code = Code.from_dict({"q": q, "parity_check": check})
        except InputError:
            continue
        if code.degree == sum(degrees):
            yield check, catalog.certify(code, 1, threads=1).to_dict()


@pytest.fixture(scope="module")
def examples():
    """A certificate for each pair of kinds of evidence."""
    shapes = [
        (7, 3, [1]),
        (16, 2, [2]),
        (16, 3, [1, 1]),
        (11, 4, [0, 1]),
        (5, 4, [0, 0]),
        (16, 3, [0, 2]),
        (13, 3, [1]),
        (9, 2, [1]),
    ]
    found = {}
    for q, n, degrees in shapes:
        for check, values in random_certificates(q, n, degrees, 40):
            # The oracle has the parity check as it was drawn, and the certifier its Popov form.
            expected = oracle.is_reverse_mdp(q, check), oracle.is_complete_mdp(q, check)
            assert (values[FLAGS[0]], values[FLAGS[1]]) == expected, check
            found[tuple(f"{values[flag]} {values['evidence'][flag]['method']}" for flag in FLAGS)] = values
    return found


def test_the_flags_are_those_of_the_definitions_and_verify(examples):
    assert examples.keys() >= {
        ("True search", "True search"),
        ("True search", "False witness"),
        ("True search", "False shape"),
        ("False witness", "False implication"),
        ("False implication", "False implication"),
        ("True implication", "True implication"),
    }
    assert [verify_certificate(values, 5).failures for values in examples.values()] == [{}] * len(examples)


def test_verify_catches_every_flipped_flag(examples):
    for values in examples.values():
        for flipped in ([FLAGS[0]], [FLAGS[1]], FLAGS):
            wrong = values | {flag: not values[flag] for flag in flipped}
            assert "erasure flags" in verify_certificate(wrong).failures


def test_verify_catches_false_witnesses(examples):
    def fails(kind, flag, **changes):
        values = json.loads(json.dumps(examples[kind]))
        values[flag] = values[FLAGS[1]] = False
        values["evidence"][flag] |= {"method": "witness", **changes}
        return verify_certificate(values).failures["erasure flags"]

    good = "True search", "True search"  # a (2, 1, 1) code
    assert "does not vanish" in fails(good, FLAGS[1], columns=[0, 2, 4])
    for columns in ([0, 1, 2], [0, 2, 2], [0, 2, 8], [-1, 2, 4], [0, 2]):
        assert "not those of a minor" in fails(good, FLAGS[1], columns=columns)
    assert "not the start" in fails(good, FLAGS[0], word=[[1], [0]])
    assert "not too light" in fails(good, FLAGS[0], word=[entry[::-1] for entry in examples[good]["generator"][0]])


def test_deep_repeats_what_is_too_long_to_check_at_once(examples, monkeypatch):
    monkeypatch.setattr(checker, "_AT_ONCE", 0)
    values = json.loads(json.dumps(examples["True search", "False witness"]))
    assert FLAGS[0] in verify_certificate(values).rests_on_search
    assert FLAGS[0] in verify_certificate(values, 5).repeated
    forged = {"method": "search", "name": "minors", "shows": "none of the 1,288 minors vanishes"}
    values[FLAGS[1]], values["evidence"][FLAGS[1]] = True, forged
    assert not verify_certificate(values).failures and "vanishes" in verify_certificate(values, 5).failures["search"]
    monkeypatch.setattr(checker, "_WITHIN_REACH", 0)
    assert FLAGS[0] in verify_certificate(examples["True search", "False witness"], 5).repeated


def test_large_fields(examples):
    gf = field(4096)
    for values in (values for values in examples.values() if values["q"] == 16):
        lifted = Code.from_generator(gf, gf.embedding(field(16).modulus)[Code.from_dict(values).generator])
        large = catalog.certify(lifted, 1).to_dict()
        assert [large[flag] for flag in FLAGS] == [values[flag] for flag in FLAGS]
        assert not verify_certificate(large).failures
    for check, values in random_certificates(257, 2, [2], 5):
        assert values[FLAGS[1]] == oracle.is_complete_mdp(257, check) and not verify_certificate(values).failures


def test_no_budget_leaves_them_undecided(examples):
    certificate = catalog.certify(Code.from_dict(examples["True search", "True search"]), budget=0)
    assert (certificate.is_reverse_mdp, certificate.is_complete_mdp) == (None, None)


def test_released_certificates_still_work(examples, tmp_path):
    new = examples["True search", "True search"]
    old = {key: value for key, value in new.items() if key not in FLAGS}
    old["evidence"] = {key: value for key, value in new["evidence"].items() if key not in FLAGS}
    assert not verify_certificate(old, 5).failures
    store = Catalog(tmp_path / "c.db", create=True)
    assert [store.add_entries([Entry(each, [])])[0] for each in (old, new, old)] == ["new", "tightened", "known"]
    assert store.best(9, 2, 1, 1, complete_mdp=True).label == new["label"]
    made = catalog.certify(Code.from_dict(new))
    assert catalog.Certificate(*(getattr(made, each.name) for each in fields(made)[:16])).is_reverse_mdp is None


def test_almeida_and_liebs_smallest_field_for_complete_2_1_2(run):
    assert [q for q in (2, 3, 4, 5, 7, 8, 9, 11, 13, 16) if oracle.has_complete_2_1_2(q)] == [13, 16]
    search = "search", "--n", 2, "--k", 1, "--degree", 2, "--target", "complete-mdp", "--jobs", 1
    assert run(*search).status == run(*search, "--q", 16).status == 0
    (row,) = run("smallest-fields", "--property", "complete-mdp", "--json").rows
    assert (row["q"], row["is_proved_smallest"], row["least_open_q"]) == (13, True, None)
    assert (row["char2_q"], row["is_char2_proved_smallest"]) == (16, True)
    assert run("best", "--q", 16, "--complete-mdp", "--json").rows[0]["label"] == row["char2_label"]
    assert "no such code" in run("best", "--q", 11, "--n", 2, "--k", 1, "--degree", 2, "--complete-mdp").err
    assert run("verify", "--deep").status == run("merge", "catalog.db", "--db", "new.db", "--jobs", 1).status == 0
    assert sql("new.db", "select * from smallest_fields") == sql("catalog.db", "select * from smallest_fields")


def exists_without_symmetries(cell, name):
    q, n, k, degree = cell
    for degrees in row_degree_patterns(n - k, degree):
        if name == "complete_mdp" and degrees[0] != degrees[-1]:
            continue
        filling = Filling(entry_order(q, n, degrees, mdp_depth(n, k, degree), name == "complete_mdp", False), field(q))
        while filling.advance(new_meter(60), np.zeros(1, np.int64)) == FOUND:
            if Code.from_parity_check(field(q), filling.matrix).degree == degree:
                return True
    return False


@pytest.mark.parametrize("name", ["reverse_mdp", "complete_mdp"])
def test_the_symmetries_lose_no_code(name):
    fields_of = {(2, 1, 1): 5, (2, 1, 2): 8, (3, 2, 1): 7, (3, 1, 1): 4, (3, 1, 2): 3, (4, 2, 1): 3, (4, 3, 1): 5}
    outcomes = set()
    for shape, largest in (fields_of | {(4, 2, 0): 4, (5, 4, 1): 4, (5, 4, 0): 2}).items():
        for cell in (Cell(q, *shape) for q in (2, 3, 4, 5, 7, 8) if q <= largest):
            verdict = attempt(band_cases(cell, PROPERTIES[name]), new_meter(60), Budget(1).stop, is_patient=True)
            assert (verdict.code is not None) == exists_without_symmetries(cell, name), cell
            if verdict.code:
                assert verdict.code.label.startswith(".".join(map(str, cell)))
                assert getattr(oracle, f"is_{name}")(cell.q, verdict.code.to_dict()["parity_check"])
            outcomes.add(verdict.is_complete)
    assert outcomes == {True, False}


def test_an_unfinished_search_proves_nothing(run):
    search = "search", "--q", 32, "--k", 1, "--target", "complete-mdp", "--jobs", 1
    assert "none is ruled out" in run(*search, "--n", 2, "--degree", 3, "--budget", 0.001).err
    assert "was not searched" in run(*search, "--n", 2, "--degree", 20).err
    assert "no such code" in run(*search, "--n", 3, "--degree", 1).err
    assert sql("catalog.db", "select * from exhaustions") == []


def test_refine_decides_the_flags_of_an_upgraded_catalogue(run):
    shutil.copy(DATA / "schema_0001.sqlite", "catalog.db")
    assert "catalog refine" in run("best", "--q", 3, "--reverse-mdp").err
    assert "not examined yet" in run("show", "2.2.1.1.ee2069db6815").out
    assert run("upgrade").status == 0
    assert sql("catalog.db", "select distinct is_reverse_mdp, is_complete_mdp from codes") == [(None, None)]
    for (label,) in sql("catalog.db", "select label from codes"):
        sql(
            "catalog.db",
            "insert or ignore into finished_jobs values (?)",
            f'recertify  {{"budget":0.2,"label":"{label}"}}',
        )
    assert run("refine", "--budget", 0.2, "--jobs", 1).status == 0
    assert sql("catalog.db", "select label from codes where is_complete_mdp is null and is_mdp is not null") == []
    assert run("best", "--q", 3, "--reverse-mdp").status == run("verify").status == 0
