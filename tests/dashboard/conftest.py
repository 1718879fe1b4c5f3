import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from dashboard.key import issue_link
from tests.dashboard.browsing import Visit, serving

_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("WAGONLIFE_CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("no Chromium on PATH or in WAGONLIFE_CHROMIUM")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program, args=_QUIET)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """Its data folder is a link, which each test points to its own."""
    link = tmp_path_factory.mktemp("server") / "home"
    link.symlink_to(tmp_path_factory.mktemp("first"), target_is_directory=True)
    with serving(link) as address:
        yield address, link


@pytest.fixture
def visit(browser, server, home):
    """The owner's browser on a real server over the test's data folder. No request may go anywhere else."""
    address, link = server
    home.mkdir(exist_ok=True)
    link.unlink(missing_ok=True)
    link.symlink_to(home, target_is_directory=True)
    with browser.new_context(viewport={"width": 1400, "height": 1600}) as context:
        context.request.get(issue_link(home, address))
        visit = Visit(context.new_page(), address)
        yield visit
        assert visit.requests
        assert [url for url in visit.requests if not url.startswith((address, "data:", "blob:"))] == []
