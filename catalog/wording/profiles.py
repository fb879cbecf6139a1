"""What is known of the distance profiles of a rate, and of one code's, in words."""

from collections.abc import Iterator, Sequence

from catalog.store.schema.rows import ProfileRow, ShownCode
from ingest.bounds import column_bound
from ingest.profiles import BLOCK_BOUND, MAXIMAL, SEARCHED, STEP_BOUND, Shape, extended

HEADER = ("depth", "distance", "bound", "status", "label")
REASONS = {
    MAXIMAL: "it meets the bound (n - k)(j + 1) + 1",
    BLOCK_BOUND: "no block code of this length and dimension has a larger distance",
    STEP_BOUND: "it exceeds the one before by n - k, which is the most that a step can add",
    SEARCHED: "a search through all systematic encoders found no larger one",
}


def cells(row: ProfileRow) -> list[object]:
    status = {None: "best known", MAXIMAL: MAXIMAL}.get(row["reason"], f"optimum ({row['reason']})")
    return [
        row["depth"],
        row["column_distances"][-1],
        column_bound(row["n"], row["k"], row["depth"]),
        status,
        row["label"],
    ]


def search_command(shape: Shape, depth: int) -> str:
    return f"catalog search --target odp --q {shape.q} --n {shape.n} --k {shape.k} --depth {depth}"


def depths(rows: Sequence[ProfileRow]) -> tuple[int, int]:
    """To which the profile is maximal, and to which it is proved optimum; -1 for none."""
    return sum(row["reason"] == MAXIMAL for row in rows) - 1, sum(row["is_optimal"] for row in rows) - 1


def summary(rows: Sequence[ProfileRow]) -> str:
    (maximal, proved), known = depths(rows), len(rows) - 1
    if maximal < 0:
        first = "No profile is maximal." if proved >= 0 else "No stored profile is maximal."
    else:
        first = f"A profile can be maximal to depth {maximal}" + (
            ", and no further." if proved > maximal else " at least."
        )
    optimum = [f"The optimum is proved to depth {proved}."] * (proved > maximal)
    rest = [f"From depth {proved + 1} on these are only the greatest that are stored."] * (known > proved)
    return " ".join([first, *optimum, *rest])


def code_sentences(profile: Sequence[int], free_distance: int | None, rows: Sequence[ProfileRow]) -> Iterator[str]:
    """How far a code's column distances are the best of its rate and field. They stay at the free distance."""
    best = rows[-1]["column_distances"] if rows else []
    ours = extended(profile, len(best)) if profile and profile[-1] == free_distance else profile
    shared = next((j for j, (a, b) in enumerate(zip(ours, best, strict=False)) if a != b), min(len(ours), len(best)))
    proved = min(depths(rows)[1], shared - 1)
    if proved >= 0:
        yield f"Its distance profile is optimum to depth {proved}: no code of this rate and field has a greater one."
    if shared - 1 > proved:
        yield f"To depth {shared - 1} it has the greatest profile that is stored, which is not proved optimum."
    if shared < min(len(ours), len(best)):
        other = "another code that agrees so far" if shared else "another code"
        yield f"Its d_{shared} is {ours[shared]}, where {other} has {best[shared]}."


def odp_text(code: ShownCode) -> str:
    """Whether it has the optimum profile, and how its free distance stands among the codes that have."""
    if not code["is_odp"]:
        return "not proved" if code["is_odp"] is None else "no"
    is_best = code["free_distance_lower"] == code["odp_upper_bound"]
    return "yes, proved best" if is_best else f"yes, bound {code['odp_upper_bound']}"


ODP_LEGEND = (
    "ODP says whether d_0 to d_m, for m = ceil(degree / k), are the optimum of the rate and field; a cell with k > 1 "
    "may not allow that. Then follows whether the free distance is proved best among the ODP codes, or their bound."
)
