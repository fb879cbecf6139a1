"""Upper bounds on the free distance of every (n, k, degree) code over GF(q)."""

from ingest.bounds.cell_bound import Bound, BoundProof, Searches, proved_bound, upper_bound
from ingest.bounds.formulas import (
    column_bound,
    formula_bounds,
    forney_indices_allow,
    griesmer_bound,
    heller_bound,
    mdp_depth,
    singleton_bound,
    strongly_mds_depth,
)

__all__ = [
    "Bound",
    "BoundProof",
    "Searches",
    "column_bound",
    "formula_bounds",
    "forney_indices_allow",
    "griesmer_bound",
    "heller_bound",
    "mdp_depth",
    "proved_bound",
    "singleton_bound",
    "strongly_mds_depth",
    "upper_bound",
]
