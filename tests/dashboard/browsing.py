import os
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

import dashboard
from dashboard.menu import FILES
from tests.helpers import PROGRAM

APP = Path(dashboard.__file__).with_name("app.py")
PAGES = sorted(FILES)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def serving(home, *options, port=None, output=subprocess.DEVNULL):
    port = port or free_port()
    command = [PROGRAM, "dashboard", "--port", str(port), *options]
    with subprocess.Popen(command, env=os.environ | {"WAGONLIFE_HOME": str(home)}, stdout=output) as server:
        try:
            for _ in range(600):
                with socket.socket() as probe:
                    if server.poll() is not None or not probe.connect_ex(("127.0.0.1", port)):
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.kill()


class Visit:
    def __init__(self, page, address):
        self.page, self.address, self.requests = page, address, []
        page.set_default_timeout(60_000)
        page.context.on("request", lambda request: self.requests.append(request.url))

    def open(self, path):
        self.page.goto(f"{self.address}/{path}")
        self.page.locator("h1").first.wait_for()
        self.settle()

    def settle(self):
        """Wait until the page has stayed drawn for a moment."""
        for _ in range(2):
            self.page.wait_for_timeout(250)
            self.page.locator('[data-testid="stApp"][data-test-script-state="notRunning"]').wait_for()

    def sees(self, text):
        expect(self.page.get_by_test_id("stMain")).to_contain_text(text)

    def press(self, name):
        self.page.get_by_role("button", name=name).first.click()
        self.settle()

    def click(self, text):
        self.page.get_by_test_id("stMain").get_by_text(text).first.click()
        self.settle()

    def text(self):
        return self.page.get_by_test_id("stMain").inner_text()

    def follow(self, name):
        self.page.get_by_role("link", name=name).first.click()
        self.settle()

    def choose(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def fill(self, label, value):
        box = self.page.locator(f'input[aria-label="{label}"]').first
        box.fill(str(value))
        box.press("Tab")
        self.settle()

    def upload(self, *paths):
        self.page.locator("input[type=file]").first.set_input_files(paths)
        self.settle()

    def download(self, name, index=0):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name).nth(index).click()
        return Path(download.value.path())


def drawn(page, **query):
    """A page drawn without a browser."""
    return next(each_drawn([page], **query))


def each_drawn(pages, **query):
    """One visit, which goes to each page in turn by a link with this query."""
    app = AppTest.from_file(str(APP), default_timeout=120)
    app.query_params.update(query)
    app.run()
    for page in pages:
        app.switch_page(FILES[page]).query_params.update(query)
        yield app.run()
