"""Picks the cheapest engine for each question, and skips what the budget cannot finish."""

import functools
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import inf

from ingest.algebra.code import Code
from ingest.distance.engines.bidirectional import Bidirectional
from ingest.distance.engines.cauchy import Cauchy
from ingest.distance.engines.code_tree import CodeTree
from ingest.distance.engines.collision import Collision
from ingest.distance.engines.engine import Engine
from ingest.distance.engines.information_sets import InformationSets
from ingest.distance.engines.locators import Locators
from ingest.distance.engines.state_diagram import StateDiagram
from ingest.distance.engines.support import SupportSearch
from ingest.distance.engines.zero_sets import ZeroSets
from ingest.distance.knowledge import FREE, Depth, Knowledge
from ingest.distance.low_weight_words import find_low_weight_words
from ingest.kernels.budget import Budget

ENGINES: tuple[type[Engine], ...] = (
    StateDiagram,
    Bidirectional,
    SupportSearch,
    InformationSets,
    ZeroSets,
    Collision,
    Cauchy,
    Locators,
    CodeTree,
)

# A search this short is run at once: planning around it would cost more.
_TRIVIAL_SECONDS = 0.002
# And beside one this short, even asking the other engines would.
_INSTANT_SECONDS = 1.5e-4
# The part of an allowance that may go to low-weight words, and to a search that is not expected to finish.
_WORD_SHARE = 0.005
_LAST_WORD_SHARE = 0.1
_LONG_SHOT_SHARE = 0.002


def _next_cap(cheapest: Callable[[int], tuple[float, Engine]], low: int, high: int, affordable: float) -> int:
    """The highest cap that costs a few times the lowest, so that a loose upper bound wastes little."""
    if cheapest(high)[0] <= min(_TRIVIAL_SECONDS, affordable):
        return high
    if (least := cheapest(low)[0]) > affordable:
        return low
    limit = min(max(_TRIVIAL_SECONDS, 6 * least), affordable)
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if cheapest(middle)[0] <= limit else (low, middle - 1)
    return low


class Planner:
    """Spends one budget on one code. `left` is what remains of it by the estimates."""

    def __init__(self, knowledge: Knowledge, budget: Budget, engines: Sequence[type[Engine]] = ENGINES) -> None:
        self.knowledge, self.budget = knowledge, budget
        self.engines = [engine(knowledge, budget) for engine in engines]
        self.left = budget.seconds
        self.looked: set[Depth] = set()  # where a word was sought because no search was affordable

    def cheapest(self, depth: Depth, cap: int) -> tuple[float, Engine]:
        costs: list[float] = []
        for engine in self.engines:
            costs.append(engine.estimate(depth, cap))
            if costs[-1] < _INSTANT_SECONDS:
                break
        return min(costs), self.engines[costs.index(min(costs))]

    def look_for_word(self, depth: Depth, goal: int, seconds: float) -> None:
        """Look for a word that weighs no more than the goal."""
        if seconds > 0 and not self.budget.is_over:
            find_low_weight_words(self.knowledge, depth, goal, seconds, self.budget)
            self.left -= seconds

    def settle(self, depth: Depth, share: float, *, partial: bool = False) -> bool:
        """Try to make a distance exact with this share of what is left, and say whether it is.

        With `partial`, a better lower bound is worth the whole share even if the interval stays open.
        """
        allowance = self.left * share
        reserve, has_looked = self.left - allowance, not partial and depth in self.looked
        while not (known := self.knowledge.interval(depth)).is_exact and not self.budget.is_over:
            cheapest, affordable = functools.cache(functools.partial(self.cheapest, depth)), self.left - reserve
            full_cost = cheapest(known.upper)[0]
            if full_cost > affordable and not partial:
                affordable -= allowance * (1 - _LONG_SHOT_SHARE)
            cap = _next_cap(cheapest, known.lower + 1, known.upper, affordable)
            cost, engine = cheapest(cap)
            if cost > affordable:
                if has_looked:
                    break
                # A word of lower weight narrows the interval, and may bring the full search within reach.
                self.look_for_word(depth, known.lower, allowance * (_LAST_WORD_SHARE if partial else _WORD_SHARE))
                has_looked = True
                self.looked.add(depth)
                continue
            if cost > _TRIVIAL_SECONDS:
                self.look_for_word(depth, known.lower, min(cost / 20, allowance * _WORD_SHARE))
            if (upper := self.knowledge.upper(depth).value) > known.lower:
                engine.search(depth, min(cap, upper))
                self.left -= cost
            # No progress: it ran out of memory or time. Go on only if it now rules itself out, so another is chosen.
            if self.knowledge.interval(depth) == known and engine.estimate(depth, cap) < inf:
                break
        return self.knowledge.interval(depth).is_exact

    def spectrum(self, terms: int, share: float, *, find_distance: bool = False) -> list[int]:
        """The number of codewords of weight d_free, d_free + 1, ..., as far as this share allows."""
        engine = next(engine for engine in self.engines if isinstance(engine, Bidirectional))
        counts: list[int] = []
        reserve, weight = self.left * (1 - share), self.knowledge.lower(FREE).value
        while (find_distance or self.knowledge.interval(FREE).is_exact) and len(counts) < terms:
            cost = 0.0 if weight in self.knowledge.counts else engine.estimate(FREE, weight + 1)
            if cost > self.left - reserve or weight >= 2 * self.knowledge.lower(FREE).value:
                break
            count = engine.count(weight)
            if count is None:
                break
            self.left -= cost
            weight += 1
            if count or counts:
                counts.append(count)
            else:
                self.knowledge.raise_lower(FREE, weight, engine.reason)
        return counts

    @contextmanager
    def aside(self, code: Code, share: float) -> Iterator["Planner"]:
        """A planner for a related code, which may spend this share of what is left."""
        other = Planner(Knowledge(code), self.budget)
        other.left = allowance = self.left * share
        yield other
        self.left -= allowance - other.left
