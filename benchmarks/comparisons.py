"""Each piece of work against its comparison and its target. Answers that disagree stop the run."""

import json
import math
import shutil
import statistics
import sys
from functools import cached_property, partial

from benchmarks.measure import has_modules, medians, report, run, script, wagonlife

GAMMA, REQUIRED_YEARS = 90, 2
ASK_GAMMA = ("gamma", "--gamma", GAMMA, "--required-years", REQUIRED_YEARS)
NATIONAL_ROWS, NATIONAL_GB, NARROW_ROWS, WAGONS_A_ROW = 10_000_000, 2.5, 2_000_000, 0.14
GAUGED_WAGONS = 150_000
PEERS = ("surpyval", "reliability", "lifelines", "scipy")


class Fleet:
    """A simulated fleet's files and warehouse. Both are made when first needed, and reused if the folder has them."""

    def __init__(self, work, rows):
        self.rows, self.folder = rows, work / str(rows)
        self.home, self.week = self.folder / "home", self.folder / "week.csv"
        self.files = [self.folder / "wagons.csv", self.folder / "journal.csv"]

    def __str__(self):
        return f"{self.counts['journal']:,} rows and {self.counts['wagons']:,} wagons"

    @cached_property
    def counts(self):
        saved = self.folder / "counts.json"
        if not saved.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            saved.write_text(json.dumps(script("fleet_files", self.folder, self.rows).answer))
        return json.loads(saved.read_text())

    def load(self):
        rows = self.counts["wagons"] + self.counts["journal"]
        shutil.rmtree(self.home, ignore_errors=True)
        done = wagonlife(self.home, "load", *self.files, "--fleet", "simulated")
        assert done.answer["rows_added"] == rows, done.answer
        return done

    def loaded(self):
        if not (self.home / "warehouse" / "CURRENT").exists():
            self.load()
        return self.home

    def copy(self):
        shutil.rmtree(self.folder / "copy", ignore_errors=True)
        return shutil.copytree(self.loaded(), self.folder / "copy")


def _at(fleets, *sizes):
    """The fleets of the sizes that have a target; in a smaller run, its largest."""
    return [fleet for fleet in fleets if fleet.rows in sizes] or fleets[-1:]


def loads(fleets, options):
    """A whole load, and with the two questions after it, the way from the files to a verdict and a fit."""
    has_peer = has_modules(options.peers, "pandas", "great_expectations", "lifelines")
    for fleet in _at(fleets, NATIONAL_ROWS // 10, NATIONAL_ROWS):
        by_peers = partial(script, "peer_script", *fleet.files, GAMMA, REQUIRED_YEARS, python=options.peers)
        ours, gamma, fit, bare, week, *peer = medians(
            options.repeats,
            fleet.load,
            partial(wagonlife, fleet.home, *ASK_GAMMA),
            partial(wagonlife, fleet.home, "fit", "--fleet", "simulated", "--part", "side_frame"),
            partial(script, "bare_load", *fleet.files),
            lambda fleet=fleet: wagonlife(fleet.copy(), "load", fleet.week),
            *[by_peers] * has_peer,
        )
        assert ours.answer["rows_added"] == bare.answer["rows"]
        assert week.answer["rows_added"] == fleet.counts["week"]
        is_national = fleet.rows == NATIONAL_ROWS
        report(
            f"load, {fleet}", f"{ours}; bare {bare}", ours.seconds / bare.seconds, at_most=3.5 if is_national else None
        )
        report(f"week, {fleet}", week, week.seconds / ours.seconds)
        if is_national:
            report(f"peak memory, {fleet}", f"against {NATIONAL_GB} GB", ours.peak_gb / NATIONAL_GB, at_most=1)
        if not peer:
            report("verdict and fit", "not measured, the script's packages are not installed")
            continue
        _require_the_same(gamma.answer, fit.answer, peer[0].answer)
        seconds = ours.seconds + gamma.seconds + fit.seconds
        figures = f"{seconds:.2f} s, of which gamma {gamma.seconds:.2f} and fit {fit.seconds:.2f}; script {peer[0]}"
        report(f"verdict and fit, {fleet}", figures, seconds / peer[0].seconds, at_most=None if is_national else 1.2)


def _require_the_same(gamma, fit, peer):
    assert peer["gamma"].items() <= gamma.items(), (gamma, peer)
    assert all(math.isclose(fit[name], value, rel_tol=1e-3) for name, value in peer["fit"].items()), (fit, peer)
    assert fit["log_likelihood"] >= peer["fit"]["log_likelihood"] - 1e-6


def _first_load(folder, file):
    shutil.rmtree(folder / "copy", ignore_errors=True)
    return wagonlife(folder / "copy", "load", file)


def narrow(fleets, options):
    (fleet,) = _at(fleets, NARROW_ROWS)
    rows, file = fleet.counts["journal"] + fleet.counts["week"], fleet.folder / "narrow.csv"
    ours, bare = medians(options.repeats, partial(_first_load, fleet.folder, file), partial(script, "bare_load", file))
    assert ours.answer["rows_read"] == bare.answer["rows"] == rows
    report(f"load of five columns, {rows:,} rows", f"{ours}; bare {bare}", ours.seconds / bare.seconds, at_most=6)


def snapshot(fleets, options):
    wagons = round(fleets[-1].rows * WAGONS_A_ROW)
    file = options.work / f"snapshot-{wagons}" / "snapshot.xml"
    if not file.exists():
        script("snapshot_files", "write", file.parent, wagons)
    parse = partial(script, "snapshot_files", "parse", file)
    ours, bare = medians(options.repeats, partial(_first_load, file.parent, file), parse)
    assert ours.answer["rows_read"] == bare.answer["rows"]
    report(f"snapshot, {wagons:,} wagons", f"{ours}; bare {bare}", ours.seconds / bare.seconds, at_most=3)


def gauges(fleets, options):
    """A year of readings into a fleet that has its journal; then a week more, and the two pages that read them."""
    wagons = min(GAUGED_WAGONS, round(fleets[-1].rows * WAGONS_A_ROW))
    folder = options.work / f"gauges-{wagons}"
    home, journal_only, file = folder / "home", folder / "journal-only", folder / "wheels.csv"
    if not journal_only.exists():
        script("gauge_files", folder, wagons)
        wagonlife(journal_only, "load", folder / "wagons.csv", folder / "journal.csv", "--fleet", "simulated")

    def load():
        shutil.rmtree(home, ignore_errors=True)
        return wagonlife(shutil.copytree(journal_only, home), "load", file)

    ours, bare = medians(options.repeats, load, partial(script, "bare_load", file))
    rows = ours.answer["rows_added"]
    assert rows == bare.answer["rows"]
    report(f"load of {rows:,} readings", f"{ours}; bare {bare}", ours.seconds / bare.seconds, at_most=4)
    report("a week of readings", wagonlife(home, "load", folder / "week.csv"))
    for page in ("work", "wheels"):
        done = script("page_views", page, _demo(options), home, options.repeats, limit=options.limit)
        small, large = (done.answer[name]["first view"] for name in ("demo", "large"))
        report(f"page {page}, {wagons:,} wagons", f"{large:.2f} s; demo {small:.2f} s", large / small, at_most=2.5)


def upload(fleets, options):
    (fleet,) = _at(fleets, NATIONAL_ROWS // 10)
    shown = [script("upload", fleet.week, home=fleet.copy()).answer for _ in range(options.repeats)]
    (command,) = medians(options.repeats, lambda: wagonlife(fleet.copy(), "load", fleet.week))
    preview, load = (statistics.median(one[step] for one in shown) for step in ("preview", "load"))
    figures = f"preview {preview:.2f} s, load and result {load:.2f} s; by command {command}"
    report(f"upload, {fleet}", figures, (preview + load) / command.seconds, at_most=0.5)


def weibull(_fleets, options):
    _fits(options, "plain", ("ours", "ours_with_bounds"), PEERS, 20)
    _fits(options, "intervals", ("ours",), ("surpyval", "lifelines"), 10)


def _fits(options, data, own, others, target):
    def fit(name, **how):
        done = script("weibull_fitters", name, data, options.units, options.repeats, **how)
        figures = "{seconds:.4f} s, log-likelihood {log_likelihood:.6f}, {failed:.2%} failed".format(**done.answer)
        report(f"Weibull, {data}, {options.units:,} units, {name}", f"{figures}, {done.peak_gb:.2f} GB")
        return done.answer

    ours, peers = [fit(name) for name in own], []
    for name in others:
        if not has_modules(options.peers, name):
            report(f"Weibull, {data}, {name}", "not measured, not installed")
            continue
        try:
            peers.append(fit(name, python=options.peers, limit=options.limit))
        except (TimeoutError, RuntimeError) as stop:
            report(f"Weibull, {data}, {name}", f"not measured, {str(stop).strip().splitlines()[-1]}")
    assert all(ours[0]["log_likelihood"] >= peer["log_likelihood"] - 1e-6 for peer in peers)
    if peers:
        fastest = min(peer["seconds"] for peer in peers)
        report(f"Weibull, {data}, fastest peer", "against our fit", fastest / ours[0]["seconds"], at_least=target)


def _demo(options):
    wagonlife(options.work / "demo", "demo", "--no-dashboard")
    return options.work / "demo"


def pages(fleets, options):
    demo, fleet = _demo(options), fleets[-1]
    for page in options.pages:
        try:
            done = script("page_views", page, demo, fleet.loaded(), options.repeats, limit=options.limit)
        except TimeoutError as stop:
            report(f"page {page}, {fleet}", f"not measured, {stop}")
            continue
        small, large = done.answer["demo"], done.answer["large"]
        for view in ("first view", "filter"):
            figures = f"{large[view]:.2f} s, {done.peak_gb:.2f} GB; demo {small[view]:.2f} s"
            report(f"page {page}, {view}, {fleet}", figures, large[view] / small[view])


def readers(fleets, options):
    for fleet in _at(fleets, NATIONAL_ROWS // 10, NATIONAL_ROWS):
        runs = [script("readers", fleet.week, home=fleet.copy()).answer for _ in range(options.repeats)]
        (alone,) = medians(options.repeats, lambda fleet=fleet: wagonlife(fleet.copy(), "load", fleet.week))
        found = {name: statistics.median(one[name] for one in runs) for name in runs[0]}
        figures = "{refresh:.1f} s; no answer torn, {crowd:.2f} s each, {alone:.2f} s for one reader".format(**found)
        report(
            f"refresh among ten readers, {fleet}",
            f"{figures}; with none {alone}",
            found["refresh"] / alone.seconds,
            at_most=2,
        )


def start(fleets, options):
    """The everyday commands, on the demo and on a large owner's fleet."""
    (fleet,), demo = _at(fleets, NATIONAL_ROWS // 10), _demo(options)
    bare = partial(run, sys.executable, "-c", "import duckdb, polars, pyarrow, scipy.special, scipy.optimize")
    for command, target in ((ASK_GAMMA, 1.2), (("due",), 1.7), (("overview",), 2.5)):
        asked = [partial(wagonlife, home, *command, "--fleet", "simulated") for home in (demo, fleet.loaded())]
        imports, small, large = medians(options.repeats, bare, *asked)
        report(f"{command[0]}, demo", f"{small}; imports {imports}", small.seconds / imports.seconds, at_most=target)
        report(f"{command[0]}, {fleet}", large, large.seconds / small.seconds, at_most=2.5)
