"""The records are a function of the standing files and decisions. Every history here is random, from a seed.

A run makes loads, fixes, decisions, withdrawals and undos. After each undo its exported events must be those of a new
store that was given only the standing steps. Without an undo the two would be the same run.
"""

import csv
import random
from dataclasses import dataclass

import pytest

from pipelines.errors import RefusalError
from pipelines.operations.records.decisions import Decision, decide_event, revoke_decision
from pipelines.operations.records.loading import undo_load
from pipelines.operations.records.withdrawals import withdraw
from pipelines.warehouse.store import Warehouse
from tests.helpers import load, query

WAGONS, DAYS = ("60000007", "60000015", "60000023"), ("01.03.2021", "02.03.2021", "15.06.2022")
KEPT = "60000031;01.01.2023;102"  # So that no file is refused as mostly bad.
PARTICULARS = {
    "mileage_km": ("", "1000", "2000"),
    "release_date": ("", "20.06.2022", "25.06.2022"),
    "is_dangerous": ("", "да", "нет"),
    "failure_class": ("", "производственный", "эксплуатационный"),
}
EVENTS = "select * exclude (load_id, position, wording_id, decision_id) from located('events') order by position"
WAITING = "select file, line, cause from located('open_quarantine') order by all"
STOPS = "select wagon, event_date from stops order by all"


def journal(pick, earlier):
    """An export that overlaps the others by chance, or repeats an earlier one and goes on."""
    header, *rows = pick.choice(earlier) if earlier and pick.random() < 0.4 else [None]
    columns = header.split(";")[3:] if header else pick.sample(sorted(PARTICULARS), pick.randint(1, 3))
    for day in [*pick.choices(DAYS, k=4), *["31.02.2021"] * (pick.random() < 0.5)]:
        key = [pick.choice(WAGONS), day, pick.choice(("102", "205"))]
        rows.append(";".join(key + [pick.choice(PARTICULARS[name]) for name in columns]))
    return [";".join(["wagon", "event_date", "code_1", *columns]), KEPT + ";" * len(columns), *rows]


def register(pick):
    """A build in 2022 holds back the wagon's earlier rows."""
    built = {wagon: pick.choice(("01.01.2020", "01.01.2020", "01.01.2022")) for wagon in (*WAGONS, "60000031")}
    return ["wagon;build_date", *(f"{wagon};{day}" for wagon, day in built.items())]


@dataclass
class Step:
    """`about` is the step whose `line` it fixes, decides on or withdraws."""

    action: str
    name: str
    lines: list[str] | None = None
    about: "Step | None" = None
    line: int = 0
    dangerous: bool = False

    def take(self, warehouse, numbers, folder):
        """Returns its number in this warehouse, of which `numbers` has the earlier steps' by name."""
        if self.action == "withdraw":
            return withdraw(warehouse, [(numbers[self.about.name], self.line)], "slip", "tester")
        if self.action == "decide":
            decision = Decision("tester", "act", is_dangerous=self.dangerous)
            return decide_event(warehouse, numbers[self.about.name], self.line, decision)
        lines = self.lines
        if self.action == "fix":
            fixed = self.about.lines[self.line - 1].replace("31.02.2021", self.lines[0])
            lines = [f"{self.about.lines[0]};quarantine_ref", f"{fixed};{numbers[self.about.name]}#{self.line}"]
        (folder / self.name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return load(warehouse, folder / self.name).load_id


def next_step(pick, name, standing):
    journals = [step for step in standing if step.action == "journal"]
    action = pick.choice(["journal", "journal", "register", *["fix", "fix", "decide", "withdraw"] * bool(journals)])
    if action in ("journal", "register"):
        return Step(
            action, name, register(pick) if action == "register" else journal(pick, [one.lines for one in journals])
        )
    about = pick.choice(journals)
    fitting = [at for at, row in enumerate(about.lines, 1) if at > 2 and ("31.02" in row) == (action == "fix")]
    return Step(action, name, [pick.choice(DAYS)], about, pick.choice(fitting or [2]), pick.random() < 0.5)


def state(warehouse):
    return [query(warehouse, sql) if warehouse.current() else [] for sql in (EVENTS, WAITING, STOPS)]


@pytest.mark.parametrize("seed", range(3))
def test_an_undo_leaves_what_the_standing_steps_alone_would(tmp_path, seed):
    pick, lived, standing, numbers = random.Random(seed), Warehouse(tmp_path / "lived"), [], {}
    compared = 0
    for turn in range(1, 13):
        # A decision outlives its file on purpose, and a new store could not be given it. So it is taken back first.
        free = [one for one in standing if not any(other.about is one and other.action != "fix" for other in standing)]
        if turn % 4 or len(standing) < 2:
            step = next_step(pick, f"{turn}.csv", standing)
            try:
                numbers[step.name] = step.take(lived, numbers, tmp_path)
            except RefusalError:  # That line is held, withdrawn, or not in quarantine.
                continue
            standing += [step] * bool(numbers[step.name])
            continue
        undone = pick.choice([one for one in free if one is not standing[-1]] or free)
        (revoke_decision if undone.action == "decide" else undo_load)(lived, numbers[undone.name], "tester")
        standing = [one for one in standing if one is not undone and one.about is not undone]
        fresh, renumbered = Warehouse(tmp_path / f"fresh{turn}"), {}
        try:
            for step in standing:
                renumbered[step.name] = step.take(fresh, renumbered, tmp_path)
        except RefusalError:  # A later step needed the undone one, such as a register that let its line go.
            continue
        assert state(lived) == state(fresh), [(one.action, one.name) for one in standing]
        compared += 1
    assert compared


@pytest.mark.parametrize("seed", range(3))
def test_no_order_of_the_files_loses_an_event_or_a_mark(warehouse, write, seed):
    pick, files = random.Random(seed), []
    for _ in range(4):
        files.append(journal(pick, files))
    expected = {}
    for lines in files:
        for row in csv.DictReader((line for line in lines if "31.02" not in line), delimiter=";"):
            key = (row["wagon"], row["event_date"], row["code_1"])
            expected[key] = expected.get(key, False) or row.get("is_dangerous") == "да"
    paths = [write(*lines) for lines in files]
    for fleet in ("one", "other"):
        for path in pick.sample(paths, len(paths)):
            load(warehouse, path, fleet=fleet)
        found = query(
            warehouse,
            "select wagon, strftime(event_date, '%d.%m.%Y'), code, is_dangerous "
            f"from events inner join fleets using (fleet_id) where name = '{fleet}'",
        )
        assert sorted(found) == sorted((*key, is_dangerous) for key, is_dangerous in expected.items())
