"""How long work tells whoever waits for it how far it is."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

Item = TypeVar("Item")
# Takes how many steps are done, and a remark such as the time that is left.
Advance = Callable[[int, str], None]


class Observer:
    """This one ignores everything. The terminal's prints."""

    def say(self, text: str) -> None:
        """A remark that should not wait for the end."""

    @contextmanager
    def stage(self, title: str, steps: int) -> Iterator[Advance]:
        yield lambda _done, _remark: None

    def track(self, items: Iterable[Item], steps: int, title: str) -> Generator[Item, None, None]:
        with self.stage(title, steps) as advance:
            for done, item in enumerate(items, 1):
                yield item
                advance(min(done, steps), "")
