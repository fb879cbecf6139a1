"""Puts off imports until they are used: numba and SQLAlchemy take longer to load than a query takes to answer."""

import builtins
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from types import SimpleNamespace
from typing import Any

_ONE_BLOCK_AT_A_TIME = threading.Lock()


class _Deferred:
    """Stands for a module, a class or a function, and loads it at its first use."""

    def __init__(self, load: Callable[[], Any]) -> None:
        self._load = cache(load)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("__"):  # doctest and typing probe for these
            raise AttributeError(key)
        return getattr(self._load(), key)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._load()(*arguments, **options)

    def __instancecheck__(self, instance: object) -> bool:
        return isinstance(instance, self._load())


def _member(module: str, name: str) -> Any:
    return getattr(__import__(module, fromlist=[name]), name)


@contextmanager
def deferred() -> Iterator[None]:
    """The imports in this block are made when their names are first used. mypy and import-linter see them as usual.

    It is for modules, classes and functions. Reach a constant or an exception through its module, and quote an
    annotation that joins a deferred class with `|`.

    >>> with deferred():
    ...     from no_such_module import anything
    >>> anything()
    Traceback (most recent call last):
    ModuleNotFoundError: No module named 'no_such_module'
    """
    caller = sys._getframe(2).f_globals  # past contextlib's frame

    def defer(module: str, scope: Any = None, inner: Any = None, names: Sequence[str] = (), level: int = 0) -> Any:
        if not names:
            return _Deferred(partial(import_module, module))
        return SimpleNamespace(**{name: _Deferred(partial(_member, module, name)) for name in names})

    def choose(*given: Any, **options: Any) -> Any:
        """Another thread may import meanwhile."""
        return (defer if given[1:] and given[1] is caller else usual)(*given, **options)

    with _ONE_BLOCK_AT_A_TIME:
        usual, builtins.__import__ = builtins.__import__, choose
        try:
            yield
        finally:
            builtins.__import__ = usual
