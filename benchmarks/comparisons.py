"""Each piece of work against its comparison and its target. Answers that disagree stop the run."""

import json
import math
import shutil
import sys
from functools import cached_property, partial

from benchmarks.measure import PROGRAM, Run, has_modules, medians, report, run, script, wagonlife

GAMMA, REQUIRED_YEARS = 90, 2
ASK_GAMMA = ("gamma", "--gamma", GAMMA, "--required-years", REQUIRED_YEARS)
LOAD_TARGETS, WEEK_TARGETS = {2_000_000: 6, 10_000_000: 4}, {2_000_000: 0.45, 10_000_000: 0.2}
PEAK_TARGETS_GB = {10_000_000: 4}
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


def loads(fleets, options):
    seconds = {}
    for fleet in fleets:
        ours, bare, week = medians(
            options.repeats,
            fleet.load,
            partial(script, "bare_load", *fleet.files),
            lambda fleet=fleet: wagonlife(fleet.copy(), "load", fleet.week),
        )
        assert ours.answer["rows_added"] == bare.answer["rows"]
        assert week.answer["rows_added"] == fleet.counts["week"]
        rows, seconds[fleet.rows] = fleet.rows, ours.seconds
        report(f"load, {fleet}", f"{ours}; bare {bare}", ours.seconds / bare.seconds, at_most=LOAD_TARGETS.get(rows))
        report(f"week, {fleet}", week, week.seconds / ours.seconds, at_most=WEEK_TARGETS.get(rows))
        if rows in PEAK_TARGETS_GB:
            report(f"peak memory, {fleet}", "against 4 GB", ours.peak_gb / PEAK_TARGETS_GB[rows], at_most=1)
        if tenth := seconds.get(rows / 10):
            report(f"ten times the rows, {fleet}", f"against {tenth:.2f} s", ours.seconds / tenth, at_most=12)


def _to_verdict(fleet):
    steps = {
        "load": fleet.load(),
        "gamma": wagonlife(fleet.home, *ASK_GAMMA),
        "fit": wagonlife(fleet.home, "fit", "--fleet", "simulated", "--part", "side_frame"),
    }
    runs, answers = steps.values(), {name: step.answer for name, step in steps.items()}
    return Run(sum(one.seconds for one in runs), max(one.peak_gb for one in runs), answers)


def verdict(fleets, options):
    if not has_modules(options.peers, "pandas", "great_expectations", "lifelines"):
        report("verdict and fit", "not measured, the script's packages are not installed")
        return
    for fleet in fleets:
        by_peers = partial(script, "peer_script", *fleet.files, GAMMA, REQUIRED_YEARS, python=options.peers)
        ours, peer = medians(options.repeats, partial(_to_verdict, fleet), by_peers)
        fit, peer_fit = ours.answer["fit"], peer.answer["fit"]
        assert peer.answer["gamma"].items() <= ours.answer["gamma"].items(), (ours.answer, peer.answer)
        assert all(math.isclose(fit[name], peer_fit[name], rel_tol=1e-3) for name in peer_fit), (fit, peer_fit)
        assert fit["log_likelihood"] >= peer_fit["log_likelihood"] - 1e-6
        target = 2 if fleet.rows >= 1_000_000 else None
        report(f"verdict and fit, {fleet}", f"{ours}; script {peer}", peer.seconds / ours.seconds, at_least=target)


def weibull(_fleets, options):
    def fit(name, **how):
        done = script("weibull_fitters", name, options.units, options.repeats, **how)
        figures = "{seconds:.4f} s, log-likelihood {log_likelihood:.6f}, {failed:.2%} failed".format(**done.answer)
        report(f"Weibull, {options.units:,} units, {name}", f"{figures}, {done.peak_gb:.2f} GB")
        return done.answer

    ours, bounded, peers = fit("ours"), fit("ours_with_bounds"), []
    for name in PEERS:
        if not has_modules(options.peers, name):
            report(f"Weibull, {name}", "not measured, not installed")
            continue
        try:
            peers.append(fit(name, python=options.peers, limit=options.limit))
        except TimeoutError as stop:
            report(f"Weibull, {name}", f"not measured, {stop}")
    assert all(ours["log_likelihood"] >= peer["log_likelihood"] - 1e-6 for peer in peers)
    if peers:
        fastest = min(peer["seconds"] for peer in peers)
        report("Weibull, fastest peer", "against our fit", fastest / ours["seconds"], at_least=5)
        report("Weibull, fastest peer", "against our fit with bounds", fastest / bounded["seconds"], at_least=1)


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
            report(f"page {page}, {view}, {fleet}", figures, large[view] / small[view], at_most=3)


def readers(fleets, _options):
    fleet = fleets[-1]
    done = script("readers", fleet.week, home=fleet.copy())
    figures = "{answers} answers, no error, none torn; {crowd:.2f} s each, {alone:.2f} s alone; refresh {refresh:.1f} s"
    slowdown = done.answer["crowd"] / done.answer["alone"]
    report(f"ten readers, {fleet}", f"{figures.format(**done.answer)}, {done.peak_gb:.2f} GB", slowdown)


def start(_fleets, options):
    imports, usage, gamma = medians(
        options.repeats,
        partial(run, sys.executable, "-c", "import duckdb, polars"),
        partial(run, PROGRAM, "--help"),
        partial(wagonlife, _demo(options), *ASK_GAMMA, "--fleet", "annex-i"),
    )
    for name, done in (("--help", usage), ("gamma on annex-i", gamma)):
        report(name, f"{done}; importing duckdb and polars {imports}", done.seconds / imports.seconds, at_most=2)
