import json
import random
from itertools import combinations, product

import numpy as np
import pytest

import catalog
from catalog import Encoder, InputError
from ingest.algebra.field import field
from ingest.constructions.published import build
from ingest.constructions.published_lists import listings
from ingest.spectra import events
from ingest.spectra.termination import block_code
from tests.support.helpers import reference_codes
from tests.support.spectrum_oracle import Circuit


def octal(text, **options):
    return catalog.parse_encoder(text, octal="matlab", **options)


def triple(found):
    return found.free_distance, found.events, found.bit_errors


def random_pair(seed, q):
    """The same random encoder, as ours and as the oracle's."""
    chance = random.Random(seed)
    k = chance.choice([1, 1, 2])
    n, cells = k + chance.randint(1, 2), {2: 4, 3: 2, 4: 2}[q] // k
    is_recursive, rows = chance.random() < 0.4, []
    for _ in range(k):
        length = chance.randint(0, cells) + 1
        row = [[chance.randrange(q) for _ in range(length)] + [0] * (cells + 1 - length) for _ in range(n + 1)]
        row[-1] = [chance.randrange(1, q), *(value * is_recursive for value in row[-1][1:])]
        rows.append(row)
    period = chance.choice([0, 0, 1, 2, 3])
    pattern = [[int(chance.random() < 0.8) for _ in range(period)] for _ in range(n)] if period else None
    array = np.array(rows, np.uint8).transpose(0, 2, 1)
    return Encoder(field(q), array[:, :, :n], array[:, :, n]).with_pattern(pattern), Circuit(q, rows, pattern)


@pytest.mark.parametrize("entry", reference_codes("spectra"), ids=lambda entry: entry["name"])
def test_reference_spectra(run, entry):
    (printed,) = run("spectrum", *entry["args"], "--terms", 8, "--json").rows
    assert {key: printed[key] for key in entry["expected"]} == entry["expected"]


def test_printed_spectra_without_a_remark():
    compared = 0
    for name, listing in listings().items():
        printed = listing.get("printed", {})
        if "remark" not in listing and {"spectrum", "bit_spectrum"} & set(printed):
            found = catalog.spectrum(Encoder.from_details(2, build(name=name).details), 12)
            for key, ours in (("spectrum", found.events), ("bit_spectrum", found.bit_errors)):
                theirs, phases = printed.get(key, []), printed.get("spectrum_period", found.period)
                assert [x * found.period for x in theirs] == [x * phases for x in ours[: len(theirs)]], name
            compared += 1
    assert compared >= 49


@pytest.mark.parametrize("q", [2, 3, 4])
def test_random_encoders_agree_with_a_circuit(q):
    compared = refused = 0
    for seed in range(120):
        encoder, circuit = random_pair(seed, q)
        if encoder.outputs <= encoder.inputs or encoder.shares_registers:
            continue
        if circuit.has_silent_loop():
            with pytest.raises(InputError, match=r"catastrophic|rank-deficient"):
                catalog.spectrum(encoder)
            refused += 1
        else:
            found = catalog.spectrum(encoder, 7)
            assert triple(found) == circuit.spectrum(found.free_distance + 6), seed
            compared += 1
    assert compared > 50 and refused > 3


def test_counts_never_overflow():
    found = catalog.spectrum(octal("7 5"), 200)  # the transfer function is D^5 N / (1 - 2 D N)
    assert triple(found) == (5, [2**i for i in range(200)], [(i + 1) * 2**i for i in range(200)])
    found = catalog.spectrum(octal("15 17", puncture="110;101"), 45)
    rows = [[[1, 1, 0, 1], [1, 1, 1, 1], [1, 0, 0, 0]]]
    assert triple(found) == Circuit(2, rows, [[1, 1, 0], [1, 0, 1]]).spectrum(found.free_distance + 44)
    assert found.events[-1] > 2**64


def test_a_binary_branch_too_long_for_a_word():
    found = catalog.spectrum(octal("7 5 " * 35), 71)
    assert (found.free_distance, found.events[::35], found.bit_errors[::35]) == (175, [1, 2, 4], [1, 4, 12])


@pytest.mark.parametrize("name", ["lin_costello", "long_binary"])
def test_events_equal_the_certifiers_spectrum(name):
    for entry in reference_codes(name)[::3]:
        code = catalog.Code.from_dict(entry)
        found = catalog.spectrum(code, 2)
        assert dict(enumerate(found.events, found.free_distance)) == catalog.distance_spectrum(code, 2)


def test_the_certifier_gives_more_than_twelve_terms():
    code = catalog.parse("15724153 12076311", octal="matlab")
    found = catalog.spectrum(octal("15724153 12076311"), 13)
    assert catalog.distance_spectrum(code, 13, 30) == dict(enumerate(found.events, found.free_distance))


def test_full_tables_are_made_larger(monkeypatch):
    expected = catalog.spectrum(octal("561 753"))
    monkeypatch.setattr(events, "_FIRST_CAPACITY", 2)
    assert catalog.spectrum(octal("561 753")) == expected


def test_a_limit_gives_fewer_terms_and_says_so(run, monkeypatch):
    whole = catalog.spectrum(octal("46253 77361"), 12)
    monkeypatch.setattr(events, "_FIRST_CAPACITY", 64)
    monkeypatch.setattr(events, "MAX_SPECTRUM_BYTES", 1 << 20)
    result = run("spectrum", "--octal", "46253 77361", "--terms", 40, "--json")
    counted = result.rows[0]["events"]
    assert 0 < len(counted) < 12 and counted == whole.events[: len(counted)]
    assert f"Only {len(counted)} of the 40 terms" in result.err and "memory" in result.rows[0]["shortfall"]


def test_shared_feedback_is_counted_on_the_smallest_circuit():
    text = "1, 0, (1+D^2)/(1+D+D^3); 0, 1, (D+D^2+D^3)/(1+D+D^3)"
    found = catalog.spectrum(catalog.parse_encoder(text), 3)
    assert dict(enumerate(found.events, found.free_distance)) == catalog.distance_spectrum(catalog.parse(text), 3)
    assert "smallest circuit" in found.note


def test_every_notation_keeps_the_encoder(run):
    as_json = json.dumps({"q": 2, "generator": [[[1, 1], [0, 1], [1, 1]], [[0, 1], [1], [1]]]})
    assert run("spectrum", "-", "--json", "--terms", 2, stdin=as_json).rows[0]["bit_errors"] == [4, 18]
    result = run("spectrum", "--matrix", "1+D^2, 1+D+D^2", "--parity-check", "--json", "--terms", 2)
    assert result.rows[0]["bit_errors"] == [1, 4] and "minimal basic encoder" in result.err


def test_a_standard_uses_its_own_encoder(run):
    result = run("spectrum", "--label", "IEEE 802.11, rate 3/4", "--json")
    assert result.rows[0]["bit_errors"][:3] == [42, 201, 1492] and "as published" in result.err


@pytest.mark.parametrize("shape", [(), ("--tail-biting", 12), ("--terminate", 5), ("--puncture", "11;10;01")])
def test_a_stored_code_is_certified_as_its_generators_are(run, shape):
    by_name, typed = (
        run("certify", *way, *shape, "--json") for way in (("--label", "LTE"), ("--octal", "133 171 165"))
    )
    assert by_name.rows[0]["label"] == typed.rows[0]["label"] and ("from" in by_name.rows[0]["name"]) == bool(shape)


def test_python_gives_the_bound_of_a_binary_spectrum_only():
    found = catalog.spectrum(catalog.parse_encoder("171 133", octal="matlab"))
    assert found.union_bound().at(4) == pytest.approx(1.740e-5, rel=1e-3)
    with pytest.raises(catalog.InputError, match="binary"):
        catalog.spectrum(catalog.parse("1, 1+D", q=3)).union_bound()


def test_the_bounds_are_printed(run):
    assert "1.740e-05" in run("spectrum", "--octal", "171 133", "--ebn0", 4).out
    rates = run("spectrum", "--octal", "171 133", "--ebn0", 4, "--ebn0", 6, "--json").rows[0]["error_rates"]
    assert rates["bounds"][0]["soft"] == pytest.approx(1.740e-5, rel=1e-3) and rates["bounds"][1]["ebn0"] == 6


@pytest.mark.parametrize(("rate", "distance"), [("1/2", 10), ("2/3", 6), ("3/4", 5), ("5/6", 4), ("7/8", 3)])
def test_puncturing_171_133(run, rate, distance):
    (found,) = run("puncture", "--octal", "171 133", "--rate", rate, "--json").rows
    assert (found["free_distance"], found["is_complete"]) == (distance, True)
    assert catalog.free_distance(catalog.parse("171 133", octal="matlab", puncture=found["pattern"])).lower == distance


@pytest.mark.parametrize(("mother", "period", "sent"), [("15 17", 4, 6), ("7 7 5", 3, 5), ("3 2 3; 2 1 1", 3, 7)])
def test_symmetry_loses_no_pattern(mother, period, sent):
    encoder, merits = octal(mother), []
    for places in combinations(range(encoder.n * period), sent):
        pattern = [[int(j * period + t in places) for t in range(period)] for j in range(encoder.n)]
        if not (candidate := encoder.with_pattern(pattern)).fault():
            found = catalog.spectrum(candidate)
            merits.append((-found.free_distance, found.bit_errors))
    best = catalog.best_puncturing(encoder, f"{encoder.k * period}/{sent}", period=period)
    assert (-best.free_distance, best.spectrum.bit_errors) == min(merits) and best.tried < len(merits)


def test_a_long_list_of_patterns_is_not_called_complete():
    found = catalog.best_puncturing(octal("171 133"), "15/16", budget=0.5)
    assert not found.is_complete and found.encoder.outputs == 16
    assert found.free_distance == catalog.spectrum(found.encoder).free_distance


def test_the_golay_code_bites_its_tail(run):
    (code,) = run("certify", "--octal", "103 166", "--tail-biting", 12, "--json").rows
    assert (code["n"], code["k"], code["degree"], code["free_distance"]) == (24, 12, 0, 8)
    assert catalog.spectrum(octal("103 166", tail_biting=12), 17).events[::4] == [759, 2576, 759, 0, 1]


@pytest.mark.parametrize("is_tail_biting", [True, False])
@pytest.mark.parametrize("q", [2, 3])
def test_blocks_are_the_paths_of_a_circuit(q, is_tail_biting):
    compared = 0
    for seed in range(60):
        encoder, circuit = random_pair(seed, q)
        steps, pairs = 1 + seed % (4 // encoder.k), set()
        if encoder.shares_registers:
            continue
        for message in product(circuit.inputs, repeat=steps):
            for start in circuit.states() if is_tail_biting else [circuit.zero]:
                state, word = circuit.encode(start, message)
                for time in range(steps, steps if is_tail_biting else steps + max(circuit.memories)):
                    moves = (circuit.step(state, symbols, time) for symbols in circuit.inputs)
                    state, sent = next(move for move in moves if not any(any(cells[:1]) for cells in move[0]))
                    word += sent
                if state == start:
                    pairs.add((sum(message, ()), tuple(word)))
        words = {word for _, word in pairs}
        if len(words) == 1 or len(next(iter(words))) <= steps * encoder.k:
            with pytest.raises(InputError):
                block_code(encoder, steps, is_tail_biting=is_tail_biting)
            continue
        code, block = block_code(encoder, steps, is_tail_biting=is_tail_biting)
        assert len(words) == q**code.k and not (np.array(list(words)) @ code.parity_check[:, 0].T % q).any()
        if len(words) == len(dict(pairs)) == q ** (steps * encoder.k):
            assert all(tuple(np.array(u) @ block.numerators[:, 0] % q) == word for u, word in pairs)
        else:
            assert code.notes
        compared += 1
    assert compared > 30


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["spectrum", "--octal", "6 5"], "The encoder is catastrophic"),
        (["spectrum", "--octal", "7 5 3", "--puncture", "0;1;1"], "punctured encoder is catastrophic"),
        (["spectrum", "--matrix", "1, 1/D"], "divides by D"),
        (["spectrum", "--matrix", "1+D^60, 1+D+D^60"], "2^60 states"),
        (["spectrum", "--q", 3, "--matrix", "1, 1+D", "--terminate", 30], "long frames"),
        (["spectrum", "--octal", "7 5", "--ebn0", "nan"], "--ebn0"),
        (["spectrum", "--q", 3, "--matrix", "1, 1+D", "--ebn0", 4], "binary"),
        (["spectrum", "--label", "LTE", "--octal", "7 5"], "Leave out --octal"),
        (["spectrum"], "--label"),
        (["puncture", "--octal", "7 5", "--rate", "1/3"], "from the mother's 1/2"),
        (["puncture", "--octal", "7 5", "--rate", "3/0"], "0 < k < n"),
        (["puncture", "--octal", "7 5", "--rate", "3/4", "--period", 4], "multiple of 3"),
        (["puncture", "--octal", "7 5", "--rate", "999/1000"], "past the limit"),
        (["puncture", "--octal", "6 5", "--rate", "3/4"], "catastrophic"),
        (["certify", "--octal", "7 5", "--tail-biting", 4, "--terminate", 4], "not both"),
        (["add", "--octal", "7 5", "--tail-biting", 10**6], "past the limit"),
    ],
)
def test_refusals_name_the_cause(run, arguments, cause):
    result = run(*arguments)
    assert result.status == 2 and cause in result.err
