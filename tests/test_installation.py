"""What can go wrong between the package and the place where it runs."""

import os
import shutil
import subprocess
import sys
from importlib import import_module

import pytest

import catalog.cli
from tests.support.helpers import ROOT

CALLEE = "from ingest.kernels.jit import kernel\n\n\n@kernel\ndef answer():\n    return {}\n"
CALLER = "from ingest.relay import answer\n" + CALLEE.replace("answer", "ask").format("answer()")


def python(folder, *words, **environment):
    result = subprocess.run(
        [sys.executable, *words], cwd=folder, capture_output=True, text=True, env=os.environ | environment
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.split()


ASK = "from ingest.caller import ask; print(ask(), len(ask.stats.cache_hits))"


@pytest.fixture
def package(tmp_path, monkeypatch):
    """A copy of the compiling machinery, with a kernel that calls another."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    package = tmp_path / "ingest"
    (package / "kernels").mkdir(parents=True)
    for name in ("__init__.py", "interrupts.py", "kernels/__init__.py", "kernels/jit.py", "kernels/cache.py"):
        shutil.copy(ROOT / "ingest" / name, package / name)
    (package / "relay.py").write_text("from ingest.callee import answer\n")
    (package / "caller.py").write_text(CALLER)
    return package


def test_a_cached_kernel_is_compiled_again_when_one_that_it_calls_changes(tmp_path, package):
    seen = []
    for value in (1, 1, 22):
        (package / "callee.py").write_text(CALLEE.format(value))
        seen.append(python(tmp_path, "-c", ASK))
    assert seen == [["1", "0"], ["1", "1"], ["22", "0"]]
    assert len(list(package.glob("__pycache__/caller.*.nbc"))) == 1


@pytest.mark.parametrize("damage", [lambda content: b"", lambda content: content[:-9] + bytes(9)])
def test_a_damaged_cache_heals_itself(tmp_path, package, damage):
    (package / "callee.py").write_text(CALLEE.format(7))
    python(tmp_path, "-c", ASK)
    for path in package.glob("__pycache__/*.nbc"):
        path.write_bytes(damage(path.read_bytes()))
    assert [python(tmp_path, "-c", ASK) for _ in range(2)] == [["7", "0"], ["7", "1"]]


def test_a_family_finds_its_imports_at_their_released_addresses():
    released = {
        "ingest.constructions.family": "Built Family Parameter Recipe Request condition given",
        "ingest.algebra.code": "Code",
        "ingest.algebra.field": "Field field",
        "ingest.algebra.polynomial": "shifted_phases",
        "ingest.algebra.validation": "check_size degree_limit read_modulus",
        "ingest.bounds": "singleton_bound",
        "ingest.cells": "prime_power",
        "ingest.errors": "require",
        "ingest.jit": "Array",
        "ingest.running.job": "Job",
    }
    assert all(hasattr(import_module(module), name) for module, names in released.items() for name in names.split())


def test_a_users_ingest_py_is_not_run_by_the_command(tmp_path):
    (tmp_path / "ingest.py").write_text("raise SystemExit('the wrong ingest')")
    assert "published" in python(tmp_path, "-m", "catalog", "families")


@pytest.mark.parametrize("name", ["ingest.py", "ingest/__init__.py"])
@pytest.mark.parametrize("words", [("-c", "import catalog, ingest; print(ingest.cells())"), None])
def test_a_users_ingest_module_can_use_the_package(tmp_path, name, words):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(
        "def cells():\n    return 'mine'\n\nimport catalog\ncatalog.Catalog\n"
        "if __name__ == '__main__':\n    print(cells())\n"
    )
    assert python(tmp_path, *(words or (name,))) == ["mine"]


def test_each_command_is_in_the_file_of_its_name(run):
    files = {path.stem.replace("_", "-") for path in (ROOT / "catalog" / "cli").glob("[a-z]*.py")}
    listing = run("--help").out
    assert files == set(catalog.cli.COMMANDS) and all(f"\n  {name} " in listing for name in files)
    assert "There is no catalogue" in run("--", "verify").err
