"""Compiles the numba kernels on first use, reports the wait, and keeps it off the budget."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.codegen import JitEngine
from numba.core.compiler_lock import global_compiler_lock
from numba.core.types.misc import unliteral
from numba.core.typing.templates import infer_global
from numpy.typing import NDArray

from ingest.interrupts import uninterrupted
from ingest.kernels.cache import KernelCache

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

RANDOM_PERIOD = 2147483647
_REPORT_SECONDS = 4
# Each is called once, when a kernel turns out to be missing from the cache.
BEFORE_COMPILING: list[Callable[[], None]] = []
# LLVM calls back into Python there, for a kernel that it loads or has just compiled.
JitEngine.finalize_object = uninterrupted()(JitEngine.finalize_object)


def _dispatcher(function: Callable[..., Any], **options: bool) -> Any:
    compiled = numba.njit(error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    template = compiled.get_call_template
    # Otherwise it is compiled again for each constant that a kernel passes to it.
    compiled.get_call_template = lambda given, named: template(tuple(map(unliteral, given)), named)
    return compiled


def _compiled(function: Function, **options: bool) -> Function:
    compiled = _dispatcher(function, nogil=True, **options)
    compiled._cache = KernelCache(compiled)
    compile_now = compiled.compile

    def compile_in_turn(signature: Any) -> Any:
        if BEFORE_COMPILING and compiled._cache.lacks(signature):
            BEFORE_COMPILING.pop()()
        with global_compiler_lock, compiled._cache.turn(signature):
            return compile_now(signature)

    compiled.compile = compile_in_turn
    return cast(Function, compiled)


def kernel(function: Function) -> Function:
    """Kernels release the GIL, so threads can share a search or stop it."""
    return _compiled(function, _nrt=True)


def uncounted(function: Function) -> Function:
    """A kernel without numba's reference counts. It borrows all its arrays, and may neither make nor return one.

    It compiles sooner, and runs faster: in a loop with many branches numba cannot prune those atomic counts.
    """
    return _compiled(function, _nrt=False)


def entrance(function: Function, *samples: object) -> Function:
    """A kernel for arguments of just these types, compiled now. Testing them would be most of a short call."""
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, samples))))


def subroutine(function: Function, **options: bool) -> Function:
    """As `uncounted`, for kernels alone to call. That spares compiling an entrance from Python.

    numba's `register_jitable` would compile it again for each set of options that its callers have.
    """
    compiled = _dispatcher(function, _nrt=False, no_cpython_wrapper=True, **options)
    vars(function)["compiled"] = compiled  # numba holds it only weakly
    infer_global(function, numba.types.Dispatcher(compiled))
    return function


def inlined(function: Function) -> Function:
    """A subroutine whose machine code is pasted into the kernels which call it."""
    return subroutine(function, forceinline=True)


def inline(function: Function) -> Function:
    """A helper of a few lines whose source is pasted into the kernels which call it, and compiled with each."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


@inline
def next_random(state: int) -> int:
    """Lehmer's generator: results must not depend on a library's choice of algorithm."""
    return state * 48271 % RANDOM_PERIOD


class _Thread(threading.local):
    """The CPU seconds of the threads that worked for this one, less those that it spent on compiling."""

    cpu_offset = 0.0


THREAD = _Thread()


class _CompilerClock(event.Listener):  # type: ignore[misc]
    """Adds up the time under numba's compiler lock, which covers loading from the cache too."""

    def __init__(self) -> None:
        self.depth = 0
        self.since = 0.0
        self.total = 0.0

    def on_start(self, _event: Any) -> None:
        if not self.depth:
            self.since = time.monotonic()
            THREAD.cpu_offset += time.thread_time()
        self.depth += 1

    def on_end(self, _event: Any) -> None:
        if self.depth == 1:
            self.total += time.monotonic() - self.since
            THREAD.cpu_offset -= time.thread_time()
        self.depth -= 1


class _CompilerReport(event.Listener):  # type: ignore[misc]
    """Explains the wait when a kernel is not in the cache, and then says every few seconds how far it has come."""

    began = told = 0.0
    count = 0

    def on_start(self, compiling: Any) -> None:
        compiled, now, say = compiling.data["dispatcher"], time.monotonic(), logging.getLogger("ingest").info
        if not compiled.py_func.__module__.startswith("ingest."):
            return
        if not self.count:
            self.began = self.told = now
            if compiled._cache.cache_path:
                say("Compiling kernels. They are cached, so later runs start at once.")
            else:
                say("Compiling kernels. No folder can hold their cache; set NUMBA_CACHE_DIR to one.")
        elif now > self.told + _REPORT_SECONDS:
            self.told, module = now, compiled.py_func.__module__.removeprefix("ingest.")
            say(f"  {now - self.began:3.0f} s: compiling kernel {self.count + 1}, in {module}")
        self.count += 1

    def on_end(self, _event: Any) -> None:
        """Required of a listener."""


_CLOCK = _CompilerClock()
event.register("numba:compiler_lock", _CLOCK)
event.register("numba:compile", _CompilerReport())


def working_clock() -> float:
    """Seconds on a clock that stands still while numba compiles."""
    return (_CLOCK.since if _CLOCK.depth else time.monotonic()) - _CLOCK.total
