"""How the last refresh ended. It is kept in a small file, which the overview reads."""

import datetime as dt
import json
from contextlib import suppress
from pathlib import Path

from pipelines.analyses.records.last_refresh import LastRefresh, Problem
from pipelines.messages import from_json, to_json
from pipelines.warehouse.files import write_private

STATUS = "refresh.json"


def last_refresh(home: Path) -> LastRefresh | None:
    """A file from schema 7 or earlier names no fleets."""
    with suppress(OSError, ValueError):
        status = json.loads((home / STATUS).read_text(encoding="utf-8"))
        causes = from_json(status["problems"])
        problems = map(Problem, causes, status.get("fleets", [None] * len(causes)))
        return LastRefresh(dt.datetime.fromisoformat(status["finished_at"]), tuple(problems))
    return None


def keep_status(home: Path, ended: LastRefresh) -> None:
    status = {
        "finished_at": ended.finished_at.isoformat(),
        "problems": to_json([problem.cause for problem in ended.problems]),
        "fleets": [problem.fleet for problem in ended.problems],
    }
    write_private(home / STATUS, json.dumps(status).encode())
