"""The canned queries, and the example SQL of the home page. A file is offered those that its schema can answer."""

from typing import TypedDict


class CannedQuery(TypedDict):
    title: str
    description: str
    sql: str


def _query(title: str, description: str, *lines: str) -> CannedQuery:
    return {"title": title, "description": description, "sql": "\n".join(lines)}


QUERIES = {
    "best_known_code": _query(
        "Best code of a cell",
        "Give q, n and k. Leave the degree empty to see every degree. "
        "An open cell's code is only the best stored, unless its status is searched.",
        "select * from best_codes",
        "where q = :q and n = :n and k = :k and (:degree = '' or degree = :degree)",
        "order by degree",
    ),
    "best_at_rate": _query(
        "Best stored codes at a rate",
        "The codes over GF(q) of rate k/n, in any multiple, by degree and then best first. Try q = 2, k = 1, n = 2.",
        "select degree, free_distance, upper_bound, n, k, label, is_optimal from best_codes",
        "where q = :q and :n != '' and n * :k = k * :n",
        "order by degree, free_distance desc, n",
    ),
    "strongly_mds": _query(
        "Strongly MDS codes over a field",
        "Give q, and n for one length. Without n, the 300 shortest are listed. Block codes are left out.",
        "select label, n, k, degree, free_distance, column_distances, is_mdp from codes",
        "where q = :q and is_strongly_mds and degree > 0 and (:n = '' or n = :n)",
        "order by n, k, degree limit iif(:n = '', 300, -1)",
    ),
    "optimum_profile_codes": _query(
        "Best ODP codes at a rate",
        "Give q, n and k. With systematic = 1, only the codes with a generator [I | P(D)].",
        "select degree, max(free_distance) as free_distance, upper_bound, is_optimal, is_systematic, label",
        "from odp_codes",
        "where q = :q and n = :n and k = :k and (:systematic = '' or is_systematic = cast(:systematic as integer))",
        "group by degree order by degree",
    ),
    "smallest_field": _query(
        "Smallest field",
        "The smallest field with a stored code of each property. Give n and k; the degree may be empty.",
        "select * from smallest_fields",
        "where n = :n and k = :k and (:degree = '' or degree = :degree)",
        "order by degree, property",
    ),
    "dual_containing_codes": _query(
        "Dual-containing and quantum codes",
        "Each gives a CSS code [[n, quantum_k]] of at least that distance. Without q, the first 300 are listed.",
        "select label, q, n, k, degree, quantum_k, quantum_distance_lower, is_self_dual from codes",
        "where is_dual_containing and (:q = '' or q = :q)",
        "order by q, n, k, degree limit iif(:q = '', 300, -1)",
    ),
    "best_of_type": _query(
        "Best codes of a type",
        "Give the type, such as self-dual or lcd, and q. Without n, the first 300 are listed.",
        "select * from best_typed_codes",
        "where type = replace(replace(lower(trim(:type)), ' ', '-'), '_', '-')",
        "and q = :q and (:n = '' or n = :n)",
        "order by n, k, degree limit iif(:n = '', 300, -1)",
    ),
    "open_cells": _query(
        "Open cells",
        "Cells whose best stored code is below the upper bound. Without q, the first 300 are listed.",
        "select q, n, k, degree, free_distance, upper_bound, upper_bound_reason, label from best_codes",
        "where not is_optimal and (:q = '' or q = :q)",
        "order by q, n, k, degree limit iif(:q = '', 300, -1)",
    ),
    "recorded_proofs": _query(
        "Recorded proofs",
        "Exhaustive searches that this catalogue has not repeated in full, with how many of their parts it has.",
        "select q, n, k, degree, property, unreached, e.search, parts, e.seconds,",
        "total(not p.is_recorded) as repeated_parts",
        "from exhaustions e left join proof_parts p using (q, n, k, degree, property, unreached)",
        "where e.is_recorded group by q, n, k, degree, property",
    ),
    "unrepeated_proofs": _query(
        "Proofs not checked",
        "Exhaustive searches that the independent checker is not known to have repeated.",
        "select q, n, k, degree, property, unreached, search, seconds from exhaustions",
        "where checker_seconds is null order by seconds",
    ),
    "unsearched_cells": _query(
        "Cells not searched",
        "Open cells in which a better code may be easy to find. Without q, the first 300 are listed.",
        "select q, n, k, degree, free_distance, upper_bound, search_seconds, label from best_codes",
        "where not is_optimal and status = 'unsearched' and (:q = '' or q = :q)",
        "order by q, n, k, degree limit iif(:q = '', 300, -1)",
    ),
}

EXAMPLES = {
    "The best (7, 4, 2) code over GF(8), with its generator": (
        "select label, free_distance, generator\nfrom best_codes join matrices using (label)\n"
        "where q = 8 and n = 7 and k = 4 and degree = 2"
    ),
    "Binary rate 1/2 codes, by degree": (
        "select degree, free_distance, upper_bound, label\nfrom best_codes\nwhere q = 2 and n = 2 and k = 1"
    ),
    "Printed statements that do not hold": (
        "select family, reference, statement, computed, label\nfrom claims\nwhere verdict = 'contradicted'"
    ),
}
