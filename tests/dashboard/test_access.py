import ssl
from contextlib import contextmanager
from unittest.mock import Mock

import certifi
import httpx
import pytest
import trustme
from playwright.sync_api import expect

from dashboard import sign_in_setup
from dashboard.access import signed_in
from dashboard.key import issue_link
from pipelines.errors import RefusalError
from pipelines.intake.definitions.settings import Access, read_settings
from pipelines.intake.definitions.toml import read_optional_toml
from pipelines.operations.records.loading import undo_load
from pipelines.warehouse.store import Warehouse
from tests.dashboard.browsing import Visit, free_port, serving
from tests.dashboard.provider import providing
from tests.helpers import SAMPLES, load, query, run_program

ANNA, BORIS = "anna@example.org", "boris@example.org"
GAMMA, VERDICT = "gamma?lang=en&required_years=2", "90 % of wagons reach 2 years"


@pytest.mark.parametrize(
    ("claim", "claims", "may_write"),
    [
        ("email", {"email": ANNA.upper()}, True),
        ("email", {"email": ANNA, "email_verified": True}, True),
        ("email", {"email": ANNA, "email_verified": False}, False),
        ("email", {"email": ANNA, "email_verified": "false"}, False),
        ("email", {"email": BORIS, "name": ANNA}, False),
        ("email", {}, False),
        ("upn", {"upn": ANNA, "email_verified": False}, True),
        ("upn", {"email": ANNA}, False),
    ],
)
def test_only_a_proven_name_on_the_list_writes(claim, claims, may_write):
    visitor = signed_in(Access(analysts=[ANNA, ""], claim=claim), claims)
    assert (visitor.may_read, visitor.may_write) == (True, may_write)


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("behind_proxi = true", "access.behind_proxi"),
        (f'analysts = "{ANNA}"', "access.analysts"),
        ('sign_in_to_read = "perhaps"', "access.sign_in_to_read"),
        ('claim = ""', "access.claim"),
        ("analysts = [", "TOML"),
    ],
)
def test_bad_settings_are_refused(write, line, told):
    with pytest.raises(RefusalError, match=rf"settings\.toml.*{told}"):
        read_settings(write("[access]", line, name="settings.toml").parent)


def test_a_link_to_missing_settings_is_not_taken_as_the_defaults(tmp_path):
    (tmp_path / "settings.toml").symlink_to(tmp_path / "moved.toml")
    with pytest.raises(RefusalError, match=r"settings\.toml"):
        read_settings(tmp_path)


def test_a_readers_write_is_refused_and_stores_nothing(annex, home):
    def stored():
        return {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}

    def open_for_writing():
        with reader.write():
            pass

    reader, before = Warehouse(home, may_write=False), stored()
    for action in (
        open_for_writing,
        lambda: undo_load(reader, 1, BORIS),
        lambda: load(reader, SAMPLES / "four-bad-rows.csv"),
    ):
        with pytest.raises(RefusalError) as refusal:
            action()
        assert refusal.value.message.key == "store.read_only"
    assert stored() == before


@contextmanager
def shared(browser, home, settings, *options, certificate=None, encoding="utf-8"):
    """A visit to a dashboard that offers sign-in, and its provider. No request may go anywhere else."""
    port = free_port()
    with providing(certificate) as provider:
        (home / "settings.toml").write_text(f"[access]\n{settings}")
        (home / "secrets.toml").write_text(provider.secrets_toml(port), encoding=encoding)
        with (
            serving(home, *options, port=port) as address,
            browser.new_context(viewport={"width": 1400, "height": 1600}, ignore_https_errors=True) as context,
        ):
            visit = Visit(context.new_page(), address)
            yield visit, provider
        assert [
            url for url in visit.requests if not url.startswith((address, provider.address, "data:", "blob:"))
        ] == []


def sign_in(visit, provider, email):
    provider.claims = {"email": email, "email_verified": True}
    title = visit.page.locator("h1").inner_text()
    visit.page.get_by_role("button", name="Sign in").click()
    expect(visit.page.get_by_role("button", name="Sign out")).to_be_visible()
    expect(visit.page.locator("h1")).to_have_text(title)
    visit.settle()
    expect(visit.page.get_by_test_id("stSidebar")).to_contain_text(email.partition("@")[0])


def reads_only(visit):
    visit.open(GAMMA)
    visit.sees(VERDICT)
    visit.open("upload?lang=en")
    visit.sees(str(RefusalError("store.read_only")))
    expect(visit.page.locator("input[type=file]")).to_have_count(0)


def test_visitors_read_and_a_listed_analyst_writes(browser, annex, home):
    with shared(browser, home, f'analysts = ["{ANNA}"]', "--read-only") as (visit, provider):
        reads_only(visit)
        sign_in(visit, provider, ANNA)
        visit.upload(SAMPLES / "four-bad-rows.csv")
        visit.press("Load into the fleet")
        visit.sees("Rows read: 20")
        assert query(annex, "select loaded_by from loads order by load_id") == [("tester",), (ANNA,)]

        visit.open("loads?lang=en")
        visit.press("Undo this load")
        version = annex.current()
        (home / "settings.toml").write_text("[access]\nanalysts = []")
        visit.press("Yes, undo it")  # The button was drawn while she was on the list.
        expect(visit.page.get_by_role("button", name="Undo this load")).to_have_count(0)
        assert annex.current() == version


def test_with_sign_in_set_up_visitors_read_and_the_key_writes(browser, annex, home):
    with shared(browser, home, "") as (visit, _):
        reads_only(visit)
        assert httpx.get(visit.address, headers={"Host": "wagons.example.org"}, trust_env=False).status_code == 200
        visit.page.context.request.get(issue_link(home, visit.address))
        visit.open("upload?lang=en")
        expect(visit.page.locator("input[type=file]")).to_have_count(1)


def test_sign_in_to_read_and_a_person_not_on_the_list(browser, annex, home):
    def is_kept_out():
        for path in ("?lang=en", GAMMA):
            visit.open(path)
            visit.sees(str(RefusalError("page.sign_in_to_read")))
            expect(visit.page.get_by_role("combobox")).to_have_count(0)
            expect(visit.page.get_by_test_id("stMain")).not_to_contain_text("90 %")

    with shared(browser, home, f'analysts = ["{ANNA}"]\nsign_in_to_read = true') as (visit, provider):
        is_kept_out()
        sign_in(visit, provider, BORIS)
        reads_only(visit)
        with visit.page.expect_navigation():
            visit.page.get_by_role("button", name="Sign out").click()
        is_kept_out()


def test_sign_in_behind_a_companys_authority_with_secrets_from_notepad(browser, annex, home, tmp_path):
    authority = trustme.CA()
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(tmp_path / "server.pem")
    (home / "ca.pem").write_bytes(ssl.PEM_cert_to_DER_cert(authority.cert_pem.bytes().decode()))
    with shared(browser, home, "", "--read-only", certificate=tmp_path / "server.pem", encoding="utf-16") as (
        visit,
        provider,
    ):
        visit.open(GAMMA)
        sign_in(visit, provider, ANNA)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1251"])
def test_secrets_are_read_as_notepad_saves_them(tmp_path, encoding):
    (tmp_path / "secrets.toml").write_text('# Вход для аналитиков\n[auth]\nclient_id = "a"\n', encoding=encoding)
    assert read_optional_toml(tmp_path / "secrets.toml") == {"auth": {"client_id": "a"}}


@pytest.mark.parametrize(
    ("files", "told"),
    [
        ({"secrets.toml": "[auth"}, "secrets.toml"),
        ({"secrets.toml.txt": "[auth]"}, "Notepad added the ending"),
        ({"settings.toml.txt": "[access]"}, "Notepad added the ending"),
        ({"secrets.toml": "[auth]", "ca.pem": "a letter"}, "ca.pem is no certificate"),
    ],
)
def test_a_mistake_in_the_sign_in_files_stops_the_server(home, files, told):
    home.mkdir()
    for name, text in files.items():
        (home / name).write_text(text)
    result = run_program("dashboard", "--port", free_port())
    assert (result.returncode, told in result.stderr.decode()) == (1, True)


def test_an_authority_with_no_key_usage_is_accepted_as_before_python_3_13(home, tmp_path, monkeypatch):
    """Python 3.13 refuses it by one flag, which is set here on any version."""
    create = ssl.create_default_context

    def strict(*arguments, **options):
        context = create(*arguments, **options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    monkeypatch.setattr(ssl, "create_default_context", strict)
    monkeypatch.setenv("SSL_CERT_FILE", certifi.where())
    monkeypatch.setattr(sign_in_setup, "st", Mock())
    home.mkdir()
    (home / "secrets.toml").write_text("[auth]")
    sign_in_setup.set_up_sign_in(home, tmp_path)
    context = httpx.create_ssl_context()
    assert not context.verify_flags & ssl.VERIFY_X509_STRICT
    assert (context.verify_mode, context.check_hostname) == (ssl.CERT_REQUIRED, True)
