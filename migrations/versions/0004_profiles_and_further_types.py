"""Adds the types of code that have no column of their own."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.add_column("codes", sa.Column("further_types", sa.Text(), nullable=True))
