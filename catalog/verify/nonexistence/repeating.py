"""Repeats exhaustive searches: each at one go if it is short, and else in parts, on all cores.

A log keeps each part and each search that has ended without a code, so that another run can go on from there.
"""

import hashlib
import json
import sys
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from catalog.verify.algebra.arithmetic import CheckError
from catalog.verify.nonexistence.common import PARTS, Exhaustion, ProofAttempt
from catalog.verify.nonexistence.methods import search_at_random, search_completely
from catalog.verify.pool import as_they_end, in_order

_AT_ONE_GO, _AT_RANDOM = 15.0, 3.0  # seconds
# Parts are unequal. One may take this share of the whole budget, and a forecast may exceed that budget so many times.
_PART_SHARE, _LENIENCE, _TELLING_PARTS = 1 / 4, 3, 4


def _version() -> str:
    """A digest of all on which it depends what a part covers: the checker's source, and the random numbers it draws."""
    sources = [path.read_text("utf-8") for path in sorted(Path(__file__).parents[1].rglob("*.py"))]
    return hashlib.sha256(json.dumps([sources, sys.version_info[:2], np.__version__]).encode()).hexdigest()[:12]


VERSION = _version()  # at once, since the source may change while a long check runs


class Log:
    """A file of JSON Lines, or none. A line that is cut short, or is of another version, counts for nothing."""

    def __init__(self, path: Path | None = None) -> None:
        self._path, self.seconds = path, dict[tuple[Exhaustion, int | None], float]()
        for line in path.read_bytes().splitlines() if path and path.exists() else ():
            with suppress(ValueError, LookupError, TypeError, RecursionError):
                entry = json.loads(line)
                if entry["checker"] == VERSION:
                    self.seconds[Exhaustion(**entry["search"]), entry["part"]] = float(entry["seconds"])

    def add(self, row: Exhaustion, part: int | None, seconds: float) -> None:
        self.seconds[row, part] = seconds
        if self._path:
            entry = {"checker": VERSION, "search": row._asdict(), "part": part, "seconds": round(seconds, 2)}
            with self._path.open("a", encoding="utf-8") as file:
                file.write(f"\n{json.dumps(entry)}")  # on a line of its own, even after one that was cut short


def reprove(row: Exhaustion, seconds: float = _AT_ONE_GO) -> ProofAttempt:
    """At one go, in about so many seconds of CPU. If that fails, it looks at random for a counterexample."""
    try:
        attempt = search_completely(row, 0.9 * seconds)
        if attempt.verdict == "out of reach" and (found := search_at_random(row, min(seconds / 4, _AT_RANDOM))):
            return ProofAttempt("refuted", found)
    except CheckError as error:
        return ProofAttempt("malformed", cause=str(error))
    return attempt


_EndedPart = tuple[int, ProofAttempt]


def _search_part(row: Exhaustion, seconds: float, part: int) -> _EndedPart:
    return part, search_completely(row, seconds, part)


@dataclass
class Repeater:
    """`seconds` of CPU for each search, over all its parts. Those in the log are free."""

    seconds: float
    jobs: int = 1
    log: Log = field(default_factory=Log)
    track: Callable[[Iterable[_EndedPart], int, str], Iterable[_EndedPart]] | None = None  # shows the progress

    def _in_parts(self, row: Exhaustion) -> ProofAttempt:
        missing, spent = [part for part in range(PARTS) if (row, part) not in self.log.seconds], 0.0
        search = partial(_search_part, row, self.seconds * _PART_SHARE)
        # Not in order, or a slow part would keep all later ones out of the log.
        with closing(as_they_end(search, missing, self.jobs)) as parts:
            title = f"Parts of ({row.n}, {row.k}, {row.degree}) over GF({row.q})"
            for done, (part, attempt) in enumerate(self.track(parts, len(missing), title) if self.track else parts, 1):
                if attempt.verdict != "proved":
                    return replace(attempt, seconds=PARTS * (attempt.seconds or self.seconds * _PART_SHARE))
                self.log.add(row, part, attempt.seconds or 0)
                forecast = (spent := spent + (attempt.seconds or 0)) * len(missing) / done
                is_hopeless = done >= _TELLING_PARTS and forecast > _LENIENCE * self.seconds
                if done < len(missing) and (spent > self.seconds or is_hopeless):
                    return ProofAttempt("out of reach", seconds=forecast)
        return ProofAttempt("proved", seconds=sum(self.log.seconds[row, part] for part in range(PARTS)))

    def _attempts(self, rows: Sequence[Exhaustion]) -> Iterator[tuple[Exhaustion, ProofAttempt]]:
        begun = {row for row, _ in self.log.seconds}
        new, long = [row for row in rows if row not in begun], [row for row in rows if row in begun]
        with closing(in_order(partial(reprove, seconds=min(self.seconds, _AT_ONE_GO)), new, self.jobs)) as attempts:
            for row, attempt in zip(new, attempts, strict=True):
                if attempt.verdict == "out of reach" and not attempt.is_too_large and self.seconds > _AT_ONE_GO:
                    long.append(row)
                else:
                    yield row, attempt
        yield from ((row, self._in_parts(row)) for row in long)

    def each(self, rows: Sequence[Exhaustion]) -> Generator[tuple[Exhaustion, ProofAttempt], None, None]:
        """The long ones come last."""
        logged = [row for row in rows if (row, None) in self.log.seconds]
        yield from ((row, ProofAttempt("proved", is_from_log=True)) for row in logged)
        for row, attempt in self._attempts([row for row in rows if row not in logged]):
            if attempt.verdict == "proved":
                self.log.add(row, None, attempt.seconds or 0)
            yield row, attempt
