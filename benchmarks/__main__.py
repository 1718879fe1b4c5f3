"""Measures wagonlife against its speed targets, on simulated data. Each result is printed as soon as it is known."""

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks.against_before import browser, loading, slowest_page, tests
from benchmarks.comparisons import Fleet, gauges, loads, narrow, pages, readers, snapshot, start, upload, weibull
from dashboard.menu import FILES

PARTS = {part.__name__: part for part in (start, weibull, loads, narrow, snapshot, gauges, upload, readers, pages)}
AGAINST_BEFORE = {part.__name__: part for part in (browser, loading, slowest_page, tests)}


def main():
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    option = parser.add_argument
    option("--parts", nargs="+", choices=PARTS | AGAINST_BEFORE)
    option("--before", type=Path, help=f"an earlier checkout, for the parts {', '.join(AGAINST_BEFORE)}")
    sizes = [1_000_000, 2_000_000, 10_000_000]
    option("--rows", nargs="+", type=int, default=sizes, help="journal sizes; pages take the largest")
    option("--repeats", type=int, default=3, help="runs behind each median")
    option("--units", type=int, default=1_000_000, help="units in the Weibull fit")
    option("--pages", nargs="+", default=list(FILES), help="addresses in dashboard/menu.py")
    option("--limit", type=int, default=300, help="seconds allowed for all runs of one page or one peer's fit")
    option("--peers", default=sys.executable, help="the Python that has requirements-bench.txt installed")
    option("--work", type=Path, help="a folder in which to keep files and warehouses between runs")
    options = parser.parse_args()
    parts = PARTS | (AGAINST_BEFORE if options.before else {})
    if not parts.keys() >= set(options.parts or ()):
        parser.error("these parts need --before")
    with tempfile.TemporaryDirectory() as folder:
        options.work = (options.work or Path(folder)).absolute()
        fleets = [Fleet(options.work, rows) for rows in sorted(options.rows)]
        for name in options.parts or parts:
            parts[name](fleets, options)


if __name__ == "__main__":
    main()
