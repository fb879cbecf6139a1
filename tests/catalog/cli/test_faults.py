"""Real processes, killed, starved of space or memory, or racing each other."""

import json
import multiprocessing
import os
import random
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from catalog.store import collector
from ingest.running.pool import warm_up
from tests.support.commands import run_command
from tests.support.helpers import dump, sql

INGEST = ("ingest", "--q", "9", "--family", "chan-xiong")
# Small batches, so that a good part of the run is spent inside transactions.
SMALL_BATCHES = "import catalog.store.collector as c; c._BATCH_SIZE = 3; import catalog.cli; catalog.cli.main()"


def start(*words, **options):
    command = [sys.executable, "-c", SMALL_BATCHES, *map(str, words)]
    return subprocess.Popen(command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True, **options)


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    warm_up()
    path = tmp_path_factory.mktemp("undisturbed") / "catalog.db"
    assert run_command(*INGEST, "--db", path).status == run_command("verify", "--db", path).status == 0
    return dump(path), path.stat().st_size


def wait_for_size(process, size):
    """Progress, not time, marks the moment, so that it falls inside the run on any machine."""
    while process.poll() is None and not (Path("catalog.db").exists() and Path("catalog.db").stat().st_size >= size):
        time.sleep(0.001)


def assert_a_rerun_completes_it(run, undisturbed):
    assert sql("catalog.db", "pragma integrity_check") == [("ok",)]
    assert run(*INGEST, "--jobs", 1).status == 0
    assert dump("catalog.db") == undisturbed[0]


class Forked(multiprocessing.get_context("fork").Process):
    """The ingest as a process that has its kernels loaded already, which saves seconds a kill."""

    def run(self):
        collector._BATCH_SIZE = 3
        run_command(*INGEST)

    def poll(self):
        return self.exitcode


@pytest.mark.parametrize("seed", range(1, 20, 4))
def test_a_killed_ingest_is_completed_by_a_rerun(run, undisturbed, seed):
    rng, process, (ended, held_open) = random.Random(seed), Forked(), os.pipe()
    process.start()
    os.close(held_open)
    wait_for_size(process, undisturbed[1] * 0.85 * max(seed - 2 + rng.random(), 0) / 18)
    time.sleep(rng.random() * 0.01)
    process.kill()
    with os.fdopen(ended) as pipe:
        pipe.read()  # ends only when the orphaned workers have gone too
    process.join()
    assert process.exitcode == -signal.SIGKILL
    assert_a_rerun_completes_it(run, undisturbed)


@pytest.mark.parametrize("progress", [0, 0.5, 0.7])
def test_ctrl_c_keeps_the_work_and_shows_no_traceback(run, undisturbed, progress):
    with start(
        *INGEST, start_new_session=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        wait_for_size(process, undisturbed[1] * progress)
        os.killpg(process.pid, signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert_a_rerun_completes_it(run, undisturbed)


INTERRUPT = "import os, signal; interrupt = lambda *_: os.killpg(0, signal.SIGINT)\n"
MOMENTS = {
    "a worker starts": "os.register_at_fork(after_in_child=interrupt)",
    "the pool forks": "os.register_at_fork(after_in_parent=interrupt)",
    "LLVM asks for a cached kernel": (
        "from numba.core.codegen import CPUCodeLibrary as Library; hook = Library._object_getbuffer_hook\n"
        "Library._object_getbuffer_hook = lambda module: interrupt() or hook(module)"
    ),
}


@pytest.mark.parametrize("moment", MOMENTS)
def test_nor_does_one_that_comes_where_python_cannot_raise_it(undisturbed, moment, tmp_path):
    script = f"{INTERRUPT}signal.signal(signal.SIGINT, signal.default_int_handler)\n{MOMENTS[moment]}\n{SMALL_BATCHES}"
    command = [sys.executable, "-c", script, *INGEST, "--jobs", "2", "--db", tmp_path / "catalog.db"]
    result = subprocess.run(command, capture_output=True, text=True, start_new_session=True, check=False)
    assert (result.returncode, "Traceback" in result.stderr) == (130, False)


@pytest.mark.parametrize("room", [0.1, 0.7])
def test_a_full_disk_is_explained_and_loses_nothing(run, undisturbed, room):
    limit = int(undisturbed[1] * room)
    with start(*INGEST, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))) as process:
        message = process.stderr.read()
    assert process.returncode == 2 and "disk" in message and "Traceback" not in message
    assert_a_rerun_completes_it(run, undisturbed)


def test_two_ingests_at_once_give_one_whole_catalogue(run, undisturbed):
    with start(*INGEST) as first, start(*INGEST) as second:
        assert (first.wait(), second.wait()) == (0, 0)
    assert dump("catalog.db") == undisturbed[0] and run("verify", "--jobs", 1).status == 0


OVERSIZED = {
    "exponent": "1, D^999999999",
    "tower": "1, (((1+D)^99)^99)^99",
    "work": ",".join(f"(1+D+D^2)^200(1+D)^{power}+D^{shift}" for power in range(20) for shift in range(25)),
    "columns": "1," * 400_000,
    "rows": "1,0\n" * 400_000,
    "nesting": "[" * 100_000,
    "text": "1+" * 4_000_000,
    "file": " " * (17 << 20),
    "json lists": '{"q": 2, "generator": [' + "[]," * 5_000_000 + "[]]}",
    "json degree": json.dumps({"q": 2, "generator": [[[1], [0] * 10**6 + [1]]]}),
    "alist": "999999 999999\n1 1\n1\n1\n1\n",
    "field": json.dumps({"q": 2**61 - 1, "generator": [[1, 1]]}),
}


ADD_EACH = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (1 << 30,) * 2)
from catalog.cli import main
for name in sys.argv[1:]:
    try:
        main(["add", name])
    except SystemExit as stop:
        print(f"\\0{stop.code}\\0", end="", file=sys.stderr)
"""


def test_input_past_a_limit_is_refused_under_a_memory_cap(run):
    for kind, text in OVERSIZED.items():
        Path(kind).write_text(text)
    *said, rest = subprocess.run([sys.executable, "-c", ADD_EACH, *OVERSIZED], capture_output=True).stderr.split(b"\0")
    for kind, message, status in zip(OVERSIZED, said[::2], said[1::2], strict=True):
        assert status == b"2" and message.startswith(b"Error: "), kind
    assert not rest and not Path("catalog.db").exists()


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    blocked = tmp_path / "a file"
    blocked.touch()
    environment = os.environ | {
        "NUMBA_CACHE_DIR": str(blocked),
    }
    only_that_folder = "from numba.core.caching import CacheImpl; del CacheImpl._locator_classes[1:]; "
    script = (
        f"{only_that_folder}import logging, numpy; logging.basicConfig(level='INFO'); "
        "from ingest.algebra.polynomial import row_degrees; print(row_degrees(numpy.ones((1, 3, 2), numpy.uint8)))"
    )
    result = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert result.stdout == "[2]\n" and "set NUMBA_CACHE_DIR" in result.stderr
