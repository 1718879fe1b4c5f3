import os
import shutil

import pytest
from hypothesis import HealthCheck, settings

from dashboard.serve import give_way_to_loads
from pipelines.operations.demo import load_demo
from pipelines.warehouse.store import Warehouse
from tests.helpers import ANNEX, load

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=60, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure():
    """A dashboard lowers its priority. Tests that kept theirs would starve the one that a browser test has started."""
    give_way_to_loads()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has everything that a test can need, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("WAGONLIFE_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"Skips are not allowed here: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test can reach the real data folder."""
    monkeypatch.setenv("WAGONLIFE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("WAGONLIFE_LANG", "en")
    monkeypatch.setenv("WAGONLIFE_DEBUG", "1")
    return tmp_path / "home"


@pytest.fixture(scope="session", autouse=True)
def _start_from_an_empty_warehouse(tmp_path_factory):
    """Making the tables and views takes seconds, so it is done once, and each new warehouse starts as a copy."""
    empty = Warehouse(tmp_path_factory.mktemp("empty"))
    with empty.write():
        pass
    next_version = Warehouse.next_version
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Warehouse, "next_version", lambda self, source: next_version(self, source or empty.current()))
        yield


@pytest.fixture
def warehouse(home):
    return Warehouse(home)


@pytest.fixture(scope="session")
def annex_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("annex")
    load(Warehouse(home), ANNEX)
    return home


@pytest.fixture(scope="session")
def demo_home(tmp_path_factory):
    home = tmp_path_factory.mktemp("demo")
    load_demo(Warehouse(home), "tester")
    return home


@pytest.fixture
def annex(annex_home, home):
    """A warehouse of the test's own, with the standard's example in the fleet `main`."""
    return Warehouse(shutil.copytree(annex_home, home))


@pytest.fixture
def demo(demo_home, home):
    return Warehouse(shutil.copytree(demo_home, home))


@pytest.fixture
def write(tmp_path):
    """Writes lines to a new file."""

    def write(*lines, name=None, encoding="utf-8"):
        path = tmp_path / (name or f"file{len(list(tmp_path.iterdir()))}.csv")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n", encoding=encoding)
        return path

    return write
