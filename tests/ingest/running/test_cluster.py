import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import CancelledError
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from unittest import mock

import distributed
import pytest

from ingest.errors import InputError
from ingest.job import Job
from ingest.running.cluster import Cluster
from ingest.running.pool import warm_up
from ingest.running.worker import DIGEST, source_digest
from tests.support.helpers import ROOT, dump, sql

INGEST = ("ingest", "--q", "11", "--q", "13", "--family", "chan-xiong")


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextmanager
def started(*words, **options):
    command = [sys.executable, *words]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
# Dask's command, on a machine where catalog is not installed.
WITHOUT_CATALOG = """
import sys
from dask.__main__ import main

class Hide:
    def find_spec(self, name, *_):
        if name in ("ingest", "catalog"):
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)

sys.meta_path.insert(0, Hide())
main()
"""


@pytest.fixture
def scheduler(tmp_path):
    """A real one on loopback. It has no catalog, and needs none."""
    notice = tmp_path / "scheduler.json"
    words = ("-c", WITHOUT_CATALOG, "scheduler", *LOOPBACK, "--port", "0", "--scheduler-file", str(notice))
    with started(*words) as process:
        wait_until(lambda: notice.exists() and notice.read_text().endswith("}"))
        address = json.loads(notice.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            yield address, process, client


def worker(address, dask=("-m", "dask"), cwd=None):
    return started(*dask, "worker", address, *LOOPBACK, "--nthreads", "1", "--no-nanny", cwd=cwd)


@pytest.fixture
def cluster(scheduler):
    address, _, client = scheduler
    warm_up()
    with worker(address) as first, worker(address) as second:
        client.wait_for_workers(2, timeout=240)
        yield address, [first, second], client


def test_a_cluster_that_loses_a_worker_gives_the_catalogue_of_a_local_run(run, cluster):
    address, workers, client = cluster
    with started("-m", "catalog", *INGEST, "--scheduler", address, "--db", "cluster.db") as ingest:
        wait_until(lambda: all(client.processing().values()))
        workers[0].kill()
        assert ingest.wait(240) == 0
    assert len(client.nthreads()) == 1
    assert run(*INGEST, "--db", "local.db").status == 0
    assert dump("cluster.db") == dump("local.db") and sql("local.db", "select count(*) > 250 from codes") == [(1,)]

    for words in (("search", "--q", 2, "--max-n", 3, "--max-degree", 1), ("refine",)):
        assert (
            run(*words, "--scheduler", address, "--db", "cluster.db").status == run(*words, "--db", "local.db").status
        )
    assert dump("cluster.db") == dump("local.db")


def test_an_unreachable_scheduler_is_explained_and_creates_nothing(run):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))  # bound but not listening, so nothing else can be there
        result = run("ingest", "--q", 5, "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert result.status == 2 and "No Dask scheduler answers" in result.err
    assert not Path("catalog.db").exists()


def test_a_scheduler_of_another_version_is_named(run, monkeypatch):
    """The identity of Dask 2023.3 takes no arguments, so that today's client cannot connect to it."""
    options = {"n_workers": 0, "processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster:
        cluster.scheduler.handlers["identity"] = lambda required_by_no_client: None
        cluster.scheduler.handlers["versions"] = lambda: {"packages": {"distributed": "2023.3.2"}}
        result = run("ingest", "--q", 5, "--scheduler", cluster.scheduler_address)
    assert result.status == 2 and "runs Dask 2023.3.2, and this machine has" in result.err


def copy_of_ingest(folder):
    return shutil.copytree(ROOT / "ingest", folder / "ingest", ignore=shutil.ignore_patterns("__pycache__"))


def test_the_digest_follows_sources_and_data_and_nothing_else(tmp_path):
    package = copy_of_ingest(tmp_path)
    (package / "__pycache__").mkdir()
    for stray in ("__pycache__/kernel.nbi", ".DS_Store", "cells.py~"):
        (package / stray).write_text("x")
    (package / "cells.py").write_bytes((package / "cells.py").read_bytes().replace(b"\n", b"\r\n"))
    digests = [source_digest(package)]
    for name in ("cells.py", "constructions/data/published.csv", "claims/printed/sgr.toml", "new.py"):
        with (package / name).open("a") as file:
            file.write("#")
        digests.append(source_digest(package))
    assert digests[0] == DIGEST and len(set(digests)) == 5


JOB = Job("construct", "sgr", {}, 1)


def test_unfit_workers_are_refused_at_the_start_and_when_they_join_later(run, scheduler, tmp_path):
    address, _, client = scheduler
    with (copy_of_ingest(tmp_path / "other") / "cells.py").open("a") as file:
        file.write("# another commit\n")
    shutil.rmtree(copy_of_ingest(tmp_path / "released") / "running")
    with closing(Cluster(address)) as early, ExitStack() as stack:
        stack.enter_context(worker(address, ("-c", WITHOUT_CATALOG)))
        stack.enter_context(worker(address, cwd=tmp_path / "other"))
        stack.enter_context(worker(address, cwd=tmp_path / "released"))
        client.wait_for_workers(3, timeout=240)
        with pytest.raises(InputError, match=r"The worker at tcp://127\S+ (does not have|has an older|runs another)"):
            list(early.run([JOB]))
        result = run("ingest", "--q", 5, "--scheduler", address)
        assert result.status == 2 and not Path("catalog.db").exists()
        for cause in ("does not have catalog", "has an older version", "runs another version", *client.nthreads()):
            assert cause in " ".join(result.err.split())


def test_each_failure_is_named_for_its_cause(scheduler, monkeypatch):
    address, process, _ = scheduler
    monkeypatch.setattr("ingest.running.cluster._POLL_SECONDS", 0.1)
    with closing(Cluster(address)) as cluster:
        with (
            mock.patch("ingest.running.cluster._WORKER_WAIT_SECONDS", 0.1),
            pytest.raises(InputError, match="no worker"),
        ):
            list(cluster.run([JOB]))
        for error, message in (
            (RuntimeError("bad graph"), "failed with RuntimeError: bad"),
            (CancelledError(), "cancel"),
        ):
            with mock.patch("distributed.Future.result", side_effect=error), pytest.raises(InputError, match=message):
                list(cluster.run([JOB]))
        threading.Timer(0.3, process.kill).start()
        with pytest.raises(InputError, match="went away"):
            list(cluster.run([JOB]))


def test_a_cluster_whose_workers_are_paused_for_memory_is_given_up(monkeypatch):
    def pause(dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = False  # or it would resume at once
        dask_worker.status = distributed.core.Status.paused

    monkeypatch.setattr("ingest.running.cluster._POLL_SECONDS", 0.2)
    monkeypatch.setattr("ingest.running.cluster._WORKER_WAIT_SECONDS", 1)
    options = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=1, **options) as local,
        closing(Cluster(local.scheduler_address)) as cluster,
    ):
        cluster._client.run(pause)
        with pytest.raises(InputError, match="paused for lack of memory"):
            list(cluster.run([Job("construct", "any", {}, 1)]))
