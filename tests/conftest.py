import shutil

import pytest
from hypothesis import settings

from tests.support.commands import run_command

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """No test may find, or write to, the catalogue of whoever runs it."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CATALOG_DB", raising=False)


@pytest.fixture
def run():
    return run_command


@pytest.fixture(scope="session")
def gf8_original(tmp_path_factory):
    path = tmp_path_factory.mktemp("gf8") / "catalog.db"
    assert run_command("ingest", "--q", 8, "--db", path).status == 0
    return path


@pytest.fixture
def gf8(gf8_original, tmp_path):
    """A private copy of the GF(8) catalogue, where `run` finds it."""
    return shutil.copy(gf8_original, tmp_path / "catalog.db")
