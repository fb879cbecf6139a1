"""The codes whose first k outputs can be the inputs themselves, with no feedback: G(D) = [I | P(D)], P polynomial.

That needs the first k columns of a basic generator to have a constant determinant. Up to a constant, that determinant
is the one of the last n - k columns of a basic parity check.
"""

from ingest.code_types.code_type import CodeType, Sieve
from ingest.lazy import deferred

with deferred():
    import numpy as np

    from ingest.algebra.code import Code
    from ingest.algebra.polynomial import popov


def is_systematic(code: Code) -> bool:
    """
    >>> from catalog import parse
    >>> is_systematic(parse("1, 1+D+D^2")), is_systematic(parse("1+D^2, 1+D+D^2"))
    (True, False)
    """
    square = code.generator[:, :, : code.k] if 2 * code.k <= code.n else code.parity_check[:, :, code.k :]
    return bool(popov(np.ascontiguousarray(square), code.field.tables).shape[:2] == (len(square), 1))


SYSTEMATIC = CodeType(name="systematic", title="systematic", holds=is_systematic, sieve=Sieve.NONE)
