"""A block code as a quasi-twisted code and the standard steps that change its size."""

from collections.abc import Callable
from typing import NamedTuple

from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra.field import Field
    from ingest.algebra.linear import null_space, row_reduce
    from ingest.kernels.jit import Array


class Plan(NamedTuple):
    """The columns x^i f mod h, for i < `period` and each f of `starts`, and then the `steps`.

    The monic h is `check` and a leading 1, lowest power first. It divides x^period - a for some a, so one start gives
    a constacyclic code and several a quasi-twisted one.
    """

    period: int
    check: tuple[int, ...]
    starts: tuple[tuple[int, ...], ...]
    steps: tuple[str, ...] = ()


def orbits(gf: Field, plan: Plan) -> Array:
    """The generator before the steps."""
    feedback = gf.neg[np.array(plan.check)][:, None]
    columns = [np.array(plan.starts, np.uint8).T]
    for _ in range(plan.period - 1):
        following = gf.mul[feedback, columns[-1][-1]]
        following[1:] = gf.add[following[1:], columns[-1][:-1]]
        columns.append(following)
    return np.stack(columns, axis=2).reshape(len(plan.check), -1)


def _extended(gf: Field, generator: Array) -> Array:
    total = np.zeros(len(generator), np.uint8)
    for column in generator.T:
        total = gf.add[total, column]
    return np.column_stack([generator, gf.neg[total]])


STEPS: dict[str, Callable[[Field, Array], Array]] = {
    "dual": lambda gf, generator: null_space(generator, gf.tables),
    "extended": _extended,
    "punctured": lambda _gf, generator: generator[:, :-1],
    "shortened": lambda gf, generator: row_reduce(generator, gf.tables)[0][1:, 1:],
    "subcode": lambda _gf, generator: generator[:-1],
    "lengthened": lambda _gf, generator: np.column_stack([generator, generator[:, 0]]),
}


def planned(gf: Field, plan: Plan) -> Array:
    generator = orbits(gf, plan)
    for step in plan.steps:
        generator = STEPS[step](gf, generator)
    return generator
