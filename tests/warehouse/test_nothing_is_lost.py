"""Real processes: whatever stops a load, the warehouse is in the old state or the new one, whole."""

import os
import signal
import subprocess
import sys

import duckdb
import pytest

from pipelines.errors import RefusalError
from pipelines.simulation.files import write_fleet
from pipelines.simulation.fleet import simulate_fleet
from pipelines.warehouse import schema
from pipelines.warehouse.store import Warehouse
from tests.helpers import ANNEX, PROGRAM, gamma, load, query

STATE = "select (select count(*) from journal_rows), (select count(*) from wagons), (select count(*) from loads)"
OLD = [(16, 10, 1)]
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")

# Loads in forked children, each killed one step later than the one before. A step is a statement or a file operation.
KILLER = """
import os, signal, sys
import great_expectations
from pipelines.cli.main import main
from pipelines.warehouse.session import Session

def child(fatal_step):
    steps = iter(range(1, 10**6))
    def step(*_):
        if next(steps) == fatal_step:
            os.kill(os.getpid(), signal.SIGKILL)
    def counted(function, stride):
        calls = iter(range(10**6))
        def wrapper(*args, **kwargs):
            if next(calls) % stride == 0:
                step()
            return function(*args, **kwargs)
        return wrapper
    Session.execute, Session.close = counted(Session.execute, 16), counted(Session.close, 1)
    os.fsync, os.replace = counted(os.fsync, 1), counted(os.replace, 1)
    main()

for line in sys.stdin:
    if not (pid := os.fork()):
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        child(int(line))
    print(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]), flush=True)
"""


@pytest.fixture
def big(tmp_path):
    """Files to load, and the state after them."""
    fleet = simulate_fleet(400, 8, 1)
    return write_fleet(tmp_path / "big", fleet), [(16 + fleet.journal.height, 410, 3)]


def start(*arguments, **options):
    environment = {name: value for name, value in os.environ.items() if name != "WAGONLIFE_DEBUG"}
    return subprocess.Popen(
        [*map(str, arguments)], env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options
    )


@on_posix
def test_a_kill_at_every_step_of_a_load(annex, big):
    files, new = big
    seen = []
    with start(
        sys.executable, "-c", KILLER, "load", *files, "--fleet", "big", "--json", stdin=subprocess.PIPE
    ) as killer:
        while not seen or seen[-1] == OLD:
            print(len(seen) + 1, file=killer.stdin, flush=True)
            assert int(killer.stdout.readline()) == -signal.SIGKILL
            seen.append(query(annex, STATE))
    assert len(seen) > 8
    assert seen[-1] == new
    load(annex, ANNEX, fleet="after")
    assert {path.suffix for path in annex.folder.iterdir()} == {"", ".duckdb"}


@on_posix
@pytest.mark.parametrize("room", [-100_000, 20_000])
def test_a_full_disk(annex, big, room):
    """A limit on file size fails a write as a full disk does: once in the copy, once in DuckDB."""
    import resource

    limit = annex.current().stat().st_size + room
    process = start(
        PROGRAM,
        "load",
        *big[0],
        "--fleet",
        "big",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    error = process.communicate()[1]
    assert (process.returncode, "Is the disk full?" in error) == (1, True), error
    assert query(annex, STATE) == OLD
    assert len(list(annex.folder.glob("*.duckdb*"))) == 1


def test_two_loads_at_once_under_a_reader(annex, big):
    files, ((rows, _, _),) = big
    with annex.read() as held:
        writers = [start(PROGRAM, "load", *files, "--fleet", name) for name in ("one", "two")]
        seen = set()
        while any(writer.poll() is None for writer in writers):
            seen.update(query(annex, STATE))
        assert held.execute(STATE) == OLD
    assert [(writer.communicate()[1].count("wagonlife:"), writer.returncode) for writer in writers] == [(0, 0), (0, 0)]
    assert query(annex, STATE) == [(2 * rows - 16, 810, 5)]
    assert seen <= {*OLD, (rows, 410, 3), (2 * rows - 16, 810, 5)}


def test_a_newer_warehouse_is_refused_and_left_untouched(annex):
    with duckdb.connect(annex.current()) as future:
        future.execute("update warehouse_state set schema_version = 999").fetchall()
    before = {path: path.read_bytes() for path in annex.folder.iterdir()}
    for attempt in (lambda: gamma(annex), lambda: load(annex, ANNEX, fleet="other")):
        with pytest.raises(RefusalError, match="newer release"):
            attempt()
    assert {path: path.read_bytes() for path in annex.folder.iterdir()} == before


def test_a_migration_runs_once_when_a_reader_first_needs_it(annex, tmp_path, monkeypatch):
    (tmp_path / "next.sql").write_text("create table added as select count(*) as loads from loads;")
    known = schema.migrations()
    monkeypatch.setattr(schema, "migrations", lambda: [*known, tmp_path / "next.sql"])
    assert query(Warehouse(annex.home, may_write=False), "from added") == [(1,)]
    version = annex.current()
    assert (gamma(annex).reading.value, annex.current()) == (29, version)


def test_a_lost_pointer_never_leads_to_an_empty_warehouse_over_the_data(annex):
    load(annex, ANNEX, fleet="second")
    (annex.folder / "CURRENT").unlink()
    with pytest.raises(RefusalError, match="missing or damaged"):
        load(annex, ANNEX)
    assert len(list(annex.folder.glob("*.duckdb"))) == 2
