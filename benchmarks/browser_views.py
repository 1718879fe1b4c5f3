"""Times each page's first view of the demo in a real browser: from asking for it until it is drawn.

By its `address`, the browser starts the whole dashboard anew. `within` an open dashboard it only changes the page.
The server has drawn every page for another fleet, so its imports are done and it has no answer for this one.
"""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress

from playwright.sync_api import sync_playwright

from benchmarks.measure import PROGRAM
from dashboard.key import OPENER
from dashboard.menu import FILES
from pipelines import paths

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
DRAWN = '[data-testid="stApp"][data-test-script-state="notRunning"]:has(h1)'


def seconds_to_draw(tab, address):
    start = time.perf_counter()
    tab.goto(address)
    tab.locator(DRAWN).wait_for(timeout=120_000)
    return time.perf_counter() - start


def seconds_to_turn(tab, address):
    """As the browser's "forward" button does, which is the same work as a click in the menu."""
    title, start = tab.title(), time.perf_counter()
    tab.evaluate("to => { history.pushState({}, '', to); dispatchEvent(new PopStateEvent('popstate')); }", address)
    tab.wait_for_function("old => document.title !== old && document.title.includes('·')", arg=title)
    tab.locator(DRAWN).wait_for(timeout=120_000)
    return time.perf_counter() - start


def wait_for(port):
    for _ in range(600):
        with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.1)
    raise TimeoutError("The dashboard did not start.")


def main(way):
    timed = {"address": seconds_to_draw, "within": seconds_to_turn}[way]
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    addresses = {page: f"http://127.0.0.1:{port}/{page.replace('overview', '')}?wagon=60000007" for page in FILES}
    with subprocess.Popen([PROGRAM, "dashboard", "--port", str(port)], stdout=sys.stderr) as server:
        try:
            wait_for(port)
            with sync_playwright() as playwright:
                program = os.environ.get("WAGONLIFE_CHROMIUM") or shutil.which("chromium")
                tab = playwright.chromium.launch(executable_path=program, args=QUIET).new_page()
                tab.goto((paths.home() / OPENER).as_uri())
                tab.locator(DRAWN).wait_for(timeout=120_000)
                tab.goto("about:blank")  # The browser keeps the key.
                for address in addresses.values():
                    (timed if tab.url.startswith("http") else seconds_to_draw)(tab, f"{address}&fleet=snapshots")
                timed(tab, f"{addresses['plan']}&fleet=simulated")
                seconds = {page: timed(tab, f"{one}&fleet=simulated") for page, one in addresses.items()}
        finally:
            server.kill()
    print(json.dumps(seconds))


if __name__ == "__main__":
    main(*sys.argv[1:])
