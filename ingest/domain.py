"""The cells that the shipped catalogue fills, and in which every code is optimal or has been searched."""

from typing import NamedTuple

from ingest.cells import Cell, fields_to


class Region(NamedTuple):
    """Every cell over these fields up to a length and a degree. `only` narrows that."""

    fields: tuple[int, ...]
    max_n: int
    max_degree: int
    only: str = ""

    def holds(self, cell: Cell) -> bool:
        q, n, k, degree = cell
        is_kept = {"": True, "k = 1": k == 1, "k = n - 1": k == n - 1, "n = 3": n == 3}[self.only]
        return q in self.fields and 0 < k < n <= self.max_n and degree <= self.max_degree and is_kept


REGIONS = (
    Region(fields_to(16), 10, 4),
    Region((2,), 8, 12),
    Region((2,), 8, 24, "k = 1"),
    Region((2,), 4, 31, "k = 1"),
    Region((2,), 12, 6),
    Region((2,), 16, 10, "k = n - 1"),
    Region((3,), 8, 8),
    Region((4,), 8, 6),
    Region((17, 19, 23, 25, 27, 29, 31, 32, 64, 128, 256), 8, 4),
    Region((2, 3, 4), 16, 0),
)


# Those of the tables by duality, for each type that the field and the rate allow.
TYPED_REGIONS = (
    Region(fields_to(9), 8, 3),
    Region((2,), 8, 6),
    Region((2,), 3, 12),
    Region((4,), 3, 6, "n = 3"),
    Region((2, 3, 4), 16, 0),
)


def in_domain(cell: Cell, regions: tuple[Region, ...] = REGIONS) -> bool:
    return any(region.holds(cell) for region in regions)


def domain_cells(regions: tuple[Region, ...] = REGIONS) -> list[Cell]:
    """In order.

    >>> len(domain_cells())
    4728
    """
    boxes = (
        Cell(q, n, k, degree)
        for region in regions
        for q in region.fields
        for n in range(2, region.max_n + 1)
        for k in range(1, n)
        for degree in range(region.max_degree + 1)
    )
    return sorted({cell for cell in boxes if in_domain(cell, regions)})
