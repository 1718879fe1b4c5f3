"""The one worker that this process asks. It starts when first needed, and stays warm."""

import atexit
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from pipelines.errors import RefusalError
from pipelines.quality import gate_worker

# The worker needs seconds. While a load waits for it, no other can write.
_LIMIT_SECONDS = 600
_STEP_SECONDS = 0.2  # On Windows, Ctrl+C is noticed only between waits.
_starting, _turn = threading.Lock(), threading.Lock()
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
    counts: list[int | None] = []
    asking = threading.Thread(target=_ask, args=(request, counts), name="gate", daemon=True)  # It delays no exit.
    asking.start()

    def answer() -> list[int | None]:
        deadline = time.monotonic() + _LIMIT_SECONDS
        while asking.is_alive():
            if time.monotonic() > deadline:
                _stop()
                raise RefusalError("store.gate_timed_out", minutes=round(_LIMIT_SECONDS / 60))
            asking.join(_STEP_SECONDS)
        return counts or gate_worker.unexpected_counts(request)

    return answer


def _ask(request: gate_worker.Request, counts: list[int | None]) -> None:
    """Adds the worker's answer to `counts`, if it gives one."""
    for worker in _workers[-1:]:
        assert worker.stdin is not None
        assert worker.stdout is not None
        with _turn, suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.dump(request, worker.stdin)
            worker.stdin.flush()
            counts += pickle.load(worker.stdout)


@atexit.register
def _stop() -> None:
    while _workers:
        with suppress(OSError), _workers.pop() as worker:
            worker.kill()
