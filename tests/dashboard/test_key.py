"""With no sharing asked for, the dashboard opens only with the key that it prints."""

import re
import zipfile

import httpx
import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from dashboard.access import READ_ONLY_VARIABLE, is_local, names_loopback
from dashboard.key import OPENER, cookie_name, issue_link, read_key
from pipelines.intake.definitions.settings import Access
from tests.dashboard.browsing import Visit, free_port, serving
from tests.helpers import run_json

GAMMA, VERDICT = "gamma?lang=en&required_years=2", "90 % of wagons reach 2 years"
FOREIGN = {"Host": "wagons.example.org"}


def with_key(home):
    issue_link(home, "http://127.0.0.1:8501")
    return {"cookie": f"other=1; {cookie_name(read_key(home))}={read_key(home)}"}


def status(address, method="GET", headers=None):
    return httpx.request(method, address, headers=headers, trust_env=False).status_code


def opens_websocket(address, headers=None):
    try:
        with connect(f"ws{address.removeprefix('http')}/_stcore/stream", additional_headers=headers, proxy=None):
            return True
    except InvalidStatus:
        return False


@pytest.mark.parametrize("host", ["localhost", "localhost:8501", "127.0.0.1:8501", "[::1]:8501"])
def test_loopback_has_several_names(host):
    assert names_loopback(host)


@pytest.mark.parametrize(
    "host", ["", "[broken", "wagons.example.org", "127.0.0.1.example.org", "localhost.example.org"]
)
def test_any_other_name_is_foreign(host):
    assert not names_loopback(host)


def test_only_the_key_makes_a_visitor_local(home, tmp_path):
    assert not is_local(Access(), "127.0.0.1", {"cookie": f"{cookie_name('')}="})  # There is no key yet.
    owner = with_key(home) | {"host": "127.0.0.1:8501"}
    assert is_local(Access(), "127.0.0.1", owner | {"origin": "http://127.0.0.1:8501"})
    for change in (
        {"cookie": ""},
        {"cookie": owner["cookie"][:-1]},
        {"cookie": owner["cookie"] + "я"},
        with_key(tmp_path / "another folder"),
        {"origin": "http://127.0.0.1:9000"},
        {"origin": "null"},
    ):
        assert not is_local(Access(), "127.0.0.1", owner | change)


def test_the_key_gives_no_right_on_a_shared_server(home, monkeypatch):
    owner = with_key(home)
    assert not is_local(Access(), "0.0.0.0", owner)
    assert not is_local(Access(behind_proxy=True), "127.0.0.1", owner)
    assert not is_local(Access(sign_in_to_read=True), "127.0.0.1", owner)
    monkeypatch.setenv(READ_ONLY_VARIABLE, "1")
    assert not is_local(Access(), "127.0.0.1", owner)


def test_no_backup_holds_the_key(annex, home, tmp_path):
    with_key(home)
    run_json("backup", tmp_path / "backup.zip")
    with zipfile.ZipFile(tmp_path / "backup.zip") as archive:
        assert [name for name in archive.namelist() if read_key(home).encode() in archive.read(name)] == []


def test_a_visitor_without_the_key_gets_nothing(annex, visit, home):
    visit.open(GAMMA)
    with visit.page.expect_download() as download:
        visit.page.get_by_test_id("stDownloadButton").get_by_role("button").first.click()
    address, owner = visit.address, with_key(home)
    for url in (address, f"{address}/{GAMMA}", download.value.url):
        assert (status(url), status(url, headers=owner), status(url, headers=owner | FOREIGN)) == (403, 200, 400)
    assert status(f"{address}/_stcore/upload_file/a/b", "PUT") == 403
    assert (opens_websocket(address), opens_websocket(address, owner)) == (False, True)
    page = httpx.get(f"{address}/?key=неверный", follow_redirects=True, trust_env=False)
    assert (page.status_code, "opens with a key" in page.text, "нужен ключ" in page.text) == (403, True, True)


def test_behind_proxy_opens_and_shuts_the_door_without_a_restart(annex, visit, home):
    visit.page.context.clear_cookies()
    (home / "settings.toml").write_text("[access]\nbehind_proxy = true")
    assert status(visit.address, headers=FOREIGN) == 200
    visit.open(GAMMA)
    visit.sees(VERDICT)
    (home / "settings.toml").write_text("[access]\nbehind_proxy = false")
    visit.page.get_by_text("Русский").click()
    visit.sees("нужен ключ")
    expect(visit.page.get_by_test_id("stMain")).not_to_contain_text("90")
    (home / "settings.toml").write_text("[access]\nbehind_proxi = true")
    page = httpx.get(visit.address, trust_env=False)
    assert (page.status_code, "access.behind_proxi" in page.text, opens_websocket(visit.address)) == (500, True, False)


def test_read_only_shares_under_any_name_with_no_key(annex, home):
    with serving(home, "--read-only") as address:
        assert (status(address, headers=FOREIGN), opens_websocket(address)) == (200, True)
    assert read_key(home) == ""


def test_the_browser_remembers_the_key_after_a_restart(browser, annex, home, tmp_path):
    port, printed = free_port(), tmp_path / "printed.txt"
    with browser.new_context() as context, printed.open("w") as output:
        with serving(home, port=port, output=output) as address:
            link = re.search(r"http://\S+", printed.read_text())[0]
            assert httpx.get(link, trust_env=False).cookies
            first = context.new_page()
            first.goto((home / OPENER).as_uri())
            expect(first.get_by_test_id("stMain")).to_be_visible()
            assert (first.url.startswith(address), "key" in first.url) == (True, False)
            remembered = [cookie for cookie in context.cookies() if cookie["expires"] > 0]
            first.close()
        context.clear_cookies()  # As closing the browser does, to those that last for one session.
        context.add_cookies(remembered)
        with serving(home, port=port) as address:
            visit = Visit(context.new_page(), address)
            visit.open(GAMMA)
            visit.sees(VERDICT)
            visit.open("upload?lang=en")
            expect(visit.page.locator("input[type=file]")).to_have_count(1)
