"""The jobs that ingesting a family over a field takes."""

from collections.abc import Iterator, Sequence
from sqlite3 import Connection

from catalog.planning.derive import Scope
from catalog.store.constructed import better_constructions
from catalog.store.reading.lookup import stored_distances
from ingest.claims.audit import audit_jobs
from ingest.constructions.family import Family, Request
from ingest.errors import InputError
from ingest.job import Job
from ingest.limits import MAX_SMALL_FIELD, is_within


def ingest_jobs(family: Family, request: Request, claims_only: bool = False) -> Iterator[Job]:
    """A job for each code that the family offers, for each example that its paper prints, and for its proofs."""
    q, budget, max_n, max_degree, _ = request
    for recipe in () if claims_only else family.recipes(q, max_n):
        if is_within(recipe.n, recipe.degree, max_n, max_degree):
            yield Job("construct", family.name, recipe.arguments, budget)
    yield from audit_jobs(q, family.name, budget, max_n, max_degree)
    if not claims_only:
        yield from family.further_jobs(request)


def count_codes(family: Family, q: int, max_degree: int | None) -> int:
    """How many codes the family offers over the whole field."""
    if family.count_recipes:
        return family.count_recipes(q, max_degree)
    return sum(is_within(recipe.n, recipe.degree, None, max_degree) for recipe in family.recipes(q, None))


def check_request(request: Request, families: Sequence[Family]) -> None:
    """Over a large field, the user must say how long the codes may be."""
    if request.q <= MAX_SMALL_FIELD or request.max_n is not None:
        return
    counts = {family: count_codes(family, request.q, request.max_degree) for family in families}
    parts = ", ".join(f"{family.name} {count:,}" for family, count in counts.items() if count)
    advice = [family.large_field_advice for family, count in counts.items() if count and request.max_degree is None]
    size = f"Ingesting all of GF({request.q}) would build {sum(counts.values()):,} codes{parts and f' ({parts})'}."
    remedy = f"Past GF({MAX_SMALL_FIELD}), give the greatest length with --max-n, such as --max-n 8."
    raise InputError(" ".join(filter(None, [size, remedy, *advice])))


def jobs_beyond_the_recipes(
    connection: Connection, families: Sequence[Family], requests: Sequence[Request]
) -> list[Job]:
    """A family's own code for each stored cell that it improves, since another family's recipes may reach further."""
    first, names = requests[0], [family.name for family in families]
    scope = Scope(tuple(each.q for each in requests), first.max_n, first.max_degree)
    still_open = stored_distances(connection, {"is_optimal =": 0})
    distances = {cell: distance for cell, distance in still_open.items() if scope.allows(cell)}
    own = (built for cell, built in better_constructions(distances) if built.route.parent == cell)
    return [built.job(first.budget) for built in own if built.family.name in names]
