"""The profiles, ODP codes and small fields of the shipped catalogue, against the reference values."""

import csv
from itertools import product

import pytest

from catalog import Catalog, Code
from catalog.store.constructed import smallest_construction
from ingest.properties import PROPERTIES
from tests.support.helpers import DATA, reference_codes

SHIPPED = Catalog.example()
LISTED = reference_codes("published_third")
SHAPES = [(n, k, degree) for n, degree in product(range(2, 9), range(1, 5)) for k in range(1, n)]


def smallest(name):
    return {(row["n"], row["k"], row["degree"]): row["q"] for row in SHIPPED.smallest_fields(name)}


def test_every_reference_profile_is_proved_one_step_deeper():
    for row in reference_codes("profiles"):
        deeper = SHIPPED.profiles(row["q"], row["n"], row["k"])[len(row["column_distances"])]
        assert deeper["is_optimal"] and deeper["column_distances"][:-1] == row["column_distances"], row
    assert SHIPPED.profiles(2, 2, 1)[60]["is_optimal"]


def test_the_odp_codes_reach_the_reference_and_the_published_ones():
    with (DATA / "odp_half_rate.csv").open() as file:
        rivals = [((2, 2, 1, int(row["memory"])), int(row["free_distance"])) for row in csv.DictReader(file)]
    for row in (row for row in LISTED if "ODP" in row["name"]):
        rivals.append(((2, *(row["expected"][key] for key in ("n", "k", "degree"))), row["expected"]["free_distance"]))
    for cell, distance in rivals:
        best = SHIPPED.best(*cell, rank="odp")
        assert best["is_odp"] and best["free_distance_lower"] >= distance, cell


@pytest.mark.parametrize(("name", "least"), [("mdp", 112), ("strongly_mds", 112), ("reverse_mdp", 105)])
def test_the_small_shapes_have_a_field(name, least):
    assert len(SHAPES) == 112 and len(smallest(name).keys() & SHAPES) >= least


def test_most_small_shapes_have_an_mdp_code_over_bytes():
    assert sum(SHIPPED.best(256, *shape, mdp=True) is not None for shape in SHAPES) >= 92


def test_each_listed_code_is_stored_with_its_values_and_has_no_smaller_field_than_we_list():
    fields = {name: smallest(name) for name in PROPERTIES}
    for row in LISTED:
        expected, stored = row["expected"], SHIPPED.get(Code.from_dict(row).label)
        assert expected["free_distance"] in (None, stored["free_distance"]), row["name"]
        for name in (name for name in PROPERTIES if expected.get(f"is_{name}")):
            assert fields[name][expected["n"], expected["k"], expected["degree"]] <= row["q"], (row["name"], name)


def test_no_smallest_field_loses_to_a_family():
    for name, sought in PROPERTIES.items():
        for shape, q in smallest(name).items():
            assert smallest_construction(shape, sought, q) is None, (name, shape)
    assert smallest_construction((3, 1, 2), PROPERTIES["mds"], 5).promise.cell.q == 4
