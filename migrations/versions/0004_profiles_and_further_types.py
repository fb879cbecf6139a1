"""Adds the best profiles, the proofs about them, the checker's repeats, and the types of code without a column."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_ODP_CODES = """CREATE VIEW odp_codes AS
SELECT q, n, k, degree, label, depth, profile AS column_distances, free_distance_lower AS free_distance, upper_bound,
    free_distance_lower = upper_bound AS is_optimal, json_extract(further_types, '$.systematic') AS is_systematic
FROM (
    SELECT codes.*, depth, best_profiles.column_distances AS profile, min(upper_bound, ifnull((
        SELECT unreached - 1 FROM exhaustions
        WHERE (n, k, degree, q) = (codes.n, codes.k, codes.degree, codes.q)
        AND property = 'odp ' || replace(trim(best_profiles.column_distances, '[]'), ',', ' ')
    ), upper_bound)) AS upper_bound
    FROM codes JOIN best_codes USING (q, n, k, degree) JOIN best_profiles USING (q, n, k)
    WHERE degree > 0 AND depth = (degree + k - 1) / k AND best_profiles.is_optimal
    AND replace(codes.column_distances, ']', ',') LIKE replace(best_profiles.column_distances, ']', ',%')
)"""
_MAXIMAL_PROFILES = """CREATE VIEW maximal_profiles AS
SELECT q, n, k, max(depth) AS depth, label, EXISTS (
    SELECT 1 FROM best_profiles AS next
    WHERE (next.q, next.n, next.k) = (best_profiles.q, best_profiles.n, best_profiles.k) AND next.reason != 'maximal'
) AS is_proved_deepest
FROM best_profiles WHERE reason = 'maximal' GROUP BY q, n, k"""


def _create_best_profiles() -> None:
    op.create_table(
        "best_profiles",
        *(sa.Column(name, sa.Integer(), nullable=False) for name in ("q", "n", "k", "depth")),
        sa.Column("column_distances", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("is_optimal", sa.Boolean(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.CheckConstraint("is_optimal = (reason IS NOT NULL)", name=op.f("ck_best_profiles_optimal")),
        sa.ForeignKeyConstraint(["label"], ["codes.label"], name=op.f("fk_best_profiles_label")),
        sa.PrimaryKeyConstraint("q", "n", "k", "depth", name=op.f("pk_best_profiles")),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_best_profiles_label", "best_profiles", ["label"])


def upgrade() -> None:
    op.add_column("codes", sa.Column("further_types", sa.Text(), nullable=True))
    with op.batch_alter_table("exhaustions") as table:
        table.add_column(sa.Column("checker_seconds", sa.Double(), nullable=True))
        table.drop_constraint(op.f("ck_exhaustions_property"), type_="check")
        table.create_check_constraint(
            op.f("ck_exhaustions_property"),
            "(property IN ('free_distance', 'strongly_mds', 'mdp', 'reverse_mdp', 'complete_mdp', "
            "'dual-containing', 'hermitian-dual-containing', 'lcd') "
            "OR property GLOB 'profile [1-9]*' OR property GLOB 'odp [1-9]*') AND unreached >= 2",
        )
    _create_best_profiles()
    op.execute(_ODP_CODES)
    op.execute(_MAXIMAL_PROFILES)
