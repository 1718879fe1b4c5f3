"""A year unattended, with kills and full disks: `python -m benchmarks.soak [WEEKS] [SEED]`. Needs Linux.

One simulated fleet sends overlapping journal exports, some with mistakes that later files correct; another sends
weekly snapshots. Files are left open, unreadable or garbled. Each refresh, backup and restore is first stopped at
random: by SIGKILL, or by a limit on a file's size, which fails a write as a full disk does.
"""

import datetime as dt
import multiprocessing
import os
import random
import resource
import shutil
import sys
import tempfile
import time
import zipfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import polars as pl

from pipelines.errors import RefusalError
from pipelines.intake.entries import Source
from pipelines.operations.records.backup import back_up, restore
from pipelines.operations.records.inbox import refresh
from pipelines.operations.records.loading import load_files
from pipelines.simulation.files import write_records
from pipelines.simulation.fleet import LAST_DAY, simulate_fleet
from pipelines.simulation.snapshots import write_snapshots
from pipelines.warehouse.store import Warehouse, verify

WAGONS, YEARS, OVERLAP_WEEKS = 400, 4, 4
EVENTS = """
    select name, wagon, event_date, mileage_km, release_date, depot, is_planned, code, status
    from events inner join fleets using (fleet_id) order by all
"""
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(["benchmarks.soak", "great_expectations"])


def work(name, home, backup, most_bytes, started):
    """In a process of its own. Exits 1 on any problem that the product itself reports."""
    if most_bytes is not None:
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    warehouse = Warehouse(home)
    started.send("")
    try:
        if name == "refresh":
            sys.exit(bool(refresh(warehouse, None, "cron", "en").failure))
        elif name == "backup":
            back_up(warehouse, backup)
        else:
            restore(warehouse, backup, replaces=True)
    except (RefusalError, OSError):
        sys.exit(1)


def events(warehouse):
    with warehouse.read() as session:
        return session.execute(EVENTS)


def state(warehouse):
    return events(warehouse), warehouse.corrections.exists() and warehouse.corrections.read_bytes()


class Year:
    def __init__(self, folder, weeks, seed):
        self.folder, self.weeks, self.random = folder, weeks, random.Random(seed)
        self.warehouse, self.backup = Warehouse(folder / "home"), folder / "backup.zip"
        self.journals, self.replies = (simulate_fleet(WAGONS, YEARS, seed + more) for more in (0, 1))
        self.snapshots = write_snapshots(folder / "snapshots", self.replies, weeks)
        self.counts, self.seconds = Counter(), {"refresh": 2.0, "backup": 0.3, "restore": 0.5}
        self.clock = time.time() - 10**6

    def run(self, name, fault=None):
        """Whether the work was stopped."""
        current = self.warehouse.current()
        size = current.stat().st_size if current else 1 << 20
        most_bytes = (
            int(size * self.random.choice([0.01, 0.1, 0.1, 1.3]) * self.random.random()) if fault == "disk" else None
        )
        heard, started = PROCESSES.Pipe(duplex=False)
        process = PROCESSES.Process(target=work, args=(name, self.warehouse.home, self.backup, most_bytes, started))
        process.start()
        heard.recv()
        begun = time.monotonic()
        process.join(self.random.uniform(0, self.seconds[name]) if fault == "kill" else None)
        process.kill()
        process.join()
        assert process.exitcode == 0 or fault, f"{name} failed unprovoked"
        if process.exitcode:
            self.counts[name, fault] += 1
        elif not fault and name != "refresh":
            self.seconds[name] = time.monotonic() - begun
        return bool(process.exitcode)

    def stops(self, name, times):
        for _ in range(times):
            yield self.run(name, self.random.choice(["kill", "kill", "disk"]))

    def send(self, name, content, is_new=True):
        """Each file is written a minute after the one before."""
        self.clock += 60
        path = self.warehouse.home / "inbox" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pl.DataFrame):
            write_records(path, content)
        else:
            path.write_bytes(content)
        os.utime(path, (self.clock, self.clock))
        self.counts["files"] += is_new
        return path

    def send_week(self, week, holding):
        """A mistake stands in a row that no later export repeats, so only the correction can fix it."""
        end = LAST_DAY - dt.timedelta(weeks=self.weeks - 1 - week)
        start = end - dt.timedelta(weeks=OVERLAP_WEEKS) if week else dt.date.min
        rows = self.journals.journal.filter(pl.col("event_date").is_between(start, end))
        is_wrong = pl.col("event_date") < end - dt.timedelta(weeks=OVERLAP_WEEKS - 1)
        is_wrong &= pl.lit(week > 0 and self.random.random() < 0.5)
        export = self.send(f"North/export-{week}.csv", rows.with_columns(pl.col("mileage_km") + is_wrong * 1000))
        if (correction := rows.filter(is_wrong)).height:
            self.send(f"north/correction-{week}.csv", correction)
            self.counts["corrections"] += 1
        self.send(f"South/{self.snapshots[week].name}", self.snapshots[week].read_bytes())
        trouble = self.random.choice(["open", "open", "unreadable", "garbled", None, None, None])
        self.counts[trouble] += 1
        if trouble == "open":  # Excel holds it for a week, and saves it on closing.
            holding.callback(self.send, f"North/{export.name}", export.read_bytes(), is_new=False)
            holding.enter_context(export.open("ab"))
        elif trouble == "unreadable":
            (link := export.with_name("lost.csv")).symlink_to(self.folder / "nowhere")
            holding.callback(link.unlink)
        elif trouble == "garbled":
            self.send(f"North/garbled-{week}.xlsx", b"PK\x03\x04" + self.random.randbytes(500))

    def back_up_and_restore(self, week):
        before = self.backup.read_bytes() if self.backup.exists() else None
        for _ in self.stops("backup", 2):
            if self.backup.exists() and self.backup.read_bytes() != before:
                with zipfile.ZipFile(self.backup) as archive:
                    verify(Path(archive.extract("warehouse.duckdb", self.folder)))
            assert self.backup.exists() or before is None
        self.run("backup")
        if week % 2:
            return
        saved = state(self.warehouse)
        wrong = self.journals.journal.tail(3).with_columns(pl.col("mileage_km") + week + 1)
        path = write_records(self.folder / "mistake.csv", wrong)
        self.warehouse.corrections.write_text(f"code,aliases\n107,week {week}\n")
        load_files(self.warehouse, [Source(path, path.name)], "North", "analyst")
        spoilt = state(self.warehouse)
        assert spoilt[0] != saved[0]
        for _ in self.stops("restore", 3):
            assert state(self.warehouse) in (saved, spoilt), "a restore was left half done"
        self.run("restore")
        assert state(self.warehouse) == saved
        for path in self.warehouse.home.glob("before-restore*.zip"):
            path.unlink()

    def play(self):
        self.send("North/register.csv", self.journals.wagons)
        for week in range(self.weeks):
            with ExitStack() as holding:
                self.send_week(week, holding)
                for _ in self.stops("refresh", 3):
                    if current := self.warehouse.current():
                        verify(current)
                self.run("refresh")
                if self.warehouse.current():
                    self.back_up_and_restore(week)
        self.run("refresh")

    def clean_load(self):
        clean = Warehouse(self.folder / "clean")
        truth = {"wagons.csv": self.journals.wagons, "journal.csv": self.journals.journal}
        load_files(clean, [Source(write_records(self.folder / n, rows), n) for n, rows in truth.items()], "North", "")
        load_files(clean, [Source(path, path.name) for path in self.snapshots], "South", "")
        return events(clean)


def soak(folder, weeks, seed):
    """What happened, by name. Fails unless the year ends with the events of one clean load."""
    year = Year(folder, weeks, seed)
    year.play()
    found, truth, home = events(year.warehouse), year.clean_load(), year.warehouse.home
    assert found == truth, f"{len(set(found) ^ set(truth))} events differ"
    assert not [path for path in (home / "inbox").rglob("*") if not path.is_dir()], "files are left in the inbox"
    refused = {path.name.partition("-")[0] for path in (home / "refused").rglob("*.*")}
    assert refused <= {"garbled"}, f"sound files were refused: {refused}"
    return year.counts + Counter(events=len(found))


def main(weeks=52, seed=1):
    folder = Path(tempfile.mkdtemp(prefix="wagonlife-soak-"))
    counts = soak(folder, weeks, seed)  # After a failure the folder stays, to be looked into.
    shutil.rmtree(folder)
    print("| stopped | by a kill | by a full disk |\n|---|---|---|")
    for name in ("refresh", "backup", "restore"):
        print(f"| {name} | {counts[name, 'kill']} | {counts[name, 'disk']} |")
    print(*(f"{name}: {counts[name]}" for name in ("files", "corrections", "open", "unreadable", "garbled", "events")))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
