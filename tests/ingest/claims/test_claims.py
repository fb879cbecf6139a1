import itertools
import json
import re
import shutil

import numpy as np
import pytest

from catalog.verify.tables.database import verify_database
from ingest.algebra import linear
from ingest.algebra.field import field
from ingest.claims import audit, printed_subjects
from ingest.claims.weight_growth import check_growth, module_distance
from ingest.constructions import FAMILY_NAMES
from ingest.constructions.hurley import group_ring
from ingest.job import Job
from tests.support import oracle
from tests.support.commands import run_command
from tests.support.forgery import forge
from tests.support.helpers import DATA, ROOT, random_codes, sql

EXAMPLES = {
    "chan-xiong": range(1, 12),
    "sgr": ["2.7", "3.6", "3.7"],
    "lampos-sison": ["5.1", "5.2", "5.3", "5.4", "5.5"],
    "hurley": ["2.5", "2.6", "2.13", "2.14", "3.5", "3.6", "3.7", "3.8", "3.9", "4.2", "4.3", "4.4", "5.1"],
}


@pytest.fixture(scope="module")
def audited(tmp_path_factory):
    path = tmp_path_factory.mktemp("claims") / "catalog.db"
    fields = {subject["q"] for family in FAMILY_NAMES for subject in printed_subjects(family)}
    options = [word for q in sorted(fields) for word in ("--q", q)]
    assert run_command("ingest", *options, "--claims-only", "--db", path).status == 0
    return path


def findings(path, family, reference, verdict):
    query = "select statement, computed from claims where family = ? and reference = ? and verdict = ?"
    return dict(sql(path, query, family, reference, verdict))


def test_every_example_has_its_rows(audited):
    expected = {(family, f"Example {number}") for family, numbers in EXAMPLES.items() for number in numbers}
    assert expected | {("lampos-sison", "Table I")} <= set(sql(audited, "select family, reference from claims"))
    result = run_command("claims", "--db", audited, "--json")
    assert len(result.rows) == sum(len(s["printed"]) for family in FAMILY_NAMES for s in printed_subjects(family))
    assert "To audit the rest" not in result.err


def test_hurley_3_9_is_contradicted_by_a_stored_codeword_of_weight_4(audited):
    query = "select c.witness, m.parity_check from claims c join matrices m using (label) where statement = ?"
    ((witness, check),) = sql(audited, query + " and reference = 'Example 3.9'", "free distance 6")
    assert oracle.weight(json.loads(witness)) == 4 and oracle.orthogonal(2, [json.loads(witness)], json.loads(check))
    assert findings(audited, "hurley", "Example 3.9", "contradicted")["free distance 6"].startswith("4. ")


@pytest.mark.parametrize("number", ["2.5", "2.6", "2.14", "3.5", "3.6", "3.7", "4.3"])
def test_confirmed_examples_of_hurley(audited, number):
    query = "select distinct verdict from claims where family = 'hurley' and reference = ?"
    assert sql(audited, query, f"Example {number}") == [("confirmed",)]


@pytest.mark.parametrize(
    ("family", "reference", "statement", "computed"),
    [
        ("hurley", "Example 4.2", "(n, k, degree) = (4, 1, 1)", "(4, 1, 3)"),
        ("hurley", "Example 2.13", "parameters [8, 3, 6]", "[7, 3, 5]"),
        ("hurley", "Example 5.1", "is a unit", "its matrix has rank 88 of 96"),
        ("hurley", "Example 5.1", "its matrix has no 4-cycles", "girth 4"),
        ("hurley", "Proposition 3.1", "the distance is d(A) + d(B)", "4; that gives 2"),
        ("lampos-sison", "Table I", "Singleton bound 13", "15"),
        ("sgr", "Example 3.6", "is the matrix that the construction gives", "printed a^26, constructed a^28"),
        ("chan-xiong", "Example 5", "is the matrix that the construction gives", "row 2, column 2, D^1"),
    ],
)
def test_discrepancies(audited, family, reference, statement, computed):
    assert computed in findings(audited, family, reference, "contradicted")[statement]


def test_table_i_distance_columns_are_recomputed(audited):
    query = (
        "select verdict from claims where reference = 'Table I' and (statement like '%distance%' or statement like ?)"
    )
    assert sql(audited, query, "Heller%") == [("confirmed",)] * 16


def test_the_other_printed_matrices_of_chan_and_xiong_are_the_constructed_ones(audited):
    query = "select reference from claims where family = 'chan-xiong' and verdict != 'confirmed' group by 1"
    assert sql(audited, query) == [("Example 5",)]


def test_a_verdict_follows_the_printed_value(monkeypatch):
    subject = printed_subjects("sgr")[0]
    job = Job("audit", "sgr", {"reference": subject["reference"], "title": ""}, 2)
    verdicts = []
    for printed in (3, 4):
        monkeypatch.setitem(subject, "printed", {"free_distance": printed})
        verdicts += [claim.verdict for claim in audit.audit(job).claims]
    assert verdicts == ["confirmed", "contradicted"]


def test_claims_says_which_fields_are_still_to_audit(run, gf8):
    result = run("claims", "--family", "hurley", "--verdict", "contradicted")
    assert "Example 2.13" in result.out and "confirmed" not in result.out and "--q 2 --q 5" in result.err


def test_weight_growth_against_all_short_inputs():
    for _, code in random_codes(2, 25, work=64):
        if code.degree:
            inputs = [np.reshape(u, (1, 4, code.k)) for u in itertools.product((0, 1), repeat=4 * code.k) if any(u)]
            least = min(np.count_nonzero(oracle.product(2, u, code.generator)) - u.any(axis=2).sum() for u in inputs)
            holds, word, support = check_growth(field(2), code.generator, least + 2)
            assert holds is False and np.count_nonzero(word) - support <= least


def test_module_distance_against_all_short_inputs():
    unit = np.array([[0, 1, 1, 1], [1, 1, 1, 0], [1, 1, 0, 1], [1, 0, 1, 1]], np.uint8)
    hurley_3_8 = unit[[[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1]]]
    catastrophic = np.array([[[1, 1], [1, 0], [0, 1]]], np.uint8)  # (1 + D)(1, 1 + D), whose code has distance 3
    for encoder in (hurley_3_8, catastrophic):
        k = len(encoder)
        inputs = [np.reshape(u, (1, 3, k)) for u in itertools.product((0, 1), repeat=3 * k) if any(u)]
        least = min(np.count_nonzero(oracle.product(2, u, encoder)) for u in inputs)
        assert module_distance(field(2), encoder) == least == 4


@pytest.mark.parametrize(
    ("reference", "statement", "theirs", "ours"),
    [
        ("Example 3.8", "free distance 4", "4", "2"),
        ("Example 3.8", "(n, k, degree) = (4, 3, 9)", "(4, 3, 9)", "(4, 3, 3); the printed encoder is catastrophic"),
        ("Example 3.8", "memory 3", "3", "1"),
        ("Table I", "number of states 4", "4", "2"),
        ("Table I", "Singleton bound 7", "7", "4, as the degree is 1"),
        ("Proposition 2.7", "the distance is the least s + d(any s rows of P)", "2; that gives 2", "2; that gives 4"),
    ],
)
def test_a_convention_is_confirmed_with_both_values(audited, reference, statement, theirs, ours):
    query = "select verdict, computed from claims where kind = 'convention' and reference = ? and statement = ?"
    verdict, computed = sql(audited, query, reference, statement)[0]
    assert verdict == "confirmed"
    assert computed.startswith(f"by the paper's definition: {theirs}; by the catalogue's: {ours}. ")


def test_every_proposed_reading_is_borne_out_and_every_failure_is_explained(audited):
    subjects = [subject for family in FAMILY_NAMES for subject in printed_subjects(family)]
    counts = dict(
        sql(audited, "select kind, count(*) from claims where verdict != 'confirmed' or kind != 'result' group by 1")
    )
    tables = {"convention": "convention", "misprint": "misprint", "result": "note"}
    assert counts == {kind: sum(len(s.get(table, ())) for s in subjects) for kind, table in tables.items()}
    assert all(
        text.endswith("holds.") for (text,) in sql(audited, "select computed from claims where kind = 'misprint'")
    )


@pytest.mark.parametrize(
    ("reference", "key", "table", "value"),
    [
        ("Example 3.8", "free_distance", "printed", 5),
        ("Example 4.2", "parameters", "misprint", {"meant": "Perhaps.", "value": [4, 1, 2]}),
    ],
)
def test_a_reading_that_fails_excuses_nothing(monkeypatch, reference, key, table, value):
    subject = next(s for s in printed_subjects("hurley") if s["reference"] == reference)
    monkeypatch.setitem(subject, "printed", {key: subject["printed"][key]})
    monkeypatch.setitem(subject, table, {key: value})
    (claim,) = audit.audit(Job("audit", "hurley", {"reference": reference, "title": ""}, 2)).claims
    assert (claim.verdict, claim.kind) == ("contradicted", "result")


def test_the_readme_counts_the_places_of_the_audit(audited):
    found = sql(audited, "select family, reference, verdict, kind from claims")
    places = [((family, reference.split(" (")[0]), verdict, kind) for family, reference, verdict, kind in found]
    failed, slips = ({p for p, *row in places if row == ["contradicted", kind]} for kind in ("result", "misprint"))
    counts = len({place for place, _, _ in places}), len(failed), len(slips - failed)
    readme = (ROOT / "README.md").read_text("utf-8")
    said = re.search(r"recomputed (\d+) .*?(\d+)\s+have a result.*?(\d+) more have misprints", readme, re.DOTALL)
    assert tuple(map(int, said.groups())) == counts
    summary = run_command("claims", "--db", audited).err
    assert re.search(r"audited: {}, .* {} with a result .* {} with misprints".format(*counts), summary)


def test_the_command_groups_by_place_and_filters_by_kind(audited):
    assert run_command("claims", "--db", audited).out.count("hurley Example 4.3\n") == 1
    assert {row["kind"] for row in run_command("claims", "--db", audited, "--kind", "misprint", "--json").rows} == {
        "misprint"
    }
    assert "Choose from result" in run_command("claims", "--db", audited, "--kind", "typo").err


@pytest.mark.parametrize("command", [("refine", "--q", 2), ("ingest", "--q", 3, "--claims-only"), ("merge",)])
def test_a_released_catalogue_gets_the_corrected_rows(tmp_path, command):
    old = shutil.copy(DATA / "schema_0001.sqlite", tmp_path / "old.db")
    sql(old, "delete from claims")
    columns = "family, reference, subject, q, statement, verdict, computed"
    for reference, title, statement in (
        ("Example 3.8", "", "free distance 4"),
        ("Example 5.1", "the printed v", "is a unit"),
    ):
        sql(
            old,
            f"insert into claims ({columns}) values ('hurley', ?, ?, 2, ?, 'contradicted', '2')",
            reference,
            title,
            statement,
        )
        sql(
            old,
            "insert or ignore into finished_jobs values (?)",
            Job("audit", "hurley", {"reference": reference, "title": title}, 1).key,
        )
    assert "catalog refine" in run_command("claims", "--db", old).err
    source = [shutil.copy(old, tmp_path / "other.db")] if command == ("merge",) else []
    assert run_command(*command, *source, "--budget", 0.05, "--jobs", 1, "--db", old).status == 0
    query = "select verdict, kind from claims where statement in ('free distance 4', 'is a unit') order by id"
    assert sql(old, query) == [("confirmed", "convention"), ("contradicted", "misprint")]


def test_one_deletion_alone_repairs_the_element_of_hurley_5_1():
    (subject,) = [s for s in printed_subjects("hurley") if s["title"] == "the printed v"]
    repairs = [
        list(rest)
        for rest in itertools.combinations(subject["recipe"]["element"], 7)
        if not group_ring.has_four_cycles(24, rest)
        and linear.rank(group_ring.element_matrix(24, rest), field(2).tables) == 96
    ]
    assert repairs == [subject["misprint"]["element_is_unit"]["recipe"]["element"]]


def test_the_checker_accepts_every_row_and_no_other_verdict_or_kind(audited, tmp_path):
    def failing(path):
        problems = [problem for report in verify_database(path) for problem in report.failures.values()]
        assert all("; in claims (id = " in problem for problem in problems)
        return len(problems)

    assert not failing(audited)
    for change, which in (
        ("verdict = iif(verdict = 'confirmed', 'contradicted', 'confirmed')", "true"),
        ("verdict = 'undecided'", "verdict != 'undecided'"),
        ("kind = null", "verdict = 'contradicted' or kind = 'convention'"),
    ):
        path = shutil.copy(audited, tmp_path / "forged.db")
        forge(path, f"update claims set {change} where {which}")
        assert [(failing(path),)] == sql(audited, f"select count(*) from claims where {which}")
