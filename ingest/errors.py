"""The errors that a user can mend."""

from numbers import Integral


class InputError(ValueError):
    """Bad input. The message names the cause and the remedy.

    >>> whole_number("8", "q")
    Traceback (most recent call last):
    ingest.errors.InputError: q is '8'. Give a whole number.
    """


class NotFoundError(InputError, LookupError):
    """No code answers the request. The message says whether one is ruled out, or how to look further.

    >>> import catalog
    >>> catalog.search(q=2, n=2, k=1, degree=2, target="mds")
    Traceback (most recent call last):
    ingest.errors.NotFoundError: There is no such code: a bound or an exhaustive search rules it out.
    """


def whole_number(value: object, name: str) -> int:
    """One of Python's or numpy's integers, as Python's."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} is {repr(value)[:40]}. Give a whole number.")
    return int(value)


def require(condition: object, message: str) -> None:
    """Raise InputError with the message unless the condition holds."""
    if not condition:
        raise InputError(message)
