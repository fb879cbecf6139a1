"""A distance that may be known only within bounds."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ingest.errors import require


@dataclass(frozen=True, eq=False)
class Interval:
    """A distance lies from `lower` to `upper`, both included.

    An exact one is equal to its number, and `int` gives that. A comparison is answered if the bounds decide it, and
    otherwise raises `InputError`.

    >>> Interval(5, 5) == 5, int(Interval(5, 5)), Interval(4, 6) == 5, Interval(4, 6) >= 4, Interval(4, 6) > 6
    (True, 5, False, True, False)
    """

    lower: int
    upper: int

    @property
    def is_exact(self) -> bool:
        return self.lower == self.upper

    def _expect(self, is_decided: bool) -> None:
        require(is_decided, f"The distance is only known to be from {self.lower} to {self.upper}. Raise the budget.")

    def __index__(self) -> int:
        self._expect(self.is_exact)
        return self.lower

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Interval):
            return (self.lower, self.upper) == (other.lower, other.upper)
        return bool(self.is_exact and self.lower == other) if isinstance(other, Real) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.lower if self.is_exact else (self.lower, self.upper))

    def _compare(self, holds: Callable[[Any, Any], bool], other: "Interval | float") -> bool:
        theirs = (other.lower, other.upper) if isinstance(other, Interval) else (other,)
        answers = {bool(holds(ours, each)) for ours in (self.lower, self.upper) for each in theirs}
        self._expect(len(answers) == 1)
        return answers.pop()

    def __lt__(self, other: "Interval | float") -> bool:
        return self._compare(operator.lt, other)

    def __le__(self, other: "Interval | float") -> bool:
        return self._compare(operator.le, other)

    def __gt__(self, other: "Interval | float") -> bool:
        return self._compare(operator.gt, other)

    def __ge__(self, other: "Interval | float") -> bool:
        return self._compare(operator.ge, other)
