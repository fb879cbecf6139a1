"""The published family, against what its sources print."""

import csv
from collections import Counter
from fractions import Fraction
from functools import cache

import pytest

from ingest.algebra.code import Code
from ingest.certify import free_distance
from ingest.constructions import published
from ingest.constructions.published_lists import core_listings, listings, names_meant
from ingest.errors import InputError
from tests.support.helpers import DATA, reference_codes

with (DATA / "published.csv").open() as file:
    REFERENCE = {row["name"]: row for row in csv.DictReader(file)}
MORE = {row["name"]: row for row in reference_codes("published_more")}
THIRD = {row["name"]: row for row in reference_codes("published_third")}


@cache
def built(name):
    return published.build(name=name)


@cache
def distance(name):
    known = free_distance(built(name).code, threads=1)
    assert known.is_exact
    return known.lower


def counted(details, heaviest):
    """Error events and their input weights, by walking the mother encoder from each phase of its pattern."""
    (row,) = details.get("mother", details["encoder"])
    taps = [sum(bit << power for power, bit in enumerate(entry)) for entry in row]
    pattern = details.get("puncture", ";".join("1" * len(taps))).split(";")
    period, mask = len(pattern[0]), (1 << max(taps).bit_length() - 1) - 1
    sent = [[tap for tap, line in zip(taps, pattern, strict=True) if line[phase] == "1"] for phase in range(period)]
    weights = [[sum((bits & tap).bit_count() % 2 for tap in kept) for bits in range(2 * mask + 2)] for kept in sent]
    events, errors = Counter(), Counter()
    paths = {(phase, 1, 0): (1, 1) for phase in range(period)}
    while paths:
        following = {}
        for (phase, register, weight), (count, ones) in paths.items():
            total = weight + weights[phase][register]
            if total <= heaviest and register & mask:
                for bit in (0, 1):
                    key = (phase + 1) % period, (register & mask) << 1 | bit, total
                    held = following.get(key, (0, 0))
                    following[key] = held[0] + count, held[1] + ones + bit * count
            elif total <= heaviest:
                events[total] += count
                errors[total] += ones
        paths = following
    share = Fraction(details["printed"]["spectrum_period"], period)
    totals = {"spectrum": events, "bit_spectrum": errors}
    return {key: [counts[weight] * share for weight in range(heaviest + 1)] for key, counts in totals.items()}


def test_each_listing_is_the_transcribed_code_and_has_its_stated_size():
    assert len(REFERENCE) == 493 and {*REFERENCE, *MORE, *THIRD} == set(listings()) - set(core_listings())
    for recipe in published.recipes(2, None):
        name = recipe.arguments["name"]
        code, details = built(name).code, built(name).details
        assert (code.n, code.degree, code.name) == (recipe.n, recipe.degree, name)
        assert name in core_listings() or name in MORE | THIRD or code.label == REFERENCE[name]["label"]
        matrices = {"generator": details.get("encoder"), "parity_check": details.get("parity_check")}
        assert Code.from_dict({"q": 2, **matrices}) == code
        assert details["source"].startswith(details["credit"]) and "free_distance" not in details
        assert not code.input_catastrophic or "catastrophic" in details["remark"]


def test_distances_are_the_reference_ones():
    for name, row in REFERENCE.items():
        if listings()[name]["degree"] <= 18:
            assert distance(name) == int(row["lower"]) == int(row["upper"]), name


def test_the_later_listings_are_their_transcribed_codes_and_a_recalled_credit_says_so():
    fields = {row.get("q", 2) for row in listings().values()}
    names = [recipe.arguments["name"] for q in fields for recipe in published.recipes(q, None)]
    assert all(built(name).code == Code.from_dict(row) for name, row in THIRD.items())
    assert sorted(names) == sorted(listings())
    for name, row in MORE.items():
        assert (built(name).code, distance(name)) == (Code.from_dict(row), row["free_distance"])
    recalled = [row for row in listings().values() if row.get("recalled")]
    assert len(recalled) == 162 and all("credit is unchecked" in row["credit"] for row in recalled)


def test_a_printed_distance_holds_unless_a_remark_says_otherwise():
    printed = {
        name: row["printed"]["free_distance"]
        for name, row in listings().items()
        if "free_distance" in row.get("printed", ()) and name not in THIRD  # those are held to the example catalogue
    }
    failing = {name for name, value in printed.items() if distance(name) != value}
    assert len(printed) == 344 and all(distance(name) < printed[name] for name in failing)
    assert failing == {name for name in printed if "do not reach" in listings()[name].get("remark", "")}


def test_exchanging_the_polynomials_gives_the_printed_distance_where_a_remark_says_so():
    rows = [row for row in listings().values() if "exchanged" in row.get("remark", "")]
    assert len(rows) == 5
    for row in rows:
        mother = published._listed_matrix(row)
        pattern = [list(map(int, line)) for line in row["puncture"].split(";")]
        code = Code.from_generator(built(row["name"]).code.field, published.punctured(mother[:, :, ::-1], pattern))
        assert free_distance(code).lower == row["printed"]["free_distance"]


def test_a_printed_spectrum_holds_unless_a_remark_gives_the_count():
    names = [name for name, row in listings().items() if "spectrum_period" in row.get("printed", ())]
    assert len(names) == 52
    for name in names:
        details = built(name).details
        printed, first = details["printed"], details["printed"]["free_distance"]
        terms = max(len(printed.get(key, ())) for key in ("spectrum", "bit_spectrum"))
        counts = counted(details, first + terms - 1)
        wrong = [
            f"of weight {weight}, where {counts[key][weight]} are counted"
            for key in counts
            for weight, value in enumerate(printed.get(key, ()), first)
            if value != counts[key][weight]
        ]
        remark = details.get("remark", "")
        assert len(wrong) == remark.count("are counted") and all(text in remark for text in wrong), name


def test_a_part_that_fits_one_core_name_means_that_code():
    parts = Counter(
        part
        for name in map(str.lower, core_listings())
        for part in {name[start:end] for start in range(len(name)) for end in range(start + 1, len(name) + 1)}
    )
    for part in [part for part, count in parts.items() if count == 1 and len(part) <= 10]:
        (name,) = names_meant(part)
        assert name in core_listings()


def test_an_ambiguous_name_offers_a_short_list():
    with pytest.raises(InputError, match=r"fits \d{3} codes.*; \.\.\.$"):
        published.build(name="rate 1/")


def test_show_prefers_the_core_list_and_reads_as_a_sentence(run):
    for name in ("DVB rate 7/8", "Yasuda punctured rate 7/8", "CCSDS, rate 7/8", "V29P78", "Tetrapol"):
        assert run("construct", "published", "--name", name, "--add").status == 0
    assert run("show", "rate 7/8", "--json").rows[0]["label"] == built("CCSDS, rate 7/8").code.label
    assert run("show", "tetrapol", "--json").rows[0]["free_distance"] == 5
    text = " ".join(run("show", "V29P78").out.split())
    assert ". The copy read prints free distance 4" in text and "[[" not in text
