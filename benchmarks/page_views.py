"""Times a page's first view and a changed filter, without a browser, on the demo fleet and then on a large one."""

import json
import logging.handlers
import os
import statistics
import sys
import time
from pathlib import Path

import streamlit as st
from streamlit.testing.v1 import AppTest

from dashboard import menu

APP = Path(menu.__file__).with_name("app.py")  # Of the checkout that is being measured.


def seconds_to_draw(app):
    start = time.perf_counter()
    app.run()
    seconds = time.perf_counter() - start
    assert not app.exception, app.exception[0].message
    return seconds


def visit(page, home, demo):
    """A visit opens on the demo's overview, untimed. No answer is cached when the page is asked for."""
    os.environ["WAGONLIFE_HOME"] = demo
    app = AppTest.from_file(str(APP), default_timeout=3600)
    app.query_params.update(fleet="simulated", lang="en", wagon="60000007", subject="")  # The fleet, not a study.
    app.run()
    os.environ["WAGONLIFE_HOME"] = home
    st.cache_resource.clear()
    first = seconds_to_draw(app.switch_page(menu.FILES[page]))
    next(box for box in app.sidebar.multiselect if box.key.startswith("maker:")).select("Завод Б")
    return first, seconds_to_draw(app)


def main(page, demo, large, repeats):
    failures = logging.handlers.BufferingHandler(1000)  # The dashboard logs a page's failure and draws on.
    failures.setLevel(logging.ERROR)
    logging.getLogger("wagonlife").addHandler(failures)
    visit(page, demo, demo)  # Imports.
    answer = {}
    for name, home in (("demo", demo), ("large", large)):
        first, filtered = zip(*(visit(page, home, demo) for _ in range(int(repeats))), strict=True)
        answer[name] = {"first view": statistics.median(first), "filter": statistics.median(filtered)}
    assert not failures.buffer, failures.buffer[0].exc_info
    print(json.dumps(answer))


if __name__ == "__main__":
    main(*sys.argv[1:])
