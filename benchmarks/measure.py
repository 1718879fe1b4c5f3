"""Time and peak memory of a command. Work runs in children, since a child's peak counts its parent's memory."""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROGRAM = Path(sys.executable).with_name("wagonlife")
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


@dataclass(frozen=True)
class Run:
    """`answer` is the JSON object on the last line printed, if there is one."""

    seconds: float
    peak_gb: float
    answer: dict

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.peak_gb:.2f} GB"


def run(*command, home=None, limit=3600, code=ROOT, folder=ROOT):
    """Runs in `folder`, with the product's source taken from the checkout `code`.

    Raises TimeoutError for a command that had to be stopped after `limit` seconds.
    """
    environment = os.environ | {"PYTHONPATH": str(code)} | ({"WAGONLIFE_HOME": str(home)} if home else {})
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        with subprocess.Popen(list(map(str, command)), stdout=out, stderr=errors, env=environment, cwd=folder) as child:
            timer = threading.Timer(limit, child.kill)
            timer.start()
            helpers, ended = {}, threading.Event()
            threading.Thread(target=_watch_helpers, args=(child.pid, helpers, ended), daemon=True).start()
            try:
                _, status, usage = os.wait4(child.pid, 0)
            finally:
                timer.cancel()
                ended.set()
        seconds = time.perf_counter() - start
        if status and seconds >= limit:
            raise TimeoutError(f"stopped after {limit} s")
        out.seek(0)
        errors.seek(0)
        if status:
            raise RuntimeError(f"{command} failed:\n{errors.read().decode(errors='replace')[-3000:]}")
        last = out.read().strip().rpartition(b"\n")[2]
    peak = usage.ru_maxrss * _RSS_UNIT + sum(helpers.values())
    return Run(seconds, peak / 1e9, json.loads(last) if last.startswith(b"{") else {})


def _watch_helpers(pid, peaks, ended):
    """On Linux, the peak bytes of the gate's worker, which the command's own peak leaves out."""
    while not ended.wait(0.5):
        with suppress(OSError, TypeError):
            for helper in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
                peaks[helper] = 1024 * int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{helper}/status").read_text())[1])


def script(name, *arguments, python=sys.executable, **options):
    return run(python, "-P", ROOT / "benchmarks" / f"{name}.py", *arguments, **options)


def wagonlife(home, *arguments, **options):
    return run(PROGRAM, *arguments, "--json", home=home, **options)


def medians(repeats, *works):
    """Each work's median time and highest peak. They take turns, so that a busy spell falls on all alike."""
    rounds = [[work() for work in works] for _ in range(repeats)]
    return [
        Run(statistics.median(one.seconds for one in runs), max(one.peak_gb for one in runs), runs[-1].answer)
        for runs in zip(*rounds, strict=True)
    ]


def has_modules(python, *names):
    probe = f"import importlib.util as u; raise SystemExit(not all(map(u.find_spec, {names})))"
    return subprocess.run([python, "-c", probe], check=False).returncode == 0


def report(work, figures, ratio=None, *, at_most=None, at_least=None):
    line = f"{work}: {figures}" + ("" if ratio is None else f"; ratio {ratio:.2f}")
    if at_most is not None:
        line += f" (target at most {at_most:g}: {'met' if ratio <= at_most else 'MISSED'})"
    if at_least is not None:
        line += f" (target at least {at_least:g}: {'met' if ratio >= at_least else 'MISSED'})"
    print(line, flush=True)
