"""A file that is locked, or that its owner has added to, gets a message and no traceback."""

import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from functools import partial

import pytest

from catalog.store.file.database import Database
from catalog.web.publishing.folder import drafting
from tests.support.helpers import DATA, dump, sql


def test_a_command_says_that_it_waits_for_a_lock_and_hears_ctrl_c(gf8):
    words = [sys.executable, "-m", "catalog", "best", "--q", "8", "--db", gf8]
    with closing(sqlite3.connect(gf8)) as holder:
        holder.execute("begin exclusive")
        listening = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a job in the background ignores it
        with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=listening) as command:
            assert "is locked by another program. Waiting" in command.stderr.readline()
            command.send_signal(signal.SIGINT)
            assert command.wait(60) == 130 and "Traceback" not in command.stderr.read()


@pytest.mark.parametrize(
    "action",
    ["select raise(abort, 'no more')", "insert into gone values (1)", "select nothing()", "insert into one values (1)"],
)
def test_a_failing_trigger_is_named(run, gf8, action):
    with closing(sqlite3.connect(gf8)) as connection:
        connection.executescript("create table one (x unique); insert into one values (1)")
        connection.executescript(
            f"create trigger mine after insert on codes begin {action.replace('nothing', 'f')}; end"
        )
    before, result = dump(gf8), run("add", "--matrix", "1, 1+D")
    assert result.status == 2 and "trigger that was added to it (mine)" in result.err and dump(gf8) == before


@pytest.mark.parametrize("name", ["codes", "best_codes", "best_profiles"])
def test_an_upgrade_keeps_a_trigger_that_is_named_like_a_table(tmp_path, name):
    old = shutil.copy(DATA / "schema_0001.sqlite", tmp_path / "old.db")
    sql(old, f"create trigger {name} after insert on best_codes begin select 1; end")
    Database(old).upgrade()
    assert sql(old, "select name from sqlite_master where type = 'trigger'") == [(name,)]


def test_an_sqlite_that_is_too_old_is_named(run, gf8, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    result = run("best", "--q", 8)
    assert result.status == 2 and "needs 3.35 or later" in result.err


def test_a_second_publish_into_one_folder_is_refused_and_the_first_goes_on(run, gf8, tmp_path):
    with drafting(tmp_path / "site") as draft:
        (draft / "index.html").write_text("first")
        result = run("publish", "site", "--url", "https://example.org/")
    assert result.status == 2 and "Another `catalog publish` is writing site" in result.err
    assert (tmp_path / "site" / "index.html").read_text() == "first"
