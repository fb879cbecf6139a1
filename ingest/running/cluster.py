"""Runs jobs on a Dask cluster. Workers return certificates; they never touch the catalogue."""

import asyncio
import importlib
import inspect
import logging
import pickle
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from typing import NoReturn

from ingest.errors import InputError, require
from ingest.job import Job, Outcome
from ingest.running import worker
from ingest.running.pool import WINDOW, Outcomes

try:
    import distributed
except ImportError:
    _HAS_DASK = False
else:
    _HAS_DASK = True

_CONNECT_SECONDS = 5
_WORKER_WAIT_SECONDS = 60
_POLL_SECONDS = 5
_WORKERS_NAMED = 3
_PAUSED = "no worker but those that are paused for lack of memory"


def _guarded_runner() -> Callable[[bytes | None], bytes | str]:
    """A function that gives a job's pickled outcome, or says why this worker is unfit. With no job it only checks.

    It is a closure that refers to nothing of ours, so Dask sends it whole, and it runs where catalog is absent.
    """
    module_name, expected = worker.__name__, worker.DIGEST

    def run(job: bytes | None) -> bytes | str:
        try:
            module = importlib.import_module(module_name)
        except Exception as error:
            missing = error.name if isinstance(error, ModuleNotFoundError) else None
            if missing == "ingest":
                fault = "does not have catalog installed"
            elif missing and f"{module_name}.".startswith(f"{missing}."):
                fault = f"has an older version of catalog, or another `ingest` on its path ({error})"
            else:
                fault = f"cannot load catalog ({type(error).__name__}: {error})"
        else:
            if expected == module.DIGEST:
                return b"" if job is None else bytes(module.run_pickled(job))
            fault = f"runs another version of catalog (its sources are {module.DIGEST}, and ours {expected})"
        return fault if job is None else f"{distributed.get_worker().address} {fault}"

    return run


def _refuse(faults: Sequence[str]) -> NoReturn:
    named = " ".join(f"The worker at {fault}." for fault in faults[:_WORKERS_NAMED])
    more = f" {len(faults)} workers are unfit in all." if len(faults) > _WORKERS_NAMED else ""
    raise InputError(
        f"{named}{more} Install this version there with `pip install '.[cluster]'`, restart the worker, and run "
        "this again. Finished work is stored."
    )


async def _scheduler_version(address: str) -> str:
    async with distributed.rpc(address, timeout=_CONNECT_SECONDS) as scheduler:
        return str((await asyncio.wait_for(scheduler.versions(), _CONNECT_SECONDS))["packages"]["distributed"])


def _connect(address: str) -> "distributed.Client":
    class Client(distributed.Client):  # type: ignore[misc]
        def __del__(self) -> None:
            """Dask's own waits on a client that never connected, and then prints a traceback."""

    try:
        with ThreadPoolExecutor(1) as thread:  # a notebook's own thread already runs a loop
            version = thread.submit(asyncio.run, _scheduler_version(address)).result()
    except Exception as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`, and give "
            "the address that it prints."
        ) from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"The scheduler at {address} runs Dask {version}, and this machine has {distributed.__version__}. They "
            f"could not connect ({error}). Install the same version on every machine, and restart the scheduler."
        ) from None


class Cluster:
    """A connection to a scheduler. It is made at once, so that a wrong address or worker fails before any work."""

    def __init__(self, address: str) -> None:
        require(_HAS_DASK, "--scheduler needs Dask. In the checkout, run: pip install '.[cluster]'")
        self._address, self._runner = address, _guarded_runner()
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its tracebacks would repeat our messages
        self._client = _connect(address)
        try:
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._client.close()

    def threads(self) -> int:
        with self._explained():
            return max(int(sum(self._client.nthreads().values())), 1)

    def _check_workers(self) -> None:
        """One that cannot be asked now, or joins later, is checked with each job that it takes."""
        with self._explained():
            answers = self._client.run(self._runner, None, on_error="ignore")
        if faults := [f"{name} {answer}" for name, answer in sorted(answers.items()) if isinstance(answer, str)]:
            _refuse(faults)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            is_cut_off = isinstance(error, OSError) or getattr(error, "reason", "") == "scheduler-connection-lost"
            if is_cut_off or self._client.status != "running":
                cause = f"The scheduler at {self._address} went away, or the connection to it was lost."
            elif isinstance(error, CancelledError):
                cause = f"The jobs were cancelled on the cluster at {self._address} ({error})."
            else:
                cause = (
                    f"The cluster at {self._address} failed with {type(error).__name__}: {error}. "
                    "See its logs, and check that every machine has the same Python and Dask."
                )
            raise InputError(f"{cause} Finished work is stored; run this again to go on.") from None

    def _workers(self) -> dict[str, dict[str, object]]:
        """Asked afresh: the client's own list is old, and holds only the first few."""
        takes_count = "n_workers" in inspect.signature(self._client.scheduler_info).parameters
        return dict(self._client.scheduler_info(**({"n_workers": -1} if takes_count else {}))["workers"])

    def _outcome(self, job: Job, future: "distributed.Future[bytes | str]") -> Outcome:
        idle, command = 0, f"dask worker {self._address} --nworkers -1 --nthreads 1"
        while True:
            try:
                answer = future.result(_POLL_SECONDS)
                break
            except distributed.KilledWorker:
                return Outcome(job, error="the workers that ran it died, perhaps for lack of memory; see their logs")
            except TimeoutError:
                states = [each["status"] for each in self._workers().values()]
                idle = 0 if "running" in states else idle + _POLL_SECONDS
            lack, remedy = (_PAUSED, f"{command} --memory-limit 0") if "paused" in states else ("no worker", command)
            if idle == _POLL_SECONDS:
                logging.getLogger("ingest").info(f"Waiting for a worker, as there is {lack}: {remedy}")
            require(idle < _WORKER_WAIT_SECONDS, f"{self._address} has {lack}. Start one with `{remedy}`.")
        if isinstance(answer, str):
            _refuse([answer])
        outcome: Outcome = pickle.loads(answer)
        return outcome

    def run(self, jobs: Sequence[Job]) -> Outcomes:
        """Outcomes in the order of the jobs. The scheduler gives a dead worker's jobs to the others."""
        waiting = deque(jobs)
        running: deque[tuple[Job, distributed.Future[bytes | str]]] = deque()
        with self._explained():
            window = WINDOW * max(self.threads(), 2)
            while waiting or running:
                while waiting and len(running) < window:
                    job = waiting.popleft()
                    running.append((job, self._client.submit(self._runner, pickle.dumps(job), pure=False)))
                yield self._outcome(*running.popleft())
