"""Today's code against an earlier checkout, given with `--before`. Both run in this environment, by turns."""

import shutil
import statistics
import sys
from functools import partial

from benchmarks.measure import ROOT, medians, report, run, script, wagonlife

# A page that is drawn this soon needs no further gain.
QUICK_SECONDS = 1


def _sides(options):
    return {"now": ROOT, "before": options.before.absolute()}


def browser(_fleets, options):
    for way in ("within", "address"):
        _in_a_browser(options, way)


def _in_a_browser(options, way):
    seconds = {side: [] for side in _sides(options)}
    for _ in range(options.repeats):
        for side, code in _sides(options).items():
            home = options.work / f"demo-{side}"
            wagonlife(home, "demo", "--no-dashboard", code=code)
            seconds[side].append(script("browser_views", way, home=home, code=code).answer)
    for page in options.pages:
        now, before = (statistics.median(one[page] for one in runs) for runs in seconds.values())
        target = max(0.5, round(QUICK_SECONDS / before, 2))
        report(f"page {page} in a browser, {way}", f"{now:.2f} s; before {before:.2f} s", now / before, at_most=target)


def slowest_page(fleets, options):
    fleet, slowest = fleets[-1], {}
    for side, code in _sides(options).items():
        demo, home = options.work / f"demo-{side}", fleet.folder / f"home-{side}"
        wagonlife(demo, "demo", "--no-dashboard", code=code)
        shutil.rmtree(home, ignore_errors=True)
        wagonlife(home, "load", *fleet.files, "--fleet", "simulated", code=code)
        views = {page: script("page_views", page, demo, home, options.repeats, code=code) for page in options.pages}
        slowest[side] = max((done.answer["large"]["first view"], page) for page, done in views.items())
    figures = "{:.1f} s, {}; before {:.1f} s, {}".format(*slowest["now"], *slowest["before"])
    report(f"slowest page, {fleet}", figures, slowest["now"][0] / slowest["before"][0], at_most=0.33)


def tests(_fleets, options):
    command = (sys.executable, "-m", "pytest", "-n", "auto", "--dist", "loadfile")
    now, before = medians(1, *(partial(run, *command, code=code, folder=code) for code in _sides(options).values()))
    report(
        "all tests", f"{now.seconds:.0f} s; before {before.seconds:.0f} s", now.seconds / before.seconds, at_most=0.33
    )


def loading(fleets, options):
    """A whole load, and a week's file onto it. Each side loads into a store of its own making."""
    for fleet in fleets:
        rows = fleet.counts["wagons"] + fleet.counts["journal"]

        def whole(side, code, fleet=fleet):
            shutil.rmtree(fleet.folder / side, ignore_errors=True)
            return wagonlife(fleet.folder / side, "load", *fleet.files, "--fleet", "simulated", code=code)

        def week(side, code, fleet=fleet):
            shutil.rmtree(fleet.folder / "copy", ignore_errors=True)
            return wagonlife(shutil.copytree(fleet.folder / side, fleet.folder / "copy"), "load", fleet.week, code=code)

        for work, added in ((whole, rows), (week, fleet.counts["week"])):
            now, before = medians(options.repeats, *(partial(work, *side) for side in _sides(options).items()))
            assert now.answer["rows_added"] == before.answer["rows_added"] == added
            report(f"{work.__name__} load, {fleet}", f"{now}; before {before}", now.seconds / before.seconds, at_most=1)
