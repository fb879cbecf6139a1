"""Proofs in parts: killed, resumed, estimated, recorded and repeated; and the true effort of a search."""

import json
import resource
import shutil
import subprocess
import sys
import time

import pytest

from catalog import Catalog, certify, parse
from catalog.planning.open_search import OpenProblem, cells_closed, open_problems
from catalog.planning.search import parts_jobs, plan_job
from catalog.planning.selection import Selection
from catalog.running.found import profiles_found
from catalog.store.collector import Summary, collect
from catalog.store.file.database import Database
from catalog.store.writing import writer
from ingest.constructions import records
from ingest.job import Job, Outcome
from ingest.kernels.budget import cpu_clock
from ingest.results import ProofPlan, Question
from ingest.running.handlers import run_job
from ingest.search import parts, proofs
from ingest.search.targets import TARGETS
from tests.support import forgery
from tests.support.helpers import dump, sql
from tests.support.serving import Visitor, text_of

# The best binary (3, 2, 4) code has free distance 5, below its bounds.
QUESTION = Question(2, 3, 2, 4, "free_distance", 6)
ASKED = ("--q", 2, "--n", 3, "--k", 2, "--degree", 4)
PLAN = ProofPlan(QUESTION, proofs.CHECKS, [8], 1.0)
PROOF = "select unreached, candidates, search, parts, is_recorded from exhaustions"


@pytest.fixture
def store(run):
    """It holds a best code of the cell, and no proof."""
    assert run("search", *ASKED, "--jobs", 1).status == 0
    (code,) = Catalog().table(2, 3, 2, 4)
    Catalog("mine.db", create=True).add(certify(code.code))
    shutil.move("mine.db", "catalog.db")
    return Database("catalog.db")


@pytest.fixture
def long_proofs(monkeypatch):
    """Even a tiny proof is cut into many parts."""
    monkeypatch.setattr(parts, "_PART_SECONDS", 1e-4)
    for module in ("proofs", "jobs"):
        monkeypatch.setattr(f"ingest.search.{module}.QUICK_SECONDS", ())


def finished(plan=PLAN, numbers=range(8)):
    return [run_job(job) for job in parts_jobs(plan, list(numbers), 1.0, 60, False)]


def stored(database, outcomes):
    collect(database, outcomes, summary := Summary())
    return summary.failures


def test_a_proof_needs_every_part_of_one_plan_and_version(run, store):
    *most, last = finished()
    assert stored(store, most) == stored(store, most) == [] == sql(store.path, PROOF)
    sql(store.path, "insert into proof_parts values (2, 3, 2, 4, 'free_distance', 6, 8, ?, 0, 0, 0)", PLAN.search)
    sql(store.path, "insert into proof_parts values (2, 3, 2, 4, 'free_distance', 6, 7, 'sieve 0', 0, 0, 0)")
    assert stored(store, most) == [] == sql(store.path, PROOF) and run("verify").status == 1
    for other in (PLAN._replace(search="parity-check sieve 0"), PLAN._replace(splits=[4, 4])):
        stored(store, most)
        assert stored(store, [Outcome(last.job, plan=other, parts=last.parts)]) == [] == sql(store.path, PROOF)
        assert finished(other, [7])[0].error
    assert stored(store, [*most, last]) == [] and Catalog().best(2, 3, 2, 4).is_optimal
    assert run("verify").status == 0
    sql(store.path, "delete from proof_parts where part = 3")
    assert "lacks some of the 8 parts" in run("verify").out


def test_a_part_that_the_clock_stops_is_not_finished():
    (job,) = parts_jobs(
        ProofPlan(Question(2, 6, 5, 10, "free_distance", 7), proofs.CHECKS, [2], 1), [0], 1, 0.05, False
    )
    assert run_job(job).parts == []


def test_parts_of_an_outdated_version_are_dropped_and_the_search_starts_again(run, store, long_proofs):
    old = PLAN._replace(search="parity-check sieve 0")
    stored(store, [Outcome(each.job, plan=old, parts=each.parts) for each in finished()[:-1]])
    assert run("search", *ASKED, "--exhaustive", "--jobs", 1).status == 0
    assert sql(store.path, "select distinct search from proof_parts") == [(proofs.CHECKS,)]


def test_any_number_of_workers_and_any_interruption_give_the_same_proof(run, store, long_proofs, monkeypatch):
    for name in ("one.db", "three.db"):
        shutil.copy(store.path, name)
    assert "Proved by exhaustive search" in run("search", *ASKED, "--exhaustive", "--jobs", 1, "--db", "one.db").err
    assert run("search", *ASKED, "--exhaustive", "--jobs", 3, "--db", "three.db").status == 0
    ((_, _, _, count, _),) = sql("one.db", PROOF)
    plan = run_job(plan_job(QUESTION, 60)).plan
    stored(store, finished(plan, range(count // 2)))
    assert f"{count - count // 2} of {count} parts to run" in run("search", *ASKED, "--exhaustive").err
    assert sql("one.db", PROOF) == sql("three.db", PROOF) == sql(store.path, PROOF) and count > 8


def test_a_killed_search_keeps_its_parts(run):
    plan = ProofPlan(Question(2, 2, 1, 21, "free_distance", 25), proofs.RATE_HALF, [128], 30.0)
    Catalog(create=True).add(certify(parse("14751525 13622427", octal="matlab")))
    stored(Database("catalog.db"), [Outcome(Job("plan", "", {}, 0), plan=plan)])
    words = ["search", "--q", "2", "--n", "2", "--k", "1", "--degree", "21", "--exhaustive", "--budget", "400"]
    with subprocess.Popen([sys.executable, "-m", "catalog", *words], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not sql("catalog.db", "select * from proof_parts"):
            time.sleep(0.1)
        process.kill()
    (row,) = run(*words[:9], "--estimate", "--json").rows
    assert 0 < row["finished_parts"] < row["parts"] == 128 and sql("catalog.db", PROOF) == []


def test_an_estimate_stores_nothing(run, store, long_proofs):
    before = dump(store.path)
    (row,) = run("search", *ASKED, "--estimate", "--json").rows
    assert row["unreached"] == 6 and row["parts"] > 8 and row["seconds_left"] < 60 and dump(store.path) == before
    assert "no stored code" in run("search", "--q", 2, "--n", 9, "--k", 2, "--degree", 9, "--estimate").err


@pytest.fixture
def recorded(store):
    counts = [part.candidates for outcome in finished() for part in outcome.parts]
    record = {"search": PLAN.search, "splits": [8], "candidates": counts, "seconds": [1.5] * 8}
    return lambda **changes: stored(
        store, [run_job(Job("record", "records", QUESTION._asdict(), 0, json.dumps(record | changes)))]
    )


def test_a_recorded_proof_says_so_until_all_its_parts_are_repeated(run, store, recorded):
    def page():
        return text_of(Visitor(store.path).get(f"/code/{Catalog().best(2, 3, 2, 4).label}"))

    assert recorded() == [] and sql(store.path, "select parts, seconds, is_recorded from exhaustions") == [(8, 12, 1)]
    assert "That search is recorded" in page() and "catalog repeat --q 2" in run("best", *ASKED).err
    assert "3 of 8 parts repeated" in run("repeat", *ASKED, "--sample", 3, "--jobs", 1).out
    visitor = Visitor(store.path)
    assert "That search is recorded" in text_of(visitor.get("/", q=2, n=3, k=2, degree=4))
    (row,) = visitor.get("/catalog/recorded_proofs.json", _shape="array").json()
    assert (row["parts"], row["repeated_parts"]) == (8, 3)
    assert run("repeat", "--part", 8).status == 2 and run("verify").status == 0
    (row,) = run("repeat", "--json").rows
    assert (row["repeated_parts"], row["is_recorded"]) == (8, False) and "ran that search itself" in page()
    assert run("verify").status == 0 and run("repeat").status == 1


def test_a_record_with_a_part_missing_proves_nothing_and_a_false_one_fails_its_repetition(run, store, recorded):
    assert recorded(candidates=[0] * 7, seconds=[1] * 7, splits=[16]) == [] == sql(store.path, PROOF)
    recorded(candidates=[10**9] * 8)
    result = run("repeat", "--part", 2)
    assert result.status == 1 and "part 2 tested" in result.err


def test_the_shipped_proofs_are_whole_and_of_todays_searches():
    cheapest = {}
    for question, proof in records.recorded_proofs().items():
        assert proof["search"] in proofs.searches_for(question)
        assert len(proof["candidates"]) == (sum(proof["splits"]) or 1)
        for part, (count, seconds) in enumerate(zip(proof["candidates"], proof["seconds"], strict=True)):
            key = proof["search"], bool(proof["splits"])
            cheapest[key] = min(cheapest.get(key, (1e9,)), (seconds + (count < 50), question, part))
        # Else a repetition would have no count to compare. The blocks of a profile may all fail before the split.
        assert sum(proof["candidates"]) or not proof["splits"] or question.property.startswith("profile ")
    assert len(cheapest) > 6
    for _, question, part in cheapest.values():
        proof = records.recorded_proofs()[question]
        if proof["splits"]:
            (outcome,) = finished(ProofPlan(question, proof["search"], proof["splits"], 1), [part])
        else:
            outcome = run_job(records.proof_job(question, 60))
        assert [each.candidates for each in outcome.parts or outcome.exhaustions] == [proof["candidates"][part]]


def test_effort_is_the_cpu_time_of_all_threads_and_not_the_time_waited(run):
    words = ("search", "--q", 2, "--n", 8, "--k", 6, "--degree", 11, "--jobs", 2)
    run(*words, "--budget", 0.3, "--db", "warming.db")
    before, clock = sum(resource.getrusage(resource.RUSAGE_SELF)[:2]), cpu_clock()
    time.sleep(0.2)
    assert cpu_clock() - clock < 0.1
    run(*words, "--budget", 1.5)
    spent = sum(resource.getrusage(resource.RUSAGE_SELF)[:2]) - before
    assert 0.5 * spent < Catalog().best(2, 8, 6, 11).search_seconds <= spent


def test_a_long_budget_is_spent_in_slices_that_are_not_run_twice(run, monkeypatch):
    for name in ("SEARCH_BUDGET", "SLICE_SECONDS"):
        monkeypatch.setattr(f"catalog.running.searches.{name}", 0.1)
    words = ("search", "--q", 2, "--n", 8, "--k", 6, "--degree", 11, "--jobs", 1, "--budget", 0.4)
    run(*words)
    slices = sql("catalog.db", "select job, seconds from searches where job like '%slice%'")
    run(*words)
    assert slices and set(slices) <= set(sql("catalog.db", "select job, seconds from searches"))
    assert run("verify").status == 0


def test_a_night_settles_the_chosen_open_cells_and_fields_and_says_what_changed(run):
    poor = [parse("1, 1+D^4"), parse("1, 1+D^5"), parse("1+D, 1+2D, 1+3D", q=7)]
    Catalog(create=True).add(*map(certify, poor))
    result = run("search", "--open", "--total", 200, "--max-degree", 4, "--jobs", 1)
    assert "(2, 1, 4) over GF(2), free distance: was 3 to 8, is 7" in result.out and "(2, 1, 5)" not in result.out
    assert "(3, 1, 1) strongly_mds, smallest field: was 2 to 7, is 4" in result.out
    assert "Nothing changed" in run("search", "--open", "--total", 200, "--max-degree", 4).out
    assert run("search", "--open").status == run("search", "--total", 5).status == 2 and run("verify").status == 0


def test_a_night_with_no_catalogue_begins_from_the_example_unless_one_was_named(run, tmp_path):
    words = ("search", "--open", "--total", 0.1, "--q", 2, "--n", 2)
    assert run(*words, "--db", "mistyped.db").status == 2 and list(tmp_path.iterdir()) == []
    assert "copy of the shipped" in run(*words).err and Catalog().best(2, 2, 1, 21).is_optimal


@pytest.mark.parametrize(("code", "cause"), [("1, 1+D^25", "the budget ended first"), ("1, 1+D^30", "too large")])
def test_an_exhaustive_search_says_why_it_began_no_proof(run, code, cause):
    Catalog(create=True).add(certify(code := parse(code)))
    cell = ("--q", 2, "--n", 2, "--k", 1, "--degree", code.degree)
    assert cause in run("search", *cell, "--exhaustive", "--budget", 0.01, "--jobs", 1).err


@pytest.mark.parametrize(
    "change", ["q = 6", "property = 'nonsense'", "unreached = 99", "splits = '[3]'", "splits = 'x'"]
)
def test_verify_refuses_a_malformed_plan_that_has_no_parts_yet(run, store, change):
    stored(store, [Outcome(Job("plan", "", {}, 0), plan=PLAN)])
    assert run("verify").status == 0
    forgery.forge("catalog.db", f"update proof_plans set {change}")
    assert run("verify").status == 1


def test_a_night_tries_the_least_open_field_and_the_greatest_few():
    Catalog(create=True).add(certify(parse("1+D, 1+2D, 1+3D", q=23)))
    proof = "values (17, 3, 1, 1, 'strongly_mds', 6, 0, 0)"
    sql("catalog.db", f"insert into exhaustions (q, n, k, degree, property, unreached, candidates, seconds) {proof}")
    with Database("catalog.db").reading() as connection:
        aims = open_problems(connection, TARGETS["strongly_mds"], lambda cell: True, 0, set())
    assert [aim.question.q for aim in aims] == [2, 19, 16, 13, 11]


def test_a_proof_is_weighed_by_every_cell_that_it_would_close():
    """A parity check with a column left out is one of a shorter code, so a proof carries over to longer ones."""
    problems = [OpenProblem(None, QUESTION._replace(n=n, k=n - 1, degree=9, unreached=7), 1) for n in (5, 6, 7)]
    assert [cells_closed(each.question, problems) for each in problems] == [3, 2, 1]


def test_an_open_cell_leads_to_its_terminated_block_codes():
    with Catalog.example().database.reading() as connection:
        aims = open_problems(connection, TARGETS["free_distance"], lambda cell: cell.n <= 12, 0, set())
    blocks = [(aim.question, aim.terminates) for aim in aims if aim.terminates]
    assert blocks and all(block.degree == 0 < cell.degree and block.n % cell.n == 0 for block, cell in blocks)


def test_a_proof_says_whether_the_checker_has_repeated_it(store, monkeypatch):
    monkeypatch.setattr(writer, "recorded_repeats", lambda: {QUESTION: 7.0})
    stored(store, finished())
    ((label,),) = sql(store.path, "select label from codes")
    assert "checker has proved the same, in 7" in text_of(Visitor(store.path).get(f"/code/{label}"))
    sql(store.path, "update exhaustions set checker_seconds = null")
    assert "not known to have repeated it" in text_of(Visitor(store.path).get(f"/code/{label}"))


def test_a_night_with_a_false_option_is_refused_before_a_file_is_made(run, tmp_path):
    for words, cause in ((("--q", 6), "prime power"), (("--depth", 3), "--target odp")):
        result = run("search", "--open", "--total", 1, *words)
        assert result.status == 2 and cause in result.err and not (tmp_path / "catalog.db").exists()


def test_the_profile_of_a_rate_is_listed_once_for_all_its_degrees():
    selection = Selection(TARGETS["odp"], [2], 2, 1, domain=True, depth=3)
    assert list(map(len, profiles_found(Catalog.example().database, selection))) == [4]
