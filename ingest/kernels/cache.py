"""Keeps compiled kernels on disk.

numba's own cache stamps a kernel with its file alone, though the kernels that it calls are compiled into it, and its
index can be left pointing at the wrong code. Here each compiled kernel is one file, named by all that went into it and
headed by a checksum. A file that is missing, outdated or damaged is only a reason to compile again.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, serialize
from numba.core.runtime import rtsys

if sys.platform != "win32":
    import fcntl

# Types whose operators are compiled into the kernels that take them, with the function that defines those.
OVERLOADED: dict[str, Any] = {}


def _hash(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]


def _parts(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _parts(constant)


def _describe(value: Any, names: list[str]) -> str:
    """What a kernel takes in when it names this global."""
    function = getattr(value, "py_func", None) or getattr(value, "_defn", value)  # a kernel, or an intrinsic
    if isinstance(function, FunctionType) and function.__module__.startswith("ingest."):
        return digest(function) + repr(getattr(value, "targetoptions", None))
    if isinstance(value, ModuleType) and value.__name__.startswith("ingest."):
        return repr([_describe(vars(value)[name], []) for name in names if name in vars(value)])
    if isinstance(value, np.ndarray | np.generic):
        return str(value.tobytes().hex())
    return repr(value if isinstance(value, int | float | str | tuple) else getattr(value, "_fields", None))


@cache
def digest(function: FunctionType) -> str:
    """Of the function's code, and of every kernel and constant that it uses, however indirectly."""
    parts = list(_parts(function.__code__))
    names = [name for part in parts for name in part.co_names]
    constants = [constant for part in parts for constant in part.co_consts if not isinstance(constant, CodeType)]
    used = [_describe(function.__globals__.get(name), names) for name in names if name != function.__name__]
    return _hash(([part.co_code for part in parts], names, constants, used))


def _describe_type(kind: Any) -> object:
    """A named tuple's own text lacks its field names and its operators."""
    if not hasattr(kind, "fields"):
        return str(kind)
    name = kind.instance_class.__name__
    return name, kind.fields, name in OVERLOADED and digest(OVERLOADED[name]), [*map(_describe_type, kind.types)]


class KernelCache:
    """What a numba dispatcher asks of its cache."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    @cached_property
    def _packer(self) -> Any:
        """None if numba finds no folder that it may write to."""
        with suppress(RuntimeError):
            return caching.CompileResultCacheImpl(self._kernel.py_func)

    @property
    def cache_path(self) -> str | None:
        return self._packer.locator.get_cache_path() if self._packer else None

    def _path(self, *suffixes: str) -> Path:
        function = self._kernel.py_func
        name = function.__module__.rpartition(".")[2], function.__name__, sys.implementation.cache_tag, *suffixes
        return Path(str(self.cache_path), ".".join(name))

    def _file(self, signature: Any) -> Path:
        version = _hash((_describe(self._kernel, []), numba.__version__))
        target = self._kernel.targetctx.codegen().magic_tuple()
        return self._path(version, _hash(([*map(_describe_type, signature)], target)), "nbc")

    def lacks(self, signature: Any) -> bool:
        """Whether the kernel could be in the cache, and is not."""
        return bool(self._packer) and not self._file(signature).exists()

    @contextmanager
    def turn(self, signature: Any) -> Iterator[None]:
        """Waits while another process compiles this kernel. Calls form no cycle, so no wait is endless."""
        with ExitStack() as stack:
            if sys.platform != "win32" and self.lacks(signature):
                with suppress(OSError):
                    fcntl.flock(stack.enter_context(self._path("lock").open("a")), fcntl.LOCK_EX)
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Machine code needs numba's runtime alone. Refreshing the context would spend a second on loading the compiler.
        rtsys.initialize(context)
        with suppress(OSError, ImportError, AttributeError):  # the last two: it names a class that has moved
            content = self._file(signature).read_bytes() if self._packer else b""
            if content[:32] == hashlib.sha256(content[32:]).digest():
                return self._packer.rebuild(context, pickle.loads(content[32:]))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not (self._packer and self._packer.check_cachable(compiled)):
            return
        content, path = serialize.dumps(self._packer.reduce(compiled)), self._file(signature)
        partial = path.with_suffix(f".{os.getpid()}.nbc")
        with suppress(OSError):  # a full disk must not fail the search that needed the kernel
            for other in path.parent.glob(self._path("*", "nbc").name):
                if not other.name.startswith(path.name.rsplit(".", 2)[0]):  # of another version
                    other.unlink()
            try:
                partial.write_bytes(hashlib.sha256(content).digest() + content)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
