import json
import multiprocessing
import os
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path

import numpy as np
import pytest

from catalog import Code, certify
from catalog.verify import pool
from catalog.verify.algebra.arithmetic import CheckError, arithmetic
from catalog.verify.codes.deep import LOWER, CompiledSearches, repeat_searches
from catalog.verify.codes.structure import Parsed
from catalog.verify.engines import code_tree, column_sets, low_weight_words, viterbi, work
from catalog.verify.engines.code_tree import TreePair
from catalog.verify.engines.work import WorkBudget
from catalog.verify.nonexistence import repeating
from catalog.verify.nonexistence.common import Counterexample, ProofAttempt
from catalog.verify.pool import in_order
from catalog.verify.tables import exhaustions
from tests.support.helpers import random_codes, reference_codes, sql

FOREVER = float("inf")


def examples(q, count=12):
    return [Parsed(certify(code).to_dict()) for _, code in random_codes(q, count, work=3000)]


def altered(code, **values):
    return Parsed(code.values | values)


@pytest.mark.parametrize("q", [2, 3, 4, 5, 8, 9])
def test_the_walks_agree_with_a_full_table_of_states(q, monkeypatch):
    monkeypatch.setattr(work, "_SLICE", 2000)  # so that they are interrupted and resumed
    for code in examples(q):
        graph, plenty = viterbi.encoder_diagram(code.field, code.generator), WorkBudget(1e12)
        columns = viterbi.column_distances(graph, FOREVER, 3, to_the_end=True)
        distance, first = columns[-1], columns[:3]
        ways = TreePair(code.field, code.generator, distance, plenty)
        assert code_tree.column_distances(ways.forward, 3, distance, plenty) == first
        assert code_tree.column_distances(ways.forward, 3, first[-1] - 1, plenty) == first
        assert column_sets.column_distances(code.field, code.check, 2, distance, plenty) == first[:2]
        (counts,) = viterbi.path_counts(graph, FOREVER, distance + 1, np.ones(1))
        for search in ways.codewords():
            assert search(distance + 1, plenty) == counts


@pytest.mark.parametrize("q", [2, 7])
def test_the_walks_alone_confirm_each_value_and_catch_it_altered(q):
    for code in examples(q):
        keys = [LOWER, "column_distances", "reverse_column_distances"]
        keys += [key for key in ("spectrum", "events", "bit_errors") if code.values.get(key)]
        code = altered(code, **{key: code.values[key][:2] for key in keys[3:]})
        assert CompiledSearches(code, code, 5).repeat(keys) >= set(keys)
        for key in keys:
            stored = code.values[key]
            for wrong in [stored + 1] if key == LOWER else [[*stored[:-1], stored[-1] + by] for by in (-1, 1)]:
                lie = altered(code, **{key: wrong})
                with pytest.raises(CheckError):
                    CompiledSearches(lie, lie, 5).repeat(["events" if key == "bit_errors" else key])


def test_published_distances_are_proved_and_found():
    for entry in reference_codes("lin_costello")[::4]:
        code = Parsed(certify(Code.from_dict(entry), budget=0).to_dict())
        distance = entry["expected"]["free_distance"]
        assert repeat_searches(altered(code, free_distance_lower=distance), [LOWER], 2) == []
        assert low_weight_words.least_weight_found(code.field, code.generator, distance + 1, 2) == distance


def test_a_bound_out_of_reach_is_refuted_by_a_random_search(monkeypatch):
    # The sum of the first three rows has weight 5, and each row is far heavier.
    for q in (2, 13, 257):
        field, rows = arithmetic(q), np.random.default_rng(q).integers(q, size=(30, 90, 1))
        rows[0] = (np.isin(np.arange(90), [3, 20, 41, 66, 80])[:, None] - rows[1] - rows[2]) % q
        assert low_weight_words.least_weight_found(field, rows.astype(field.dtype), 6, 5) == 5
    code = examples(2)[0]
    monkeypatch.setattr(CompiledSearches, "repeat", lambda *_: set())
    monkeypatch.setattr(viterbi, "MAX_EDGES", 0)
    assert repeat_searches(code, [LOWER], 0.1) == [LOWER]
    with pytest.raises(CheckError, match=f"a codeword of weight {code.values[LOWER]}"):
        repeat_searches(altered(code, free_distance_lower=code.values[LOWER] + 1), [LOWER], 1)


@pytest.fixture
def searched(run):
    assert run("search", "--q", 2, "--n", 2, "--k", 1, "--degree", 4, "--exhaustive").status == 0
    (row,) = exhaustions.stored_exhaustions(Path("catalog.db"))
    return f"exhaustions 2.2.1.4 {row.property}"


@pytest.mark.parametrize(
    ("verdict", "statuses", "text"),
    [
        ("proved", [0, 0], "1 of 1 exhaustions. Taken on trust: 0."),
        ("out of reach", [0, 1], "FAILED {}: strict: exhaustions taken on trust"),
        ("refuted", [1, 1], "FAILED {}: search: such a code exists: the generator [] over GF(2)"),
    ],
)
def test_each_outcome_of_an_exhaustion_is_counted(run, searched, monkeypatch, verdict, statuses, text):
    monkeypatch.setattr(
        repeating, "reprove", lambda *_, **__: ProofAttempt(verdict, Counterexample(2, "generator", []))
    )
    lenient, strict = run("verify", "--deep"), run("verify", "--deep", "--strict")
    assert [lenient.status, strict.status] == statuses and text.format(searched) in strict.out


def test_strict_without_deep_names_every_row_that_rests_on_a_search(run, searched):
    result, label = run("verify", "--strict"), sql("catalog.db", "select label from best_codes")[0][0]
    assert result.status == 1 and f"FAILED {searched}: strict" in result.out
    assert f"FAILED {label}: strict: free_distance_lower" in result.out
    last = run("verify", "--json").rows[-1]
    assert (last["label"], last["ok"], last["rests_on_search"]) == ("exhaustions", True, ["exhaustions"])


@pytest.fixture
def eager_pool(monkeypatch):
    monkeypatch.setattr(pool, "_SECONDS_ALONE", 0)


def test_the_output_does_not_depend_on_the_workers(run, eager_pool):
    Path("codes.json").write_text(json.dumps([code.values for code in examples(3)]))
    alone, together = (run("verify", "codes.json", "--deep", "--json", "--jobs", jobs) for jobs in (1, 3))
    assert alone == together and alone.status == 0 and len(alone.rows) == 12


def test_no_worker_outlives_an_interrupt_or_a_death(eager_pool):
    others = multiprocessing.active_children()
    results = in_order(abs, range(-50, 0), 2)
    assert [next(results) for _ in range(5)] == [50, 49, 48, 47, 46]
    with pytest.raises(KeyboardInterrupt):
        results.throw(KeyboardInterrupt)
    with pytest.raises(BrokenProcessPool):
        list(in_order(os._exit, [1, 1], 2))
    assert set(multiprocessing.active_children()) <= set(others)
