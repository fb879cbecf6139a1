"""Quantum distances, against qLDPC, brute force and stim."""

import copy
import itertools
import json
import random

import numpy as np
import pytest
import stim

from catalog import Code, certify
from catalog.formats.exports import EXPORTS
from catalog.formats.stabilizers import pauli_strings
from catalog.verify.codes.certificate import verify_certificate
from ingest.cells import Cell
from ingest.code_types import TYPES
from ingest.search.local.random_draws import random_code
from tests.support.helpers import reference_codes

FIVE_QUBITS = Code.from_dict({"q": 4, "parity_check": [[1, 2, 2, 1, 0], [0, 1, 2, 2, 1]]})
HAMMING = [[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]]
IMPURE = Code.from_dict({"q": 2, "parity_check": [*([*row, 0, 0] for row in HAMMING), [0] * 7 + [1, 1]]})
REFERENCES = reference_codes("quantum")


def summary(code, **options):
    keys = ("construction", "q", "n", "k", "distance", "is_pure")
    return [tuple(each[key] for key in keys) for each in certify(code, **options).quantum]


def with_a_pair(code):
    """The direct sum with {00, 11}, which has the same quantum distance, and free distance 2."""
    check = np.pad(code.parity_check, ((0, 1), (0, 0), (0, 2)))
    check[-1, 0, -2:] = 1
    return Code.from_parity_check(code.field, check)


def test_the_five_qubit_code_is_pure_and_a_direct_sum_is_not():
    assert summary(FIVE_QUBITS) == [("hermitian", 2, 5, 1, 3, True)]
    assert summary(IMPURE) == [("css", 2, 9, 1, 3, False)] and certify(IMPURE).free_distance == 2
    assert summary(Code.from_dict({"q": 4, "generator": [[1, 1]]})) == [
        ("css", 4, 2, 0, 2, True),
        ("hermitian", 2, 2, 0, 2, True),
    ]
    assert summary(Code.from_dict({"q": 2, "generator": [[1, 1, 1]]})) == []


def test_block_distances_are_those_of_qldpc():
    impure = 0
    for row in REFERENCES:
        certificate = certify(Code.from_dict(row)).to_dict()
        (ours,) = (each for each in certificate["quantum"] if each["construction"] == row["expected"]["construction"])
        assert {key: ours[key] for key in row["expected"]} == row["expected"], row["name"]
        report = verify_certificate(certificate, 20)
        assert not report.failures and "quantum" not in report.rests_on_search
        impure += not ours["is_pure"]
    assert len(REFERENCES) >= 50 and impure >= 10


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        (Cell(2, 3, 2, 3), "dual-containing"),
        (Cell(4, 3, 2, 3), "hermitian-dual-containing"),
        (Cell(8, 5, 3, 1), "dual-containing"),
    ],
    ids=str,
)
def test_a_convolutional_code_keeps_its_quantum_distance_in_a_direct_sum(cell, name):
    for seed in range(8):
        code = random_code(cell, TYPES[name], random.Random(seed))
        (alone, *_), summed = certify(code).quantum[::-1], certify(with_a_pair(code))
        assert summed.quantum[-1]["distance"] == alone["distance"] >= summed.free_distance
        report = verify_certificate(summed.to_dict(), 20)
        assert not report.failures and "quantum" not in report.rests_on_search


def test_without_a_budget_the_distance_is_an_interval_that_holds_it():
    (quantum,) = certify(IMPURE, 0).quantum
    assert quantum["distance"] is None and quantum["distance_lower"] <= 3 <= quantum["distance_upper"]
    assert not verify_certificate(certify(IMPURE, 0).to_dict()).failures


@pytest.mark.parametrize(("q", "constructions"), [(1024, ["hermitian"]), (4096, [])])
def test_the_conjugate_of_a_large_field_decides_and_not_that_of_the_subfield(q, constructions):
    field = Code.from_dict({"q": q, "generator": [[1, 1]]}).field
    code = Code.from_parity_check(field, field.embedding(FIVE_QUBITS.modulus)[FIVE_QUBITS.parity_check])
    certificate = certify(code)
    assert [each["construction"] for each in certificate.quantum] == constructions
    assert not verify_certificate(certificate.to_dict()).failures


def test_another_modulus_gives_a_witness_in_that_field():
    code = random_code(Cell(9, 5, 3, 1), TYPES["hermitian-dual-containing"], random.Random(0))
    other = Code(code.field, code.generator, code.parity_check, (1, 0, 1))
    assert not verify_certificate(certify(other).to_dict()).failures


def test_the_checker_notices_each_false_value():
    true = json.loads(json.dumps(certify(IMPURE).to_dict()))
    changes = [{"k": 2}, {"q": 4}, {"is_pure": True}, {"distance": 4}, {"witness": true["witness"]}, {"n": 8}]
    for change in [*changes, {"construction": "hermitian"}, {"distance_lower": 4}, {"distance_upper": 4}]:
        assert verify_certificate(true | {"quantum": [true["quantum"][0] | change]}).failures, change
    assert verify_certificate(true | {"quantum": []}).failures
    assert verify_certificate(true | {"is_hermitian_dual_containing": True}).failures
    heavier = copy.deepcopy(true)
    heavier["quantum"][0] |= {"witness": [[1]] * 7 + [[0]] * 2} | dict.fromkeys(
        ("distance", "distance_lower", "distance_upper"), 7
    )
    assert "quantum" in verify_certificate(heavier).rests_on_search
    assert "outside the dual" in verify_certificate(heavier, 20).failures["search"]


@pytest.mark.parametrize("code", [FIVE_QUBITS, IMPURE], ids=repr)
def test_stim_reads_the_stabilizers_and_finds_the_same_distance(code):
    certificate = certify(code).to_dict()
    (quantum,), generators = certificate["quantum"], []
    for instruction in stim.Circuit(EXPORTS["stim"].text(certificate)):
        for targets in instruction.target_groups():
            generators.append(stim.PauliString(code.n))
            for target in targets:
                generators[-1][target.value] = target.pauli_type
    tableau = stim.Tableau.from_stabilizers(generators, allow_underconstrained=True)
    logicals = [output(code.n - 1) for output in (tableau.x_output, tableau.z_output)]
    assert len(generators) == code.n - quantum["k"]
    errors = stim.PauliString.iter_all(code.n, max_weight=3)
    harmful = [e for e in errors if all(map(e.commutes, generators)) and not all(map(e.commutes, logicals))]
    assert min(error.weight for error in harmful) == quantum["distance"]


@pytest.mark.parametrize(("q", "name"), [(2, "dual-containing"), (4, "hermitian-dual-containing")])
def test_the_shifts_of_a_convolutional_codes_generators_commute(q, name):
    certificate = certify(random_code(Cell(q, 5, 3, 3), TYPES[name], random.Random(1))).to_dict()
    strings = pauli_strings(certificate, certificate["quantum"][-1])
    shifted = [stim.PauliString("I" * 5 * shift + "".join(blocks)) for blocks in strings for shift in range(4)]
    assert len(strings) == 4 and all(a.commutes(b) for a, b in itertools.combinations(shifted, 2))
    assert not EXPORTS["stim"].applies(certificate)
