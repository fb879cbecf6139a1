"""Keeps the result of a long read until the file changes, and does not chase a command that goes on writing."""

import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from catalog.store.file.database import Database

Value = TypeVar("Value")

# A read that is quicker than this is always repeated. A longer one waits until the file has rested.
_CHEAP_SECONDS, _REST_SECONDS = 0.02, 3.0


class Reading(NamedTuple, Generic[Value]):
    value: Value
    is_current: bool


class Remembered(Generic[Value]):
    def __init__(self, read: Callable[[Database], Value]) -> None:
        self._read = read
        self._kept = WeakKeyDictionary[Database, tuple[tuple[int, int], float, Value]]()

    def __call__(self, database: Database) -> Reading[Value]:
        status = database.path.stat()
        version = status.st_mtime_ns, status.st_size
        if kept := self._kept.get(database):
            known, cost, value = kept
            if known == version or (cost > _CHEAP_SECONDS and 0 <= time.time() - status.st_mtime < _REST_SECONDS):
                return Reading(value, known == version)
        began = time.thread_time()
        value = self._read(database)
        self._kept[database] = version, time.thread_time() - began, value
        return Reading(value, True)
