"""The one worker that this process asks. It starts when first needed, and stays warm."""

import atexit
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from pipelines.quality import gate_worker

_turns = ThreadPoolExecutor(1, "gate")
_starting = threading.Lock()
_workers: list["subprocess.Popen[bytes]"] = []


def warm_up() -> None:
    """Returns at once. A process that has Great Expectations already needs no worker."""
    with _starting:
        if "great_expectations" not in sys.modules and not (_workers and _workers[-1].poll() is None):
            _stop()
            command, pipe = [sys.executable, "-P", gate_worker.__file__], subprocess.PIPE
            with suppress(OSError):
                _workers.append(subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL))


def submit(request: gate_worker.Request) -> Callable[[], list[int | None]]:
    """Returns a function that waits for the answer. With no worker, or a dead one, that does the work itself."""
    warm_up()
    answer = _turns.submit(_ask, request)
    return lambda: answer.result() or gate_worker.unexpected_counts(request)


def _ask(request: gate_worker.Request) -> list[int | None] | None:
    for worker in _workers:
        assert worker.stdin is not None
        assert worker.stdout is not None
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.dump(request, worker.stdin)
            worker.stdin.flush()
            counts: list[int | None] = pickle.load(worker.stdout)
            return counts
    return None


@atexit.register
def _stop() -> None:
    while _workers:
        with suppress(OSError), _workers.pop() as worker:
            worker.kill()
